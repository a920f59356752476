package slot

import (
	"errors"
	"maps"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/gapsweep/gapsweep/internal/builds"
	"github.com/gapsweep/gapsweep/internal/cluster/ownsolvers"
	"github.com/gapsweep/gapsweep/internal/gaptest"
	"github.com/gapsweep/gapsweep/internal/generate"
	"github.com/gapsweep/gapsweep/internal/outcome"
	"github.com/gapsweep/gapsweep/shared/gap"
)

// script returns a command in which $0 is the solution file and $1 the instance.
func script(text string, more ...string) *Command {
	return &Command{Args: append([]string{"/bin/sh", "-c", text, "{solution}", "{instance}"}, more...)}
}

func writes(text string) *Command { return script(`printf %s "$2" >"$0"`, text) }

func TestCommandOutcomes(t *testing.T) {
	const limit = 300 * time.Millisecond
	for name, test := range map[string]struct {
		job     Job
		status  gap.Status
		message string
	}{
		"feasible":      {Job{Command: writes("\uFEFF" + `{"assignment":[0.0,null,-1],"objective":99}`)}, gap.StatusFeasible, ""},
		"optimal":       {Job{Command: writes(`{"assignment":[0,0,null],"status":"optimal"}`)}, gap.StatusOptimal, ""},
		"infeasible":    {Job{Command: writes(`{"status":"infeasible"}`)}, gap.StatusInfeasible, ""},
		"none found":    {Job{Command: writes(`{}`)}, gap.StatusUnknown, ""},
		"empty claim":   {Job{Command: writes(`{"status":"optimal"}`)}, gap.StatusInvalid, "no assignment"},
		"over capacity": {Job{Command: writes(`{"assignment":[0,0,0]}`)}, gap.StatusInvalid, "over its capacity"},
		"fraction":      {Job{Command: writes(`{"assignment":[0.5,0,0]}`)}, gap.StatusInvalid, "0.5 is not"},
		"not JSON":      {Job{Command: writes(`0 0 1`)}, gap.StatusInvalid, "want JSON"},
		"a pipe":        {Job{Command: script(`mkfifo "$0"`)}, gap.StatusInvalid, "not a plain file"},
		"no file":       {Job{Command: script(`echo why >&2`)}, gap.StatusError, "why"},
		"fails":         {Job{Command: script(`seq 50000 >&2; exit 4`)}, gap.StatusError, "49999\n50000"},
		"crashes":       {Job{Command: script(`kill -SEGV $$`)}, gap.StatusCrashed, "segmentation fault"},
		"cannot start":  {Job{Command: &Command{Args: []string{"/no/such/solver"}}}, gap.StatusError, "no such file"},
		"deaf":          {Job{Command: script(`trap '' INT; sleep 120`), TimeLimit: limit}, gap.StatusTimeout, "time limit"},
		"eats": {
			Job{Command: script(`awk 'BEGIN { s = "x"; for (k = 0; k < 29; k++) s = s s; system("sleep 120") }' & wait`), MemoryLimit: 200 << 20},
			gap.StatusMemory, "200 MiB",
		},
	} {
		t.Run(name, func(t *testing.T) {
			scratchRoot := t.TempDir()
			t.Setenv("TMPDIR", scratchRoot)
			test.job.Problem = gap.Max
			if got := solve(t, newSlot(t), test.job); got.Status != test.status || !strings.Contains(got.Message, test.message) {
				t.Errorf("got %s %q, want %s %q", got.Status, got.Message, test.status, test.message)
			}
			if left, err := os.ReadDir(scratchRoot); err != nil || len(left) > 0 {
				t.Errorf("left behind: %v, %v", left, err)
			}
		})
	}
}

func TestCommandGivesItsBestWhenInterrupted(t *testing.T) {
	command := script(`trap 'echo "{\"assignment\":[0,null,null]}" >"$0"' INT; sleep 120`)
	got := solve(t, newSlot(t), Job{Command: command, Problem: gap.Max, TimeLimit: time.Second})
	if got.Status != gap.StatusFeasible || !got.Stopped || *got.Objective != 7 {
		t.Errorf("got %+v", got)
	}
}

func TestCommandGetsItsArgumentsAsText(t *testing.T) {
	command := script(`echo "$2|$3|$(ls)|$(head -1 "$1")" >&2; exit 1`, "{problem},{seed},{seconds}", "$(false); ${seed}")
	got := solve(t, newSlot(t), Job{Command: command, Problem: gap.Min, Seed: 4, TimeLimit: 90500 * time.Millisecond})
	if want := "\nmin,4,90.5|$(false); ${seed}|instance.txt|1 3"; !strings.HasSuffix(got.Message, want) {
		t.Errorf("got %q, want the end %q", got.Message, want)
	}
}

func TestOrphansAreTimedAndKilled(t *testing.T) {
	// The orphan spins until the kernel has counted 20 ticks (200 ms) against it, then lingers.
	const orphan = `until read -r _ _ _ _ _ _ _ _ _ _ _ _ _ user system _ </proc/$$/stat; [ $((user + system)) -ge 20 ]; do :; done
		echo >burnt; sleep 120`
	s := newSlot(t)
	got := solve(t, s, Job{Problem: gap.Max, Command: script(`mkfifo burnt; (setsid sh -c "$2" &); cat burnt; echo {} >"$0"`, orphan)})
	if got.Status != gap.StatusUnknown || got.CPU < 150*time.Millisecond {
		t.Errorf("got %+v", got)
	}
	if left := descendants(s.child.cmd.Process.Pid); len(left) > 0 {
		t.Errorf("processes left: %v", left)
	}
}

func TestBoundKeepsItsMeaningInDecimals(t *testing.T) {
	in, err := gap.New(gap.Spec{Values: [][]int64{{29}}, Weights: [][]int64{{1}}, Capacities: []int64{1}, ValueDecimals: 2, WeightDecimals: 3})
	if err != nil {
		t.Fatal(err)
	}
	for problem, want := range map[gap.Problem]float64{gap.Max: 29, gap.Makespan: 290} {
		if got := *(solution{Bound: new(0.29)}).check(in, problem).bound; got != want {
			t.Errorf("%s: got %v, want %v", problem, got, want)
		}
	}
}

func TestEachPlaceholderThatAConfigMayUseIsFilled(t *testing.T) {
	if got := slices.Sorted(maps.Keys(placeholderValues(&request{}))); !slices.Equal(got, slices.Sorted(slices.Values(ownsolvers.Placeholders))) {
		t.Errorf("a slot fills %q", got)
	}
}

func shipped(t *testing.T, needs string, args ...string) *Command {
	t.Helper()
	if _, err := exec.LookPath(needs); err != nil && os.Getenv("GAPSWEEP_TEST_TOOLS") == "" {
		t.Skipf("%s is not installed", needs)
	}
	dir, err := filepath.Abs(filepath.Join("..", "..", "..", "examples", "solvers"))
	must(err)
	command, err := builds.Installed{Build: builds.Build{Dir: dir}}.Resolve(args)
	if err != nil {
		t.Fatal(err)
	}
	return &Command{Args: command}
}

func generated(t *testing.T, spec generate.Spec) (in *gap.Instance) {
	t.Helper()
	for drawn, err := range spec.Instances() {
		if err != nil {
			t.Fatal(err)
		}
		in = drawn
	}
	return in
}

func TestShippedCbc(t *testing.T) {
	command := shipped(t, "cbc", "./cbc.sh", "{instance.lp}", "{solution}", "{seconds}")
	s := newSlot(t)
	if got := solve(t, s, Job{Command: command, Problem: gap.Max}); got.Status != gap.StatusOptimal || *got.Objective != 14 {
		t.Errorf("max: got %+v", got)
	}
	if got := solve(t, s, Job{Command: command, Problem: gap.Min}); got.Status != gap.StatusInfeasible {
		t.Errorf("min: got %+v", got)
	}
	hard := generated(t, generate.Spec{Type: "d", Machines: 10, Jobs: 100})
	// Out of time in its preprocessing, cbc calls the instance infeasible.
	command.Args[3] = "0.002"
	if got := solve(t, s, Job{Instance: hard.Encode(), Command: command, Problem: gap.Min}); got.Status == gap.StatusInfeasible || outcome.IsFailure(got.Status) {
		t.Errorf("with no time: got %+v", got)
	}
	// Here only the signal stops cbc. It comes at a CPU limit, so that a busy machine changes nothing.
	command.Args[3] = "1000"
	got := solve(t, s, Job{Instance: hard.Encode(), Command: command, Problem: gap.Min, CPULimit: time.Second, Grace: new(time.Minute)})
	if got.Status != gap.StatusFeasible || got.Bound == nil || *got.Bound > float64(*got.Objective) || *got.Bound < 0.8*float64(*got.Objective) ||
		!strings.Contains(string(got.Stats), `"nodes":`) {
		t.Errorf("at a limit: got %+v", got)
	}
}

func TestShippedCbcLivesThroughASignalAfterCbcHasEnded(t *testing.T) {
	command, tools := shipped(t, "cbc", "./cbc.sh", "{instance.lp}", "{solution}", "{seconds}"), t.TempDir()
	grep, err := exec.LookPath("grep")
	must(errors.Join(err, os.WriteFile(filepath.Join(tools, "grep"), []byte("#!/bin/sh\nkill -INT 0\nexec "+grep+` "$@"`), 0o700)))
	t.Setenv("PATH", tools+":"+os.Getenv("PATH"))
	if got := solve(t, newSlot(t), Job{Command: command, Problem: gap.Max}); got.Status != gap.StatusOptimal {
		t.Errorf("got %+v", got)
	}
}

func TestShippedCbcHonoursEveryRule(t *testing.T) {
	command, s := shipped(t, "cbc", "./cbc.sh", "{instance.lp}", "{solution}", "{seconds}"), newSlot(t)
	command.Scope = ownsolvers.Scope{Problems: gaptest.Problems(), Rules: gap.AllRules()}
	for seed := range uint64(16) {
		problem := gaptest.Problems()[seed%4]
		in := gaptest.WithRules(t, seed, problem)
		want, feasible := gaptest.Optimum(in, problem)
		got := solve(t, s, Job{Instance: in.Encode(), Command: command, Problem: problem})
		if feasible && (got.Status != gap.StatusOptimal || *got.Objective != want) || !feasible && got.Status != gap.StatusInfeasible {
			t.Errorf("%s under %s: got %+v, want %d, or feasible %t", in.Name(), problem, got, want, feasible)
		}
	}
}

func TestCommandIsNeverGivenWhatItDoesNotDeclare(t *testing.T) {
	in, err := gap.New(gap.Spec{Jobs: 2, Capacities: []int64{2}, Rules: gap.Rules{MaxJobs: []int64{1}}})
	if err != nil {
		t.Fatal(err)
	}
	got := solve(t, newSlot(t), Job{Instance: in.Encode(), Command: &Command{Args: []string{"/bin/true"}}, Problem: gap.Max})
	if got.Status != gap.StatusError || !strings.Contains(got.Message, "does not list max_jobs") {
		t.Errorf("got %+v", got)
	}
}

func TestCommandGetsRulesAndValuesInBothLayouts(t *testing.T) {
	in, err := gap.New(gap.Spec{
		Listed: [][]int32{{0, 2}, {1}}, Weights: [][]int64{{4, 5}, {6}}, Capacities: []int64{9, 7}, Rules: gap.Rules{Apart: [][]int{{0, 2}}},
	})
	if err != nil {
		t.Fatal(err)
	}
	for placeholder, want := range map[string]string{
		"{instance.json}": `{"problem":"max","values":[[1,null,1],[null,1,null]],"weights":[[4,null,5],[null,6,null]],`,
		"{instance.sparse.json}": `{"problem":"max","machines":["0","1"],"jobs":["0","1","2"],` +
			`"values":{"0":{"0":1,"2":1},"1":{"1":1}},"weights":{"0":{"0":4,"2":5},"1":{"1":6}},`,
	} {
		command := &Command{Args: []string{"/bin/sh", "-c", `tr -d ' \n' <"$0" >&2`, placeholder}, Scope: ownsolvers.Scope{Rules: in.Uses()}}
		got := solve(t, newSlot(t), Job{Instance: in.Encode(), Command: command, Problem: gap.Max})
		if want += `"capacities":[9,7],"apart":[["0","2"]]}`; !strings.HasSuffix(got.Message, want) {
			t.Errorf("%s: got %s, want %s", placeholder, got.Message, want)
		}
	}
}

func TestShippedPython(t *testing.T) {
	command := shipped(t, "python3", "python3", "./greedy.py", "{instance.json}", "{solution}", "{problem}", "{seed}")
	s := newSlot(t)
	if got := solve(t, s, Job{Command: command, Problem: gap.Max}); got.Status != gap.StatusFeasible || *got.Objective != 14 {
		t.Errorf("max: got %+v", got)
	}
	if got := solve(t, s, Job{Command: command, Problem: gap.Min}); got.Status != gap.StatusUnknown {
		t.Errorf("min with no room: got %+v", got)
	}
	roomy := generated(t, generate.Spec{Type: "c", Machines: 3, Jobs: 12, Tightness: 3})
	if got := solve(t, s, Job{Instance: roomy.Encode(), Command: command, Problem: gap.Min, Seed: 2}); got.Status != gap.StatusFeasible {
		t.Errorf("min: got %+v", got)
	}
}
