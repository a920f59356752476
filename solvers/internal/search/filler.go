package search

import (
	"math"
	"slices"
)

// filler computes one machine's replies in belief propagation. If each job comes with
// its own odds, and a fill counts for less the more room it leaves, then the reply to a
// job is the worth of the fills with it over that of the fills without it. One pass
// forward and one back over a knapsack table of sums give all replies.
type filler struct {
	items []item
	// open indexes the items in doubt. The others count as surely in or surely out.
	open []int
	// Row k, at cell x, is the worth of x cells of room to the first k open items. Every
	// row has margin before it, which stays at floor.
	rows []float64
	// later is, for each cell of room, the chance that the later items leave just that.
	later []float64
}

type item struct {
	weight      int64
	odds, reply float64

	cells  int // the weight on the table's grid
	sureIn bool
}

const (
	// An item is in doubt unless its odds are beyond sureOdds, with and without its reply.
	sureOdds = 300.0
	maxReply = 1e9
	// maxCells limits a row. Where the room is larger, weights are rounded to a grid.
	maxCells = 1024
	margin   = maxCells + lanes
	stride   = margin + maxCells + 3*lanes
	// floor stands for an impossible fill. It keeps products clear of the subnormal
	// numbers, which are slow.
	floor = 1e-100
)

// answer sets each item's reply, and returns the work that it took.
func (f *filler) answer(capacity int64, idleBits float64) (work int64) {
	room, openWeight, heaviest := f.classify(capacity)
	// The table covers what the open items can leave of the room, give or take one item.
	base := max(0, room-openWeight-heaviest)
	grid := (room+heaviest-base)/maxCells + 1
	for k := range f.items {
		it := &f.items[k]
		if it.cells = int(it.weight); grid > 1 {
			it.cells = int((it.weight + grid/2) / grid)
		}
	}
	full := int((room - base) / grid)
	cells := roundUp(full + int(heaviest/grid) + 2)
	last := f.forward(cells, math.Exp2(-idleBits*float64(grid)))
	for k, open := 0, f.open; k < len(f.items); k++ {
		switch it := &f.items[k]; {
		case len(open) > 0 && open[0] == k:
			open = open[1:]
		case it.sureIn:
			it.setReply(last[margin+full] / last[margin+full+it.cells])
		default:
			it.setReply(last[margin+full-it.cells] / last[margin+full])
		}
	}
	f.backward(full)
	return int64(cells + len(f.open)*(2*workPerEdge+cells/4))
}

// classify finds the open items, and returns the room that the sure ones leave.
func (f *filler) classify(capacity int64) (room, openWeight, heaviest int64) {
	f.open, room = f.open[:0], capacity
	for k := range f.items {
		it := &f.items[k]
		heaviest = max(heaviest, it.weight)
		it.sureIn = it.odds > sureOdds && it.odds*it.reply > sureOdds && it.weight <= room
		if it.sureIn {
			room -= it.weight
		} else if it.odds > 1/sureOdds || it.odds*it.reply > 1/sureOdds {
			f.open, openWeight = append(f.open, k), openWeight+it.weight
		}
	}
	return room, openWeight, heaviest
}

func (it *item) setReply(reply float64) {
	switch {
	case reply > maxReply:
		it.reply = maxReply
	case reply < 1/maxReply:
		it.reply = 1 / maxReply
	default:
		it.reply = reply
	}
}

func (it *item) chances() (out, in float64) {
	out = 1 / (1 + it.odds)
	return out, it.odds * out
}

func (f *filler) row(k int) []float64 { return f.rows[k*stride : (k+1)*stride] }

// forward fills the rows and returns the last. Each idle cell multiplies a fill's worth by decay.
func (f *filler) forward(cells int, decay float64) []float64 {
	if need := (len(f.open) + 1) * stride; len(f.rows) < need {
		f.rows = slices.Repeat([]float64{floor}, 2*need)
	}
	row, worth := f.row(0), 1.0
	for x := margin; x < margin+cells; x++ {
		if row[x] = floor; worth > floor {
			row[x], worth = worth, worth*decay
		}
	}
	for k, index := range f.open {
		it, next := &f.items[index], f.row(k+1)
		out, in := it.chances()
		blend(next[margin:margin+cells], row[margin:], row[margin-it.cells:], out, in)
		row = next
	}
	return row
}

// backward replies to the open items, from the last to the first.
func (f *filler) backward(full int) {
	if f.later == nil {
		f.later = slices.Repeat([]float64{floor}, stride)
	}
	cells := roundUp(full + 1)
	f.later[full] = 1
	for k, index := range slices.Backward(f.open) {
		it := &f.items[index]
		out, in := it.chances()
		without, with := blendAndWeigh(f.later[:cells], f.later[it.cells:], f.row(k)[margin:], out, in)
		it.setReply(with / without)
	}
	copy(f.later[:cells], f.rows[:margin])
}

func roundUp(cells int) int { return (cells + lanes - 1) / lanes * lanes }
