package gaptest

import (
	"math"
	"slices"

	"github.com/gapsweep/gapsweep/shared/gap"
)

// Optimum tries every assignment within the capacities, and returns the best value of the first
// goal, which as a rule is the objective, and whether there is any.
func Optimum(in *gap.Instance, problem gap.Problem) (best int64, feasible bool) {
	goals := BestGoals(in, problem)
	if goals == nil {
		return 0, false
	}
	return goals[0], true
}

// BestGoals returns the best values of the goals in their order, or nil if no assignment is
// feasible. It takes up to (machines + 1)^jobs steps.
func BestGoals(in *gap.Instance, problem gap.Problem) (best []int64) {
	j, goals := NewJudge(in, problem), in.Goals()
	improves := func(values []int64) bool {
		for k, goal := range goals {
			if best == nil || values[k] != best[k] {
				return best == nil || values[k] > best[k] == goal.Maximizes(problem)
			}
		}
		return false
	}
	values := make([]int64, len(goals))
	assignment, loads := gap.NewAssignment(in.Jobs()), make([]int64, in.Machines())
	var place func(job int)
	place = func(job int) {
		if job == in.Jobs() {
			for k, goal := range goals {
				values[k] = j.Goal(goal, assignment)
			}
			if improves(values) && j.Feasible(assignment) {
				best = slices.Clone(values)
			}
			return
		}
		if assignment[job] = gap.Unassigned; j.mayStayOut(job) {
			place(job + 1)
		}
		for i := range loads {
			if weight := j.weights[i][job]; weight <= in.Capacity(i)-loads[i] {
				assignment[job] = i
				loads[i] += weight
				place(job + 1)
				loads[i] -= weight
			}
		}
	}
	place(0)
	return best
}

// A Judge reads the rules word for word, with no care for speed on large instances.
type Judge struct {
	spec    gap.Spec
	problem gap.Problem
	origins []int
	// The tables have a column for each copy, forbidden or not.
	values, weights, ones [][]int64
	resources             [][][]int64
}

// NewJudge returns a judge of assignments whose machines are in range.
func NewJudge(in *gap.Instance, problem gap.Problem) *Judge {
	j := &Judge{spec: in.Spec(), problem: problem}
	j.origins = origins(j.spec)
	var absent int64
	if problem.Maximizes() {
		absent = int64(math.Pow10(j.spec.ValueDecimals))
	}
	j.values, j.weights, j.ones = j.spread(j.spec.Values, absent), j.spread(j.spec.Weights, 1), j.spread(nil, 1)
	for _, resource := range j.spec.Rules.Resources {
		j.resources = append(j.resources, j.spread(resource.Weights, 1))
	}
	return j
}

// origins returns the job that each copy is of.
func origins(spec gap.Spec) (origins []int) {
	for job := range spec.Jobs {
		copies := entry(spec.Rules.Quantities, job, 1) * entry(spec.Rules.MachinesPerJob, job, 1)
		origins = append(origins, slices.Repeat([]int{job}, int(copies))...)
	}
	return origins
}

func entry(list []int64, k int, absent int64) int64 {
	if len(list) == 0 {
		return absent
	}
	return list[k]
}

func (j *Judge) spread(table [][]int64, absent int64) [][]int64 {
	rows := make([][]int64, len(j.spec.Capacities))
	for i := range rows {
		for _, k := range j.origins {
			if j.spec.Listed != nil {
				k = slices.Index(j.spec.Listed[i], int32(k))
			}
			switch {
			case k < 0:
				rows[i] = append(rows[i], gap.Forbidden)
			case table == nil:
				rows[i] = append(rows[i], absent)
			default:
				rows[i] = append(rows[i], table[i][k])
			}
		}
	}
	return rows
}

func sumOn(machine int, table [][]int64, assignment gap.Assignment) (sum int64) {
	for job, home := range assignment {
		if home == machine {
			sum += table[machine][job]
		}
	}
	return sum
}

// Objective returns the objective of an assignment that uses no forbidden pair.
func (j *Judge) Objective(assignment gap.Assignment) (objective int64) {
	r := &j.spec.Rules
	var costs int64
	for i := range j.spec.Capacities {
		if j.problem == gap.Makespan {
			objective = max(objective, sumOn(i, j.weights, assignment))
		} else {
			objective += sumOn(i, j.values, assignment)
		}
		if r.OpeningCosts != nil && slices.Contains(assignment, i) {
			costs += r.OpeningCosts[i]
		}
	}
	for job, home := range r.Start {
		if home != gap.Unassigned && home != assignment[job] {
			costs += entry(r.MoveCosts, j.origins[job], r.MoveCost)
		}
	}
	for job, home := range assignment {
		if cost := entry(r.UnassignedCosts, j.origins[job], 0); home == gap.Unassigned && cost != gap.Forbidden {
			costs += cost
		}
	}
	for _, limit := range r.Limits {
		if limit.Penalty != nil {
			costs += *limit.Penalty * j.outside(limit, assignment)
		}
	}
	if j.problem.Maximizes() {
		return objective - costs
	}
	return objective + costs
}

// Feasible reports whether the assignment breaks no rule.
func (j *Judge) Feasible(assignment gap.Assignment) bool {
	for job, home := range assignment {
		pin, pinned := j.spec.Rules.Pinned[j.origins[job]]
		if pinned && home != pin || home == gap.Unassigned && !j.mayStayOut(job) ||
			home != gap.Unassigned && j.weights[home][job] == gap.Forbidden {
			return false
		}
		for other := range job {
			if same := assignment[other] == home; !same && j.listed(j.spec.Rules.Together, job, other) ||
				same && home != gap.Unassigned && j.apart(job, other) {
				return false
			}
		}
	}
	for i := range j.spec.Capacities {
		if !j.holds(i, assignment) {
			return false
		}
	}
	return !slices.ContainsFunc(j.spec.Rules.Limits, func(l gap.Limit) bool { return l.Penalty == nil && j.outside(l, assignment) > 0 })
}

func (j *Judge) mayStayOut(job int) bool {
	r := &j.spec.Rules
	return j.problem == gap.Max || slices.Contains(r.Goals, gap.GoalAssigned) || entry(r.UnassignedCosts, j.origins[job], gap.Forbidden) != gap.Forbidden
}

func (j *Judge) listed(groups [][]int, a, b int) bool {
	return slices.ContainsFunc(groups, func(group []int) bool {
		return slices.Contains(group, j.origins[a]) && slices.Contains(group, j.origins[b])
	})
}

func (j *Judge) apart(a, b int) bool {
	if job := j.origins[a]; job == j.origins[b] {
		first, spread := slices.Index(j.origins, job), int(entry(j.spec.Rules.MachinesPerJob, job, 1))
		if (a-first)/spread == (b-first)/spread {
			return true
		}
	}
	return j.listed(j.spec.Rules.Apart, a, b)
}

func (j *Judge) holds(i int, assignment gap.Assignment) bool {
	r := &j.spec.Rules
	for k, resource := range r.Resources {
		if sumOn(i, j.resources[k], assignment) > resource.Capacities[i] {
			return false
		}
	}
	load, count := sumOn(i, j.weights, assignment), sumOn(i, j.ones, assignment)
	return load <= j.spec.Capacities[i] && count <= entry(r.MaxJobs, i, count) &&
		(count == 0 && r.MinimumsIfUsed || count >= entry(r.MinJobs, i, 0) && load >= entry(r.MinLoad, i, 0))
}
