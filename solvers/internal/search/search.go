// Package search holds the methods that look for plans and prove nothing: constructive plans, a local
// search by ejection chains, belief propagation, a large-neighbourhood search, and a search over which
// machines to open. They ask package evaluator what a move does.
package search

import (
	"math/rand/v2"
	"slices"
	"sync"
	"sync/atomic"

	"github.com/gapsweep/gapsweep/solvers/internal/schedule"
)

// common is what the searches on one model share.
type common struct {
	mu    sync.Mutex
	graph *graph
	elite elite
	// opened is set once the local search has met a feasible optimum at good prices, or has long had none.
	opened atomic.Bool
}

// graphOf returns the graph for the latest prices.
func graphOf(s *schedule.State) *graph {
	c := commonOf(s)
	c.mu.Lock()
	defer c.mu.Unlock()
	if prices := s.Prices(); c.graph == nil || &c.graph.prices[0] != &prices[0] && !slices.Equal(c.graph.prices, prices) {
		c.graph = newGraph(s.Ctx, s.Model, prices, candidates, s.NewRandom())
		s.Model.DropIndex() // it is larger than the model, and a search seldom needs more than the graph
	}
	return c.graph
}

func commonOf(s *schedule.State) *common {
	return schedule.Shared(s, func() *common { return new(common) })
}

// awaitsChains reports whether the dearer searches should wait. They would gain much on a constructive
// plan, and so take the work from the local search, which leaps past that at once.
func awaitsChains(s *schedule.State) bool { return s.Has("chains") && !commonOf(s).opened.Load() }

// onEachThread returns a run that forks, with a random generator for each thread.
func onEachThread(s *schedule.State, start func(*rand.Rand) *schedule.Run) *schedule.Run {
	run := start(s.NewRandom())
	run.Fork = func() *schedule.Run { return start(s.NewRandom()) }
	return run
}

// largeJobs is the size from which one run of a search on the whole model takes seconds. Some part of
// it is then always unsettled, so a run cannot wait until all is.
const largeJobs = 20_000
