// Package fromsolver turns the library's result into an outcome. It stands apart from
// package outcome so that reading a journal or a message links no solver.
package fromsolver

import (
	"time"

	"github.com/gapsweep/gapsweep/internal/outcome"
	"github.com/gapsweep/gapsweep/solvers"
)

// Outcome describes a solve that took the measured times.
func Outcome(result solvers.Result, cpu, wall time.Duration) outcome.Outcome {
	o := outcome.Outcome{
		Status: result.Status, Assignment: result.Assignment, Objective: result.Objective, Bound: result.Bound,
		Stopped: result.Stopped, CPU: cpu + result.ReusedCPU, Wall: wall + result.ReusedWall,
	}
	for _, goal := range result.Goals {
		o.GoalBounds = append(o.GoalBounds, goal.Bound)
	}
	// A single point says no more than the result, unless the solve went on after it.
	const brief = 10 * time.Millisecond
	if len(result.Trace) > 1 || len(result.Trace) == 1 && wall-result.Trace[0].Elapsed > brief {
		for _, point := range result.Trace {
			o.Trace = append(o.Trace, outcome.Point{Elapsed: point.Elapsed, Objective: point.Objective, Bound: point.Bound})
		}
	}
	return o
}
