package main_test

import (
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"sync"
	"testing"
)

const firstRelease, secondRelease = "10c3798", "b3406c3"

var releaseBuilds = map[string]func() ([]byte, error){firstRelease: buildOnce(firstRelease), secondRelease: buildOnce(secondRelease)}

func buildOnce(commit string) func() ([]byte, error) {
	return sync.OnceValues(func() ([]byte, error) {
		build := exec.Command("../../scripts/release.sh", commit)
		build.Stderr = os.Stderr
		return build.Output()
	})
}

func eachRelease(t *testing.T, test func(*lab)) {
	t.Parallel()
	for commit := range releaseBuilds {
		t.Run(commit, func(t *testing.T) { test(newLabOfRelease(t, commit)) })
	}
}

// newReleaseLab has the first release, which knows the least.
func newReleaseLab(t *testing.T) *lab {
	t.Helper()
	return newLabOfRelease(t, firstRelease)
}

// newLabOfRelease returns a lab that also has a released binary, as the program "released".
func newLabOfRelease(t *testing.T, commit string) *lab {
	t.Helper()
	if os.Getenv("GAPSWEEP_TEST_TOOLS") == "" {
		t.Skip("builds a release from git, so it runs only with GAPSWEEP_TEST_TOOLS=1")
	}
	t.Parallel()
	folder, err := releaseBuilds[commit]()
	must(t, err)
	l := newLab(t)
	must(t, os.Symlink(filepath.Join(strings.TrimSpace(string(folder)), "gapsweep"), l.path("released")))
	l.write("sweep.yaml", "{seeds: 3, reference-algorithm: none, generate: [{type: paper, machines: 3, jobs: 12, count: 4}]}")
	return l
}

// matchesRelease checks that a folder has the answers that the release gives by itself.
func (l *lab) matchesRelease(out string) {
	l.t.Helper()
	l.start("released run --config sweep.yaml --slots 1 --out alone").exits(0)
	if got, want := l.answers(out), l.answers("alone"); !slices.Equal(got, want) || len(want) == 0 {
		l.t.Errorf("got these results:\n%.2000s\nwant:\n%.2000s", strings.Join(got, ""), strings.Join(want, ""))
	}
}

func TestReleasedFolderResumes(t *testing.T) { eachRelease(t, (*lab).resumesReleasedFolder) }

func (l *lab) resumesReleasedFolder() {
	l.start("released run --config sweep.yaml --seeds 2 --slots 1 --out out").exits(0)
	before := l.read("out/results.jsonl")
	l.start("gapsweep report out").exits(0)
	l.start("gapsweep run --config sweep.yaml --slots 1 --out out").exits(0).says("done_before=24 .*tasks=4")
	if !strings.HasPrefix(l.read("out/results.jsonl"), before) {
		l.t.Error("the release's results were changed")
	}
	l.matchesRelease("out")
}

func TestReleasedWorkerUnderThisCoordinator(t *testing.T) {
	eachRelease(t, func(l *lab) { l.mixesReleases("gapsweep", "released") })
}

func TestThisWorkerUnderReleasedCoordinator(t *testing.T) {
	eachRelease(t, func(l *lab) { l.mixesReleases("released", "gapsweep") })
}

func (l *lab) mixesReleases(coordinator, worker string) {
	l.url = l.start(coordinator + " broker --listen 127.0.0.1:0").says(`url=(\S+)\n`)
	sweep := l.start(coordinator + " coordinator --config sweep.yaml --out out")
	sweep.says("no workers are connected")
	contains(l.t, l.start(worker+" status").exits(0).stdout.String(), " 0/28 ")
	l.write("worker.yaml", `solvers: {idle: [sh, -c, 'echo "{\"assignment\": [$(yes null | head -n 130000 | paste -sd,)]}" > "$0"', "{solution}"]}`)
	l.start(worker + " worker --slots 1 --config worker.yaml")
	sweep.exits(0)
	l.matchesRelease("out")

	// Both the instance and the result are objects of several chunks.
	must(l.t, os.RemoveAll(l.path("out")))
	l.write("sweep.yaml", "{algorithms: idle, reference-algorithm: none, generate: [{type: c, machines: 1, jobs: 130000}]}")
	l.solves(l.start(coordinator+" coordinator --config sweep.yaml --out out"), 1)
	l.brokerIsEmpty()
}

func TestReleasedWorkerGetsASparseInstanceInItsDenseForm(t *testing.T) {
	l := newReleaseLab(t)
	l.broker("")
	l.write("sweep.yaml", "{algorithms: greedy-regret, reference-algorithm: none, generate: [{type: sparse, machines: 600, jobs: 2000, choices: 3}]}")
	l.start("released worker --slots 1")
	l.solves(l.coordinator("--ack-wait 1m"), 1)
	l.start("gapsweep run --config sweep.yaml --slots 1 --out alone").exits(0)
	if !slices.Equal(l.answers("out"), l.answers("alone")) {
		t.Error("the two forms gave different answers")
	}
}

func TestReleasedWorkerLeavesAloneWhatItWouldMisread(t *testing.T) {
	for name, c := range map[string]struct {
		sweep        string
		plain, tasks int
	}{
		"rules beside plain instances": {"problem: min, algorithms: exact, generate: [" +
			"{type: c, machines: 3, jobs: 8, count: 2}, {type: conflicts, machines: 3, jobs: 8, count: 3}]", 2, 5},
		"makespan": {"problem: makespan, algorithms: [exact, lenstra-shmoys-tardos], generate: [" +
			"{type: c, machines: 3, jobs: 8, tightness: 3}]", 0, 2},
	} {
		t.Run(name, func(t *testing.T) {
			l := newReleaseLab(t)
			l.broker("")
			l.write("sweep.yaml", "{reference-algorithm: none, "+c.sweep+"}")
			released, coordinator := l.start("released worker --slots 2"), l.coordinator("")
			old := released.says(`worker=(\S+)\n`)
			coordinator.says("release is too old")
			eventually(t, "the plain instances' results", func() bool { return len(l.results("out")) >= c.plain })
			l.worker()
			coordinator.exits(0).neverSaid("a task failed")
			results := l.results("out")
			for k, result := range results {
				if plain := k < c.plain; plain != (result.Worker == old) || plain && !strings.HasPrefix(result.Instance, "c-") {
					t.Errorf("%s went to %s, and the released worker is %s", result.Instance, result.Worker, old)
				}
			}
			if len(results) != c.tasks {
				t.Errorf("%d results, want %d", len(results), c.tasks)
			}
		})
	}
}

// The configuration LP has many optimal solutions, so a change in the last bit of a sum shows here.
func TestTheStudyGivesTheReleasesAnswers(t *testing.T) {
	l := newReleaseLab(t)
	l.write("sweep.yaml", "{seeds: 4, reference-algorithm: none, generate: [{type: paper, machines: 10, jobs: 60, count: 5}]}")
	l.start("gapsweep run --config sweep.yaml --slots 1 --out out").exits(0)
	l.matchesRelease("out")
}

func TestReleasedCertificatesAndPlansStillCheck(t *testing.T) {
	l := newLabOfRelease(t, secondRelease)
	l.write("d.txt", l.start("released generate --type d --machines 4 --jobs 24").exits(0).stdout.String())
	for _, flags := range []string{" --problem min", " --problem min --unassigned-cost 70"} {
		l.start("released solve d.txt --algorithm exact --certificate proof --output plan.xlsx" + flags).exits(0)
		contains(t, l.start("gapsweep verify d.txt proof"+flags).exits(0).stdout.String(), "the optimum is")
		l.start("gapsweep check d.txt plan.xlsx" + flags).exits(0)
		l.start("gapsweep solve d.txt --algorithm exact --certificate proof" + flags).exits(0)
		l.start("released verify d.txt proof" + flags).exits(0)
	}
	l.write("apart.json", `{"costs": [[1, 2, 3]], "capacities": [9], "apart": [[0, 1, 2]]}`)
	l.write("plan.json", l.start("released solve apart.json --unassigned-cost 10 --json").exits(0).stdout.String())
	contains(t, l.start("gapsweep check apart.json plan.json --unassigned-cost 10").exits(0).stdout.String(), "1 of 3 jobs")
}

func TestTheOutputUnderAnUnassignedCostIsTheReleases(t *testing.T) {
	l := newLabOfRelease(t, secondRelease)
	l.write("a.json", `{"costs": [[1, 2, 30], [5, 4, 40]], "weights": [2, 2, 2], "capacities": [2, 2]}`)
	for _, command := range []string{"solve a.json --output plan.csv", "export a.json --format lp --output plan.csv"} {
		l.start("released " + command + " --unassigned-cost 10").exits(0)
		want := l.read("plan.csv")
		l.start("gapsweep " + command + " --unassigned-cost 10").exits(0)
		// The user's own column of weights follows the released ones.
		if got := regexp.MustCompile(`(?m)(gap|0%),(weights|2)$`).ReplaceAllString(l.read("plan.csv"), "$1"); got != want {
			t.Errorf("%s: got\n%s\nwant\n%s", command, got, want)
		}
	}
}
