package shape

import (
	"context"

	"github.com/gapsweep/gapsweep/shared/gap"
	"github.com/gapsweep/gapsweep/solvers/internal/exact"
	"github.com/gapsweep/gapsweep/solvers/internal/model"
	"github.com/gapsweep/gapsweep/solvers/internal/schedule"
	"github.com/gapsweep/gapsweep/solvers/internal/work"
)

// Fit applies where all jobs must be placed, and hardly fit.
var Fit = schedule.Method{
	Name: "fit", Summary: "a tree that asks only whether the jobs fit, while there is no plan",
	Start: func(s *schedule.State) *schedule.Run {
		m := s.Model
		if m.Optional || m.HasLimits() || m.Pairs() > mostSearchedPairs || s.Recorder.Cost() != model.NoSolution || Symmetric(s) {
			return nil
		}
		if q := newSqueezing(s.Ctx, m, s.Recorder); q != nil {
			return &schedule.Run{Share: schedule.Fixed(3 * s.Emphasis()), Setup: 3_000_000, Advance: q.advance}
		}
		return nil
	},
}

// squeezing asks only whether all jobs fit, while no solution is known. It lets them stay
// out, and has each earn its lightest weight: they all fit if all of that can be earned. With
// the real costs, prices must first outgrow every cost before a bound shows that they do not.
type squeezing struct {
	ctx             context.Context //nolint:containedctx // it lives for one solve
	model           *model.Model
	recorder, inner *model.Recorder
	lightest        []int64
	total           int64
	search          *exact.Search
}

// newSqueezing returns nil unless the jobs, each where it is lightest, take most of all room.
func newSqueezing(ctx context.Context, m *model.Model, recorder *model.Recorder) *squeezing {
	const tight = 0.9
	s := &squeezing{ctx: ctx, model: m, recorder: recorder, inner: model.NewRecorder(nil), lightest: extremeWeights(m, 0, 1)}
	var room, needed float64
	for _, capacity := range m.Capacity {
		room += float64(capacity)
	}
	for _, weight := range s.lightest {
		needed += float64(weight)
	}
	if needed < tight*room {
		return nil
	}
	// Finer earnings would only slow the bound, and might overflow.
	const finest = 1000
	unit := max(1, needed/float64(m.Jobs)/finest)
	for j, weight := range s.lightest {
		s.lightest[j] = max(1, int64(float64(weight)/unit))
		s.total += s.lightest[j]
	}
	return s
}

func (s *squeezing) start() {
	m := s.model
	loose := &model.Model{Machines: m.Machines, Jobs: m.Jobs, Optional: true, Capacity: m.Capacity, Rows: make([]*model.Row, m.Machines)}
	if m.Rules != nil {
		rules := *m.Rules
		rules.Opening, loose.Rules = make([]int64, m.Machines), &rules
	}
	for _, group := range m.Alike() {
		row := *m.Rows[group[0]]
		row.Cost = make([]int64, len(row.Job))
		for k, j := range row.Job {
			row.Cost[k] = -s.lightest[j]
		}
		for _, i := range group {
			loose.Rows[i] = &row
		}
	}
	s.inner.Offer(gap.NewAssignment(m.Jobs), 1-s.total) // no solution, but the cost to beat
	s.search = exact.New(s.ctx, loose, s.inner, nil)
}

func (s *squeezing) advance(budget work.Units) (spent work.Units, more bool) {
	if s.recorder.Cost() != model.NoSolution {
		return 0, false
	}
	if s.search == nil {
		s.start()
	}
	before := s.search.Work()
	s.search.Advance(budget)
	if assignment, cost := s.inner.Best(); cost == -s.total {
		offer(s.model, s.recorder, assignment)
	} else if s.inner.Closed() {
		s.recorder.ProveInfeasible()
	}
	return s.search.Work() - before, !s.inner.Closed()
}
