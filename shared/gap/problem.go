// Package gap defines the Generalized Assignment Problem: instances and their rules, the
// problems posed on them, assignments, and the checker that judges every answer.
package gap

import (
	"errors"
	"fmt"
)

// Problem says what is optimized and whether every job needs a machine.
type Problem string

// The problems.
const (
	// Max maximizes value; a job may stay unassigned.
	Max Problem = "max"
	// MaxAll maximizes value and assigns every job.
	MaxAll Problem = "max-all"
	// Min minimizes cost and assigns every job.
	Min Problem = "min"
	// Makespan minimizes the largest load and assigns every job. It ignores values.
	Makespan Problem = "makespan"
)

// Problems lists the three problems whose objective is a sum of values. Makespan is not
// among them, so an algorithm that declares these is never handed it.
func Problems() []Problem { return []Problem{Max, MaxAll, Min} }

// ParseProblem returns the problem with the given name.
func ParseProblem(name string) (Problem, error) {
	switch p := Problem(name); p {
	case Max, MaxAll, Min, Makespan:
		return p, nil
	}
	return "", fmt.Errorf("unknown problem %q: use max, max-all, min or makespan", name)
}

// Maximizes reports whether a larger objective is better.
func (p Problem) Maximizes() bool { return p != Min && p != Makespan }

// AssignsAll reports whether every job needs a machine.
func (p Problem) AssignsAll() bool { return p != Max }

// CheckProblem returns an error if the problem cannot be posed on the instance.
func (in *Instance) CheckProblem(problem Problem) error {
	if problem != Min && in.rules.UnassignedCosts != nil {
		return fmt.Errorf("%s are for the problem min, and this is %s", RuleUnassignedCosts, problem)
	}
	if problem != Makespan {
		return nil
	}
	if in.rules.OpeningCosts != nil {
		return errors.New("the problem makespan takes no opening costs: its objective is a load")
	}
	room := MaxValueSum - in.extras
	for i, r := range in.rows {
		var load int64
		for k := 0; r.firstAlike == i && k < len(r.weights); k++ {
			load += r.weights[k]
		}
		if load > room {
			return fmt.Errorf("the problem makespan takes loads up to %s, but the weights on machine %q sum to %s",
				in.FormatWeight(room), in.MachineName(i), in.FormatWeight(load))
		}
	}
	return nil
}
