package mip

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/gapsweep/gapsweep/shared/gap"
	"github.com/gapsweep/gapsweep/solvers"
)

// withLimits draws an instance with a limit of each kind, some of them soft, and a goal before the objective.
func withLimits(random *rand.Rand, goal gap.Goal) *gap.Instance {
	const machines, jobs, capacity = 7, 30, 80
	row := func() (numbers []int64) {
		for range jobs {
			numbers = append(numbers, 5+random.Int64N(21))
		}
		return numbers
	}
	var spec gap.Spec
	for range machines {
		spec.Values, spec.Weights, spec.Capacities = append(spec.Values, row()), append(spec.Weights, row()), append(spec.Capacities, capacity)
	}
	for range jobs {
		spec.Rules.Start = append(spec.Rules.Start, random.IntN(machines))
	}
	spec.Rules.Goals = []gap.Goal{goal}
	if goal != gap.GoalObjective {
		spec.Rules.Goals = append(spec.Rules.Goals, gap.GoalObjective)
	}
	spec.Rules.Limits = []gap.Limit{
		{Jobs: random.Perm(jobs)[:jobs/3], Machines: random.Perm(machines)[:2], Max: new(int64(2))},
		{Of: gap.OfWeight, EachMachine: true, Max: new(int64(capacity * 3 / 4)), Penalty: new(1 + random.Int64N(3))},
		{Of: gap.OfMoves, Max: new(int64(jobs / 2))},
		{Of: gap.OfMachines, Jobs: random.Perm(jobs)[:5], Max: new(int64(2))},
		{Machines: random.Perm(machines)[:3], Min: new(int64(jobs * 2 / 3)), Penalty: new(int64(4))},
	}
	return must(gap.New(spec))
}

func TestExactAgreesWithCbcOnMediumInstancesWithLimits(t *testing.T) {
	needCbc(t)
	random, solved := rand.New(rand.NewPCG(2, 3)), 0
	goals := []gap.Goal{gap.GoalObjective, gap.GoalWorst, gap.GoalObjective, gap.GoalMoves}
	for k := range int(*seeds) / 5 {
		in := withLimits(random, goals[k%len(goals)])
		result := must(solvers.Solve(t.Context(), in, solvers.Options{Algorithm: "exact", Problem: gap.Min}))
		want, plan := solveByCbc(t, written(in, gap.Min, "lp"), "lp", in.Jobs())
		if plan == nil && result.Status == gap.StatusInfeasible {
			continue
		}
		got := result.Objective
		if result.Goals != nil {
			got = result.Goals[0].Value
		}
		if solved++; result.Status != gap.StatusOptimal || plan == nil || *got != int64(math.Round(want)) {
			t.Errorf("instance %d with %v: got %+v, and cbc has %g", k, in.Goals(), result, want)
		}
	}
	if solved < int(*seeds)/10 {
		t.Errorf("only %d instances had a plan", solved)
	}
}
