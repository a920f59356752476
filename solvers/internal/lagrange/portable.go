package lagrange

import (
	"slices"

	"github.com/gapsweep/gapsweep/shared/gap"
)

// Portable is a node as plain data, less all that another process finds in its own root of the model.
type Portable struct {
	// Homes has an entry for each of the root's jobs: its bin, gap.Unassigned, mustPlace or maySkip.
	Homes []int32
	// Prices are those of the open jobs, and then those of the priced rows.
	Prices []int64
	Bins   []portableBin
	Bound  int64

	ProximalStep float64
	// GateScale is the opening variables' step. Stored nodes have it under this name.
	GateScale float64
}

// These are the homes of open jobs.
const (
	mustPlace = gap.Unassigned - 1 - iota
	maySkip
)

type portableBin struct {
	// Whole stands for all of the root's items. Otherwise Gaps are the differences between the items' open jobs.
	Whole bool
	Gaps  []uint32
	// These are the packings that have a share.
	Shares []float32
	Sets   []uint64
}

// Export describes a node of the root's tree. The assignment holds the jobs placed on the way to it.
func (root *Node) Export(n *Node, assignment gap.Assignment) Portable {
	p := Portable{Prices: n.Prices, Bound: n.Bound, ProximalStep: n.proximalStep, GateScale: n.openingScale}
	open := 0
	for _, job := range root.Jobs {
		switch {
		case open == len(n.Jobs) || n.Jobs[open] != job:
			p.Homes = append(p.Homes, int32(assignment[job]))
		case n.MaySkip(open):
			p.Homes, open = append(p.Homes, maySkip), open+1
		default:
			p.Homes, open = append(p.Homes, mustPlace), open+1
		}
	}
	for i := range n.Bins {
		p.Bins = append(p.Bins, exportBin(&n.Bins[i], len(n.Bins[i].Job) == len(root.Bins[i].Job)))
	}
	return p
}

func exportBin(bin *Bin, whole bool) portableBin {
	to := portableBin{Whole: whole}
	for k, before := 0, int32(0); !whole && k < len(bin.Job); k++ {
		to.Gaps, before = append(to.Gaps, uint32(bin.Job[k]-before)), bin.Job[k]
	}
	for packing, share := range bin.Bundle.Shares {
		if share > 0 {
			to.Shares, to.Sets = append(to.Shares, float32(share)), append(to.Sets, bin.Bundle.set(packing)...)
		}
	}
	return to
}

// Import gives the root the prices, the bundles and the bound of an exported node, and fills in
// the choices with which Narrow makes that node of it.
func (root *Node) Import(p Portable, choices *Choices) {
	root.Bound, root.proximalStep, root.openingScale = p.Bound, p.ProximalStep, p.GateScale
	var open []int32
	choices.Skip = slices.Repeat([]int64{RuledOut}, len(root.Jobs))
	for j, home := range p.Homes {
		if home == mustPlace || home == maySkip {
			root.Prices[j], open = p.Prices[len(open)], append(open, int32(j))
		}
		if home == gap.Unassigned || home == maySkip {
			choices.Skip[j] = 0
		}
	}
	copy(root.Prices[len(root.Jobs):], p.Prices[len(open):])
	choices.Item = make([][]int64, len(root.Bins))
	for i := range root.Bins {
		bin := &root.Bins[i]
		items := p.Bins[i].itemsIn(bin, open)
		choices.Item[i] = slices.Repeat([]int64{RuledOut}, len(bin.Job))
		for _, k := range items {
			choices.Item[i][k] = 0
		}
		for k, j := range bin.Job {
			if int(p.Homes[j]) == i {
				choices.Item[i][k] = 0
			}
		}
		p.Bins[i].fillBundle(bin, items, bin.Closable && int(p.Homes[bin.opening()]) == i)
	}
}

// itemsIn returns the items' numbers in the root's bin, given the open jobs' numbers in the root.
func (from portableBin) itemsIn(bin *Bin, open []int32) (items []int) {
	for k := 0; from.Whole && k < len(bin.Job); k++ {
		items = append(items, k)
	}
	job := uint32(0)
	for _, step := range from.Gaps {
		job += step
		k, _ := slices.BinarySearch(bin.Job, open[job])
		items = append(items, k)
	}
	return items
}

// fillBundle adds the opening variable of a machine that has been opened, or Narrow would drop its packings.
func (from portableBin) fillBundle(bin *Bin, items []int, opened bool) {
	bin.Bundle.reset(len(bin.Job))
	words := len(items)/64 + 1
	for packing, share := range from.Shares {
		set, cost := bin.Bundle.draft(), int64(0)
		for k := range members(from.Sets[packing*words : (packing+1)*words]) {
			include(set, items[k])
			cost += bin.Cost[items[k]]
		}
		if opened {
			include(set, len(bin.Job)-1)
		}
		bin.Bundle.commit(float64(share), cost) // Narrow sums the cost anew
	}
}
