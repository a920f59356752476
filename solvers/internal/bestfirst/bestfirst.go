// Package bestfirst is branch and bound on a linear program, whichever that is. It takes the node
// of least bound, but follows a child while that stays near the best, since its LP is then warm.
// It branches on whole numbers, chosen by pseudo-costs.
package bestfirst

import (
	"container/heap"
	"context"
	"iter"
	"math"

	"github.com/gapsweep/gapsweep/solvers/internal/model"
	"github.com/gapsweep/gapsweep/solvers/internal/work"
)

// A Relaxation bounds nodes. V names its variables.
type Relaxation[V comparable] interface {
	// Visit raises the node's Bound, sets its Value, and offers the recorder what it finds. It returns
	// splits to choose from. A node with none keeps its bound in the tree's for good.
	Visit(n *Node[V]) []Split[V]
	Work() work.Units
}

// A Split asks whether a variable reaches a count. The LP says so with the given share.
type Split[V comparable] struct {
	Variable V
	Count    int64
	Share    float64
}

// A Node is its parent on one side of a split. The root has no parent.
type Node[V comparable] struct {
	Parent *Node[V]
	Split[V]
	// Above is true where the variable reaches the count.
	Above bool
	// Bound is proved for the node's solutions. Value is its LP's, which only guides. Both begin as the parent's.
	Bound int64
	Value float64
	depth int
}

// Costs relates a relaxation's costs to the model's, which are Constant more.
type Costs struct {
	Constant int64
	// No solution costs less than Least, or more than Worst.
	Least, Worst int64
	// Made up is true if all solutions cost Constant in the model, and the relaxation's costs only guide it.
	MadeUp bool
}

// Tree can be advanced a little at a time. It reports to its recorder, and prunes with
// whatever solutions others put there. It serves one goroutine at a time, and must be closed.
type Tree[V comparable] struct {
	Costs
	ctx         context.Context //nolint:containedctx // a tree lives for one solve
	recorder    *model.Recorder
	relaxation  Relaxation[V]
	pseudoCosts pseudoCosts[V]
	waiting     queue[V]
	// abandoned is the least bound of the nodes that were given up undecided.
	abandoned int64
	// Nodes counts those visited.
	Nodes int

	resume  func() (struct{}, bool)
	stop    func()
	yield   func(struct{}) bool
	until   work.Units
	stopped bool
}

// New returns a tree of one node.
func New[V comparable](ctx context.Context, recorder *model.Recorder, relaxation Relaxation[V], costs Costs) *Tree[V] {
	t := &Tree[V]{Costs: costs, ctx: ctx, recorder: recorder, relaxation: relaxation, abandoned: math.MaxInt64}
	t.push(&Node[V]{Bound: costs.Least, Value: float64(costs.Least)})
	t.resume, t.stop = iter.Pull(func(yield func(struct{}) bool) {
		t.yield = yield
		t.explore()
	})
	return t
}

// Advance searches for about the given work, and reports whether there is more to do.
func (t *Tree[V]) Advance(budget work.Units) (spent work.Units, more bool) {
	before := t.relaxation.Work()
	t.until = before + budget
	_, more = t.resume()
	return t.relaxation.Work() - before, more
}

// Close ends the search.
func (t *Tree[V]) Close() { t.stop() }

// Pause hands control back from within a visit if the budget is spent. It reports whether the search has ended.
func (t *Tree[V]) Pause() (stopped bool) {
	if !t.stopped && t.relaxation.Work() >= t.until {
		t.stopped = !t.yield(struct{}{})
	}
	t.stopped = t.stopped || t.ctx.Err() != nil || t.recorder.Closed()
	return t.stopped
}

// Check ends the search if the LP failed. What it has reported holds, and other methods go on.
func (t *Tree[V]) Check(err error) { t.stopped = t.stopped || err != nil }

// Cutoff returns the least cost that is of no use.
func (t *Tree[V]) Cutoff() int64 {
	if cost := t.recorder.Cost(); cost != model.NoSolution && !t.MadeUp {
		return cost - t.Constant
	}
	return t.Worst + 1
}

// RaiseBound reports a bound that holds for the whole tree.
func (t *Tree[V]) RaiseBound(bound int64) {
	switch bound = min(bound, t.Cutoff()); {
	case bound > t.Worst:
		t.recorder.ProveInfeasible()
	case t.MadeUp:
		t.recorder.RaiseBound(float64(t.Constant))
	default:
		t.recorder.RaiseBound(float64(bound + t.Constant))
	}
}

const (
	// maxWaiting holds the tree to some 200 MB.
	maxWaiting = 1 << 20
	// A child is followed while it lies within this part of the way from the best node to the cutoff.
	nearBest       = 0.4
	backupsPerStep = 0.5
)

func (t *Tree[V]) push(n *Node[V]) {
	if len(t.waiting) == maxWaiting {
		t.abandoned = min(t.abandoned, n.Bound)
	} else {
		heap.Push(&t.waiting, n)
	}
}

func (t *Tree[V]) explore() {
	for len(t.waiting) > 0 && t.waiting[0].Bound < t.Cutoff() && !t.stopped {
		n := t.waiting[0]
		t.RaiseBound(min(t.abandoned, n.Bound))
		heap.Pop(&t.waiting)
		t.plunge(n)
	}
	if !t.Pause() {
		t.RaiseBound(t.abandoned)
	}
}

// plunge searches depth first from a node, for as long as it stays near the best one that waits. It
// backs up from a dead end once for each few steps down, so that one wrong step does not waste the descent.
func (t *Tree[V]) plunge(n *Node[V]) {
	path, backups := []*Node[V]{n}, 0.0
	for first := n; len(path) > 0 && backups >= 0 && !t.Pause(); {
		n = path[len(path)-1]
		best := path[0].estimate()
		if len(t.waiting) > 0 {
			best = min(best, t.waiting[0].estimate())
		}
		if n != first && n.estimate()-best > nearBest*max(0, float64(t.Cutoff())-best) {
			break
		}
		path = append(path[:len(path)-1], t.visit(n)...)
		if len(path) > 0 && path[len(path)-1].Parent == n {
			backups += backupsPerStep
		} else {
			backups--
		}
	}
	for _, n := range path {
		t.push(n)
	}
}

// visit bounds a node. If it branches, it returns the children, the likelier last.
func (t *Tree[V]) visit(n *Node[V]) []*Node[V] {
	if n.Bound >= t.Cutoff() {
		return nil
	}
	before := n.Value
	t.Nodes++
	splits := t.relaxation.Visit(n)
	if n.Parent != nil && !math.IsInf(n.Value, 1) {
		t.pseudoCosts.learn(n, min(n.Value, float64(t.Cutoff()))-before)
	}
	if n.Bound >= t.Cutoff() {
		return nil
	}
	if len(splits) == 0 {
		t.abandoned = min(t.abandoned, n.Bound)
		return nil
	}
	split := t.pseudoCosts.choose(splits)
	first := Node[V]{Parent: n, Split: split, Above: split.Share >= 0.5, Bound: n.Bound, Value: n.Value, depth: n.depth + 1}
	second := first
	second.Above = !first.Above
	return []*Node[V]{&second, &first}
}

func (n *Node[V]) estimate() float64 { return max(n.Value, float64(n.Bound-1)) }
