package patterns

import (
	"github.com/gapsweep/gapsweep/solvers/internal/clp"
	"github.com/gapsweep/gapsweep/solvers/internal/presolve"
	"github.com/gapsweep/gapsweep/solvers/internal/schedule"
	"github.com/gapsweep/gapsweep/solvers/internal/work"
)

// Method applies where machines or jobs are alike.
var Method = schedule.Method{Name: "patterns", Summary: "branch and price in counts", Proves: true, Start: start}

const (
	// mostKinds is the size of LP past which a dive takes too long to be of use.
	mostKinds = 1500
	// With fewestCopies of a job on average, a search in counts pays even where machines differ.
	fewestCopies = 4
	setupPerKind = 200_000
	// Its claim is the number of machines that share a row, up to mostClaim: the other trees suffer that much from them.
	mostClaim = 20
)

func start(s *schedule.State) *schedule.Run {
	m, limit := s.Model, mostKinds
	if !clp.Available || m.HasLimits() {
		return nil
	}
	if 2*len(m.Alike()) > m.Machines {
		limit = min(limit, m.Jobs/fewestCopies)
	}
	kinds := presolve.Kinds(m, limit)
	if kinds == nil {
		return nil
	}
	run := schedule.Lazily(func() (advance func(work.Units) (work.Units, bool), end func()) {
		search := New(s.Ctx, m, kinds, s.Prices()[0], s.Recorder, s.NewRandom())
		if search == nil {
			return nil, nil
		}
		return search.Advance, search.Close
	})
	run.Setup, run.Share = setupPerKind*work.Units(len(kinds)), schedule.Fixed(min(mostClaim, float64(m.Machines)/float64(len(m.Alike()))))
	return run
}
