package lagrange

import (
	"iter"
	"math"
	"math/bits"
	"slices"

	"github.com/gapsweep/gapsweep/solvers/internal/knapsack"
	"github.com/gapsweep/gapsweep/solvers/internal/model"
	"github.com/gapsweep/gapsweep/solvers/internal/work"
)

// A row that no machine's knapsack holds is relaxed like a job's. Each of its sides is written
// Σ a x ≤ room, with a and room negated for a least, and gets a price μ ≥ 0 that follows the jobs'
// in a node's Prices. A pair then costs μ a more, and the bound is μ × room less. A soft row's price
// is at most its penalty. A price is for 2^shift of a, which is about what one job adds.
type pricedRows struct {
	model *model.Model
	rows  []pricedRow
	// sides has, for each row in the order of the model's prices, the numbers of its most and its least, or −1.
	sides          [][2]int32
	worstPenalties int64
}

type pricedRow struct {
	shift   uint
	highest int64   // price
	step    float64 // its proximal step, in those of a job
	hard    bool    // a hard most, which no pair may pass
}

// PriceLimits adds the model's limits to a root, at the prices that it was made with. It must come before any Ascend. It leaves out
// those on machines in use, of which RequireCover takes what it can.
func (n *Node) PriceLimits(m *model.Model, rowPrices []float64) {
	if !m.HasLimits() {
		return
	}
	p := &pricedRows{model: m, sides: slices.Repeat([][2]int32{{-1, -1}}, m.Prices()), worstPenalties: n.Units.scale(m.WorstPenalties()) + 1}
	// Within this price, neither a pair's charge nor the sum over the rooms can overflow.
	highest, size := n.Units.MaxPrice, 1
	for j := range m.Jobs {
		highest = min(highest, n.Units.MaxPrice/int64(1+2*len(m.LimitsOf(j))))
	}
	for _, l := range m.Rules.Limits {
		size += 2 * len(l.Most) * (len(l.Jobs) + 1)
	}
	for k := range m.Rules.Limits {
		n.addLimit(p, &m.Rules.Limits[k], p.sides[m.FirstRow(k):m.FirstRow(k+1)], min(highest, 1<<59/int64(size)))
	}
	n.limits, n.Prices = p, append(n.Prices, make([]int64, len(p.rows))...)
	for row, price := range rowPrices {
		if r := p.sides[row][oneIf(price < 0)]; r >= 0 {
			n.Prices[len(n.Jobs)+int(r)] = int64(min(math.Ldexp(math.Abs(price)*n.Units.PerCost(), int(p.rows[r].shift)), float64(p.rows[r].highest)))
		}
	}
	for i := range n.Machines() {
		n.Bins[i].identity.machine = i
	}
}

func (n *Node) addLimit(p *pricedRows, l *model.Limit, sides [][2]int32, highest int64) {
	if l.InUse {
		return
	}
	extent, term := p.model.Extent(l)
	// A price moves the costs of all the row's jobs, so its step is the shorter the more they are.
	row := pricedRow{shift: uint(bitLength(max(term, 1) - 1)), highest: highest, step: 1 / math.Sqrt(1+float64(len(l.Jobs)/max(1, len(sides))))}
	if penalty := math.Ldexp(float64(l.Penalty/n.Units.factor), n.Units.shift+int(row.shift)); l.Penalty > 0 && penalty < float64(highest) {
		row.highest = int64(penalty) // which is exact, since a penalty has at most 53 bits
	}
	add := func(room int64, hard bool) int32 {
		row.hard = hard
		p.rows, n.rooms = append(p.rows, row), append(n.rooms, room)
		return int32(len(p.rows) - 1)
	}
	for g := range sides {
		if l.Most[g] < extent && !n.softenBin(p.model, l, g, extent) {
			sides[g][0] = add(max(l.Most[g], -1), l.Penalty == 0)
		}
		if l.Least[g] > 0 {
			sides[g][1] = add(-min(l.Least[g], extent+1), false)
		}
	}
}

// maxSoftSides is the most sides with which a knapsack takes one more that is soft.
const maxSoftSides = 12

// softenBin gives the most of a soft row on one machine to that machine's knapsack, which bounds far better
// than a price does. It reports whether it could.
func (n *Node) softenBin(m *model.Model, l *model.Limit, row int, extent int64) bool {
	i := slices.Index(l.Group, int32(row))
	if l.Penalty == 0 || n.Units.shift < 0 || i < 0 || slices.Contains(l.Group[i+1:], int32(row)) || len(n.Bins[i].Sides) >= maxSoftSides ||
		float64(l.Penalty)*n.Units.PerCost()*float64(extent-min(0, l.Most[row])) > 0x1p54 {
		return false
	}
	bin, side := &n.Bins[i], knapsack.Side{Most: l.Most[row], Penalty: n.Units.scale(l.Penalty)}
	for _, j := range bin.Job {
		var weight int64
		if place, covered := slices.BinarySearch(l.Jobs, j); covered {
			item, _ := m.Rows[i].Find(int(j))
			weight = l.Adds(place, i, item)
		}
		side.Weight = append(side.Weight, weight)
	}
	bin.Sides = append(bin.Sides, side)
	n.payExcess(bin)
	return true
}

// terms yields the priced rows of one of a bin's items, with what it adds to each.
func (n *Node) terms(machine, item int) iter.Seq2[int32, int64] {
	return func(yield func(int32, int64) bool) {
		m, open := n.limits.model, n.Bins[machine].Job[item]
		if int(open) >= n.FirstOpening {
			return
		}
		job := int(n.Jobs[open])
		listed, _ := m.Rows[machine].Find(job)
		for row, adds := range m.PairTerms(machine, job, listed) {
			sides := n.limits.sides[row]
			if sides[0] >= 0 && !yield(sides[0], adds) || sides[1] >= 0 && !yield(sides[1], -adds) {
				return
			}
		}
	}
}

// workPerTerms is what it takes to look one item's rows up.
const workPerTerms = 8 * work.PerItem

// charge returns the price of an amount, rounded down.
func (r *pricedRow) charge(price, amount int64) int64 {
	high, low := bits.Mul64(uint64(price), uint64(max(amount, -amount)))
	whole := int64(high<<(64-r.shift) | low>>r.shift)
	if amount < 0 {
		return -whole - int64(oneIf(low&(1<<r.shift-1) != 0))
	}
	return whole
}

// chargeItems takes the rows' prices off the profits of a bin's items.
func (n *Node) chargeItems(machine int, prices, profits []int64) {
	for k := range profits {
		for r, adds := range n.terms(machine, k) {
			profits[k] -= n.limits.rows[r].charge(prices[len(n.Jobs)+int(r)], adds)
		}
	}
}

// sumPrices returns the part of the bound that no knapsack gives.
func (n *Node) sumPrices(prices []int64) int64 {
	sum := n.Placed
	for _, price := range prices[:len(n.Jobs)] {
		sum += price
	}
	for r, room := range n.rooms {
		sum += n.limits.rows[r].charge(prices[len(n.Jobs)+r], -room)
	}
	return sum
}

// fitsRooms reports whether one of the node's items passes no hard most, where so much room is left.
func (n *Node) fitsRooms(machine, item int, rooms []int64) bool {
	for r, adds := range n.terms(machine, item) {
		if n.limits.rows[r].hard && adds > rooms[r] {
			return false
		}
	}
	return true
}

// useRooms places one of the parent's items, and reports whether it fits.
func (n *Node) useRooms(parent *Node, machine, item int) (fits bool) {
	fits = parent.fitsRooms(machine, item, n.rooms)
	for r, adds := range parent.terms(machine, item) {
		n.rooms[r] -= adds
	}
	return fits
}

// maxCountRows keeps the closed machines' knapsack quick.
const maxCountRows = 16

// countRows turns the hard limits on the number of machines in use into rows over the closed ones.
func (n *Node) countRows(m *model.Model) (rows []knapsack.Side) {
	for _, l := range m.Rules.Limits {
		for g := 0; l.InUse && l.Penalty == 0 && len(l.Jobs) == m.Jobs && g < len(l.Most) && len(rows) < maxCountRows; g++ {
			row, machines := knapsack.Side{Weight: make([]int64, len(n.Jobs)-n.FirstOpening)}, int64(0)
			for i := range n.Machines() {
				if int(l.Group[i]) != g {
					continue
				}
				if machines++; n.Bins[i].Closable {
					row.Weight[int(n.Bins[i].opening())-n.FirstOpening] = 1
				}
			}
			row.Least, row.Most = max(0, machines-l.Most[g]), max(0, machines-l.Least[g])
			rows = append(rows, row)
		}
	}
	return rows
}
