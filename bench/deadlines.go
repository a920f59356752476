package main

import (
	"context"
	"fmt"
	"runtime/debug"
	"time"

	"github.com/gapsweep/gapsweep/internal/generate"
	"github.com/gapsweep/gapsweep/shared/gap"
	"github.com/gapsweep/gapsweep/solvers"
)

// benchDeadlines holds auto to its time limit on the largest sizes. First fit has a plan for each.
func benchDeadlines(ctx context.Context, s *suite) error {
	var rows []row
	defer func() { s.printTable(rows...) }()
	for _, spec := range []generate.Spec{
		{Type: "d", Machines: 200, Jobs: 50_000, Tightness: 1.2},
		{Type: "sparse", Machines: 20_000, Jobs: 1_000_000, Choices: 10, Tightness: 2},
		{Type: "resources", Machines: 100, Jobs: 30_000, Resources: 3, Tightness: 1.3},
		{Type: "fewest", Machines: 100_000, Jobs: 100_000},
	} {
		in, err := draw(spec)
		if err != nil {
			return err
		}
		for _, limit := range []time.Duration{time.Second, autoLimit} {
			debug.FreeOSMemory()
			start := time.Now()
			result, err := solvers.Solve(ctx, in, solvers.Options{Problem: gap.Min, TimeLimit: limit})
			if err != nil {
				return err
			}
			took := time.Since(start)
			rows = append(rows, row{
				work:   fmt.Sprintf("%s, %d × %d, under a limit of %s", spec.Type, spec.Machines, spec.Jobs, limit),
				figure: fmt.Sprintf("%s after %.2f s", result.Status, took.Seconds()),
				target: "a plan, within 10% and 0.3 s", met: result.Status.Solved() && took <= limit+limit/10+300*time.Millisecond,
			})
		}
	}
	return nil
}
