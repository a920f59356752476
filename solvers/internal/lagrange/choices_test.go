package lagrange

import (
	"iter"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/gapsweep/gapsweep/shared/gap"
	"github.com/gapsweep/gapsweep/solvers/internal/model"
	"github.com/gapsweep/gapsweep/solvers/internal/solvertest"
)

// roots yields small models with their roots, at prices from a rough guess to the best.
func roots(t *testing.T, count uint64, fractionBits int) iter.Seq2[*model.Model, *Node] {
	return func(yield func(*model.Model, *Node) bool) {
		for seed := range count {
			m := solvertest.TightModel(seed, 3+int(seed%2), 6)
			if !m.Optional && m.HasStrandedJob() {
				continue
			}
			n := NewRoot(m, CapacityPrices(t.Context(), m), fractionBits)
			if seed%3 > 0 {
				n.RequireCover(m)
			}
			NewSolver(t.Context()).Ascend(n, n.WorstCost(), Effort{Rounds: int(seed % 5 * 4), Sweeps: 3, Patience: 5})
			if !yield(m, n) || t.Failed() {
				t.Logf("the last seed was %d", seed)
				return
			}
		}
	}
}

// isPacking reads a bin's rules word for word.
func isPacking(n *Node, bin *Bin, items []int) bool {
	if bin.Closable && !slices.Contains(items, len(bin.Job)-1) {
		return len(items) == 0
	}
	sum := func(weights []int64) (total int64) {
		for _, k := range items {
			total += weights[k]
		}
		return total
	}
	for _, side := range bin.Sides {
		if total := sum(side.Weight); total < side.Least || total > side.Most {
			return false
		}
	}
	var lists []int32
	for _, k := range items {
		lists = append(lists, n.conflicts.ListsOf(n.Jobs[bin.Job[k]])...)
	}
	slices.Sort(lists)
	return sum(bin.Weight) <= bin.Room && len(slices.Compact(slices.Clone(lists))) == len(lists)
}

// A packing is a set of open jobs, one bit each, with what it earns.
type packing struct {
	jobs   uint64
	earned int64
}

func allPackings(n *Node, prices []int64) [][]packing {
	all := make([][]packing, len(n.Bins))
	for i := range n.Bins {
		bin := &n.Bins[i]
		for set := range uint64(1) << len(bin.Job) {
			items, p := slices.Collect(members([]uint64{set})), packing{}
			for _, k := range items {
				p.jobs, p.earned = p.jobs|1<<bin.Job[k], p.earned+prices[bin.Job[k]]-bin.Cost[k]
			}
			if isPacking(n, bin, items) {
				all[i] = append(all[i], p)
			}
		}
	}
	return all
}

// forcedBound is L(u) when, of the jobs in forced, only the given bin takes any, and it takes all.
func forcedBound(n *Node, prices []int64, packings [][]packing, taker int, forced uint64) int64 {
	bound := n.Placed
	for _, price := range prices {
		bound += price
	}
	for i := range packings {
		wanted, best := forced*uint64(oneIf(i == taker)), int64(-noSolution)
		for _, p := range packings[i] {
			if p.jobs&forced == wanted {
				best = max(best, p.earned)
			}
		}
		if best == -noSolution {
			return noSolution
		}
		bound -= best
	}
	return bound
}

func TestPriceIsTheLagrangianFunction(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 0))
	for _, n := range roots(t, 500, 14) {
		if want := forcedBound(n, n.Prices, allPackings(n, n.Prices), gap.Unassigned, 0); n.Bound != want {
			t.Errorf("the ascent left the bound %d, but its prices prove %d", n.Bound, want)
		}
		prices := slices.Clone(n.Prices)
		for j := range prices {
			prices[j] = min(n.Skip[j], random.Int64N(2*n.WorstCost()/3+1)-n.WorstCost()/6)
		}
		got := NewSolver(t.Context()).Price(n, prices, func(int, []int) {})
		if want := forcedBound(n, prices, allPackings(n, prices), gap.Unassigned, 0); got != want {
			t.Errorf("the bound is %d, want %d", got, want)
		}
	}
}

// Few fraction bits make a penalty that equals the slack common, and keep the tables exact.
func TestNoPenaltyIsOverstated(t *testing.T) {
	random := rand.New(rand.NewPCG(2, 0))
	var all, exact, ruledOut int
	for _, n := range roots(t, 1500, 1) {
		if n.Bound > n.WorstCost() {
			continue
		}
		var choices Choices
		slack, packings := random.Int64N(n.WorstCost()/4+1), allPackings(n, n.Prices)
		NewSolver(t.Context()).FixByReducedCost(n, n.Bound+slack, &choices)
		check := func(penalty, forced int64, bin, job int) {
			truth := forced - n.Bound
			if penalty < 0 || min(penalty, slack+1) > truth {
				t.Errorf("job %d in bin %d has the penalty %d with a slack of %d, but loses only %d", job, bin, penalty, slack, truth)
			}
			all, ruledOut = all+1, ruledOut+int(oneIf(penalty == RuledOut))
			exact += int(oneIf(min(penalty, slack+1) == min(truth, slack+1)))
		}
		for i := range n.Bins {
			bin := &n.Bins[i]
			for k, j := range bin.Job {
				forced := uint64(1) << j
				if bin.Closable {
					forced |= 1 << bin.opening()
				}
				check(choices.Item[i][k], forcedBound(n, n.Prices, packings, i, forced), i, int(j))
			}
		}
		for j, penalty := range choices.Skip {
			if n.MaySkip(j) {
				check(penalty, forcedBound(n, n.Prices, packings, gap.Unassigned, 1<<j)+n.Skip[j]-n.Prices[j], gap.Unassigned, j)
			}
		}
	}
	if exact < all*8/10 || ruledOut < all/10 {
		t.Errorf("of %d penalties, only %d are exact and %d rule their choice out", all, exact, ruledOut)
	}
}
