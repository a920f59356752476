package exact

import (
	"sync"

	"github.com/gapsweep/gapsweep/shared/gap"
	"github.com/gapsweep/gapsweep/solvers/internal/model"
	"github.com/gapsweep/gapsweep/solvers/internal/schedule"
	"github.com/gapsweep/gapsweep/solvers/internal/work"
)

const treeName = "tree"

// These methods share one root.
var (
	TreeMethod = schedule.Method{Name: treeName, Summary: "Lagrangian branch and bound", After: "prices", Proves: true, Logs: true, Start: startTree}
	BeamMethod = schedule.Method{Name: "beam", Summary: "beam search on the tree's nodes", After: "prices", Logs: true, Start: startBeam}
)

// Shared returns a search on the proof that all methods on the model share. It reports to the caller's recorder.
func Shared(s *schedule.State) *Search {
	search := schedule.Shared(s, func() *Proof { return NewProof(s.Ctx, s.Model, s.Recorder, s.Prices(), s.Log) }).Join()
	search.recorder = s.Recorder
	return search
}

// hasRuledKnapsacks reports whether a knapsack may take a search, which costs ten times a table.
func hasRuledKnapsacks(m *model.Model) bool {
	return m.Rules != nil && (m.Rules.Sides != nil || m.Rules.Apart != nil)
}

// The tree gets about a third of auto's work, but less the more machines are alike, which make it repeat itself.
func startTree(s *schedule.State) *schedule.Run {
	const setupPerPair, claim, mostSharing = 150, 5, 10
	m := s.Model
	if m.Repeats() > gap.MaxPairs {
		return nil
	}
	sharing := min(mostSharing, m.Machines/len(m.Alike()))
	tree := sync.OnceValue(func() *Search { return Shared(s) })
	return &schedule.Run{
		Setup: setupPerPair * work.Units(m.Pairs()), Share: schedule.Fixed(claim / float64(sharing)),
		Fork: func() *schedule.Run { return startTree(s) },
		Advance: func(budget work.Units) (work.Units, bool) {
			t := tree()
			before := t.Work()
			over := t.Advance(budget)
			s.WantPlans(t.SearchIsDue(s.Work()-t.Work(), t.Work()))
			return t.Work() - before, !over
		},
	}
}

// SuitsBeam reports whether the tree's nodes are cheap enough for a beam search to pay.
func SuitsBeam(m *model.Model) bool {
	const mostJobs, mostRepeats = 20_000, 1 << 22
	return m.Jobs < mostJobs && m.Repeats() <= mostRepeats && !hasRuledKnapsacks(m)
}

func startBeam(s *schedule.State) *schedule.Run {
	const (
		step, claim = 20_000_000, 1.3
		// Where early answers matter, the beam search waits until about when the other searches stall.
		wait, waitPerPair = 700_000_000, 20_000
	)
	if !SuitsBeam(s.Model) || !s.Has(treeName) {
		return nil
	}
	random := s.NewRandom()
	beam := sync.OnceValue(func() *Beam { return Shared(s).Beam(random) })
	run := &schedule.Run{
		Setup: step, Share: schedule.Fixed(claim),
		Fork: func() *schedule.Run { return startBeam(s) },
		Advance: func(work.Units) (work.Units, bool) {
			if s.Recorder.Cost() == model.NoSolution {
				return 0, true
			}
			return beam().Advance(step), true
		},
	}
	if s.Emphasis() == 1 {
		run.Setup = wait + waitPerPair*work.Units(s.Model.Pairs())
	}
	return run
}
