// Package search holds the methods that look for plans and prove nothing.
package search

import (
	"sync"

	"github.com/gapsweep/gapsweep/solvers/internal/model"
	"github.com/gapsweep/gapsweep/solvers/internal/schedule"
	"github.com/gapsweep/gapsweep/solvers/internal/work"
)

// candidates is the number of machines that a job chooses from in a graph. Good solutions
// seldom use a pair that ranks lower, and a chain's time grows with it.
const candidates = 10

// graphOf returns the graph that the methods share.
func sharedGraph(s *schedule.State) *graph {
	return schedule.Shared(s, func() *graph {
		defer s.Model.DropIndex() // it is larger than the model, and a search seldom needs more than the graph
		return newOpeningGraph(s.Model, s.Prices(), candidates, s.NewRandom())
	})
}

// Greedy places each job where it is cheapest at one price for all capacity.
var Greedy = schedule.Method{
	Name: "greedy", Summary: "each job on its cheapest machine with room, at one price for all capacity",
	Start: func(s *schedule.State) *schedule.Run {
		spent := work.Items(15 * min(s.Model.Pairs(), s.Model.Pairs()-s.Model.Repeats()+sketchWidth*s.Model.Jobs))
		run := schedule.Once(spent, func() work.Units {
			drawSketch(s.Ctx, s.Model, s.Recorder)
			return spent
		})
		run.Share = schedule.Fixed(4 * s.Emphasis())
		return run
	},
}

// Chains finds the first good plan.
var Chains = schedule.Method{
	Name: "chains", Summary: "ejection chains", After: "prices",
	Start: func(s *schedule.State) *schedule.Run {
		var o opening
		random := s.NewRandom()
		return &schedule.Run{Share: schedule.Fixed(2), Setup: 10_000 * work.Units(s.Model.Jobs), Advance: func(work.Units) (work.Units, bool) {
			spent := o.try(s.Ctx, sharedGraph(s), s.Recorder, random)
			return spent + 1, !o.over || s.Recorder.Cost() == model.NoSolution
		}}
	},
}

// LNS is the large-neighbourhood search.
var LNS = schedule.Method{
	Name: "lns", Summary: "large-neighbourhood search", After: "chains",
	Start: func(s *schedule.State) *schedule.Run {
		var fork func() *schedule.Run
		fork = func() *schedule.Run {
			random := s.NewRandom()
			im := sync.OnceValue(func() *improver { return newImprover(sharedGraph(s), s.Recorder, random) })
			return &schedule.Run{Fork: fork, Advance: func(work.Units) (work.Units, bool) {
				if s.Recorder.Cost() == model.NoSolution {
					return 0, true
				}
				return im().step(s.Ctx), true
			}}
		}
		return fork()
	},
}
