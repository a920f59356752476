package exact

import (
	"math"
	"slices"

	"github.com/gapsweep/gapsweep/shared/gap"
	"github.com/gapsweep/gapsweep/solvers/internal/model"
	"github.com/gapsweep/gapsweep/solvers/internal/schedule"
	"github.com/gapsweep/gapsweep/solvers/internal/work"
)

// FitMethod asks only whether all jobs fit, while no solution is known. It lets them stay
// out, and has each earn its lightest weight: they all fit if all of that can be earned. With
// the real costs, prices must first outgrow every cost before a bound shows that they do not.
var FitMethod = schedule.Method{Name: "fit", Summary: "a tree that asks only whether the jobs fit, while there is no plan", Start: startFit}

func startFit(s *schedule.State) *schedule.Run {
	const mostPairs, claim, setup = 200_000, 3, 3_000_000
	m := s.Model
	if m.Optional || m.HasLimits() || m.Pairs() > mostPairs || s.Recorder.Cost() != model.NoSolution || 2*m.Repeats() >= m.Pairs() {
		return nil
	}
	earnings, total := tightEarnings(m)
	if earnings == nil {
		return nil
	}
	var search *Search
	earned := model.NewRecorder(nil)
	earned.Offer(gap.NewAssignment(m.Jobs), 1-total) // no solution, but the cost to beat
	return &schedule.Run{Share: schedule.Fixed(claim * s.Emphasis()), Setup: setup, Advance: func(budget work.Units) (work.Units, bool) {
		if s.Recorder.Cost() != model.NoSolution {
			return 0, false
		}
		if search == nil {
			search = New(s.Ctx, earning(m, earnings), earned, nil)
		}
		before := search.Work()
		search.Advance(budget)
		if assignment, cost := earned.Best(); cost == -total {
			cost, _ = m.Evaluate(assignment)
			s.Recorder.Offer(assignment, cost)
		} else if earned.Closed() {
			s.Recorder.ProveInfeasible()
		}
		return search.Work() - before, !earned.Closed()
	}}
}

// tightEarnings returns what each job earns, or nil unless the jobs, each where it is lightest, take most of all room.
func tightEarnings(m *model.Model) (earnings []int64, total int64) {
	// Finer earnings would only slow the bound, and might overflow.
	const tight, finest = 0.9, 1000
	earnings = slices.Repeat([]int64{math.MaxInt64}, m.Jobs)
	for row := range m.DistinctRows() {
		for k, j := range row.Job {
			earnings[j] = min(earnings[j], row.Weight[k])
		}
	}
	var room, needed float64
	for _, capacity := range m.Capacity {
		room += float64(capacity)
	}
	for _, weight := range earnings {
		needed += float64(weight)
	}
	if needed < tight*room {
		return nil, 0
	}
	unit := max(1, needed/float64(m.Jobs)/finest)
	for j, weight := range earnings {
		earnings[j] = max(1, int64(float64(weight)/unit))
		total += earnings[j]
	}
	return earnings, total
}

// earning returns the model in which jobs may stay out, and nothing counts but their earnings.
func earning(m *model.Model, earnings []int64) *model.Model {
	loose := m.WithCosts(func(row *model.Row, item int) int64 { return -earnings[row.Job[item]] })
	loose.Optional = true
	if m.Rules != nil {
		rules := *m.Rules
		rules.Opening, loose.Rules = make([]int64, m.Machines), &rules
	}
	return loose
}
