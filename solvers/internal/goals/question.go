package goals

import (
	"math"
	"slices"

	"github.com/gapsweep/gapsweep/shared/gap"
)

// A question is an instance as a minimization, with restrictions that hold some goals.
type question struct {
	gap.Spec
	problem  gap.Problem
	machines int
	copies   int64
	// objective, if not nil, is the most that the objective may cost.
	objective *int64
}

func signOf(problem gap.Problem) int64 {
	if problem.Maximizes() {
		return -1
	}
	return 1
}

func newQuestion(in *gap.Instance, problem gap.Problem) question {
	q := question{Spec: in.CompactSpec(), problem: gap.Min, machines: in.Machines(), copies: int64(in.Jobs())}
	q.JobAttributes, q.MachineAttributes = nil, nil
	if q.Values == nil { // a pair is then worth 1
		q.Values = q.fitted(int64(math.Pow10(q.ValueDecimals)))
	}
	q.mapValues(func(value int64) int64 { return signOf(problem) * value })
	if problem == gap.Makespan {
		q.problem = problem
	}
	anyMayStayOut := !problem.AssignsAll() || slices.Contains(q.Rules.Goals, gap.GoalAssigned)
	if q.Rules.Goals = nil; anyMayStayOut {
		q.Rules.Goals = []gap.Goal{gap.GoalAssigned}
	}
	return q
}

// fitted returns a table in the shape of the weights, with one value throughout.
func (q *question) fitted(value int64) (table [][]int64) {
	row := slices.Repeat([]int64{value}, q.Jobs)
	for _, weights := range q.Weights {
		table = append(table, row[:len(weights)])
	}
	return table
}

// mapValues changes each row once, though machines share it.
func (q *question) mapValues(change func(int64) int64) {
	done := map[*int64]int{}
	for _, row := range q.Values {
		if len(row) > 0 {
			for k := done[&row[0]]; k < len(row); k++ {
				row[k] = change(row[k])
			}
			done[&row[0]] = max(done[&row[0]], len(row))
		}
	}
}

// restrict keeps the plans in which a goal has at most the given cost.
func (q *question) restrict(goal gap.Goal, cost int64) {
	limit := func(l gap.Limit) { q.Rules.Limits = append(q.Rules.Limits, l) }
	switch goal {
	case gap.GoalObjective:
		q.objective = &cost
	case gap.GoalAssigned:
		if -cost < q.copies {
			limit(gap.Limit{Min: new(-cost)})
		} else {
			q.Rules.Goals, q.Rules.UnassignedCosts = nil, nil
		}
	case gap.GoalMoves:
		limit(gap.Limit{Of: gap.OfMoves, Max: &cost})
	case gap.GoalMachines:
		limit(gap.Limit{Of: gap.OfMachines, Max: &cost})
	case gap.GoalMakespan:
		for i, capacity := range q.Capacities {
			q.Capacities[i] = min(capacity, cost)
		}
	case gap.GoalWorst:
		if q.forbidDearerThan(cost); cost < 0 {
			limit(gap.Limit{Min: new(int64(1))})
		}
	}
}

func (q *question) forbidDearerThan(cost int64) {
	restricted := map[[2]*int64][]int64{}
	for i, weights := range q.Weights {
		if len(weights) == 0 {
			continue
		}
		rows := [2]*int64{&q.Values[i][0], &weights[0]}
		if len(restricted[rows]) != len(weights) {
			restricted[rows] = slices.Clone(weights)
			for k, value := range q.Values[i] {
				if value > cost {
					restricted[rows][k] = gap.Forbidden
				}
			}
		}
		q.Weights[i] = restricted[rows]
	}
}

// scale multiplies the objective, and reports false if that might overflow. A factor of 0
// leaves only the hard rules.
func (q *question) scale(factor int64) (fits bool) {
	fits = true
	times := func(cost int64) int64 {
		fits = fits && (factor == 0 || max(cost, -cost) <= gap.MaxValueSum/factor)
		return cost * factor
	}
	r := &q.Rules
	q.mapValues(times)
	r.MoveCost = times(r.MoveCost)
	for _, costs := range [][]int64{r.OpeningCosts, r.MoveCosts, r.UnassignedCosts} {
		for k, cost := range costs {
			if cost != gap.Forbidden {
				costs[k] = times(cost)
			}
		}
	}
	r.Limits = slices.DeleteFunc(r.Limits, func(l gap.Limit) bool { return l.Penalty != nil && factor == 0 })
	for _, l := range r.Limits {
		if l.Penalty != nil {
			*l.Penalty = times(*l.Penalty)
		}
	}
	return fits
}

// minimizing returns the stage whose objective, less the offset, is the goal's cost. It
// reports false where no single stage can say that.
func (q question) minimizing(goal gap.Goal) (stage Stage, offset int64, direct bool) {
	switch {
	case goal == gap.GoalObjective:
	case goal == gap.GoalWorst, q.objective != nil && (q.problem == gap.Makespan || goal == gap.GoalMakespan):
		return stage, 0, false
	case goal == gap.GoalMakespan:
		q.scale(0)
		q.problem = gap.Makespan
	default:
		var factor int64
		if q.objective != nil {
			factor = q.copies + 1
			offset = factor * *q.objective
		}
		if !q.scale(factor) {
			return stage, 0, false
		}
		q.problem = gap.Min
		q.addSum(goal)
	}
	stage, err := q.stage()
	return stage, offset, err == nil
}

// addSum adds to the objective a goal that counts.
func (q *question) addSum(goal gap.Goal) {
	r := &q.Rules
	plusOne := func(costs []int64, count int, absent int64) []int64 {
		if costs == nil {
			costs = slices.Repeat([]int64{absent}, count)
		}
		for k := range costs {
			costs[k]++
		}
		return costs
	}
	switch goal {
	case gap.GoalAssigned:
		q.mapValues(func(cost int64) int64 { return cost - 1 })
	case gap.GoalMoves:
		r.MoveCosts = plusOne(r.MoveCosts, q.Jobs, r.MoveCost)
	default:
		r.OpeningCosts = plusOne(r.OpeningCosts, q.machines, 0)
	}
}

// anyPlan returns the stage that keeps the objective only if it is held.
func (q question) anyPlan() (Stage, error) {
	if q.objective == nil {
		q.scale(0)
		q.problem = gap.Min
	}
	return q.stage()
}

func (q question) stage() (Stage, error) {
	in, err := gap.New(q.Spec)
	if err == nil {
		err = in.CheckProblem(q.problem)
	}
	return Stage{Instance: in, Problem: q.problem}, err
}
