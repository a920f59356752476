// Package gap defines the Generalized Assignment Problem: instances, the three
// problems posed on them, assignments, and the checker that judges every answer.
package gap

import "fmt"

// Problem says what is optimized and whether every job needs a machine.
type Problem string

// The three problems.
const (
	// Max maximizes value; a job may stay unassigned.
	Max Problem = "max"
	// MaxAll maximizes value and assigns every job.
	MaxAll Problem = "max-all"
	// Min minimizes cost and assigns every job.
	Min Problem = "min"
)

// Problems lists the three problems.
func Problems() []Problem { return []Problem{Max, MaxAll, Min} }

// ParseProblem returns the problem with the given name.
func ParseProblem(name string) (Problem, error) {
	switch p := Problem(name); p {
	case Max, MaxAll, Min:
		return p, nil
	}
	return "", fmt.Errorf("unknown problem %q: use max, max-all or min", name)
}

// Maximizes reports whether a larger objective is better.
func (p Problem) Maximizes() bool { return p != Min }

// AssignsAll reports whether every job needs a machine.
func (p Problem) AssignsAll() bool { return p != Max }
