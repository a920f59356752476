package search

import (
	"context"
	"math/rand/v2"

	"github.com/gapsweep/gapsweep/shared/gap"
	"github.com/gapsweep/gapsweep/solvers/internal/evaluator"
	"github.com/gapsweep/gapsweep/solvers/internal/lagrange"
	"github.com/gapsweep/gapsweep/solvers/internal/model"
	"github.com/gapsweep/gapsweep/solvers/internal/work"
)

const (
	// Polish runs once and starts far from the prices' choices, so it looks wider than a search does.
	polishCandidates = 32
	// polishWorkPerJob only ends a repair that cannot succeed: a descent takes far less.
	polishWorkPerJob = 1_000_000
)

// Polish improves an assignment by ejection chains that keep within the capacities, until
// none is found, and offers the recorder the result. It first tries to bring an
// overloaded assignment within them, and offers nothing if it cannot. It is deterministic.
func Polish(ctx context.Context, m *model.Model, start gap.Assignment, recorder *model.Recorder) {
	random := rand.New(rand.NewPCG(0, 0))
	l := newLocalSearch(newGraph(ctx, m, lagrange.CapacityPrices(ctx, m), polishCandidates, random), start, 1, recorder, random)
	budget := polishWorkPerJob * work.Units(m.Jobs)
	if l.Broken() > 0 {
		l.run(ctx, budget, 1)
	}
	l.Smooth(evaluator.MaxPenalty, 1)
	// A move can open a chain from a job far away, so all jobs are tried until none gains.
	for before := model.NoSolution; l.Broken() == 0 && l.Cost() < before; {
		before = l.Cost()
		l.wakeAll()
		l.descend(ctx, l.Work+budget)
		l.Offer(recorder)
	}
}
