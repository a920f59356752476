package restate

import (
	"slices"

	"github.com/gapsweep/gapsweep/solvers/internal/model"
)

// simplify drops the rules that ask nothing of a new model, so that one which is plain GAP in
// other words, such as a count of jobs with no capacity, is solved as that.
func simplify(m *model.Model) {
	r := m.Rules
	weightsOf := func(i int) []int64 { return m.Rows[i].Weight }
	binds := lowerToTotals(m, m.Capacity, weightsOf)
	var sides []model.Side
	for _, side := range r.Sides {
		sideBinds := lowerToTotals(m, side.Most, func(i int) []int64 { return side.Weight[i] })
		if sideBinds && !binds {
			for i, row := range m.Rows {
				row.Weight, m.Capacity[i] = side.Weight[i], side.Most[i]
			}
			binds = true
		}
		if repeatsTheLoad(m, side) {
			for i := range m.Capacity {
				m.Capacity[i] = min(m.Capacity[i], side.Most[i])
			}
			copy(side.Most, m.Capacity)
			sideBinds = false
		}
		if sideBinds || slices.Max(side.Least) > 0 {
			sides = append(sides, side)
		}
	}
	r.Sides = sides
	if sides == nil && r.Apart == nil && r.Limits == nil && slices.Max(r.Opening) == 0 {
		m.Rules = nil
	}
}

// lowerToTotals lowers each limit to the most that its machine could use, and reports
// whether any limit can bind.
func lowerToTotals(m *model.Model, limits []int64, weightsOf func(machine int) []int64) (binds bool) {
	for i, total := range m.Totals(weightsOf) {
		binds = binds || limits[i] < total
		limits[i] = min(limits[i], total)
	}
	return binds
}

func repeatsTheLoad(m *model.Model, side model.Side) bool {
	return !slices.ContainsFunc(m.Alike(), func(group []int32) bool {
		return !slices.Equal(side.Weight[group[0]], m.Rows[group[0]].Weight)
	})
}
