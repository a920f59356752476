package search

import (
	"math"
	"math/rand/v2"
	"slices"

	"github.com/gapsweep/gapsweep/solvers/internal/model"
	"github.com/gapsweep/gapsweep/solvers/internal/schedule"
	"github.com/gapsweep/gapsweep/solvers/internal/work"
)

// Chains is the local search on the whole model.
var Chains = schedule.Method{
	Name: "chains", Summary: "local search by ejection chains, with penalties that adapt",
	Start: func(s *schedule.State) *schedule.Run {
		return onEachThread(s, func(random *rand.Rand) *schedule.Run {
			r := &restarts{State: s, random: random}
			return &schedule.Run{Advance: r.advance, Share: r.share, Setup: workPerPair * work.Units(10*candidates*s.Model.Jobs+s.Model.Pairs()-s.Model.Repeats())}
		})
	},
}

// restarts keeps one local search going while it makes progress. One that stalls makes way for another.
type restarts struct {
	*schedule.State
	random    *rand.Rand
	search    *localSearch
	idleShare float64
	tries     int
	priced    bool
	// The search has met so many feasible local optima, and has improved on the best plan if won.
	optima int
	won    bool
	// patience is its work when it gives up. That grows when it comes to fewer broken rules, or to a lower cost.
	patience    work.Units
	leastBroken int
	leastCost   int64
}

// firstPatience, for each job and resource, is about twice what a first plan mostly takes.
const firstPatience = 20_000

// From slowPricesPairs on, the search begins without prices, which it hardly needs where few rules bind.
const slowPricesPairs = 100_000

// share is high until the search has given the others a plan to go on from.
func (r *restarts) share() float64 {
	if awaitsChains(r.State) || r.Recorder.Cost() == model.NoSolution {
		return 2
	}
	return 0.3
}

func (r *restarts) advance(budget work.Units) (spent work.Units, more bool) {
	if !r.Priced() && r.Has("prices") && r.Model.Pairs() < slowPricesPairs {
		return 0, true
	}
	if r.Priced() != r.priced {
		r.priced, r.search, r.tries = r.Priced(), nil, 0
	}
	if r.search == nil || r.search.Work > r.patience {
		spent = r.restart()
	}
	l, before, plans := r.search, r.search.Work, r.Recorder.Account().Plans
	for l.Work < before+budget && !r.Recorder.Closed() && r.Ctx.Err() == nil {
		if l.run(r.Ctx, before+budget-l.Work, 1) == 0 {
			continue
		}
		if r.optima++; l.Cost() < r.leastCost {
			r.leastCost, r.patience = l.Cost(), max(r.patience, 3*l.Work)
		}
	}
	if l.Broken() < r.leastBroken {
		r.leastBroken, r.patience = l.Broken(), max(r.patience, 2*l.Work)
	}
	if (r.priced || !r.Has("prices")) && (r.optima > 0 || r.tries > 1 || l.Work > 3*firstPatience*work.Units(r.Model.Jobs*r.Model.Resources())) {
		commonOf(r.State).opened.Store(true)
	}
	r.won = r.won || r.Recorder.Account().Plans > plans
	return spent + l.Work - before, true
}

// restart takes turns between the jobs' first candidates and another start: the best plan, or else the given
// one or first fit. While there is no plan, it also takes more candidates, and every other time marks the
// prices up and charges nothing for idle room, so that jobs go where they weigh least.
func (r *restarts) restart() (spent work.Units) {
	m, g := r.Model, graphOf(r.State)
	start, _ := r.Recorder.Best()
	if r.tries++; r.tries == 1 {
		r.idleShare = 1 / math.Sqrt(float64(m.Resources()))
	} else if !r.won {
		r.idleShare = drawIdleShare(m, r.random)
	}
	if start == nil && r.tries > 1 {
		prices := slices.Clone(g.prices)
		for v := 0; r.tries%2 == 0 && v < len(prices); v++ {
			prices[v], r.idleShare = prices[v]*float64(1+r.tries), 0
		}
		g = newGraph(r.Ctx, m, prices, candidates*(1+r.tries/4), r.random)
		if start, spent = m.Start, g.work; start == nil || r.tries%2 == 0 {
			start, _ = firstFit(r.Ctx, m)
		}
	}
	if r.tries == 1 || r.tries%3 == 2 {
		start = nil
	}
	if r.search = newLocalSearch(g, start, r.idleShare, r.Recorder, r.random); start != nil {
		r.search.scatter(r.search.At(r.random.IntN(m.Jobs)).Machine)
	}
	r.optima, r.won, r.leastBroken, r.leastCost = 0, false, math.MaxInt, model.NoSolution
	r.patience = firstPatience * work.Units(m.Jobs*m.Resources()*r.tries)
	return spent + r.search.Work
}

// Repair mends the given plan by the local search, with no prices. Its penalties are high from the
// start, so it moves few jobs that it need not.
var Repair = schedule.Method{
	Name: "repair", Summary: "mends a plan to start from that breaks rules", First: true,
	Start: func(s *schedule.State) *schedule.Run {
		m := s.Model
		if m.Start == nil || s.Recorder.Cost() != model.NoSolution {
			return nil
		}
		return schedule.Once(0, func() work.Units {
			g := graphOf(s)
			l := newLocalSearch(g, m.Start, 1, s.Recorder, s.NewRandom())
			l.run(s.Ctx, firstPatience*work.Units(m.Jobs*m.Resources()), 1)
			return g.work + l.Work
		})
	},
}
