package main_test

import (
	"fmt"
	"maps"
	"os"
	"slices"
	"strings"
	"testing"

	"github.com/gapsweep/gapsweep/internal/runfolder"
)

// The solver leaves a mark, and tells in its stats which build it is. From seed 3 on, it waits at the gate.
const (
	annealScript = `#!/bin/sh
. "$(dirname "$0")/lib/build"
touch "$TMPDIR/../ran-$build"
echo "cooling $3, moves $4"; echo "seed $2" >&2
while [ "$2" -ge 3 ] && [ ! -e "$TMPDIR/../open" ]; do touch "$TMPDIR/../held-$$"; sleep 0.05; done
echo "{\"assignment\": [null, null, null, null], \"stats\": {\"build\": \"$build\"}}" >"$1"
exit 10
`
	annealSweep = `
solvers:
  anneal:
    command: [./anneal, "{solution}", "{seed}", "{cooling}", "{moves}"]
    files: [./lib]
    exit-codes: [0, 10]
    parameters:
      cooling: [0.9, 0.99]
      moves: {min: 1, max: 1000, integer: true, default: 50}
algorithms: [anneal, naive]
reference-algorithm: none
generate: [{type: paper, machines: 2, jobs: 4, count: 2}]
`
)

// writeSolver puts a build of the solver, with its config, in a folder.
func (l *lab) writeSolver(dir, build string) {
	l.t.Helper()
	l.write(dir+"/sweep.yaml", annealSweep)
	l.write(dir+"/lib/build", "build="+build)
	l.write(dir+"/anneal", annealScript)
	must(l.t, os.Chmod(l.path(dir+"/anneal"), 0o700))
}

func newOwnLab(t *testing.T) *lab {
	t.Helper()
	t.Parallel()
	l := newLab(t)
	l.writeSolver(".", "old")
	return l
}

func (l *lab) edit(name, from, to string) {
	l.t.Helper()
	l.write(name, strings.Replace(l.read(name), from, to, 1))
}

func (l *lab) run(flags string) *process {
	return l.start("gapsweep run --config sweep.yaml --out out --slots 1 " + flags)
}

// hasBuilds checks how many results each algorithm has of each build, and that each of those has one hash of its own.
func (l *lab) hasBuilds(want ...string) {
	l.t.Helper()
	counts, hashes := map[string]int{}, map[string]string{}
	for _, result := range l.results("out") {
		key := strings.TrimSpace(result.Algorithm + " " + strings.TrimSuffix(strings.TrimPrefix(string(result.Stats), `{"build":"`), `"}`))
		counts[key]++
		hashes[result.SolverHash] = key
	}
	var got []string
	for _, key := range slices.Sorted(maps.Keys(counts)) {
		got = append(got, fmt.Sprint(key, " ×", counts[key]))
	}
	if !slices.Equal(got, want) || len(hashes) != len(want) || hashes[""] != "" {
		l.t.Errorf("got %q with the hashes %q, want %q", got, hashes, want)
	}
}

func TestAChangedSolverIsRefusedUntilItIsRedone(t *testing.T) {
	l := newOwnLab(t)
	l.run("--keep-logs all").exits(0).says("at worst, the sweep takes 6m5s on 1 slot")
	l.hasBuilds("anneal[cooling=0.99] old ×2", "anneal[cooling=0.9] old ×2", "naive ×2")
	first := l.results("out")[slices.IndexFunc(l.results("out"), func(r runfolder.Result) bool { return r.Algorithm == "anneal[cooling=0.9]" })]
	if got := string(first.Parameters) + l.read("out/"+first.Logs[0]) + l.read("out/"+first.Logs[1]); got != `{"cooling":0.9,"moves":50}`+"cooling 0.9, moves 50\nseed 1\n" {
		t.Errorf("the parameters and the logs are %q", got)
	}
	contains(t, l.read("out/results.csv"), "cooling", "moves", "build")
	before := l.read("out/results.jsonl")
	for _, change := range [][4]string{
		{"lib/build", "old", "new", `the file "lib/build" has changed`},
		{"sweep.yaml", `"{moves}"]`, `"{moves}", -v]`, `its command was .* and is now .*"-v"`},
		{"sweep.yaml", "default: 50", "default: 70", "the parameter moves was 50, and is now 70"},
	} {
		l.edit(change[0], change[1], change[2])
		l.run("").exits(2).says("the solver anneal has changed .*" + change[3] + ".*--redo anneal")
		l.edit(change[0], change[2], change[1])
	}
	l.edit("lib/build", "old", "new")
	l.run("--redo anneal[cooling=0.9]").exits(2).says("has changed")
	l.run("--redo aneal").exits(2).says(`did you mean "anneal"`)
	l.run("--redo anneal --cpu-limit 5s").exits(2).says("--cpu-limit was not given, and is now 5s")
	if l.read("out/results.jsonl") != before {
		t.Error("a command that was refused changed the results")
	}

	l.edit("sweep.yaml", "[0.9, 0.99]", "[0.9]")
	l.run("--redo anneal").exits(0).says("done_before=2 .*tasks=2")
	if _, err := os.Stat(l.path("out/" + first.Logs[0])); err == nil {
		t.Error("the log of a replaced result is still there")
	}
	l.edit("sweep.yaml", "[0.9]", "[0.5, 0.9]")
	l.run("").exits(0).says("done_before=4 .*tasks=2")
	l.hasBuilds("anneal[cooling=0.5] new ×2", "anneal[cooling=0.9] new ×2", "naive ×2")
	if l.read("out/kept/config.yaml") != annealSweep || l.read("out/kept/config-3.yaml") != l.read("sweep.yaml") {
		t.Error("the folder does not have each config that it was run with")
	}
}

func TestAnEditInMidSweepGivesNoResult(t *testing.T) {
	l := newOwnLab(t)
	run := l.run("--algorithms anneal[cooling=0.9] --seeds 3")
	l.held(1)
	l.edit("lib/build", "old", "new")
	l.openGate()
	run.exits(1).says(`the solver anneal changed during the sweep \(the file "lib/build" has changed\)`)
	l.hasBuilds("anneal[cooling=0.9] old ×2")
}

func TestAWorkerWithAnotherBuildGetsNoTasks(t *testing.T) {
	l := newOwnLab(t)
	l.broker("")
	l.writeSolver("there", "other")
	worker, coordinator := l.start("gapsweep worker --slots 1 --config there/sweep.yaml"), l.coordinator("")
	worker.says("another build of the solver.*differs from the sweep's in its files")
	coordinator.says("a worker gets no tasks of a solver.*another build of anneal, which differs in its files")
	l.edit("there/lib/build", "other", "old")
	coordinator.exits(0)
	l.hasBuilds("anneal[cooling=0.99] old ×2", "anneal[cooling=0.9] old ×2", "naive ×2")
	if len(l.marks("ran")) != 1 {
		t.Error("these builds ran:", l.marks("ran"))
	}

	// A coordinator with no config takes the workers' word, and holds it against the folder.
	l.edit("there/lib/build", "old", "other")
	_, rest, _ := strings.Cut(annealSweep, "algorithms:")
	l.write("sweep.yaml", "algorithms:"+rest)
	l.coordinator("--seeds 2").exits(2).says("anneal has changed .*differs in its files")
}

func TestACoordinatorWithoutTheFilesKeepsToOneBuild(t *testing.T) {
	l := newOwnLab(t)
	l.broker("")
	must(t, os.RemoveAll(l.path("lib")))
	must(t, os.Remove(l.path("anneal")))
	coordinator := l.coordinator("--seeds 3")
	for _, build := range []string{"a", "b"} {
		l.writeSolver(build, build)
		l.start("gapsweep worker --slots 1 --config " + build + "/sweep.yaml")
	}
	eventually(t, "both builds to run", func() bool { return len(l.marks("ran")) == 2 })
	l.openGate()
	coordinator.exits(0)
	build := map[bool]string{true: "a", false: "b"}[strings.Contains(l.read("out/results.jsonl"), `"build":"a"`)]
	l.hasBuilds("anneal[cooling=0.99] "+build+" ×6", "anneal[cooling=0.9] "+build+" ×6", "naive ×2")
}

func TestAProgramOnThePathMayDifferAndIsRecorded(t *testing.T) {
	l := newOwnLab(t)
	l.env = []string{"PATH=" + l.dir + ":" + os.Getenv("PATH")}
	l.edit("sweep.yaml", "./anneal", "anneal")
	l.run("").exits(0)
	l.edit("anneal", "exit 10", "exit 0")
	run := l.run("--seeds 2").exits(0)
	run.says("more than one program")
	contains(t, run.stdout.String(), "Warning", l.path("anneal"))
}

func TestParametersOfBuiltInAlgorithms(t *testing.T) {
	l := newOwnLab(t)
	l.edit("sweep.yaml", "solvers:", "solvers:\n  local-search: {parameters: {epsilon: [0.9, 0.01]}}")
	for flags, want := range map[string]string{
		"local-search[epsilon=0.5]": "it must be one of 0.9, 0.01", "anneal[moves=0]": "from 1 to 1000", "anneal[mooves=3]": `did you mean "moves"`,
		"naive[x=1]": "it has no parameters", "sa-0.5": `unknown algorithm "sa-0.5": use one of`,
	} {
		l.run("--algorithms " + flags).exits(2).says(want)
	}
	if _, err := os.Stat(l.path("out")); err == nil {
		t.Error("a sweep that was refused made its folder")
	}
	l.run("--algorithms local-search,anneal[cooling=0.90,moves=7]").exits(0)
	l.hasBuilds("anneal[cooling=0.9 moves=7] old ×2", "local-search[epsilon=0.01] ×2", "local-search[epsilon=0.9] ×2")
	for _, result := range l.results("out") {
		if oneRound := result.Algorithm == "local-search[epsilon=0.9]"; oneRound && slices.Contains(result.Assignment, 0) && slices.Contains(result.Assignment, 1) {
			t.Errorf("in its one round, it filled two machines: %v", result.Assignment)
		}
	}
}

func TestTheBestSolutionSurvivesACrashWithItsLog(t *testing.T) {
	l := newOwnLab(t)
	l.edit("anneal", "exit 10", `echo '{"assignment": [0, null, null, null]}' >new; mv new "$1"; kill -9 $$`)
	l.run("--algorithms anneal[cooling=0.9]").exits(1)
	for _, result := range l.results("out") {
		if result.Status != "crashed" || result.Objective == nil || result.Assignment[0] != 0 || len(result.Logs) != 2 {
			t.Errorf("got %+v", result)
		}
	}
	contains(t, l.read("out/report.html"), "logs/")
}
