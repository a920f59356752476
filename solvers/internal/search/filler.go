package search

import (
	"math"
	"slices"

	"github.com/gapsweep/gapsweep/solvers/internal/work"
)

// filler computes the messages of a knapsack row in belief propagation. Each job k comes with
// its cavity odds o_k of being here, and a set S of jobs is worth
//
//	W(S) = Π_{k∈S} o_k × 2^(−idleBits × (capacity − weight of S)),  or 0 if it does not fit.
//
// The message to job j is Σ_{S∋j} W(S)/o_j over Σ_{S∌j} W(S). One pass forward and one back
// over a knapsack table of sums give all the messages.
type filler struct {
	items []item
	// open indexes the items uncertain. The others count as surely in or surely out.
	open []int
	// Row k, at cell x, is the worth of x cells of room to the first k open items. Every
	// row has margin before it, which stays at floor.
	rows []float64
	// later is, for each cell of room, the chance that the later items leave just that.
	later []float64
}

type item struct {
	weight        int64
	odds, message float64

	cells  int // the weight on the table's grid
	sureIn bool
}

const (
	// An item is uncertain unless its odds are beyond sureOdds, with and without its message.
	// Leaving it out of the table then changes the other messages by about 1/sureOdds.
	sureOdds = 300.0
	// maxMessage lets a job that fits nowhere still rank its machines by their priors.
	maxMessage = 1e9
	// maxCells keeps a few rows in the first-level cache. Where the room is larger, weights
	// are rounded to a grid.
	maxCells = 1024
	// The margin lets a kernel read one weight before a row, and the lanes after it cover
	// the rounding up of its length.
	margin    = maxCells + lanes
	rowLength = margin + maxCells + 3*lanes
	// floor stands for an impossible fill. It keeps products clear of the subnormal
	// numbers, which are slow.
	floor = 1e-100
)

// A grid lays the table over the room: cell x stands for base + x × step units of it.
type grid struct {
	base, step int64
	// full is the cell of the room that the sure items leave.
	full, cells int
}

// answer sets each item's message, and returns the work that it took. The price of a unit and the
// machine's opening cost are in bits, which is over the temperature.
func (f *filler) answer(capacity int64, idleBits, openingBits float64) (spent work.Units) {
	g := f.layOut(capacity)
	if need := (len(f.open) + 1) * rowLength; len(f.rows) < need {
		f.rows = slices.Repeat([]float64{floor}, 2*need)
	}
	first, decay, worth := f.row(0)[margin:margin+g.cells], math.Exp2(-idleBits*float64(g.step)), 1.0
	for x := range first {
		first[x], worth = worth, max(floor, worth*decay)
	}
	closed := f.closedWorth(openingBits, float64(idleBits*float64(capacity-g.base)))
	last, full := f.forward(g.cells), margin+g.full
	for k, open := 0, f.open; k < len(f.items); k++ {
		switch it := &f.items[k]; {
		case len(open) > 0 && open[0] == k:
			open = open[1:]
		case it.sureIn:
			it.message = clampMessage(last[full] / (last[full+it.cells] + closed.without(it)))
		default:
			it.message = clampMessage(last[full-it.cells] / (last[full] + closed.without(it)))
		}
	}
	f.backward(g.full, closed)
	// A vector kernel does four cells in about a unit, and each open item has two passes.
	return work.Units(g.cells + len(f.open)*(2*workPerEdge+g.cells/4))
}

// layOut finds the open items, and the grid. The table covers what those can leave of the
// room, give or take one item, so that an item that is sure can be answered too.
func (f *filler) layOut(capacity int64) grid {
	f.open = f.open[:0]
	room, openWeight, heaviest := capacity, int64(0), int64(0)
	for k := range f.items {
		it := &f.items[k]
		heaviest = max(heaviest, it.weight)
		it.sureIn = it.odds > sureOdds && it.odds*it.message > sureOdds && it.weight <= room
		if it.sureIn {
			room -= it.weight
		} else if it.odds > 1/sureOdds || it.odds*it.message > 1/sureOdds {
			f.open, openWeight = append(f.open, k), openWeight+it.weight
		}
	}
	g := grid{base: max(0, room-openWeight-heaviest)}
	g.step = (room+heaviest-g.base)/maxCells + 1
	for k := range f.items {
		it := &f.items[k]
		if g.step > 1 {
			it.cells = int((it.weight + g.step/2) / g.step)
		} else {
			it.cells = int(it.weight) // which spares a division
		}
	}
	g.full = int((room - g.base) / g.step)
	g.cells = roundUp(g.full + int(heaviest/g.step) + 2)
	return g
}

// closedWorth is what the empty set, which saves the opening cost, is worth beyond its entry in the
// table, times the chance that no job comes.
type closedWorth float64

func (f *filler) closedWorth(openingBits, allIdleBits float64) closedWorth {
	worth := math.Exp2(min(openingBits-allIdleBits, -math.Log2(floor))) * (1 - math.Exp2(-openingBits))
	for k := 0; k < len(f.items) && worth > floor; k++ {
		worth /= 1 + f.items[k].odds
	}
	if worth <= floor {
		return 0
	}
	return closedWorth(worth)
}

// without returns the part that the empty set has in the worth of the sets without the item.
func (c closedWorth) without(it *item) float64 { return float64(float64(c) * (1 + it.odds)) }

func clampMessage(message float64) float64 {
	switch {
	case message > maxMessage:
		return maxMessage
	case message < 1/maxMessage:
		return 1 / maxMessage
	}
	return message
}

// chances turns odds into the two probabilities, which keeps the table's entries at most 1.
func (it *item) chances() (out, in float64) {
	out = 1 / (1 + it.odds)
	return out, it.odds * out
}

func (f *filler) row(k int) []float64 { return f.rows[k*rowLength : (k+1)*rowLength] }

// forward fills the rows from the first, by F_{k+1}(x) = out_k F_k(x) + in_k F_k(x − w_k),
// and returns the last.
func (f *filler) forward(cells int) []float64 {
	row := f.row(0)
	for k, index := range f.open {
		it, next := &f.items[index], f.row(k+1)
		out, in := it.chances()
		blend(next[margin:margin+cells], row[margin:], row[margin-it.cells:], out, in)
		row = next
	}
	return row
}

// backward answers the open items, from the last to the first. With L the chances in later,
// item k's message is Σ_x F_k(x) L(x + w_k) over Σ_x F_k(x) L(x). It leaves later at floor.
func (f *filler) backward(full int, closed closedWorth) {
	if f.later == nil {
		f.later = slices.Repeat([]float64{floor}, rowLength)
	}
	cells := roundUp(full + 1)
	f.later[full] = 1
	for k, index := range slices.Backward(f.open) {
		it := &f.items[index]
		out, in := it.chances()
		without, with := blendAndWeigh(f.later[:cells], f.later[it.cells:], f.row(k)[margin:], out, in)
		it.message = clampMessage(with / (without + closed.without(it)))
	}
	copy(f.later[:cells], f.rows[:margin])
}

func roundUp(cells int) int { return (cells + lanes - 1) / lanes * lanes }
