package search

import (
	"context"
	"math"
	"math/rand/v2"

	"github.com/gapsweep/gapsweep/shared/gap"
	"github.com/gapsweep/gapsweep/solvers/internal/model"
	"github.com/gapsweep/gapsweep/solvers/internal/schedule"
	"github.com/gapsweep/gapsweep/solvers/internal/work"
)

// Belief builds plans from nothing by belief propagation.
var Belief = schedule.Method{
	Name: "belief", Summary: "belief propagation with reinforcement, mended by ejection chains", After: "prices",
	Start: func(s *schedule.State) *schedule.Run {
		m := s.Model
		if m.Jobs > densestForBeliefs*m.Machines || !suitsBeliefs(m) {
			return nil
		}
		return onEachThread(s, func(random *rand.Rand) *schedule.Run {
			var b beliefs
			runs := 0
			advance := func(work.Units) (work.Units, bool) {
				if awaitsChains(s) && !anyClosable(m) {
					return 0, true
				}
				p, found := new(guidance).pacing(nil, random), model.NewRecorder(nil)
				if runs++; runs == 1 && m.Jobs >= largeJobs {
					p.bits, p.pace, p.fade = 8, 0.3, 0.4 // the quickest and coldest
				}
				spent := b.build(s.Ctx, graphOf(s), p, found, random)
				if plan, cost := found.Best(); plan != nil {
					keep(s, solution{plan, cost})
				}
				return spent, true
			}
			share := func() float64 {
				if runs == 0 && anyClosable(m) { // then its first plan is mostly the first good one
					return 8
				}
				return 0.4
			}
			return &schedule.Run{Advance: advance, Share: share, Setup: 10_000 * work.Units(m.Jobs)}
		})
	},
}

// suitsBeliefs reports whether it is a machine's one capacity that decides which jobs it takes. Among alike
// machines, no marginal leans.
func suitsBeliefs(m *model.Model) bool {
	return m.Resources() == 1 && 2*m.Repeats() <= m.Pairs()
}

// Belief propagation on a whole model is too slow where machines have more jobs than this.
const densestForBeliefs = 100

// A pacing says how one run of belief propagation goes.
type pacing struct {
	// bits is the entropy that the jobs of one machine start with, which sets the
	// temperature: enough for an exact fill to exist, and little more.
	bits float64
	// In each sweep a reward grows by pace × (the pair's marginal − fade × the reward).
	pace, fade float64
	// A pair's prior is multiplied by bias for each guide that has it.
	guides []gap.Assignment
	bias   float64
}

// guidance is what a series of runs learns.
type guidance struct {
	guides int
	// biasBits adapts so that a run neither keeps finding its guide nor loses sight of it.
	biasBits float64
}

const (
	// At maxBiasBits hardly a job leaves its guide. The rise and the fall balance where about one
	// run in four finds it again.
	firstBiasBits, maxBiasBits, biasRise, biasFall = 1, 6, 1.04, 0.9
)

// pacing varies the runs, since no one pacing suits all instances. The ranges span
// those that did best on generated instances of types C, D and E.
func (g *guidance) pacing(guides []gap.Assignment, random *rand.Rand) pacing {
	between := func(low, high float64) float64 { return low * math.Exp2(random.Float64()*math.Log2(high/low)) }
	return pacing{
		bits: between(8, 16), pace: between(0.06, 0.3), fade: between(0.35, 0.65),
		guides: guides, bias: math.Exp2(g.biasBits),
	}
}

func (g *guidance) adapt(improved, unchanged bool) {
	switch {
	case improved:
	case unchanged:
		g.biasBits = max(firstBiasBits/10.0, g.biasBits*biasFall)
	default:
		g.biasBits = min(maxBiasBits, g.biasBits*biasRise)
	}
}

// build reports the plans that come of one run, and returns its work. The local search mends what is
// left, up to two feasible local optima: the first is often reached by costly moves, which the second
// undoes, and later ones have lost what the run had found.
func (b *beliefs) build(ctx context.Context, g *graph, p pacing, found *model.Recorder, random *rand.Rand) work.Units {
	const mendingShare = 0.4
	optima := 2
	if g.model.Jobs >= largeJobs {
		optima = 1
	}
	b.work = 0
	l := newLocalSearch(g, b.settle(ctx, g, p, random), 1, found, random)
	l.run(ctx, work.Units(mendingShare*float64(b.work)), optima)
	return b.work + l.Work
}
