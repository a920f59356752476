// Package solvers holds the algorithms for the Generalized Assignment Problem behind
// one function, Solve, and one registry. It knows nothing of files or queues.
package solvers

import (
	"context"
	"slices"
	"strings"
	"time"

	"github.com/gapsweep/gapsweep/shared/gap"
)

// Algorithm is an entry of the registry.
type Algorithm struct {
	// Name is lower-case letters, digits and hyphens.
	Name    string
	Summary string
	// Problems lists the problems that the algorithm accepts.
	Problems []gap.Problem
	// Guarantee says in words what every run, or the average run, achieves.
	Guarantee string
	// Ratio is the share of the optimum that is guaranteed under gap.Max; 0 for none.
	Ratio float64
	// Randomized algorithms depend on the seed, so a sweep runs them once a seed.
	Randomized bool
	// BoundOnly algorithms give a bound and no assignment.
	BoundOnly bool
	// Relaxes is true if, under gap.Min, a machine may be overloaded by one job.
	Relaxes bool
	// Run solves the task, and reports to it each solution and bound as it is found.
	// It returns soon after ctx ends, with nil or ctx's error.
	Run func(ctx context.Context, task *Task) error

	registered bool
	// searches is true if the algorithm improves its own answers, so that polish adds nothing.
	searches bool
	// defaultLimit, if not 0, stops a solve that has neither a time limit nor a deadline.
	defaultLimit time.Duration
}

// BuiltIn reports whether the algorithm ships with gapsweep, rather than coming from Register.
func (a Algorithm) BuiltIn() bool { return !a.registered }

// Supports reports whether the algorithm accepts the problem.
func (a Algorithm) Supports(problem gap.Problem) bool { return slices.Contains(a.Problems, problem) }

// timeLimit returns the limit that applies to a solve, or 0 for none but the context's.
func (a Algorithm) timeLimit(ctx context.Context, given time.Duration) time.Duration {
	if _, hasDeadline := ctx.Deadline(); given > 0 || hasDeadline {
		return given
	}
	return a.defaultLimit
}

func joinProblems(problems []gap.Problem) string {
	names := make([]string, len(problems))
	for k, problem := range problems {
		names[k] = string(problem)
	}
	return strings.Join(names, " and ")
}
