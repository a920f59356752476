package model

import (
	"iter"
	"slices"

	"github.com/gapsweep/gapsweep/shared/gap"
)

// Extent returns a sum that no row of a limit exceeds, and the most that one pair adds.
func (m *Model) Extent(l *Limit) (sum, term int64) {
	if l.InUse {
		return int64(min(len(l.Jobs), m.Machines)), 1
	}
	most := make([]int64, len(l.Jobs))
	for place := 0; l.Weight == nil && place < len(most); place++ {
		most[place] = l.Adds(place, 0, 0)
	}
	for i, weights := range l.Weight {
		// The shorter list is walked, since a limit on all jobs of a sparse model has far more than a row.
		switch row := m.Rows[i]; {
		case l.Group[i] == NoRow:
		case len(weights) < len(l.Jobs):
			for item, weight := range weights {
				if place, covered := slices.BinarySearch(l.Jobs, row.Job[item]); covered {
					most[place] = max(most[place], weight)
				}
			}
		default:
			for place, j := range l.Jobs {
				if item, listed := row.Find(int(j)); listed {
					most[place] = max(most[place], weights[item])
				}
			}
		}
	}
	for _, adds := range most {
		sum, term = sum+min(adds, gap.MaxWeightSum-sum), max(term, adds)
	}
	return sum, term
}

// WorstPenalties returns a cost that the soft limits together never exceed.
func (m *Model) WorstPenalties() int64 {
	var worst float64
	for k := 0; m.HasLimits() && k < len(m.Rules.Limits); k++ {
		if l := &m.Rules.Limits[k]; l.Penalty > 0 && len(l.Most) > 0 {
			// A job is in one row, so the rows together are over by no more than one could be, and
			// what their Most is below 0.
			sum, _ := m.Extent(l)
			outside := float64(max(0, sum-max(0, slices.Min(l.Most))))
			for row, least := range l.Least {
				outside += float64(max(0, least)) + float64(max(0, -l.Most[row]))
			}
			worst += float64(float64(l.Penalty) * outside)
		}
	}
	// An instance's costs, penalties included, sum to no more than gap.MaxValueSum.
	return int64(min(worst*(1+0x1p-20), 2*float64(gap.MaxValueSum)))
}

// GCD returns the greatest common divisor of two numbers that are not negative.
func GCD(a, b int64) int64 {
	for b != 0 && a != 1 {
		a, b = b, a%b
	}
	return a
}

// PairTerms yields what a listed pair adds to the rows of limits, each by its place in a list of
// prices. It leaves out the limits on machines in use.
func (m *Model) PairTerms(machine, job, item int) iter.Seq2[int, int64] {
	return func(yield func(int, int64) bool) {
		x := m.rulesByJob()
		for _, member := range x.limits[job] {
			l := &m.Rules.Limits[member.Limit]
			if row := int(l.Group[machine]); row != NoRow && !l.InUse && !yield(x.firstRow[member.Limit]+row, l.Adds(int(member.Place), machine, item)) {
				return
			}
		}
	}
}

// Prices returns the length of a list of prices that has those of the limits.
func (m *Model) Prices() int {
	if !m.HasLimits() {
		return m.Resources() * m.Machines
	}
	return m.FirstRow(len(m.Rules.Limits))
}

// Flat returns what every solution costs, and whether they do all cost the same, as under one limit of a makespan.
func (m *Model) Flat() (cost int64, flat bool) {
	if m.Optional || m.Rules != nil && (slices.Max(m.Rules.Opening) > 0 || slices.ContainsFunc(m.Rules.Limits, func(l Limit) bool { return l.Penalty > 0 })) {
		return 0, false
	}
	costs, met := make([]int64, m.Jobs), make([]bool, m.Jobs)
	for row := range m.DistinctRows() {
		for k, j := range row.Job {
			if !met[j] {
				costs[j], met[j], cost = row.Cost[k], true, cost+row.Cost[k]
			} else if costs[j] != row.Cost[k] {
				return 0, false
			}
		}
	}
	return cost, true
}

// WithCosts returns the model with other costs of pairs.
func (m *Model) WithCosts(cost func(row *Row, item int) int64) *Model {
	rows := make([]*Row, m.Machines)
	for _, group := range m.Alike() {
		old := m.Rows[group[0]]
		row := &Row{Job: old.Job, Cost: make([]int64, len(old.Job)), Weight: old.Weight}
		for item := range row.Cost {
			row.Cost[item] = cost(old, item)
		}
		for _, i := range group {
			rows[i] = row
		}
	}
	return &Model{Machines: m.Machines, Jobs: m.Jobs, Rows: rows, Capacity: m.Capacity, Optional: m.Optional, Required: m.Required, Rules: m.Rules}
}
