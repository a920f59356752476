package solvers

import (
	"context"
	"testing"

	"github.com/gapsweep/gapsweep/shared/gap"
	"github.com/gapsweep/gapsweep/solvers/internal/solvertest"
)

func TestLargeLPBoundHasAnAnswerWhenStopped(t *testing.T) {
	in := solvertest.Correlated(t, gap.Min, 20, 500, 1)
	options := Options{Algorithm: "lp-bound", Problem: gap.Min}
	lp := *solveOrFail(t, in, options).Bound

	ctx, stop := context.WithCancel(t.Context())
	defer stop()
	options.OnProgress = func(Progress) { stop() }
	early, err := Solve(ctx, in, options)
	if err != nil || early.Status != gap.StatusBound {
		t.Fatalf("status %s, error %v", early.Status, err)
	}
	if *early.Bound >= lp || *early.Bound < 0.999*lp {
		t.Errorf("the early bound is %f, and the LP's value %f", *early.Bound, lp)
	}
}
