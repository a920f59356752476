package patterns

import (
	"cmp"
	"math"
	"slices"
)

// dive fixes the patterns that the LP likes best, and solves it again, until none is left to fix (Sadykov and others 2019).
func (s *brancher) dive(n *node, r relaxed) {
	for open := true; open && n.bound < s.Cutoff(); open = open && !s.round(n, r) {
		shares := slices.DeleteFunc(slices.Clone(r.shares), func(s share) bool {
			return !slices.ContainsFunc(s.pattern, func(e entry) bool { return n.take[e.kind].most > 0 })
		})
		if len(shares) == 0 {
			return
		}
		s.random.Shuffle(len(shares), func(a, b int) { shares[a], shares[b] = shares[b], shares[a] })
		slices.SortStableFunc(shares, func(a, b share) int { return cmp.Compare(b.value, a.value) })
		n = n.clone()
		n.fix(s.problem, shares[0].column)
		s.fixMore(n, shares)
		r, open = s.relax(n)
	}
}

// fixMore fixes the whole parts of the shares, after the first has been fixed once.
func (s *brancher) fixMore(n *node, shares []share) {
	const sharesPerRounding = 32 // far from the end, a few can be rounded up at once
	budget := len(shares) / sharesPerRounding
	for k, used := range shares {
		times := int(math.Floor(used.value + noise))
		if k == 0 {
			times--
		} else if times == 0 && budget > 0 && used.value > 0.5 {
			times, budget = 1, budget-1
		}
		for ; times > 0 && s.master.suits(n, used.column); times-- {
			n.fix(s.problem, used.column)
		}
	}
}

// round offers the solution that the LP's amounts to, and reports whether there is one. A
// single machine's mean pattern need only be whole: its limits are linear, so it keeps them.
func (s *brancher) round(n *node, r relaxed) bool {
	uses := slices.Clone(n.fixed)
	for _, share := range r.shares {
		if n.groups[share.group].open.most > 1 {
			if fractional(share.value) {
				return false
			}
			uses = append(uses, slices.Repeat([]use{share.use}, int(math.Round(share.value)))...)
		}
	}
	means := make([][]entry, len(n.groups))
	for _, a := range amounts(n, r) {
		if a.group == none || n.groups[a.group].open.most > 1 || (a.kind == none && !s.countsOpen(n, a.group)) {
			continue
		}
		if fractional(a.value) {
			return false
		}
		if a.kind != none {
			means[a.group] = append(means[a.group], entry{a.kind, int32(math.Round(a.value))})
		}
	}
	for g, mean := range means {
		if mean != nil {
			uses = append(uses, use{n.groups[g].machineType, mean})
		}
	}
	return s.offer(uses)
}

func (s *brancher) offer(uses []use) (feasible bool) {
	assignment := s.assignment(uses)
	cost, feasible := s.model.Evaluate(assignment)
	if feasible {
		s.recorder.Offer(assignment, cost)
	}
	return feasible
}

func fractional(value float64) bool { return math.Abs(value-math.Round(value)) > 10*noise }
