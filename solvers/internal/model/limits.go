package model

import (
	"iter"

	"github.com/gapsweep/gapsweep/shared/gap"
)

// A Limit is a family of rows. Row g sums what the chosen pairs of Jobs add on the machines
// of group g, and asks for
//
//	Least[g] ≤ sum ≤ Most[g].
//
// Limits may share their slices.
type Limit struct {
	// Jobs is in increasing order. A job's index in it is its place.
	Jobs []int32
	// Group has each machine's row, or NoRow.
	Group []int32
	// A pair adds Weight, which is indexed like a Side's, or else its job's Count, by place,
	// or else 1. Neither is negative.
	Weight [][]int64
	Count  []int64
	// InUse makes a row count its machines that have any of the jobs instead.
	InUse       bool
	Least, Most []int64
	// Penalty is the cost of each unit outside. A limit without one is hard.
	Penalty int64
}

// NoRow is the group of a machine that a limit does not cover.
const NoRow = -1

// Adds returns what a listed pair adds to its row. Under InUse it is 1.
func (l *Limit) Adds(place, machine, item int) int64 {
	switch {
	case l.Weight != nil:
		return l.Weight[machine][item]
	case l.Count != nil:
		return l.Count[place]
	}
	return 1
}

// Excess returns how far a sum is outside a row's range.
func (l *Limit) Excess(row int, sum int64) int64 { return max(0, sum-l.Most[row], l.Least[row]-sum) }

// HasLimits reports whether there are rules that no machine's knapsack holds.
func (m *Model) HasLimits() bool { return m.Rules != nil && len(m.Rules.Limits) > 0 }

// A Term is what one pair adds to one row of a limit.
type Term struct {
	Row, Machine, Item int
	Weight             int64
}

// Terms yields a limit's listed pairs that add something, by machine.
func (m *Model) Terms(l *Limit) iter.Seq[Term] {
	return func(yield func(Term) bool) {
		for i, row := range l.Group {
			for place := 0; row != NoRow && place < len(l.Jobs); place++ {
				item, listed := m.Rows[i].Find(int(l.Jobs[place]))
				if listed && l.Adds(place, i, item) > 0 && !yield(Term{int(row), i, item, l.Adds(place, i, item)}) {
					return
				}
			}
		}
	}
}

// Sums returns the sum of each of a limit's rows under an assignment of listed pairs.
func (m *Model) Sums(l *Limit, assignment gap.Assignment) []int64 {
	sums := make([]int64, len(l.Most))
	var used []bool
	if l.InUse {
		used = make([]bool, m.Machines)
	}
	for place, j := range l.Jobs {
		i := assignment[j]
		if i == gap.Unassigned || l.Group[i] == NoRow || l.InUse && used[i] {
			continue
		}
		if l.InUse {
			used[i] = true
		}
		item := 0
		if l.Weight != nil {
			item, _ = m.Rows[i].Find(int(j))
		}
		sums[l.Group[i]] += l.Adds(place, i, item)
	}
	return sums
}

// evaluateLimits returns what the soft limits cost, and whether the hard ones are kept.
func (m *Model) evaluateLimits(assignment gap.Assignment) (penalties int64, kept bool) {
	kept = true
	for k := range m.Rules.Limits {
		l := &m.Rules.Limits[k]
		for row, sum := range m.Sums(l, assignment) {
			excess := l.Excess(row, sum)
			penalties, kept = penalties+l.Penalty*excess, kept && (excess == 0 || l.Penalty > 0)
		}
	}
	return penalties, kept
}

// A Member says that a job is one of a limit's, and at which place.
type Member struct{ Limit, Place int32 }

// ruleIndex lists the rules job by job.
type ruleIndex struct {
	conflicts *Conflicts
	limits    [][]Member
	firstRow  []int
	counted   []bool // by machine: whether a limit counts it when it is in use
}

func (m *Model) rulesByJob() *ruleIndex {
	m.rulesOnce.Do(func() {
		x := &m.byJob
		x.limits, x.firstRow = make([][]Member, m.Jobs), []int{m.Resources() * m.Machines}
		if m.Rules == nil {
			return
		}
		x.conflicts = NewConflicts(m.Jobs, m.Rules.Apart)
		x.counted = make([]bool, m.Machines)
		for k, l := range m.Rules.Limits {
			for i := 0; l.InUse && i < m.Machines; i++ {
				x.counted[i] = x.counted[i] || l.Group[i] != NoRow
			}
			x.firstRow = append(x.firstRow, x.firstRow[k]+len(l.Most))
			for place, j := range l.Jobs {
				x.limits[j] = append(x.limits[j], Member{int32(k), int32(place)})
			}
		}
	})
	return &m.byJob
}

// ApartOf returns the lists in Rules.Apart that a job is on, in increasing order. The rules
// must not change after the first call of this, LimitsOf or FirstRow.
func (m *Model) ApartOf(job int) []int32 { return m.Conflicts().ListsOf(int32(job)) }

// LimitsOf returns the limits that cover a job, in increasing order.
func (m *Model) LimitsOf(job int) []Member { return m.rulesByJob().limits[job] }

// FirstRow returns where a limit's rows begin in a list of prices, which has the resources first.
// For len(Rules.Limits) it returns the length of the list.
func (m *Model) FirstRow(limit int) int { return m.rulesByJob().firstRow[limit] }
