package model

import (
	"slices"

	"github.com/gapsweep/gapsweep/shared/gap"
)

// Repeats returns how many pairs the model has beyond those that it stores: a row's length
// for each machine that shares it but the first.
func (m *Model) Repeats() (count int) {
	for _, group := range m.Alike() {
		count += (len(group) - 1) * len(m.Rows[group[0]].Job)
	}
	return count
}

// Pooled returns the relaxation in which each group of machines is one machine with the sums of
// their limits and opening costs. It has no conflicts, no Limits, and no least load from a machine
// that may stay empty. Where a group's rows differ, each job has its least cost and its least weight
// in the group, and no rule is kept.
func (m *Model) Pooled(groups [][]int32) *Model {
	pooled := &Model{Machines: len(groups), Jobs: m.Jobs, Optional: m.Optional, Required: m.Required}
	alike := true
	for _, group := range groups {
		row := m.Rows[group[0]]
		if slices.ContainsFunc(group, func(i int32) bool { return m.Rows[i] != row }) {
			row, alike = m.leastRow(group), false
		}
		pooled.Rows = append(pooled.Rows, row)
		pooled.Capacity = append(pooled.Capacity, sumOver(group, func(i int) int64 { return m.Capacity[i] }))
	}
	if m.Rules == nil || !alike {
		return pooled
	}
	r := &Rules{Sides: make([]Side, len(m.Rules.Sides)), IfUsed: make([]bool, len(groups))}
	for _, group := range groups {
		r.Opening = append(r.Opening, sumOver(group, m.OpeningCost))
		for s, side := range m.Rules.Sides {
			to := &r.Sides[s]
			to.Weight = append(to.Weight, side.Weight[group[0]])
			to.Most = append(to.Most, sumOver(group, func(i int) int64 { return side.Most[i] }))
			to.Least = append(to.Least, sumOver(group, func(i int) int64 {
				if m.Rules.IfUsed[i] {
					return 0
				}
				return side.Least[i]
			}))
		}
	}
	pooled.Rules = r
	return pooled
}

// leastRow has each job's least cost and least weight on the machines where it fits.
func (m *Model) leastRow(machines []int32) *Row {
	largest := map[*Row]int64{}
	for _, i := range machines {
		largest[m.Rows[i]] = max(largest[m.Rows[i]], m.Capacity[i])
	}
	costs, weights := slices.Repeat([]int64{gap.Forbidden}, m.Jobs), slices.Repeat([]int64{gap.Forbidden}, m.Jobs)
	for row, capacity := range largest {
		for k, j := range row.Job {
			if row.Weight[k] <= capacity {
				costs[j], weights[j] = min(costs[j], row.Cost[k]), min(weights[j], row.Weight[k])
			}
		}
	}
	// Rows that list different jobs can have more weight between them than one row may.
	least, room := NewRow(m.Jobs), gap.MaxWeightSum
	for j, weight := range weights {
		if weight != gap.Forbidden {
			weight = min(weight, room)
			least.Add(j, costs[j], weight)
			room -= weight
		}
	}
	return least
}

// sumOver stops at gap.MaxWeightSum, which no load passes.
func sumOver(machines []int32, number func(machine int) int64) (sum int64) {
	for _, i := range machines {
		sum += min(number(int(i)), gap.MaxWeightSum-sum)
	}
	return sum
}

// Spread turns prices of the pooled model into the model's own: each machine has its group's.
func (m *Model) Spread(groups [][]int32, pooledPrices []float64) []float64 {
	prices := make([]float64, m.Resources()*m.Machines)
	for v, price := range pooledPrices {
		for _, i := range groups[v%len(groups)] {
			prices[v/len(groups)*m.Machines+int(i)] = price
		}
	}
	return prices
}
