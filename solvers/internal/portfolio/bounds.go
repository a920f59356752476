package portfolio

import (
	"sync"

	"github.com/gapsweep/gapsweep/shared/gap"
	"github.com/gapsweep/gapsweep/solvers/internal/exact"
	"github.com/gapsweep/gapsweep/solvers/internal/model"
	"github.com/gapsweep/gapsweep/solvers/internal/patterns"
	"github.com/gapsweep/gapsweep/solvers/internal/schedule"
	"github.com/gapsweep/gapsweep/solvers/internal/search"
	"github.com/gapsweep/gapsweep/solvers/internal/shape"
	"github.com/gapsweep/gapsweep/solvers/internal/work"
)

func bounds() []schedule.Method {
	return []schedule.Method{
		{Name: "prices", Summary: "the LP relaxation's prices, by Newton's method", Proves: true, Start: startPrices},
		{Name: "tree", Summary: "Lagrangian branch and bound", After: "prices", Proves: true, Logs: true, Start: startTree},
		{Name: "beam", Summary: "beam search on the tree's nodes", After: "prices", Logs: true, Start: startBeam},
		{Name: "patterns", Summary: "branch and price in counts", Proves: true, Start: startPatterns},
		shape.Fit,
	}
}

func startPrices(s *schedule.State) *schedule.Run {
	if s.Priced() {
		return nil
	}
	spent := 200 * work.Units(min(s.Model.Pairs(), s.Model.Pairs()-s.Model.Repeats()+1<<18))
	run := schedule.Once(spent, func() work.Units {
		s.SetPrices(search.FindPrices(s.Ctx, s.Model, s.Recorder))
		return spent
	})
	run.Share = schedule.Fixed(2)
	return run
}

func sharedProof(s *schedule.State) *exact.Proof {
	return schedule.Shared(s, func() *exact.Proof { return exact.NewProof(s.Ctx, s.Model, s.Recorder, s.Prices(), s.Log) })
}

// rootWork guesses at the first step of a tree.
func rootWork(m *model.Model) work.Units {
	if m.Pairs() > 200 && m.Rules != nil && (m.Rules.Sides != nil || m.Rules.Apart != nil) {
		return 3000 * work.Units(m.Pairs())
	}
	return 300 * work.Units(m.Pairs())
}

func startTree(s *schedule.State) *schedule.Run {
	if s.Model.Repeats() > gap.MaxPairs {
		return nil
	}
	var fork func() *schedule.Run
	fork = func() *schedule.Run {
		var tree *exact.Search
		return &schedule.Run{
			Setup: rootWork(s.Model), Fork: fork,
			Share: func() float64 {
				if tree != nil && s.Emphasis() > 1 && tree.SearchIsDue(s.Work()-tree.Work(), tree.Work()) {
					return 1 / s.Emphasis()
				}
				return 1
			},
			Advance: func(budget work.Units) (work.Units, bool) {
				if tree == nil {
					tree = sharedProof(s).Join()
				}
				before := tree.Work()
				over := tree.Advance(budget)
				return tree.Work() - before, !over
			},
		}
	}
	return fork()
}

// SuitsScouts reports whether the tree's nodes are cheap enough for a beam search to pay.
func SuitsScouts(m *model.Model) bool {
	return m.Jobs < 20_000 && m.Repeats() <= 1<<22 && (m.Rules == nil || m.Rules.Sides == nil && m.Rules.Apart == nil)
}

func startBeam(s *schedule.State) *schedule.Run {
	if !SuitsScouts(s.Model) || !s.Has("tree") {
		return nil
	}
	var fork func() *schedule.Run
	fork = func() *schedule.Run {
		random := s.NewRandom()
		scout := sync.OnceValue(func() *exact.Scout { return sharedProof(s).Scout(random) })
		run := &schedule.Run{Setup: 20_000_000, Fork: fork, Share: schedule.Fixed(1.3), Advance: func(work.Units) (work.Units, bool) {
			if s.Recorder.Cost() == model.NoSolution {
				return 0, true
			}
			return scout().Advance(20_000_000), true
		}}
		if s.Emphasis() == 1 {
			run.Setup = 700_000_000 + 20_000*work.Units(s.Model.Pairs())
		}
		return run
	}
	return fork()
}

func startPatterns(s *schedule.State) *schedule.Run {
	const mostRows, fewestCopies = 1500, 4
	m, alike := s.Model, shape.Families(s)
	limit := min(mostRows, m.Jobs/fewestCopies)
	if alike != nil && 2*len(alike) <= m.Machines {
		limit = mostRows
	}
	kinds := patterns.Kinds(m, limit)
	if kinds == nil {
		return nil
	}
	var p *patterns.Search
	return &schedule.Run{
		Setup: 200_000 * work.Units(len(kinds)), Share: schedule.Fixed(20),
		Advance: func(budget work.Units) (work.Units, bool) {
			if p == nil {
				var roomPrice float64
				if m.Optional && len(alike) == 1 {
					roomPrice = s.Prices()[0]
				}
				if p = patterns.New(s.Ctx, m, kinds, roomPrice, s.Recorder, s.NewRandom()); p == nil {
					return 0, false
				}
			}
			before := p.Work()
			more := p.Advance(budget)
			return p.Work() - before + 1, more
		},
		Close: func() {
			if p != nil {
				p.Close()
			}
		},
	}
}
