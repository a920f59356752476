package solvers_test

import (
	"context"
	"fmt"
	"log"
	"time"

	"github.com/gapsweep/gapsweep/shared/formats"
	"github.com/gapsweep/gapsweep/shared/gap"
	"github.com/gapsweep/gapsweep/solvers"
)

// Build an instance, solve it under a context, and read the answer.
func Example() {
	in, err := gap.New(gap.Spec{
		MachineNames: []string{"van", "bike"},
		JobNames:     []string{"sofa", "books", "flowers"},
		Values:       [][]int64{{40, 15, 12}, {0, 9, 4}},
		Weights:      [][]int64{{8, 2, 1}, {gap.Forbidden, 2, 1}},
		Capacities:   []int64{10, 2},
	})
	if err != nil {
		log.Fatal(err)
	}
	ctx, cancel := context.WithTimeout(context.Background(), time.Minute)
	result, err := solvers.Solve(ctx, in, solvers.Options{Problem: gap.Min})
	cancel()
	if err != nil || !result.Status.Solved() {
		log.Fatal(result.Status, err)
	}
	fmt.Println(result.Status, *result.Objective)
	for job, machine := range result.Assignment {
		fmt.Println(in.JobName(job), "goes by", in.MachineName(machine))
	}
	// Output:
	// optimal 59
	// sofa goes by van
	// books goes by van
	// flowers goes by bike
}

// Read a table, solve the problem that its headers imply, and report in its own units.
func Example_spreadsheet() {
	err := formats.Walk([]string{"../examples/workshop.csv"}, formats.Options{}, func(entry formats.Entry) error {
		in := entry.Instance
		problem, _ := entry.Problem("")
		result, err := solvers.Solve(context.Background(), in, solvers.Options{Algorithm: "exact", Problem: problem})
		if err != nil {
			return err
		}
		verdict := gap.Check(in, problem, result.Assignment)
		fmt.Println(problem, verdict.Feasible(), in.FormatValue(verdict.Objective))
		for machine, load := range verdict.Loads {
			fmt.Println(in.MachineName(machine), in.FormatWeight(load), "of", in.FormatWeight(in.Capacity(machine)))
		}
		return nil
	})
	if err != nil {
		log.Fatal(err)
	}
	// Output:
	// min true 275.5
	// Lathe 7.5 of 10
	// Mill 12 of 12
	// Laser 5.5 of 7.5
}
