package compact

import (
	"github.com/gapsweep/gapsweep/solvers/internal/clp"
	"github.com/gapsweep/gapsweep/solvers/internal/model"
	"github.com/gapsweep/gapsweep/solvers/internal/presolve"
	"github.com/gapsweep/gapsweep/solvers/internal/schedule"
	"github.com/gapsweep/gapsweep/solvers/internal/work"
)

// Method is branch and bound on the compact LP. It is strong where the knapsacks are weak: with
// many small jobs on a machine, many rows, or rows across machines.
var Method = schedule.Method{Name: "lp", Summary: "the LP with all rows, and branch and bound on it", Proves: true, Start: start}

const (
	// maxEntries is the size of matrix past which the first solve takes seconds.
	maxEntries    = 500_000
	setupPerEntry = 500
	// What this tree settles at all, it mostly settles within its first work. So it has a large claim
	// until then, but only a small one where each knapsack has a single row, and is both quick and strong.
	firstWork, firstClaim, plainClaim = 100_000_000, 20, 0.1
)

func start(s *schedule.State) *schedule.Run {
	m := s.Model
	if !clp.Available {
		return nil
	}
	kinds := presolve.Kinds(m, int(maxEntries/entriesPerKind(m)))
	if kinds == nil {
		return nil
	}
	var t *search
	_, flat := m.Flat()
	run := schedule.Lazily(func() (advance func(work.Units) (work.Units, bool), end func()) {
		if t = newSearch(s.Ctx, m, kinds, s.Recorder); t == nil {
			return nil, nil
		}
		return t.Advance, t.close
	})
	run.Setup = setupPerEntry * work.Units(entriesPerKind(m)*float64(len(kinds)))
	run.Share = func() float64 {
		switch {
		case m.Resources() == 1 && m.Conflicts() == nil && !m.HasLimits():
			return plainClaim / s.Emphasis()
		case flat: // which a makespan asks many times over
			return firstClaim / 4
		case t == nil && run.Setup < firstWork/firstClaim || t != nil && t.work < firstWork:
			return firstClaim
		}
		return 1
	}
	return run
}

// entriesPerKind estimates what a kind of job adds to the matrix.
func entriesPerKind(m *model.Model) float64 {
	var listed int
	for k := 0; m.Rules != nil && k < len(m.Rules.Apart); k++ {
		listed += len(m.Rules.Apart[k])
	}
	for k := 0; m.HasLimits() && k < len(m.Rules.Limits); k++ {
		listed += len(m.Rules.Limits[k].Jobs)
	}
	jobs := float64(m.Jobs)
	return max(1, float64(m.Pairs())/jobs) * (float64(2+m.Resources()) + float64(listed)/jobs)
}
