package search

import (
	"context"
	"math/rand/v2"
	"slices"

	"github.com/gapsweep/gapsweep/solvers/internal/model"
	"github.com/gapsweep/gapsweep/solvers/internal/work"
)

// opening looks for a first good solution. Each try takes more candidates and more work
// than the last, and walks and belief propagation take turns.
type opening struct {
	tries int
	// over is true once a solution would be good enough to improve on.
	over    bool
	beliefs beliefs
}

const (
	// A first walk mostly meets its two optima within a tenth of this work.
	openingWorkPerJob = 100_000
	openingOptima     = 2
	// Belief propagation is too slow to open where machines have more jobs than this.
	densestOpening = 100
)

// try makes one try and returns its work.
func (o *opening) try(ctx context.Context, g *graph, recorder *model.Recorder, random *rand.Rand) work.Units {
	m := g.model
	o.tries++
	believes := m.Jobs <= densestOpening*m.Machines
	o.over = o.tries > 1 || !g.vast() || !believes
	if o.tries > 1 {
		g = newOpeningGraph(m, g.duals, candidates*(1+o.tries/4), random)
	}
	if o.tries%2 == 0 && believes {
		s := drawPacing(random)
		if g.vast() && o.tries == 2 {
			s = quickPacing
		}
		if m.Rules != nil {
			s.heat = min(maxHeat, firstHeat(m)+float64(o.tries)/4)
		}
		return o.beliefs.build(ctx, g, s, recorder, random)
	}
	budget := openingWorkPerJob * work.Units(m.Jobs) * work.Units(o.tries)
	var lean work.Units
	if m.Rules != nil && recorder.Cost() == model.NoSolution {
		markup := float64(1 + o.tries)
		if hasMinimums(m) && o.tries%4 == 1 { // the lightest pairs may not reach a minimum
			markup = 1
		}
		lean = leanWalk(ctx, g, markup, candidates*(1+o.tries)/2, budget*work.Units(burden(m)), recorder, random)
	}
	w := newWalk(g, g.firstChoices(), recorder, random)
	w.run(ctx, budget, g.optima(openingOptima))
	return lean + w.work
}

// leanWalk looks for any solution, where many limits bind at once. It marks the prices up and
// charges nothing for idle room, so jobs go where they weigh least. It returns its work.
func leanWalk(ctx context.Context, g *graph, markup float64, width int, budget work.Units, recorder *model.Recorder, random *rand.Rand) work.Units {
	prices := slices.Clone(g.duals)
	for v := range prices {
		prices[v] *= markup
	}
	g = newGraph(g.model, prices, width, random)
	w := newWalk(g, g.firstChoices(), recorder, random)
	w.chargeIdleRoom(0)
	w.run(ctx, budget, 1)
	return w.work
}

func hasMinimums(m *model.Model) bool {
	return slices.ContainsFunc(m.Rules.Sides, func(side model.Side) bool { return slices.Max(side.Least) > 0 })
}
