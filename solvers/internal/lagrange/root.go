package lagrange

import (
	"slices"

	"github.com/gapsweep/gapsweep/solvers/internal/knapsack"
	"github.com/gapsweep/gapsweep/solvers/internal/model"
	"github.com/gapsweep/gapsweep/solvers/internal/work"
)

// NewRoot returns the node of a whole model. Given prices λ of capacity, as CapacityPrices
// returns them, job j starts at the price min_i (c_ij + λ_i w_ij). Each job needs a usable
// pair, unless it may stay out.
func NewRoot(m *model.Model, capacityPrices []float64, fractionBits int) *Node {
	units, cheapest := newUnits(m, fractionBits)
	n := &Node{
		Units: units, Jobs: make([]int32, m.Jobs), Skip: make([]int64, m.Jobs), FirstOpening: m.Jobs,
		Bins: make([]Bin, m.Machines), machines: m.Machines, ruled: m.Rules != nil,
	}
	for j := range m.Jobs {
		n.Jobs[j], n.Skip[j] = int32(j), units.MaxPrice
		if m.MaySkip(j) {
			n.Skip[j] = units.scale(-cheapest[j])
		}
	}
	if m.HasLimits() { // which may have a least
		n.leastPrice = -units.MaxPrice
	}
	for i := range n.Bins {
		n.fillBin(m, i, cheapest)
	}
	n.Prices, _ = n.leastCosts(m, capacityPrices)
	// A first step moves prices by about 1%. It is only a guess, which Ascend soon corrects.
	n.proximalStep = max(units.PerStep()/4, n.MeanPrice()/100)
	if n.ruled {
		n.addOpenings(m)
		n.conflicts = m.Conflicts()
	}
	for i := range n.Bins {
		n.Bins[i].Bundle.reset(len(n.Bins[i].Job))
	}
	return n
}

// fillBin gives a machine's bin the pairs that fit it alone.
func (n *Node) fillBin(m *model.Model, machine int, cheapest []int64) {
	bin, row := &n.Bins[machine], m.Rows[machine]
	var sides []knapsack.Side
	if n.ruled {
		for _, side := range m.Rules.Sides {
			sides = append(sides, knapsack.Side{Weight: side.Weight[machine], Least: side.Least[machine], Most: side.Most[machine]})
			if side.Least[machine] > 0 {
				n.leastPrice = -n.Units.MaxPrice
			}
		}
	}
	if n.Units.shift < 0 {
		bin.identity = identity{row: row, opening: m.OpeningCost(machine)}
	}
	bin.Room = m.Capacity[machine]
	bin.resetSides(sides)
	bin.resize(len(row.Job))
	count := 0
	for k, j := range row.Job {
		if row.Weight[k] > bin.Room || !fitsSides(sides, k) {
			continue
		}
		bin.Job[count], bin.Weight[count], bin.Cost[count] = j, row.Weight[k], n.Units.scale(row.Cost[k]-cheapest[j])
		for s, side := range sides {
			bin.Sides[s].Weight = append(bin.Sides[s].Weight, side.Weight[k])
		}
		count++
	}
	bin.resize(count)
}

func fitsSides(sides []knapsack.Side, item int) bool {
	for s := range sides {
		if sides[s].Weight[item] > sides[s].Most {
			return false
		}
	}
	return true
}

// leastCosts returns each job's least cost at some prices of the model's rows, and its next least if it has one.
func (n *Node) leastCosts(m *model.Model, rowPrices []float64) (least, next []int64) {
	least, next = slices.Clone(n.Skip[:m.Jobs]), slices.Clone(n.Skip[:m.Jobs])
	perCost, highest, limited := n.Units.PerCost(), float64(n.Units.MaxPrice), len(rowPrices) > m.Resources()*m.Machines
	for i := range n.Machines() {
		bin, rate := &n.Bins[i], rowPrices[i]*perCost
		pricedSides := bin.Sides[:min(m.Resources(), len(rowPrices)/m.Machines)-1]
		for k, j := range bin.Job[:len(bin.Job)-int(oneIf(bin.Closable))] {
			charge := float64(rate * float64(bin.Weight[k]))
			for s, side := range pricedSides {
				charge += float64(rowPrices[(1+s)*m.Machines+i] * perCost * float64(side.Weight[k]))
			}
			if limited {
				item, _ := m.Rows[i].Find(int(j))
				for row, adds := range m.PairTerms(i, int(j), item) {
					charge += float64(rowPrices[row] * perCost * float64(adds))
				}
			}
			cost := max(n.leastPrice, bin.Cost[k]+int64(min(max(charge, -highest), highest)))
			least[j], next[j] = min(least[j], cost), min(next[j], max(least[j], cost))
		}
	}
	for j, cost := range next {
		if cost == n.Units.MaxPrice {
			next[j] = least[j]
		}
	}
	return least, next
}

// ChooseStart gives a new root each job's next least cost as its price, if that proves clearly more. The LP is
// indifferent between the two, but these let a machine's knapsack see what it costs to move each job
// away. Where machines hardly compete for jobs, as in a plan to be mended, they are the best of all,
// and under rules they are also tried with no prices of rows.
func (s *Solver) ChooseStart(n *Node, m *model.Model, rowPrices []float64) {
	const parts = 50 // for less, the ascent does better from the usual prices
	ignore := func(int, []int) {}
	best := s.Price(n, n.Prices, ignore)
	try := func(rowPrices []float64, rows []int64) {
		_, next := n.leastCosts(m, rowPrices)
		prices := slices.Concat(next, n.Prices[m.Jobs:len(n.Jobs)], rows)
		if bound := s.Price(n, prices, ignore); bound > best+max(best, -best)/parts {
			best, n.Prices = bound, prices
		}
		s.work += work.Items(n.Pairs() * m.Resources())
	}
	if try(rowPrices, n.Prices[len(n.Jobs):]); n.ruled {
		try(make([]float64, m.Machines), make([]int64, len(n.rooms)))
	}
}
