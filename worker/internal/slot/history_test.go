package slot

import (
	"bytes"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/gapsweep/gapsweep/internal/outcome"
	"github.com/gapsweep/gapsweep/shared/gap"
)

// steps returns a script that has put, which renames a solution into place, and one, two and
// three, which put so many jobs on the machine. Three are too many.
func steps(text string) *Command {
	return script(`put() { printf %s "$1" >next; mv next "$0"; sleep 0.15; }
		one() { put "{\"assignment\":[0,null,null]$1}"; }; two() { put "{\"assignment\":[0,0,null]$1}"; }
		three() { put '{"assignment":[0,0,0]}'; }
		` + text)
}

func objectivesOf(trace []outcome.Point) (objectives []int64) {
	for _, point := range trace {
		if point.Objective != nil {
			objectives = append(objectives, *point.Objective)
		}
	}
	return objectives
}

func TestTheBestSolutionCountsHoweverTheSolverEnds(t *testing.T) {
	for text, want := range map[string]struct {
		status  gap.Status
		trace   []int64
		message string
	}{
		`one; two`:                           {gap.StatusFeasible, []int64{7, 14}, ""},
		`two; one`:                           {gap.StatusFeasible, []int64{14}, ""},
		`one; one ',"bound":20'; put {}`:     {gap.StatusFeasible, []int64{7, 7}, ""},
		`one; two ',"status":"optimal"'`:     {gap.StatusOptimal, []int64{7, 14}, ""},
		`one; rm "$0"`:                       {gap.StatusFeasible, []int64{7}, ""},
		`three; one`:                         {gap.StatusFeasible, []int64{7}, "was wrong: machine"},
		`one; three`:                         {gap.StatusInvalid, []int64{7}, "over its capacity"},
		`one; put '{"assi'`:                  {gap.StatusInvalid, []int64{7}, "want JSON"},
		`two; one ',"status":"optimal"'`:     {gap.StatusInvalid, []int64{14, 14}, "a better solution before"},
		`one; put '{"status":"infeasible"}'`: {gap.StatusInvalid, []int64{7}, "a better solution before"},
		`one; two; : >"$0"; kill -SEGV $$`:   {gap.StatusCrashed, []int64{7, 14}, "segmentation fault"},
		`one; exit 3`:                        {gap.StatusError, []int64{7}, "exit status 3"},
	} {
		t.Run(text, func(t *testing.T) {
			t.Parallel()
			got := solve(t, newSlot(t), Job{Command: steps(text), Problem: gap.Max})
			if got.Status != want.status || !strings.Contains(got.Message, want.message) || !slices.Equal(objectivesOf(got.Trace), want.trace) {
				t.Fatalf("got %s %q with the steps %v, want %+v", got.Status, got.Message, objectivesOf(got.Trace), want)
			}
			best := slices.Max(want.trace)
			if *got.Objective != best || gap.Check(smallInstance, gap.Max, got.Assignment).Objective != best || got.Overrun != 0 {
				t.Errorf("got %+v", got)
			}
			if last := got.Trace[len(got.Trace)-1].Elapsed; last > got.Wall-100*time.Millisecond || len(got.Trace) > 1 && last < 140*time.Millisecond {
				t.Errorf("the last step was at %s of %s", last, got.Wall)
			}
		})
	}
}

func TestOverrunIsThatOfTheAnswerThatCounts(t *testing.T) {
	const limit, long = time.Second, time.Minute
	const interrupted = `trap : INT; sleep 120; sleep 0.3; `
	for name, test := range map[string]struct {
		job       Job
		grace     time.Duration
		objective int64
		late      bool
	}{
		"better in the grace": {Job{Command: steps(`one;` + interrupted + `two`)}, long, 14, true},
		"proved in the grace": {Job{Command: steps(`two;` + interrupted + `two ',"status":"optimal"'`)}, long, 14, true},
		"the same again":      {Job{Command: steps(`two;` + interrupted + `two`)}, long, 14, false},
		"half written":        {Job{Command: steps(`one;` + interrupted + `echo { >"$0"`)}, long, 7, false},
		"after the grace":     {Job{Command: steps(`one;` + interrupted + `sleep 5; two`)}, 100 * time.Millisecond, 7, false},
		"no grace":            {Job{Command: steps(`one; trap two INT; sleep 120`)}, 0, 7, false},
		"an algorithm":        {Job{Algorithm: "late"}, long, 7, true},
		"an algorithm early":  {Job{Algorithm: "patient"}, 0, 7, false},
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			test.job.Problem, test.job.TimeLimit, test.job.Grace = gap.Max, limit, &test.grace
			got := solve(t, newSlot(t), test.job)
			if !got.Status.Solved() || *got.Objective != test.objective || got.Overrun > got.Wall-limit {
				t.Fatalf("got %+v", got)
			}
			if test.late && got.Overrun < 190*time.Millisecond || !test.late && got.Overrun != 0 {
				t.Errorf("the overrun is %s", got.Overrun)
			}
		})
	}
}

func TestGoalsDecideWhichSolutionIsBest(t *testing.T) {
	in, err := gap.New(gap.Spec{
		Values: [][]int64{{5, 4, 1}}, Weights: [][]int64{{1, 1, 1}}, Capacities: []int64{2},
		Rules: gap.Rules{Goals: []gap.Goal{gap.GoalAssigned, gap.GoalObjective}},
	})
	must(err)
	command := steps(`one; two; put '{"assignment":[null,0,0],"bound":2.5}'; put '{"assignment":[null,null,0]}'`)
	command.Args, command.Scope.Rules = command.Args[:4], in.Uses() // the text format has no place for goals
	got := solve(t, newSlot(t), Job{Instance: in.Encode(), Command: command, Problem: gap.Min})
	if got.Status != gap.StatusFeasible || *got.Objective != 5 || !slices.Equal(objectivesOf(got.Trace), []int64{1, 2, 2}) || got.Bound != nil || *got.GoalBounds[0] != 2 || got.GoalBounds[1] != nil {
		t.Errorf("got %+v", got)
	}
}

func TestStats(t *testing.T) {
	for written, want := range map[string][2]string{
		`{"stats": {"moves": 12345678901234567890, "by": {"a": [1]}}}`:  {`{"moves":12345678901234567890,"by":{"a":[1]}}`},
		`{"bound": -Infinity, "stats": {"NaN \" inf": NaN, "b": -nan}}`: {`{"NaN \" inf":null,"b":null}`},
		"{\"stats\": {\"caf\xe9\": 1}}":                                 {`{"café":1}`},
		`{"stats": null}`:                                               {},
		`{"stats": [1]}`:                                                {"", "must be a JSON object"},
		`{"stats": {"a": "` + strings.Repeat("x", 70_000) + `"}}`:       {"", "at most 64 KiB"},
	} {
		got := solve(t, newSlot(t), Job{Command: writes(written), Problem: gap.Max})
		if got.Status != gap.StatusUnknown || string(got.Stats) != want[0] || !strings.Contains(got.Message, want[1]) {
			t.Errorf("%.60s: got %s %q with %s", written, got.Status, got.Message, got.Stats)
		}
	}
}

func TestExitCodes(t *testing.T) {
	s := newSlot(t)
	for code, want := range map[int]gap.Status{10: gap.StatusUnknown, 20: gap.StatusUnknown, 0: gap.StatusError, 11: gap.StatusError} {
		command := script(fmt.Sprintf(`echo {} >"$0"; exit %d`, code))
		command.ExitCodes = []int{10, 20}
		if got := solve(t, s, Job{Command: command, Problem: gap.Max}); got.Status != want {
			t.Errorf("exit %d: got %s %q", code, got.Status, got.Message)
		}
	}
}

func TestLogsAreKeptAsAsked(t *testing.T) {
	const prints, answers = `echo out; printf 'err\377' >&2; `, `echo {} >"$0"`
	s := newSlot(t)
	for _, test := range []struct {
		keep outcome.KeepLogs
		then string
		kept bool
	}{
		{outcome.KeepAll, answers, true}, {outcome.KeepFailed, answers, false}, {outcome.KeepFailed, "exit 1", true},
		{outcome.KeepFailed, "sleep 120", true}, {outcome.KeepNone, "exit 1", false}, {"", "exit 1", false},
	} {
		got := solve(t, s, Job{Command: script(prints + test.then), Problem: gap.Max, KeepLogs: test.keep, TimeLimit: time.Second}).Log
		if (got != nil) != test.kept || got != nil && (string(got.Stdout) != "out\n" || string(got.Stderr) != "err\xff") {
			t.Errorf("%+v: got %q", test, got)
		}
	}
}

func TestALongLogKeepsItsStartAndItsEnd(t *testing.T) {
	const size = 6888896 // of the numbers to a million
	got := solve(t, newSlot(t), Job{Command: script(`seq 1000000`), Problem: gap.Max, KeepLogs: outcome.KeepAll}).Log.Stdout
	notice := fmt.Sprintf("\n[gapsweep left out %d bytes here]\n", size-outcome.LogLimit)
	if len(got) != outcome.LogLimit+len(notice) || !bytes.HasPrefix(got, []byte("1\n2\n")) ||
		!bytes.Contains(got, []byte(notice)) || !bytes.HasSuffix(got, []byte("999999\n1000000\n")) {
		t.Errorf("got %d bytes, which end in %q", len(got), got[max(0, len(got)-30):])
	}
}

func TestAJobInTheForeground(t *testing.T) {
	var stdout, stderr bytes.Buffer
	s := &Slot{Stdout: &stdout, Stderr: &stderr}
	job := Job{Command: script(`echo "$0"; echo err >&2; echo {} >"$0"`), Problem: gap.Max, Scratch: t.TempDir()}
	got := solve(t, s, job)
	s.Close()
	solution := filepath.Join(job.Scratch, solutionName)
	if got.Status != gap.StatusUnknown || stdout.String() != solution+"\n" || stderr.String() != "err\n" || job.CommandLine()[3] != solution {
		t.Errorf("got %s, %q and %q from %q", got.Status, &stdout, &stderr, job.CommandLine())
	}
	if kept, err := os.ReadDir(job.Scratch); err != nil || len(kept) != 2 {
		t.Errorf("the folder holds %v, %v", kept, err)
	}
}
