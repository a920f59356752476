package exact

import (
	"slices"

	"github.com/gapsweep/gapsweep/shared/gap"
	"github.com/gapsweep/gapsweep/solvers/internal/lagrange"
)

// A branch splits a node on one choice for an open job: it is forced, or forbidden.
type branch struct {
	job     int32
	machine int // or gap.Unassigned, for the choice to skip the job
	item    int
	share   float64 // of the choice in the node's relaxed solution
	alone   bool    // a pair is forbidden without its mirror images
}

// openingBranch opens or closes a closable machine.
func openingBranch(n *lagrange.Node, machine int) branch {
	bin := &n.Bins[machine]
	item := len(bin.Job) - 1
	return branch{job: bin.Job[item], machine: machine, item: item, share: bin.Bundle.ItemShare(item)}
}

// divide leaves in first the choices of the side to search first, and in rest, which holds the
// node's, those of the other side.
func (b branch) divide(n *lagrange.Node, first, rest *lagrange.Choices) (decision, decision) {
	forced := b.forcedFirst(n)
	first.CopyFrom(rest)
	b.apply(n, first, forced)
	b.apply(n, rest, !forced)
	return b.decision(n, forced), b.decision(n, !forced)
}

func (b branch) apply(n *lagrange.Node, choices *lagrange.Choices, forced bool) {
	switch {
	case forced:
		b.force(n, choices)
	case b.machine == gap.Unassigned:
		choices.Skip[b.job] = lagrange.RuledOut
	case b.alone:
		choices.Item[b.machine][b.item] = lagrange.RuledOut
	default:
		b.forbidWithTwins(n, choices)
	}
}

func (b branch) force(n *lagrange.Node, choices *lagrange.Choices) {
	if b.machine != gap.Unassigned {
		choices.Skip[b.job] = lagrange.RuledOut
	}
	for i := range n.Bins {
		if k, found := slices.BinarySearch(n.Bins[i].Job, b.job); found && i != b.machine {
			choices.Item[i][k] = lagrange.RuledOut
		}
	}
}

// forbidWithTwins forbids the job on every machine that is the same as the branch's in
// this node: a solution with the job there mirrors one in which the choice is forced.
func (b branch) forbidWithTwins(n *lagrange.Node, choices *lagrange.Choices) {
	for i := range n.Bins {
		if n.Bins[i].Mirrors(&n.Bins[b.machine]) {
			choices.Item[i][b.item] = lagrange.RuledOut
		}
	}
}

// forcedFirst says which side to search first. To place a job decides the most; whether
// to skip one, or to open a machine, follows the relaxed solution.
func (b branch) forcedFirst(n *lagrange.Node) bool {
	return b.share > 0.5 || (b.machine != gap.Unassigned && int(b.job) < n.FirstOpening)
}

// A decision is one side of a branch, as the brancher remembers it. The zero value is none.
type decision struct {
	machine, job int
	side         int     // 1 if forced, 0 if forbidden
	moved        float64 // how far it moves the choice's share
	bound        int64   // before the branch
}

func (b branch) decision(n *lagrange.Node, forced bool) decision {
	d := decision{machine: b.machine, job: int(n.Jobs[b.job]), moved: b.share, bound: n.Bound}
	if forced {
		d.side, d.moved = 1, 1-b.share
	}
	return d
}
