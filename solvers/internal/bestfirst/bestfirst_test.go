package bestfirst

import (
	"math"
	"testing"

	"github.com/gapsweep/gapsweep/solvers/internal/model"
	"github.com/gapsweep/gapsweep/solvers/internal/work"
)

// guessing minimizes a table by halving a range of its places. Its bound is 3 too low until one place is left.
type guessing struct {
	costs    []int64
	recorder *model.Recorder
	// undecided is a place that it cannot settle.
	undecided int64
	work      work.Units
}

func (g *guessing) Work() work.Units { return g.work }

func (g *guessing) Visit(n *Node[int]) []Split[int] {
	from, to, least := int64(0), int64(len(g.costs)), int64(math.MaxInt64)
	for at := n; at.Parent != nil; at = at.Parent {
		if at.Above {
			from = max(from, at.Count)
		} else {
			to = min(to, at.Count)
		}
	}
	for _, cost := range g.costs[from:to] {
		least = min(least, cost)
	}
	g.work, n.Bound, n.Value = g.work+1, max(n.Bound, least-3), float64(least-3)
	if to-from > 1 {
		return []Split[int]{{Count: (from + to) / 2, Share: 0.5}}
	}
	if from != g.undecided {
		n.Bound = least
		g.recorder.Offer(nil, least+100)
	}
	return nil
}

func TestTheBoundHoldsAtEveryStepAndKeepsWhatIsUndecided(t *testing.T) {
	costs := make([]int64, 64)
	for k := range costs {
		costs[k] = 10 + int64((k*37+5)%64)
	}
	const best = 31 // the place of the cost 10
	for undecided, want := range map[int64]float64{-1: 110, best: 107} {
		g := &guessing{costs: costs, recorder: model.NewRecorder(nil), undecided: undecided}
		tree := New(t.Context(), g.recorder, g, Costs{Constant: 100, Worst: 99})
		for more := true; more; {
			var spent work.Units
			if spent, more = tree.Advance(1); spent > 1 || g.recorder.Bound() > want {
				t.Fatalf("a step of %d has the bound %g", spent, g.recorder.Bound())
			}
		}
		if tree.Close(); g.recorder.Bound() != want && !g.recorder.Closed() || g.recorder.Closed() != (undecided < 0) || tree.Nodes > len(costs) {
			t.Errorf("with %d undecided: cost %d and bound %g after %d nodes", undecided, g.recorder.Cost(), g.recorder.Bound(), tree.Nodes)
		}
	}
}
