package patterns

import (
	"slices"

	"github.com/gapsweep/gapsweep/solvers/internal/clp"
	"github.com/gapsweep/gapsweep/solvers/internal/presolve"
	"github.com/gapsweep/gapsweep/solvers/internal/schedule"
	"github.com/gapsweep/gapsweep/solvers/internal/work"
)

// Method applies where machines or jobs are alike, and JoinMethod where both are few but for copies.
var (
	Method     = schedule.Method{Name: "patterns", Summary: "branch and price in counts", Proves: true, Start: startTree}
	JoinMethod = schedule.Method{Name: "join", Summary: "a dynamic program over the machines, for many copies of few jobs", Proves: true, Start: startJoin}
)

const (
	// With fewestCopies of a job on average, a search in counts pays even where machines differ.
	fewestCopies = 3
	setupPerKind = 200_000
	// Where one of these methods suits a model, it is mostly the one that ends the solve.
	claim = 20
)

// The tree's claim is the number of machines that share a row, since the other trees suffer that much from them.
func startTree(s *schedule.State) *schedule.Run {
	const mostKinds = 1500 // past which a dive takes too long to be of use
	m, limit := s.Model, mostKinds
	sharing := float64(m.Machines) / float64(len(m.Alike()))
	if sharing < 2 {
		limit = min(limit, m.Jobs/fewestCopies)
	}
	return start(s, limit, min(claim, sharing), false)
}

func startJoin(s *schedule.State) *schedule.Run {
	// Past these sizes passes seldom end, and one table would take too long to go without a pause.
	const mostKinds, mostMachines, mostJobs = 64, 32, 4000
	m := s.Model
	if m.Machines > mostMachines || m.Jobs > mostJobs || m.Rules != nil && (m.Rules.Apart != nil || slices.Max(m.Rules.Opening) > 0) {
		return nil
	}
	if _, flat := m.Flat(); flat {
		return nil
	}
	return start(s, min(mostKinds, m.Jobs/fewestCopies), claim, true)
}

func start(s *schedule.State, mostKinds int, claim float64, joins bool) *schedule.Run {
	if !clp.Available || s.Model.HasLimits() {
		return nil
	}
	kinds := presolve.Kinds(s.Model, mostKinds)
	if kinds == nil {
		return nil
	}
	run := schedule.Lazily(func() (advance func(work.Units) (work.Units, bool), end func()) {
		search := newBrancher(s.Ctx, s.Model, kinds, s.Prices()[0], s.Recorder, s.NewRandom())
		if search == nil {
			return nil, nil
		}
		search.joins = joins && !search.costs.MadeUp
		return search.Advance, search.Close
	})
	run.Setup, run.Share = setupPerKind*work.Units(len(kinds)), schedule.Fixed(claim)
	return run
}
