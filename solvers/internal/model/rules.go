package model

import "github.com/gapsweep/gapsweep/shared/gap"

// Rules are sums over chosen pairs, each with a least and a most. All but Limits concern the
// set of jobs on one machine, and belong in its knapsack.
// With x the indicator of the set on machine i, and for each side s,
//
//	Least[s][i] ≤ Σ Weight[s][i]·x ≤ Most[s][i],
//
// the set holds at most one job of each list in Apart, and costs Opening[i] more if it is
// not empty. Under a minimum, a model may list pairs that cost more than leaving the job out.
type Rules struct {
	Sides []Side
	// IfUsed exempts a machine without a job from Least. It and Opening, which is never
	// negative, have an entry for each machine.
	IfUsed  []bool
	Opening []int64
	// Apart holds lists of two or more jobs, each in increasing order.
	Apart [][]int32
	// Limits are the rules that no knapsack holds: those across machines, and soft ones.
	Limits []Limit
}

// A Side is one more sum over a machine's jobs: a resource, a count, or the load again.
type Side struct {
	// Weight, never negative, is indexed like Rows and their items. Machines that share a
	// row share these too.
	Weight      [][]int64
	Least, Most []int64
}

// evaluateRules returns the opening costs of an assignment of listed pairs, and whether it keeps the rules.
func (m *Model) evaluateRules(assignment gap.Assignment) (opening int64, kept bool) {
	r := m.Rules
	used, sums := m.sideSums(assignment)
	kept = !r.clash(assignment, m.Machines)
	for i := range m.Machines {
		if used[i] {
			opening += r.Opening[i]
		}
		for s, side := range r.Sides {
			exempt := r.IfUsed[i] && !used[i]
			kept = kept && sums[s][i] <= side.Most[i] && (exempt || sums[s][i] >= side.Least[i])
		}
	}
	return opening, kept
}

// sideSums returns which machines have a job, and their sums in each side.
func (m *Model) sideSums(assignment gap.Assignment) (used []bool, sums [][]int64) {
	used, sums = make([]bool, m.Machines), Matrix[int64](len(m.Rules.Sides), m.Machines)
	for j, i := range assignment {
		if i == gap.Unassigned {
			continue
		}
		used[i] = true
		k, _ := m.Rows[i].Find(j)
		for s, side := range m.Rules.Sides {
			sums[s][i] += side.Weight[i][k]
		}
	}
	return used, sums
}

// clash reports whether two jobs of a list in Apart share a machine.
func (r *Rules) clash(assignment gap.Assignment, machines int) bool {
	lastList := make([]int, machines) // counted from 1
	for list, jobs := range r.Apart {
		for _, j := range jobs {
			i := assignment[j]
			if i == gap.Unassigned {
				continue
			}
			if lastList[i] == list+1 {
				return true
			}
			lastList[i] = list + 1
		}
	}
	return false
}
