// Command own-algorithm registers an algorithm, and sets it beside two of gapsweep's.
//
//	go run ./examples/own-algorithm runs/own-algorithm
package main

import (
	"cmp"
	"context"
	"io"
	"log"
	"os"
	"slices"

	"github.com/gapsweep/gapsweep/coordinator"
	"github.com/gapsweep/gapsweep/shared/gap"
	"github.com/gapsweep/gapsweep/solvers"
	"github.com/gapsweep/gapsweep/worker"
)

func main() {
	register()
	worker.Init() // solver processes are copies of this program, and get no further than here
	if len(os.Args) != 2 {
		log.Fatal("usage: own-algorithm RUN-FOLDER")
	}
	if err := sweep(context.Background(), os.Args[1], os.Stdout); err != nil {
		log.Fatal(err)
	}
}

func register() {
	err := solvers.Register(solvers.Algorithm{
		Name:     "densest-first",
		Summary:  "take pairs in order of value for their weight",
		Problems: []gap.Problem{gap.Max},
		Run:      densestFirst,
	})
	if err != nil {
		log.Fatal(err)
	}
}

func sweep(ctx context.Context, out string, table io.Writer) error {
	return coordinator.Run(ctx, coordinator.Config{
		Out:        out,
		Generate:   []coordinator.Generator{{Type: "paper", Machines: 5, Jobs: 20, Count: 10}},
		Algorithms: []string{"densest-first", "naive", "local-search"},
		Worker:     &worker.Config{},
		Stdout:     table,
	})
}

func densestFirst(_ context.Context, task *solvers.Task) error {
	type pair struct {
		machine, job int
		density      float64
	}
	in := task.Instance
	var pairs []pair
	for i := range in.Machines() {
		for j := range in.Jobs() {
			if in.Fits(i, j) && in.Value(i, j) > 0 {
				pairs = append(pairs, pair{i, j, float64(in.Value(i, j)) / float64(in.Weight(i, j))})
			}
		}
	}
	slices.SortStableFunc(pairs, func(a, b pair) int { return cmp.Compare(b.density, a.density) })

	assignment, loads := gap.NewAssignment(in.Jobs()), make([]int64, in.Machines())
	for _, p := range pairs {
		load := loads[p.machine] + in.Weight(p.machine, p.job)
		if assignment[p.job] == gap.Unassigned && load <= in.Capacity(p.machine) {
			assignment[p.job], loads[p.machine] = p.machine, load
		}
	}
	task.Offer(assignment)
	return nil
}
