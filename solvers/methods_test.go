package solvers

import (
	"errors"
	"slices"
	"testing"
	"time"

	"github.com/gapsweep/gapsweep/shared/gap"
	"github.com/gapsweep/gapsweep/solvers/internal/solvertest"
)

func TestAMethodCanBeSwitchedOff(t *testing.T) {
	in := solvertest.Correlated(t, gap.Min, 3, 12, 1)
	ran := func(result Result) bool {
		return slices.ContainsFunc(result.Methods, func(u MethodUsage) bool { return u.Name == "prices" && u.Work > 0 })
	}
	with := solveOrFail(t, in, Options{Problem: gap.Min, TimeLimit: time.Hour})
	without := solveOrFail(t, in, Options{Problem: gap.Min, TimeLimit: time.Hour, Without: []string{"prices"}})
	if !ran(with) || ran(without) || *with.Objective != *without.Objective {
		t.Errorf("with it: %+v\nwithout: %+v", with.Methods, without.Methods)
	}
	if _, err := Solve(t.Context(), in, Options{Without: []string{"prises"}}); !errors.Is(err, ErrOptions) {
		t.Errorf("an unknown method gave %v", err)
	}
}

func TestAGapEndsTheSolve(t *testing.T) {
	const fraction = 0.02
	result := solveOrFail(t, solvertest.Correlated(t, gap.Min, 20, 400, 1), Options{Problem: gap.Min, TimeLimit: time.Minute, Gap: fraction})
	if objective := float64(*result.Objective); result.Stopped || result.Status != gap.StatusFeasible || objective-*result.Bound > fraction*objective {
		t.Errorf("%s at %g with a bound of %g; stopped %t", result.Status, objective, *result.Bound, result.Stopped)
	}
}

func TestAStartThatIsNoAssignmentIsRefused(t *testing.T) {
	in := solvertest.Correlated(t, gap.Min, 2, 3, 1)
	for _, start := range []gap.Assignment{{0, 1}, {0, 1, 2}, {0, -2, 1}} {
		if _, err := Solve(t.Context(), in, Options{Start: start}); !errors.Is(err, ErrStart) {
			t.Errorf("%v gave %v", start, err)
		}
	}
}
