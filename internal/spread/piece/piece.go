// Package piece is what the solver and the keeper of a spread proof say to each other. A cost
// here is an objective, negated where that is maximized. Work is in the solver's units, of about
// a nanosecond. The JSON keys are part of the queue's protocol.
package piece

import (
	"math"

	"github.com/gapsweep/gapsweep/shared/gap"
)

// Algorithm names these tasks on the queue. No registry has it, so a worker that does not know
// them can only fail one, and never takes it for a whole solve.
const Algorithm = "exact-subtrees"

const (
	// NoSolution is the cost of the best solution while there is none, and the bound that says there is none.
	NoSolution int64 = math.MaxInt64
	// NoBound is the bound that says nothing.
	NoBound int64 = math.MinInt64
)

// SearchShare is the least part of the work that goes to searches for solutions.
const SearchShare = 0.05

// OtherTree is in the error of a task whose nodes come from a solver that builds another tree.
const OtherTree = "the subtree comes from a version of gapsweep that builds another tree"

// Kind is what a task does.
type Kind string

const (
	// FindRoot finds the prices from which the tree of every question starts.
	FindRoot Kind = "root"
	// Search looks for better solutions, and proves nothing of the question. If its one node is the
	// root, it may scout from there, for targets from the task's up.
	Search Kind = "search"
	// Explore searches the task's nodes in order, for a solution within the target.
	Explore Kind = "explore"
)

// Task is a piece of a proof.
type Task struct {
	Kind Kind `json:"kind"`
	// Budget is the work after which Search and Explore stop.
	Budget int64 `json:"budget,omitempty"`
	// Best is the best solution so far.
	Best gap.Assignment `json:"best,omitempty"`
	// Certify keeps to the reasoning that a certificate can hold, and asks for its steps.
	Certify bool   `json:"certify,omitempty"`
	Seed    uint64 `json:"seed,omitempty"`
	Target  int64  `json:"target,omitempty"`
	Nodes   []Node `json:"nodes,omitempty"`
	Gains   Gains  `json:"gains,omitempty"`
}

// Node is the top of a subtree, in a form that only the solver reads.
type Node []byte

// Answer is what a task did. A better solution comes beside it, as that of any solve.
type Answer struct {
	Work int64 `json:"work"`
	// Bound holds for the whole instance. Under Certify only FindRoot gives one, and its one part proves it.
	Bound int64 `json:"bound"`
	// Root is missing if FindRoot has left nothing to prove.
	Root  *Root `json:"root,omitempty"`
	Scale Scale `json:"scale"`
	// Parts are for the task's first nodes. The others were not reached.
	Parts []Part `json:"parts,omitempty"`
	// Gains are those beyond the task's.
	Gains Gains `json:"gains,omitempty"`
}

// Root is the top of the whole tree.
type Root struct {
	Node Node `json:"node"`
	// Dearest is a cost that no solution exceeds.
	Dearest int64 `json:"dearest"`
}

// Part is what became of a subtree. It holds no solution that is within the target and better
// than the task's best, except below the nodes that are left open.
type Part struct {
	// Open has the deepest node first.
	Open []Node `json:"open,omitempty"`
	// Steps are the start of the subtree's text in a certificate. Those of Open complete it, in order.
	Steps string `json:"steps,omitempty"`
}

// Room estimates the bytes that the task and its answer take on the broker. It is 0 for no task.
func (t *Task) Room() int64 {
	if t == nil {
		return 0
	}
	const perJob, nodesLeftOpen, workPerByteOfSteps = 6, 32, 100
	room := perJob*len(t.Best) + 3*gainBytes*len(t.Gains)
	for _, node := range t.Nodes {
		room += 2 * len(node) * (1 + nodesLeftOpen/len(t.Nodes))
	}
	if t.Certify && t.Kind == Explore {
		return int64(room) + t.Budget/workPerByteOfSteps
	}
	return int64(room)
}
