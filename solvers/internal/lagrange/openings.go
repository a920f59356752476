package lagrange

import (
	"math"
	"slices"

	"github.com/gapsweep/gapsweep/solvers/internal/knapsack"
	"github.com/gapsweep/gapsweep/solvers/internal/model"
)

// A machine that costs something to open, or whose minimums bind only if it is used, has an opening
// variable. That is held as a job of its own, which the machine must take before any other, at the
// opening cost. Its one other place is a last bin, that of the closed machines. So to open or close a
// machine is a choice like any other, to price, to fix and to branch on. An open machine may
// stay empty; that solution is then also found, at no more cost, with the machine closed.

// openingStepFactor × the jobs of a mean machine is an opening variable's proximal step, in those
// of a job. The machines that open are a part of all, and hold that many times the mean.
const openingStepFactor = 3

// addOpenings appends the opening variables and the bin of the closed machines, if any machine needs an opening variable.
func (n *Node) addOpenings(m *model.Model) {
	var closed Bin
	for i := range n.Bins {
		bin := &n.Bins[i]
		cost := n.Units.scale(m.OpeningCost(i))
		if !m.Closable(i) {
			n.Placed += cost // it is 0, or a minimum forces the machine open
			continue
		}
		opening := int32(len(n.Jobs))
		n.Jobs, n.Skip, n.Prices = append(n.Jobs, int32(m.Jobs+i)), append(n.Skip, n.Units.MaxPrice), append(n.Prices, 0)
		bin.Closable = true
		bin.appendItem(opening, cost)
		closed.appendItem(opening, 0)
	}
	if len(closed.Job) > 0 {
		n.Bins = append(n.Bins, closed)
		n.openingScale = max(1, openingStepFactor*float64(m.Jobs)/float64(m.Machines))
	}
}

// appendItem adds an item of no weight.
func (b *Bin) appendItem(job int32, cost int64) {
	b.Job, b.Weight, b.Cost = append(b.Job, job), append(b.Weight, 0), append(b.Cost, cost)
	for s := range b.Sides {
		b.Sides[s].Weight = append(b.Sides[s].Weight, 0)
	}
}

// HasOpenings reports whether some machine may still be opened or closed.
func (n *Node) HasOpenings() bool { return n.FirstOpening < len(n.Jobs) }

// RequireCover strengthens a root's bound beyond the configuration LP. The open machines must
// have room for all jobs that cannot be skipped, so in each resource
//
//	Σ_closed capacity_i ≤ Σ_all capacity_i − Σ_j min_i w_ij,
//
// which makes the bin of the closed machines a knapsack. Limits on the number of machines in use
// are rows of it too. It must come before any Ascend.
func (n *Node) RequireCover(m *model.Model) {
	if !n.HasOpenings() {
		return
	}
	closed := &n.Bins[len(n.Bins)-1]
	rows := []knapsack.Side{n.coverRow(func(b *Bin) ([]int64, int64) { return b.Weight, b.Room })}
	for s := range n.Bins[0].Sides {
		rows = append(rows, n.coverRow(func(b *Bin) ([]int64, int64) { return b.Sides[s].Weight, b.Sides[s].Most }))
	}
	rows = append(rows, n.countRows(m)...)
	openings := closed.Job
	*closed = Bin{Room: rows[0].Most}
	closed.resetSides(rows[1:])
	for k, opening := range openings {
		if !fitsSides(rows, k) {
			continue // the others cannot do without this machine
		}
		closed.Job, closed.Weight, closed.Cost = append(closed.Job, opening), append(closed.Weight, rows[0].Weight[k]), append(closed.Cost, 0)
		for s, row := range rows[1:] {
			closed.Sides[s].Weight = append(closed.Sides[s].Weight, row.Weight[k])
		}
	}
	closed.Bundle.reset(len(closed.Job))
}

// coverRow returns one resource's row over the opening variables. It is all zeros if its sums might overflow.
func (n *Node) coverRow(resource func(*Bin) (weights []int64, capacity int64)) knapsack.Side {
	machines := n.Machines()
	lightest, capacities := slices.Repeat([]int64{math.MaxInt64}, len(n.Jobs)), make([]int64, len(machines))
	var size float64
	for i := range machines {
		weights, capacity := resource(&machines[i])
		for k, j := range machines[i].Job {
			lightest[j], capacities[i] = min(lightest[j], weights[k]), capacities[i]+weights[k]
		}
		size += float64(capacities[i])
		capacities[i] = min(capacities[i], capacity)
	}
	row := knapsack.Side{Weight: make([]int64, len(n.Jobs)-n.FirstOpening)}
	if size > 0x1p61 {
		return row
	}
	var demand int64 // what the machines without an opening variable cannot hold
	for j, weight := range lightest[:n.FirstOpening] {
		if !n.MaySkip(j) && weight < math.MaxInt64 {
			demand += weight
		}
	}
	for i := range machines {
		if !machines[i].Closable {
			demand -= capacities[i]
		}
	}
	demand = max(demand, 0)
	// A machine that could hold all of it counts as just that large, which allows the same sets.
	for i := range machines {
		if bin := &machines[i]; bin.Closable {
			capacity := min(capacities[i], demand)
			row.Weight[int(bin.opening())-n.FirstOpening], row.Most = capacity, row.Most+capacity
		}
	}
	row.Most = max(0, row.Most-demand)
	// Rounding both sides down keeps every set that the row allows.
	shift := bitLength(row.Most >> coverBits)
	for k := range row.Weight {
		row.Weight[k] >>= shift
	}
	row.Most >>= shift
	return row
}

// coverBits keeps the closed machines' knapsack within reach of a table. Opening costs often
// follow capacities, and a search with no table then takes exponential time.
const coverBits = 15

// opening variable returns the open job that is a closable bin's opening variable, which is its last item.
func (b *Bin) opening() int32 { return b.Job[len(b.Job)-1] }

// priceOpenings gives each opening variable its best price for the jobs' prices, and returns what that adds
// to the bound. That price is what the machine loses by opening, so the closed machines'
// knapsack then chooses the cheapest set to open. It follows a Price at the same prices.
//
// An opening variable at the price v adds v − max(0, worth + v) to L, and its part in that knapsack. Up to
// v = −worth the first rises at least as fast as the second falls, and past it the first is flat.
func (s *Solver) priceOpenings(n *Node, prices []int64) (gain int64) {
	machines, closed := n.Machines(), &n.Bins[len(n.Bins)-1]
	for i := range machines {
		if bin := &machines[i]; bin.Closable {
			price := min(max(n.leastPrice, -bin.worth), n.Units.MaxPrice)
			gain += price - max(0, bin.worth+price) - prices[bin.opening()] + max(0, bin.worth+prices[bin.opening()])
			prices[bin.opening()] = price
		}
	}
	if len(closed.Job) == 0 {
		return gain
	}
	before := closed.worth
	best := s.pack(n, len(n.Bins)-1, prices)
	closed.addPacking(best.Items)
	return gain + before - best.Value
}

// openingPenalties turns the penalties within an open machine's knapsack into those of a
// machine that may close, and marks what it takes. profit is what it earns by opening. If that
// is not positive the machine is closed, and to take any item it must first lose −profit.
func openingPenalties(profit int64, taken []bool, penalties []int64) {
	opening := len(penalties) - 1
	taken[opening], penalties[opening] = true, math.MaxInt64
	for k, penalty := range penalties {
		switch {
		case profit > 0 && taken[k]:
			penalties[k] = min(penalty, profit) // to close is one way to give an item up
		case profit > 0:
		case taken[k]:
			taken[k], penalties[k] = false, -profit
		default:
			penalties[k] = penalty - profit
		}
	}
}
