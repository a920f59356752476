package lagrange

import (
	"math"
	"math/bits"
	"slices"

	"github.com/gapsweep/gapsweep/solvers/internal/work"
)

// ranking scores each packing p of a bin by cost_p − Σ_{j∈p} u_j, less that of the bin's first.
// A bin's packings are mostly alike, so it looks only at the items in which they differ. It
// lays those out once for all the sweeps of a master problem, in which only the prices change.
type ranking struct {
	bins   []rankedBin
	panels []panel
	scores []float64
}

// A rankedBin is a range of the panels, and the work of scoring it once.
type rankedBin struct {
	from, to int
	work     work.Units
}

// A panel holds, for one word of a block of packings, where each differs from the first.
type panel struct {
	differences      [lanes]uint64
	contested, first uint64
	packing, item    int // the first of each
}

func (r *ranking) prepare(bins []Bin) {
	r.bins, r.panels = r.bins[:0], r.panels[:0]
	for i := range bins {
		bundle := &bins[i].Bundle
		count, from, seen := len(bundle.Shares), len(r.panels), 0
		for at := 0; at < count && count > 1; at += lanes {
			seen += r.addPanels(bundle, at, min(at+lanes, count))
		}
		r.bins = append(r.bins, rankedBin{from, len(r.panels), work.Items(seen + (2+bundle.words)*count)})
	}
}

// addPanels lays out a block of packings, and returns the number of items that they contest.
func (r *ranking) addPanels(bundle *Bundle, from, to int) (seen int) {
	sets, words, count := bundle.sets[from*bundle.words:to*bundle.words], bundle.words, len(r.panels)
	panels := slices.Grow(r.panels, words)[:count+words]
	for w, first := range bundle.set(0) {
		// The lanes past the block's end keep old words, and their scores are never read.
		p := &panels[count]
		var contested uint64
		for lane, k := 0, w; k < len(sets); lane, k = lane+1, k+words {
			difference := sets[k] ^ first
			p.differences[lane%lanes] = difference
			contested |= difference
		}
		p.contested, p.first, p.packing, p.item = contested, first, from, w*64
		count += int(oneIf(contested != 0))
		seen += bits.OnesCount64(contested)
	}
	r.panels = panels[:count]
	return seen
}

// extremes returns the packing of least score, that of most among those with a share, and their difference.
func (r *ranking) extremes(machine int, bundle *Bundle, jobs []int32, prices []float64) (best, worst int, gain float64) {
	shares, costs := bundle.Shares, bundle.costs
	r.scores = resized(r.scores, len(shares)+lanes)
	scores := r.scores[:len(shares)]
	for p, cost := range costs[:len(scores)] {
		scores[p] = float64(cost - costs[0])
	}
	for k := r.bins[machine].from; k < r.bins[machine].to; k++ {
		p := &r.panels[k]
		charge((*[lanes]float64)(r.scores[p.packing:]), &p.differences, p.contested, p.first, jobs[p.item:], prices)
	}
	lowest, highest := math.Inf(1), math.Inf(-1)
	for p, score := range scores {
		if score < lowest {
			best, lowest = p, score
		}
		if score > highest && shares[p] > 0 {
			worst, highest = p, score
		}
	}
	return best, worst, highest - lowest
}
