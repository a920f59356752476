// Package model restates the problems as one, so that a search is written
// once: minimize cost, where a job may or may not be left out at no cost.
package model

import (
	"math"
	"slices"
	"sync"

	"github.com/gapsweep/gapsweep/shared/gap"
)

// Model is a minimization instance. Searches share it and must not change it.
type Model struct {
	Machines, Jobs int
	// Rows lists each machine's pairs, less those that are forbidden or no better than
	// leaving the job out. Alike machines share one row, so a listed pair may be over a
	// machine's capacity.
	Rows     []*Row
	Capacity []int64
	// Optional is true when jobs may stay unassigned, at cost 0, except those that Required
	// marks. That is nil if there are none.
	Optional bool
	Required []bool
	// Start, if not nil, is a plan to go on from. Its pairs are usable, but it may break any rule.
	Start gap.Assignment
	// Rules is nil for plain GAP.
	Rules *Rules
	// Constant is what the instance's cost has beyond that of the model restated from it.
	Constant int64

	indexLock sync.Mutex
	index     *jobIndex
	rulesOnce sync.Once
	byJob     ruleIndex
}

// MaySkip reports whether the job may stay unassigned.
func (m *Model) MaySkip(job int) bool { return m.Optional && (m.Required == nil || !m.Required[job]) }

// New restates an instance that has no rules. Under a maximizing problem, cost is the negated value.
func New(in *gap.Instance, problem gap.Problem) *Model {
	m := &Model{
		Machines: in.Machines(), Jobs: in.Jobs(), Optional: !problem.AssignsAll(),
		Rows: make([]*Row, in.Machines()), Capacity: make([]int64, in.Machines()),
	}
	largest := make([]int64, m.Machines) // of the machines that are alike, under the first one's number
	for i := range m.Machines {
		m.Capacity[i] = in.Capacity(i)
		largest[in.FirstAlike(i)] = max(largest[in.FirstAlike(i)], in.Capacity(i))
	}
	in, sign := in.For(problem), Sign(problem)
	var spare Row
	for i := range m.Machines {
		if first := in.FirstAlike(i); first < i {
			m.Rows[i] = m.Rows[first]
			continue
		}
		m.Rows[i] = spare.takeRow(in.PairCount(i))
		for pair := range in.Pairs(i) {
			if cost := sign * pair.Value; pair.Weight <= largest[i] && (!m.Optional || cost < 0) {
				m.Rows[i].Add(pair.Job, cost, pair.Weight)
			}
		}
		if i > 0 {
			m.Rows[i].shareWith(m.Rows[i-1], &spare)
		}
	}
	if !slices.Contains(m.Capacity, gap.Unlimited) {
		return m
	}
	for i, total := range m.Totals(func(i int) []int64 { return m.Rows[i].Weight }) {
		if m.Capacity[i] == gap.Unlimited {
			m.Capacity[i] = total // which prices and LPs can work with
		}
	}
	return m
}

// Totals returns the sum of some weights that each machine has for its row.
func (m *Model) Totals(weightsOf func(machine int) []int64) []int64 {
	totals := make([]int64, m.Machines)
	for _, group := range m.Alike() {
		var total int64
		for _, weight := range weightsOf(int(group[0])) {
			total += weight
		}
		for _, i := range group {
			totals[i] = total
		}
	}
	return totals
}

// Matrix returns a zero matrix whose rows lie together in memory.
func Matrix[T int32 | int64 | float32 | float64](rows, columns int) [][]T {
	cells := make([]T, rows*columns)
	matrix := make([][]T, rows)
	for r := range matrix {
		matrix[r] = cells[r*columns : (r+1)*columns : (r+1)*columns]
	}
	return matrix
}

// Sign is the factor that turns the problem's objective into cost, and back.
func Sign(problem gap.Problem) int64 {
	if problem.Maximizes() {
		return -1
	}
	return 1
}

// Evaluate returns the cost of an assignment of usable pairs, opening costs and penalties
// included, and whether it is feasible.
func (m *Model) Evaluate(assignment gap.Assignment) (cost int64, feasible bool) {
	loads := make([]int64, m.Machines)
	feasible = true
	for j, i := range assignment {
		if i == gap.Unassigned {
			feasible = feasible && m.MaySkip(j)
			continue
		}
		pair, usable := m.Pair(i, j)
		if !usable {
			return 0, false
		}
		cost += pair.Cost
		loads[i] += pair.Weight
		feasible = feasible && loads[i] <= m.Capacity[i]
	}
	if m.Rules != nil {
		opening, kept := m.evaluateRules(assignment)
		penalties, within := m.evaluateLimits(assignment)
		cost, feasible = cost+opening+penalties, feasible && kept && within
	}
	return cost, feasible
}

// HasStrandedJob reports whether some job that must be placed has no usable pair.
func (m *Model) HasStrandedJob() bool {
	placed := make([]bool, m.Jobs)
	for j := range placed {
		placed[j] = m.MaySkip(j)
	}
	for row, capacity := range m.DistinctRows() {
		for k, j := range row.Job {
			placed[j] = placed[j] || row.Weight[k] <= capacity
		}
	}
	return slices.Contains(placed, false)
}

// LeastCost is a bound: the sum of each job's cheapest choice.
func (m *Model) LeastCost() (cost int64) {
	cheapest := make([]int64, m.Jobs)
	for j := range cheapest {
		if !m.MaySkip(j) {
			cheapest[j] = math.MaxInt64
		}
	}
	for row, capacity := range m.DistinctRows() {
		for k, j := range row.Job {
			if row.Cost[k] < cheapest[j] && row.Weight[k] <= capacity {
				cheapest[j] = row.Cost[k]
			}
		}
	}
	for _, least := range cheapest {
		if least < math.MaxInt64 {
			cost += least
		}
	}
	return cost
}

// snapDistance is the distance from an integer, relative to it, that is put down to rounding.
const snapDistance = 1e-9

// Snap raises a lower bound that is a hair under an integer to that integer. Costs are
// integers, so it stays a bound.
func Snap(bound float64) float64 {
	if whole := math.Ceil(bound); whole-bound <= snapDistance*(1+math.Abs(whole)) {
		return whole
	}
	return bound
}
