package patterns

import (
	"cmp"
	"math"
	"slices"

	"github.com/gapsweep/gapsweep/solvers/internal/work"
)

// A dive fixes the patterns that the LP likes best, and solves it again, until none is left
// to fix. From a dead end it backs up, and may pass over so many favorites on one path:
// limited discrepancy search, with those patterns tabu (Sadykov and others 2019).
type dive struct {
	*Search
	until work.Units
	tabu  []*column
}

func (d *dive) enter(n *node, discrepancies int) {
	r, open := d.relax(n)
	open = open && !d.round(n, r)
	if open {
		d.descend(n, r, discrepancies)
	}
}

func (d *dive) descend(n *node, r relaxed, discrepancies int) {
	shares := slices.DeleteFunc(slices.Clone(r.shares), func(s share) bool {
		return slices.Contains(d.tabu, s.column) || !slices.ContainsFunc(s.pattern, func(e entry) bool { return n.take[e.kind].most > 0 })
	})
	d.random.Shuffle(len(shares), func(a, b int) { shares[a], shares[b] = shares[b], shares[a] })
	slices.SortStableFunc(shares, func(a, b share) int { return cmp.Compare(b.value, a.value) })
	marked := len(d.tabu)
	for tried := 0; tried <= discrepancies && tried < len(shares) && n.bound < d.Cutoff(); tried++ {
		if d.Pause() || (tried > 0 && d.Work() > d.until) {
			break
		}
		child := n.clone()
		child.fix(d.problem, shares[tried].column)
		if tried == 0 {
			d.fixMore(child, shares)
		}
		d.enter(child, discrepancies-tried)
		d.tabu = append(d.tabu, shares[tried].column)
	}
	d.tabu = d.tabu[:marked]
}

// fixMore fixes the whole parts of the shares, after the first has been fixed once.
func (d *dive) fixMore(n *node, shares []share) {
	const sharesPerRounding = 32 // far from the end, a few can be rounded up at once
	budget := len(shares) / sharesPerRounding
	for k, s := range shares {
		times := int(math.Floor(s.value + noise))
		if k == 0 {
			times--
		} else if times == 0 && budget > 0 && s.value > 0.5 {
			times, budget = 1, budget-1
		}
		for ; times > 0 && d.master.suits(n, s.column); times-- {
			n.fix(d.problem, s.column)
		}
	}
}

// round offers the solution that the LP's amounts to, and reports whether there is one. A
// single machine's mean pattern need only be whole: its limits are linear, so it keeps them.
func (s *Search) round(n *node, r relaxed) bool {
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

func (s *Search) offer(uses []use) (feasible bool) {
	assignment := s.assignment(uses)
	cost, feasible := s.model.Evaluate(assignment)
	if feasible {
		s.recorder.Offer(assignment, cost)
	}
	return feasible
}

func fractional(value float64) bool { return math.Abs(value-math.Round(value)) > 10*noise }
