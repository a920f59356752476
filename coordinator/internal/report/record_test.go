package report

import (
	"encoding/json"
	"fmt"
	"path/filepath"
	"strings"
	"testing"

	"github.com/gapsweep/gapsweep/internal/builds"
	"github.com/gapsweep/gapsweep/internal/outcome"
	"github.com/gapsweep/gapsweep/internal/runfolder"
	"github.com/gapsweep/gapsweep/shared/gap"
)

func TestParametersAndStatsAreColumns(t *testing.T) {
	r := newRun(gap.Max)
	r.instance("x", 100, 100)
	a := r.solved("x", "a", 90)
	a.Parameters, a.PeakMemoryBytes, a.OverrunSeconds = json.RawMessage(`{"moves":-5,"seed":"=1","swap":true}`), 4096, 0.25
	a.Stats = json.RawMessage(`{"phases":[1,{"a":[]}],"moves":1e3,"=x":"\"é\"","none":null,"inner":{"moves":2},"":{}}`)
	r.solved("x", "b", 80).Stats = json.RawMessage(`[1]`)
	dir, _ := r.write(t)
	heads, _, _ := strings.Cut(read(t, dir, "results.csv"), "\n")
	const want = "instance,problem,algorithm,seed,status,objective,bound,cpu_seconds,wall_seconds,worker,reference,reference_kind,alpha,load_ratio,message," +
		"solver_hash,peak_memory_bytes,overrun_seconds,best_known,gap_percent,seconds_to_target,primal_integral," +
		"moves,parameters.seed,swap,stats.,'=x,inner,stats.moves,none,phases"
	if heads != want {
		t.Errorf("got  %s\nwant %s", heads, want)
	}
	wantColumns(t, dir, "results.csv", "solver_hash,peak_memory_bytes,overrun_seconds,moves,parameters.seed,swap", "build,4096,0.25,-5,'=1,true", "build,,,,,")
	wantColumns(t, dir, "results.csv", "stats.,'=x,inner,stats.moves,none,phases", `{},"é",{"moves":2},1e3,,[1,{"a":[]}]`, ",,,,,")
}

func TestStatsWithEverNewNamesAreBounded(t *testing.T) {
	r := newRun(gap.Max)
	r.instance("x", 100, 100)
	for seed := range int64(300) {
		result := r.solved("x", "a", 90)
		result.Seed, result.Stats = &seed, fmt.Appendf(nil, `{"s%03d":1}`, 299-seed)
	}
	dir, printed := r.write(t)
	wantText(t, read(t, dir, "results.csv"), ",primal_integral,s000,", ",s199 x,")
	wantText(t, printed, "only 200 columns")
}

func TestWarningsOfWhatRan(t *testing.T) {
	r := sweep(2)
	_, printed := r.write(t)
	wantNoText(t, printed, "overrun", "differs", "unknown")

	r.results[1].OverrunSeconds, r.results[2].OverrunSeconds, r.results[3].SolverHash = 0.002, 0.4, ""
	r.manifest.Hosts = []outcome.Host{{Worker: "w1", Hostname: "north", Version: "1.0"}, {Worker: "w2", Hostname: "south", Version: "1.1"}}
	r.manifest.Programs = []runfolder.Program{
		{Solver: "mine", Worker: "w1", Program: builds.Program{Path: "/bin/cbc", Hash: "aaaaaaaaaaaa"}},
		{Solver: "mine", Worker: "w2", Program: builds.Program{Path: "/opt/cbc", Hash: "bbbbbbbbbbbb"}},
		{Solver: "my-bound", Worker: "w1", Program: builds.Program{Path: "/bin/sh", Hash: "c"}},
		{Solver: "my-bound", Worker: "w2", Program: builds.Program{Path: "/usr/bin/sh", Hash: "c"}},
	}
	dir, printed := r.write(t)
	for _, text := range []string{printed, read(t, dir, "report.html")} {
		wantText(t, text, "In 2 tasks of local-search and mine, the answer", "overrun is 0.400 s on a limit of 10 s", "builds are unknown for 1 result",
			"program that mine runs differs between workers: aaaaaaaa on north (/bin/cbc); bbbbbbbb on south (/opt/cbc)",
			"version of gapsweep differs between workers: 1.0 on north; 1.1 on south")
		wantNoText(t, text, "my-bound runs")
	}
}

func TestASolutionSurvivesALaterCrash(t *testing.T) {
	r := newRun(gap.Max)
	r.instance("x", 100, 100)
	crash := r.solved("x", "a", 90)
	crash.Status, crash.Message, crash.Logs = gap.StatusCrashed, "segmentation fault", []string{"logs/1.stderr"}
	dir := r.save(t)
	out, printed := export(t, dir)
	wantColumns(t, out, "summary.csv", "failed,mean", "1,0.9")
	wantText(t, printed, "failed in 1 task after it had written a solution")
	wantNoText(t, printed, "counts as α = 0")
	wantText(t, read(t, out, "report.html"), "segmentation fault", `href="../../`+filepath.Base(dir)+`/logs/1.stderr"`)
}
