package why_test

import (
	"context"
	"errors"
	"fmt"
	"log"

	"github.com/gapsweep/gapsweep/shared/gap"
	"github.com/gapsweep/gapsweep/solvers"
	"github.com/gapsweep/gapsweep/solvers/why"
)

// A service plans, loses a host, plans again with the fewest moves, and asks why a limit leaves no plan.
func Example() {
	ctx, options := context.Background(), solvers.Options{Problem: gap.Min}
	solve := func(spec gap.Spec) (*gap.Instance, solvers.Result) {
		in, err := gap.New(spec)
		if err != nil {
			log.Fatal(err)
		}
		result, err := solvers.Solve(ctx, in, options)
		if err != nil {
			log.Fatal(err)
		}
		return in, result
	}
	monday, first := solve(gap.Spec{
		JobNames: []string{"web", "db", "cache"}, MachineNames: []string{"h1", "h2", "h3"},
		Values: [][]int64{{1, 5, 5}, {5, 1, 5}, {5, 4, 1}}, Weights: [][]int64{{2, 6, 2}}, Capacities: []int64{8, 8, 8},
	})
	fmt.Println(first.Assignment)

	spec := monday.Spec()
	spec.MachineNames, spec.Values, spec.Weights, spec.Capacities = spec.MachineNames[1:], spec.Values[1:], spec.Weights[1:], spec.Capacities[1:]
	tuesday, err := gap.New(spec)
	if err != nil {
		log.Fatal(err)
	}
	_, err = solvers.Solve(ctx, tuesday, solvers.Options{Start: first.Assignment})
	fmt.Println(errors.Is(err, solvers.ErrStart))

	spec.Rules.Start = tuesday.CarryOver(monday, first.Assignment)
	spec.Rules.Goals = []gap.Goal{gap.GoalMoves, gap.GoalObjective}
	_, second := solve(spec)
	fmt.Println(spec.Rules.Start, *second.Goals[0].Value, *second.Objective)

	spec.Rules.Limits = []gap.Limit{{Name: "small", Of: gap.OfWeight, EachMachine: true, Max: new(int64(5))}}
	limited, third := solve(spec)
	conflict, err := why.NoPlan(ctx, limited, options, third)
	fmt.Println(third.Status, conflict.Jobs, conflict.Limits, err)
	// Output:
	// [0 1 2]
	// true
	// [-1 0 1] 0 7
	// infeasible [1] [0] <nil>
}
