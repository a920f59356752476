package lagrange

import (
	"iter"
	"math/bits"
	"slices"
)

// Bundle is a weighted set of packings of one bin, each a bit set over the bin's items. Each
// packing is a cutting plane: the bin earns at least what that packing does, at any prices.
type Bundle struct {
	// Shares are the packings' weights. They sum to 1, unless there is no packing.
	Shares []float64
	costs  []int64
	idle   []int32 // rounds for which each packing has had no share
	sets   []uint64
	words  int
}

func (b *Bundle) reset(items int) {
	b.Shares, b.costs, b.idle, b.sets, b.words = b.Shares[:0], b.costs[:0], b.idle[:0], b.sets[:0], items/64+1
}

func (b *Bundle) set(packing int) []uint64 { return b.sets[packing*b.words : (packing+1)*b.words] }

// Items yields the items of a packing, in increasing order.
func (b *Bundle) Items(packing int) iter.Seq[int] { return members(b.set(packing)) }

// Holds reports whether a packing has an item.
func (b *Bundle) Holds(packing, item int) bool { return holds(b.set(packing), item) }

func members(set []uint64) iter.Seq[int] {
	return func(yield func(int) bool) {
		for w, word := range set {
			for ; word != 0; word &= word - 1 {
				if !yield(w*64 + bits.TrailingZeros64(word)) {
					return
				}
			}
		}
	}
}

func holds(set []uint64, item int) bool { return set[item>>6]>>(item&63)&1 != 0 }

func include(set []uint64, item int) { set[item>>6] |= 1 << (item & 63) }

// addPacking adds one to the bundle, with no share.
func (b *Bin) addPacking(items []int) {
	set := b.Bundle.draft()
	var cost int64
	for _, k := range items {
		cost += b.Cost[k]
		include(set, k)
	}
	penalties, _ := b.costOfSides(set)
	b.Bundle.commit(0, cost+penalties)
}

// draft returns an empty set, for commit to add once it is filled.
func (b *Bundle) draft() []uint64 {
	end := len(b.sets)
	b.sets = slices.Grow(b.sets, b.words)
	set := b.sets[end : end+b.words]
	clear(set)
	return set
}

// commit adds the drafted packing, or adds the share to its twin.
func (b *Bundle) commit(share float64, cost int64) {
	end := len(b.sets)
	set := b.sets[end : end+b.words]
	for p := range b.Shares {
		if b.costs[p] == cost && slices.Equal(b.set(p), set) {
			b.Shares[p] += share
			b.idle[p] = 0
			return
		}
	}
	b.Shares, b.costs, b.idle = append(b.Shares, share), append(b.costs, cost), append(b.idle, 0)
	b.sets = b.sets[:end+b.words]
}

// dropIdle forgets the packings that have long had no share.
func (b *Bundle) dropIdle(patience int32) {
	for p := len(b.Shares) - 1; p >= 0; p-- {
		b.idle[p]++
		if b.Shares[p] > 0 {
			b.idle[p] = 0
		} else if b.idle[p] > patience {
			last := len(b.Shares) - 1
			b.Shares[p], b.costs[p], b.idle[p] = b.Shares[last], b.costs[last], b.idle[last]
			copy(b.set(p), b.set(last))
			b.Shares, b.costs, b.idle, b.sets = b.Shares[:last], b.costs[:last], b.idle[:last], b.sets[:last*b.words]
		}
	}
}

// normalize makes the shares sum to 1 again.
func (b *Bundle) normalize() {
	var sum float64
	for _, share := range b.Shares {
		sum += share
	}
	for p := range b.Shares {
		if sum > 0 {
			b.Shares[p] /= sum
		} else {
			b.Shares[p] = 1 / float64(len(b.Shares))
		}
	}
}

// ItemShare returns the share with which an item is packed.
func (b *Bundle) ItemShare(item int) (share float64) {
	for p := range b.Shares {
		if holds(b.set(p), item) {
			share += b.Shares[p]
		}
	}
	return share
}

// ItemShares writes the share with which each of the bin's items is packed.
func (b *Bundle) ItemShares(shares []float64) {
	clear(shares)
	for p, share := range b.Shares {
		if share > 0 {
			for k := range b.Items(p) {
				shares[k] += share
			}
		}
	}
}
