package patterns

import (
	"cmp"
	"math"
	"slices"
)

// An amount is a quantity's value in the LP. For a group and a kind, it is the sum over the group's machines.
type amount struct {
	quantity
	value float64
}

// amounts lists the quantities that are not 0, in order. It leaves out kinds that are all gone.
func amounts(n *node, r relaxed) (sums []amount) {
	var parts []amount
	for _, s := range r.shares {
		parts = append(parts, amount{quantity{s.group, none}, s.value})
		for _, e := range s.pattern {
			if n.take[e.kind].most > 0 {
				parts = append(parts, amount{quantity{s.group, e.kind}, s.value * float64(e.count)})
			}
		}
	}
	slices.SortFunc(parts, func(a, b amount) int { return cmp.Or(int(a.group-b.group), int(a.kind-b.kind)) })
	for k, placed := range r.placed {
		if placed > noise {
			sums = append(sums, amount{quantity{none, int32(k)}, placed})
		}
	}
	for _, part := range parts {
		if last := len(sums) - 1; last >= 0 && sums[last].quantity == part.quantity {
			sums[last].value += part.value
		} else {
			sums = append(sums, part)
		}
	}
	return sums
}

// countsOpen reports whether it matters how many of a group's machines are open.
func (p *problem) countsOpen(n *node, g int32) bool {
	return p.minimums || (p.types[n.groups[g].machineType].opening > 0 && !p.costs.MadeUp)
}

// splits returns the candidates of the first sort that has any: the machines open, the
// jobs placed, and last what a machine holds, which alike machines can most easily evade.
func (s *brancher) splits(n *node, r relaxed) (splits []split, onMachines bool) {
	var open, placed, held []split
	for _, a := range amounts(n, r) {
		whole, share := math.Modf(a.value)
		candidate := split{Variable: a.quantity, Count: int64(whole) + 1, Share: share}
		switch {
		case !fractional(a.value):
		case a.group == none:
			placed = append(placed, candidate)
		case a.kind == none:
			if s.countsOpen(n, a.group) {
				open = append(open, candidate)
			}
		case n.groups[a.group].open.most == 1:
			held = append(held, candidate)
		}
	}
	switch {
	case open != nil:
		return open, false
	case placed != nil:
		return placed, false
	case held == nil && len(s.kinds)+len(n.groups) < s.master.rows:
		return sharedSplits(n, r), true
	}
	return held, true
}

// sharedSplits lists the entries of patterns that groups of several machines use in part.
func sharedSplits(n *node, r relaxed) (splits []split) {
	for _, s := range r.shares {
		for _, e := range s.pattern {
			if n.groups[s.group].open.most > 1 && fractional(s.value) && n.take[e.kind].most > 0 {
				splits = append(splits, split{Variable: quantity{s.group, e.kind}, Count: int64(e.count), Share: s.value - math.Floor(s.value)})
			}
		}
	}
	return splits
}
