package main_test

import (
	"errors"
	"io/fs"
	"os"
	"slices"
	"strings"
	"testing"

	"github.com/gapsweep/gapsweep/internal/runfolder"
)

// tiny is 2 machines and 3 jobs. Its optimum is 18 under max, and 8 under min.
const tiny = "2 3\n6 5 4\n1 3 7\n2 2 2\n2 2 2\n4 4\n"

func TestBadSweepsAreRefusedBeforeTheyStart(t *testing.T) {
	t.Parallel()
	l := newLab(t)
	l.write("tiny.txt", tiny)
	l.write("cut.txt", tiny[:20])
	l.write("costs.csv", "job,machine,cost,weight,capacity\na,x,3,1,5\n")
	l.write("typo.yaml", "seeds: 2\ntime_limit: 3s\n")
	l.write("unitless.yaml", "time-limit: 3\n")
	l.write("reference.csv", "instance,best\ntiny,many\n")
	l.write("shadow.yaml", "solvers: {naive: [sh, '{solution}']}")
	for arguments, cause := range map[string]string{
		"":                                   "no instances",
		"tiny.txt cut.txt":                   "cut.txt: line 4",
		"tiny.txt costs.csv":                 "choose with --problem",
		"tiny.txt --algorithms niave":        `did you mean "naive"`,
		"costs.csv --algorithms naive":       "naive does not solve the problem min",
		"tiny.txt --seeds 0":                 "seeds must be more than 0",
		"tiny.txt --epsilon 1":               "between 0 and 1",
		"tiny.txt --memory-limit lots":       "write a size",
		"tiny.txt --config typo.yaml":        `line 2: unknown config key "time_limit": did you mean "time-limit"`,
		"tiny.txt --config unitless.yaml":    "line 1: .*such as 30s",
		"tiny.txt --config shadow.yaml":      "has the name of an algorithm",
		"tiny.txt --reference reference.csv": `reference.csv: line 2: "many"`,
	} {
		l.start("gapsweep run --out out " + arguments).exits(2).says(cause)
	}
	if _, err := os.Stat(l.path("out")); !errors.Is(err, fs.ErrNotExist) {
		t.Error("a refused sweep made its run folder")
	}
}

func TestFlagsBeatVariablesWhichBeatTheFile(t *testing.T) {
	t.Parallel()
	l := newLab(t)
	l.write("study/tiny.txt", tiny)
	l.write("study/sweep.yaml", "{instances: [tiny.txt], out: out, algorithms: [naive], polish: true, seeds: 2, time-limit: 20s, epsilon: 0.2}")
	l.env = []string{"GAPSWEEP_SEEDS=3", "GAPSWEEP_TIME_LIMIT=30s"}
	l.start("gapsweep run --config study/sweep.yaml --seeds 4").exits(0)
	manifest, err := runfolder.ReadManifest(l.path("study/out"))
	must(t, err)
	if s := manifest.Settings; s.Seeds != 4 || s.TimeLimitSeconds != 30 || s.Epsilon != 0.2 || !slices.Equal(s.Algorithms, []string{"naive", "naive+polish"}) {
		t.Errorf("the settings are %+v", s)
	}
}

func TestReferences(t *testing.T) {
	t.Parallel()
	l := newLab(t)
	l.write("in/known.txt", tiny)
	l.write("in/unknown.txt", tiny)
	l.write("reference.csv", "instance,problem,best,bound\nknown,max,18,18\nunknown,min,8,8\n")
	table := l.start("gapsweep run in --algorithms local-search --reference reference.csv --out out").exits(0).stdout.String()
	contains(t, table, "reference: optimal")
	found := l.journal("out/references.jsonl")
	if len(found) != 1 || found[0].Instance != "unknown" || found[0].Algorithm != "exact" || show(found[0].Objective) != "18" {
		t.Errorf("the references found are %+v", found)
	}
	if csv := l.read("out/results.csv"); strings.Contains(csv, "exact") {
		t.Errorf("a reference solve is among the results:\n%s", csv)
	}
}

func TestContradictionsAreLoud(t *testing.T) {
	t.Parallel()
	l := newLab(t)
	l.write("tiny.txt", tiny)
	l.write("low.csv", "instance,optimum\ntiny,10\n")
	const run = "gapsweep run tiny.txt --reference-algorithm none "
	l.start(run + "--algorithms local-search --reference low.csv --out low").exits(1).
		says("CONTRADICTION.*the --reference table claims that no solution is better than 10, but local-search found")
	// The claim comes in one run, and the solution that refutes it in the next.
	l.start(run + "--algorithms boast --out out").exits(0)
	l.start(run + "--algorithms local-search --out out").exits(1).says("CONTRADICTION.*boast claims that no solution is better than 0,")
}

func TestCostsAreMinimized(t *testing.T) {
	t.Parallel()
	l := newLab(t)
	l.write("shop.csv", "job,machine,cost,weight,capacity\na,x,3.5,1,5\na,y,9,1,5\n")
	l.start("gapsweep run shop.csv --reference-algorithm none --out out").exits(0).says("its values are costs")
	contains(t, l.read("out/results.jsonl"), `"problem":"min"`, `"objective":3.5`)
}

func TestExtendingAFolder(t *testing.T) {
	t.Parallel()
	l := newLab(t)
	l.openGate()
	const run = "gapsweep run --config sweep.yaml --out out "
	l.write("sweep.yaml", strings.Replace(usualSweep, "count: 4", "count: 2", 1))
	l.start(run + "--algorithms naive,gated --seeds 2").exits(0)
	before := l.read("out/results.jsonl")

	l.write("sweep.yaml", usualSweep)
	l.start(run + "--time-limit 9m").exits(2).says("--time-limit was 600s, and is now 540s")
	l.start(run).exits(0).says("done_before=6 .*references=2 tasks=22")
	if !strings.HasPrefix(l.read("out/results.jsonl"), before) {
		t.Error("the earlier results changed")
	}
	l.matchesUndisturbed("out")
	contains(t, l.read("out/run.json"), `"tasks": 28`, `"seeds": 5`)
}

func TestChangedInstanceIsRefused(t *testing.T) {
	t.Parallel()
	l := newLab(t)
	const run = "gapsweep run tiny.txt --algorithms naive --reference-algorithm none --out out"
	l.write("tiny.txt", tiny)
	l.start(run).exits(0)
	l.write("tiny.txt", strings.Replace(tiny, "4 4", "4 5", 1))
	l.start(run).exits(2).says(`"tiny" has changed`)
}

// The folder was written by the first release. Every later one must open and resume it.
func TestFormat1FolderResumes(t *testing.T) {
	t.Parallel()
	l := newLab(t)
	must(t, os.CopyFS(l.path("old"), os.DirFS("testdata/format1")))
	before := l.read("old/run/results.jsonl")
	l.start("gapsweep run --config old/sweep.yaml --out old/run").exits(0).says("done_before=7 .*references=1 tasks=5")
	l.start("gapsweep run --config old/sweep.yaml --out new").exits(0)
	if !strings.HasPrefix(l.read("old/run/results.jsonl"), before) || len(l.answers("old/run")) != len(l.answers("new")) {
		t.Errorf("the resumed folder holds:\n%s\nand a new one:\n%s", l.answers("old/run"), l.answers("new"))
	}
}

func TestResultLargerThanAMessage(t *testing.T) {
	t.Parallel()
	l := newLab(t)
	l.write("sweep.yaml", "{algorithms: shuffled, reference-algorithm: none, generate: [{type: c, machines: 1, jobs: 450000}]}")
	l.start("gapsweep run --config sweep.yaml --out out").exits(0)
	if size, results := len(l.read("out/results.jsonl")), l.results("out"); size < 1<<20 || len(results[0].Assignment) != 450000 {
		t.Errorf("the journal has %d bytes, and its assignment %d jobs", size, len(results[0].Assignment))
	}
}
