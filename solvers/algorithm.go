// Package solvers holds the algorithms for the Generalized Assignment Problem behind
// one function, Solve, and one registry. It knows nothing of files or queues.
package solvers

import (
	"context"
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/gapsweep/gapsweep/internal/parameter"
	"github.com/gapsweep/gapsweep/shared/gap"
)

// Parameter is a choice that an algorithm leaves to its user. It has a Name and a Summary, and
// is a list of Values, or else a range from Min to Max, which may be Integer and on a Log
// scale. A sweep takes its Default, and each value of a list that has none.
type Parameter = parameter.Parameter

// ParameterValue is a value as text, such as "0.9". Its methods Float, Int and Bool read it.
type ParameterValue = parameter.Value

// Algorithm is an entry of the registry.
type Algorithm struct {
	// Name is lower-case letters, digits and hyphens.
	Name    string
	Summary string
	// Problems lists the problems that the algorithm accepts.
	Problems []gap.Problem
	// Rules lists the kinds of rules that it honours. It is never given an instance with another.
	Rules []gap.Rule
	// Guarantee says in words what every run, or the average run, achieves.
	Guarantee string
	// Ratio is the α that is guaranteed under gap.Max, or under gap.Makespan by an
	// algorithm that solves nothing else; 0 for none.
	Ratio float64
	// Randomized algorithms depend on the seed, so a sweep runs them once a seed.
	Randomized bool
	// BoundOnly algorithms give a bound and no assignment.
	BoundOnly bool
	// Relaxes is true if, under gap.Min or gap.Makespan, a machine may be overloaded by one job.
	Relaxes bool
	// Parameters are what Run may read with Task.Parameter.
	Parameters []Parameter
	// Run solves the task, and reports to it each solution and bound as it is found.
	// It returns soon after ctx ends, with nil or ctx's error.
	Run func(ctx context.Context, task *Task) error

	registered bool
	// searches is true if the algorithm improves its own answers, so that polish adds nothing.
	searches bool
	// certifies is true if the algorithm can write Options.Certificate.
	certifies bool
	// defaultLimit, if not 0, stops a solve that has neither a time limit nor a deadline.
	defaultLimit time.Duration
}

// BuiltIn reports whether the algorithm ships with gapsweep, rather than coming from Register.
func (a Algorithm) BuiltIn() bool { return !a.registered }

// Supports reports whether the algorithm accepts the problem.
func (a Algorithm) Supports(problem gap.Problem) bool { return slices.Contains(a.Problems, problem) }

// CheckRules returns an error that names the instance's rules which the algorithm does not honour.
func (a Algorithm) CheckRules(in *gap.Instance) error {
	ignored := slices.DeleteFunc(in.Uses(), func(rule gap.Rule) bool { return slices.Contains(a.Rules, rule) })
	if len(ignored) == 0 {
		return nil
	}
	return fmt.Errorf("%s does not honour %s, which the instance %q has: auto and exact honour every rule", a.Name, join(ignored), in.Name())
}

// timeLimit returns the limit that applies to a solve, or 0 for none but the context's.
func (a Algorithm) timeLimit(ctx context.Context, given time.Duration) time.Duration {
	if _, hasDeadline := ctx.Deadline(); given > 0 || hasDeadline {
		return given
	}
	return a.defaultLimit
}

func join[Name gap.Problem | gap.Rule](list []Name) string {
	names := make([]string, len(list))
	for k, name := range list {
		names[k] = string(name)
	}
	if last := len(names) - 1; last > 0 {
		return strings.Join(names[:last], ", ") + " and " + names[last]
	}
	return strings.Join(names, "")
}
