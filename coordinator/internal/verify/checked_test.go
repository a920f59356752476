package verify

import (
	"testing"

	"github.com/gapsweep/gapsweep/internal/outcome"
	"github.com/gapsweep/gapsweep/internal/runfolder"
	"github.com/gapsweep/gapsweep/shared/gap"
)

func twoJobs(t *testing.T, goals ...gap.Goal) *gap.Instance {
	t.Helper()
	in, err := gap.New(gap.Spec{Values: [][]int64{{3, 4}}, Weights: [][]int64{{1, 1}}, Capacities: []int64{2}, Rules: gap.Rules{Goals: goals}})
	if err != nil {
		t.Fatal(err)
	}
	return in
}

func TestASolutionSurvivesACrashOnlyIfItIsRight(t *testing.T) {
	in, log := twoJobs(t), &outcome.Log{Stderr: []byte("oh")}
	crashed := outcome.Outcome{
		Status: gap.StatusCrashed, Assignment: gap.Assignment{0, -1}, Objective: new(int64(3)), Log: log, Stats: []byte("7"),
		Trace: []outcome.Point{{Elapsed: -1}, {Elapsed: 1, Objective: new(int64(3))}, {Elapsed: 2, Objective: new(int64(7))}},
	}
	got := Checked(in, gap.Max, false, crashed)
	if got.Status != gap.StatusCrashed || got.Assignment == nil || len(got.Trace) != 1 || got.Trace[0].Elapsed != 1 || got.Stats != nil {
		t.Errorf("got %+v", got)
	}
	if bare := outcome.Failure(gap.StatusCrashed, ""); !Better(in, gap.Max, got, bare) || Better(in, gap.Max, bare, got) {
		t.Error("a try with no solution is as good as one with")
	}
	crashed.Objective = new(int64(7))
	if got := Checked(in, gap.Max, false, crashed); got.Status != gap.StatusInvalid || got.Assignment != nil || got.Trace != nil || got.Log != log {
		t.Errorf("got %+v", got)
	}
}

func TestTheFirstGoalDecides(t *testing.T) {
	in := twoJobs(t, gap.GoalAssigned, gap.GoalObjective)
	one := outcome.Outcome{Status: gap.StatusFeasible, Assignment: gap.Assignment{0, -1}, Objective: new(int64(3)), GoalBounds: []*int64{new(int64(1))}}
	both := outcome.Outcome{Status: gap.StatusFeasible, Assignment: gap.Assignment{0, 0}, Objective: new(int64(7))}
	if !Better(in, gap.Min, both, one) {
		t.Error("a lower cost beat more jobs assigned")
	}
	ledger := NewLedger(gap.Min, 1)
	note := func(answer outcome.Outcome) error {
		result := runfolder.Result{Problem: gap.Min}
		result.SetAnswer(in, answer)
		return ledger.Note(0, 0, result)
	}
	wantError(t, "the first", note(one), "")
	wantError(t, "the second", note(both), "no solution is better than 1")
	both.GoalBounds = one.GoalBounds
	wantError(t, "its own bound", Result(in, gap.Min, false, both), "of the goal assigned contradicts")
}
