// Package lagrange bounds an instance by relaxing its assignment rows. Each job gets a
// price that any machine may earn by taking it, so each machine is a knapsack, and
//
//	bound = the sum of the prices − what the machines earn at best.
//
// The best prices give the value of the configuration LP. Floating point only steers
// the prices: every bound is computed from them in integers. docs/solver-bounds.md
// derives each step.
//
// A product that is then added is written float64(a*b). The conversion forbids a fused
// multiply-add, which only some processors have and which rounds differently, so that a
// search takes the same steps everywhere.
package lagrange

import (
	"math/bits"
	"slices"

	"github.com/gapsweep/gapsweep/solvers/internal/knapsack"
	"github.com/gapsweep/gapsweep/solvers/internal/model"
)

// Node is an instance with some jobs placed and some pairs ruled out, together with
// the prices found for it so far. Its costs and prices are in Units.
type Node struct {
	Units Units
	// Jobs are the model's numbers of the open jobs. Everything else counts open jobs.
	// Those from FirstOpening on are opening variables (openings.go): machine i's has the number model.Jobs + i.
	Jobs         []int32
	FirstOpening int
	// Skip is each job's cost if it stays unassigned, or Units.MaxPrice if it may not.
	Skip []int64
	// Bins are the machines', and then that of the closed machines if the root had opening variables.
	Bins []Bin
	// Placed is the cost of the jobs that are no longer open.
	Placed int64
	// Prices are the best found, and Bound is what they prove.
	Prices []int64
	Bound  int64
	// proximalStep is t: how far a price moves for each unit of its aggregate subgradient.
	proximalStep float64
	openingScale float64 // an opening variable's proximal step, as a multiple of that
	// leastPrice is 0 unless a machine has a minimum, or there are limits. Without one, to cover a job twice never
	// pays, so some best prices are all 0 or more.
	leastPrice int64
	machines   int
	ruled      bool
	conflicts  *model.Conflicts
	// limits is nil unless rows are priced (limits.go). rooms are what the placed jobs have left of them.
	limits *pricedRows
	rooms  []int64
}

// Bin is a machine's knapsack: the open jobs that may go on it, in increasing order.
type Bin struct {
	Room         int64
	Job          []int32
	Weight, Cost []int64
	// Sides hold what the placed jobs have left of their limits. They bind only an open machine.
	Sides []knapsack.Side
	// Closable says that the machine may still close. Its last item is then its opening variable.
	Closable bool
	// Bundle is the machine's part of an approximate solution of the configuration LP.
	Bundle Bundle
	hint   knapsack.Hint
	// worth is what the bin earned at the last prices if open, before the price of its opening variable.
	worth    int64
	identity identity
}

// identity tells apart machines whose bins may look equal. It has the row and the opening cost
// where Units round costs, and the machine's number where limits may treat machines differently.
type identity struct {
	row     *model.Row
	opening int64
	machine int
}

// MeanPrice returns the mean of the jobs' prices.
func (n *Node) MeanPrice() float64 {
	var sum float64
	for _, price := range n.Prices[:len(n.Jobs)] {
		sum += float64(price)
	}
	return sum / float64(len(n.Jobs))
}

func (b *Bin) resize(items int) {
	b.Job, b.Weight, b.Cost = resized(b.Job, items), resized(b.Weight, items), resized(b.Cost, items)
}

// resetSides gives the bin sides with the same limits as the given ones, and no weights yet.
func (b *Bin) resetSides(like []knapsack.Side) {
	b.Sides = slices.Grow(b.Sides[:0], len(like))[:len(like)]
	for s, side := range like {
		b.Sides[s] = knapsack.Side{Weight: b.Sides[s].Weight[:0], Least: side.Least, Most: side.Most, Penalty: side.Penalty}
	}
}

// Mirrors reports whether two machines of a narrowed node can trade their jobs, and their
// opening variables' places, in any solution.
func (b *Bin) Mirrors(other *Bin) bool {
	jobs := len(b.Job) - int(oneIf(b.Closable))
	return b.Room == other.Room && b.Closable == other.Closable && b.identity == other.identity && len(b.Job) == len(other.Job) &&
		slices.Equal(b.Job[:jobs], other.Job[:jobs]) && slices.Equal(b.Weight, other.Weight) && slices.Equal(b.Cost, other.Cost) &&
		slices.EqualFunc(b.Sides, other.Sides, func(own, theirs knapsack.Side) bool {
			return own.Least == theirs.Least && own.Most == theirs.Most && slices.Equal(own.Weight, theirs.Weight)
		})
}

// Machines returns the bins, less that of the closed machines.
func (n *Node) Machines() []Bin { return n.Bins[:n.machines] }

// MaySkip reports whether an open job may stay unassigned.
func (n *Node) MaySkip(job int) bool { return n.Skip[job] < n.Units.MaxPrice }

// Pairs returns the number of items in all bins.
func (n *Node) Pairs() int {
	var pairs int
	for i := range n.Bins {
		pairs += len(n.Bins[i].Job)
	}
	return pairs
}

// WorstCost returns a cost that no solution exceeds: a bound above it proves that there is none.
func (n *Node) WorstCost() int64 {
	dearest := make([]int64, len(n.Jobs))
	for i := range n.Bins {
		for k, j := range n.Bins[i].Job {
			dearest[j] = max(dearest[j], n.Bins[i].Cost[k])
		}
	}
	worst := n.Placed
	if n.limits != nil {
		worst += n.limits.worstPenalties
	}
	for j, cost := range dearest {
		if n.MaySkip(j) {
			cost = max(cost, n.Skip[j])
		}
		worst += cost
	}
	return worst
}

type element interface {
	bool | int32 | int64 | uint64 | float64
}

// resized returns a slice of the given length, which keeps its contents only if it did not grow.
func resized[T element](slice []T, length int) []T {
	if length <= cap(slice) {
		return slice[:length]
	}
	return make([]T, length, length+length/8)
}

func bitLength(number int64) int { return bits.Len64(uint64(number)) }
