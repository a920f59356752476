package main_test

import (
	"regexp"
	"strings"
	"syscall"
	"testing"
)

// A hunt ends by itself at α = 0, so the time limit need not bind.
const huntConfig = `
machines: 2
jobs: 3
time-limit: 10m
solvers:
  failing: [sh, -c, 'echo "a typo" >&2; exit 3', "{solution}"]
  slow: [sh, -c, 'sleep 0.5; echo {} > "$0"', "{solution}", "{seed}"]
`

func TestAHuntFindsAndShrinksAWorstCaseThatSolveRepeats(t *testing.T) {
	t.Parallel()
	l := newLab(t)
	l.write("hunt.yaml", huntConfig)
	printed := l.start("gapsweep hunt --config hunt.yaml --algorithm boast --against local-search --guarantee 0.5 --slots 1 --out out").exits(1).stdout.String()
	contains(t, printed, "GUARANTEE BROKEN: boast promises α ≥ 0.5", "With 1 machine and 1 job", "local-search has α = 1.0000", "the optimum")
	if printed != l.read("out/finding.md") {
		t.Errorf("finding.md is:\n%s", l.read("out/finding.md"))
	}
	contains(t, l.start("gapsweep solve out/worst.txt --algorithm exact --json").exits(0).stdout.String(), `"optimal"`)
}

func TestAHuntShowsTheErrorOfAUsersCommand(t *testing.T) {
	t.Parallel()
	l := newLab(t)
	l.write("hunt.yaml", huntConfig)
	printed := l.start("gapsweep hunt --config hunt.yaml --algorithm failing --machines 1 --jobs 1 --time-limit 1ms --slots 1 --out out").exits(1).stdout.String()
	contains(t, printed, "failing ends with the status error", "a typo")
}

// All the seeds of one round and one measurement would take four minutes.
func TestAHuntOnASlowSolverEndsWithTheSeedsThatItHadTimeFor(t *testing.T) {
	t.Parallel()
	l := newLab(t)
	l.write("hunt.yaml", huntConfig)
	printed := l.start("gapsweep hunt --config hunt.yaml --algorithm slow --time-limit 2s --slots 1 --out out").exits(0).stdout.String()
	if !regexp.MustCompile(`slow has a mean α of 0.0000 .* [1-4] fresh seed`).MatchString(printed) {
		t.Errorf("got:\n%s", printed)
	}
}

func TestAHuntOnAClusterResumesAfterAKill(t *testing.T) {
	t.Parallel()
	l := newLab(t)
	l.write("hunt.yaml", huntConfig)
	l.broker("")
	l.start("gapsweep worker --slots 1 --config hunt.yaml")
	const hunt = "gapsweep hunt --config hunt.yaml --algorithm shuffled --seeds 4 --out out"
	killed := l.start(hunt)
	killed.says("publishing tasks")
	eventually(t, "a first find", func() bool { return strings.Contains(l.read("out/hunt.json"), `"best":{`) })
	killed.kill()

	drained := l.start(hunt)
	drained.says("resuming the hunt")
	drained.signal(syscall.SIGINT)
	drained.exits(130)

	contains(t, l.start(hunt+" --time-limit 1ms").exits(0).stdout.String(), "shuffled has a mean α of", "16 fresh seeds")
	l.brokerIsEmpty()
}

func TestAHuntRefusesWhatItCannotDo(t *testing.T) {
	t.Parallel()
	l := newLab(t)
	for flags, want := range map[string]string{
		"":                                       "give --algorithm NAME",
		"--algorithm local-serch":                "local-search",
		"--algorithm lp-bound":                   "gives only a bound",
		"--algorithm naive --against naive":      "cannot lose against itself",
		"--algorithm local-search --problem min": "does not solve the problem min",
		"--algorithm naive --jobs 1000":          "up to 2000 pairs",
		"--algorithm naive --guarantee 2":        "between 0 and 1",
	} {
		contains(t, l.start("gapsweep hunt --out out "+flags).exits(2).stderr.String(), want)
	}
	l.write("typo.yaml", "algorithm: naive\n")
	contains(t, l.start("gapsweep run --config typo.yaml --out out").exits(2).stderr.String(), "algorithms")
}

func TestAReleasedHuntResumes(t *testing.T) {
	l := newLabOfRelease(t, secondRelease)
	const hunt = " hunt --algorithm local-search --machines 2 --jobs 3 --slots 1 --out out --time-limit "
	l.start("released" + hunt + "1s").exits(0)
	found := l.read("out/unshrunk.txt")
	l.start("gapsweep" + hunt + "1ms").exits(0).says("resuming the hunt")
	if l.read("out/unshrunk.txt") != found {
		t.Error("the release's find was lost")
	}
	before := l.read("out/hunt.json")
	if l.start("gapsweep" + hunt + "2s").exits(0).says("resuming the hunt"); l.read("out/hunt.json") == before {
		t.Error("a longer limit did not go on with the hunt")
	}
}
