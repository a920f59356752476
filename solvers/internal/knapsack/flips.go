package knapsack

import (
	"cmp"
	"math"
	"slices"
)

// flips finds, in one enumeration, the best packing that reverses each core item's choice.
// A subtree matters only if it may improve that of an item that is reversed on its path or
// still undecided.
type flips struct {
	active bool
	packed []bool // by item: the choices to reverse
	// These are indexed like the core.
	taken []bool
	best  []int64 // no packing that reverses the item is worth more, of those seen so far
	least []int64 // the least of best, from each depth on
	path  []int   // the depths of the reversed choices
}

func (f *flips) start(r *ruledSearch) {
	if !f.active {
		return
	}
	f.taken, f.best, f.least, f.path = f.taken[:0], f.best[:0], f.least[:0], f.path[:0]
	for _, item := range r.core {
		f.taken = append(f.taken, f.holds(r.candidates[item.candidate]))
		f.best, f.least = append(f.best, r.floor), append(f.least, r.floor)
	}
	f.least = append(f.least, -noValue)
}

func (f *flips) holds(run candidate) bool { return slices.Contains(f.packed[run.from:run.to], true) }

func (f *flips) floor(depth int) int64 {
	floor := f.least[depth]
	for _, k := range f.path {
		floor = min(floor, f.best[k])
	}
	return floor
}

// raise notes a packing, or a whole subtree that may be worth so much.
func (f *flips) raise(depth int, value int64) {
	for _, k := range f.path {
		f.best[k] = max(f.best[k], value)
	}
	for k := len(f.best) - 1; k >= 0; k-- {
		if k >= depth {
			f.best[k] = max(f.best[k], value)
		}
		f.least[k] = min(f.least[k+1], f.best[k])
	}
}

// RuledPenalties is Penalties for the answer that SolveRuled just gave: how far below its Value
// any packing is that reverses an item's choice. taken marks the answer's items. No penalty
// is ever overstated, and one above limit is given as limit+1.
func (s *Solver) RuledPenalties(p *Problem, answer Answer, taken []bool, limit int64, hint *Hint, penalties []int64) {
	if p.isSoft() {
		s.softPenalties(answer, limit, hint, penalties)
		return
	}
	if answer.plain {
		s.Penalties(p.Values, p.Weights, p.Capacity, Packing{answer.Value, taken}, limit, hint, penalties)
		return
	}
	// An item that is no candidate does not fit, or loses more than limit and helps no row.
	for k := range penalties {
		penalties[k] = limit + 1
	}
	r := &s.ruled
	r.gather(p, -limit)
	r.fold()
	r.nodesLeft, r.floor, r.flips.active, r.flips.packed = cmp.Or(s.NodeLimit, MaxNodes), answer.Value-limit-1, true, taken
	r.search()
	for _, c := range r.candidates {
		r.writePenalties(c, r.linearBound(c), answer.Value, penalties)
	}
	for k, item := range r.core {
		c := r.candidates[item.candidate]
		r.writePenalties(c, min(r.linearBound(c), r.flips.best[k]), answer.Value, penalties)
	}
	s.work += r.takeWork()
}

// linearBound returns the most that a packing can be worth that reverses a candidate's choice.
func (r *ruledSearch) linearBound(c candidate) int64 {
	if r.flips.holds(c) != (c.surplus() > 0) {
		return wholeValue(r.ceiling)
	}
	return wholeValue(r.ceiling - math.Abs(c.surplus()))
}

// writePenalties derives each copy's penalty from the value of reversing the run's choice.
// One copy can stand in for another at the difference of their values.
func (r *ruledSearch) writePenalties(run candidate, reversed, value int64, penalties []int64) {
	with, without := min(reversed, value), value
	if r.flips.holds(run) {
		with, without = without, with
	}
	values := r.problem.Values
	for k := run.from; k < run.to; k++ {
		forced := with - run.value + values[k]
		if r.flips.packed[k] {
			forced = without
			for other := run.from; other < run.to; other++ {
				if other != k {
					forced = max(forced, with-run.value+values[other])
				}
			}
		}
		penalties[k] = value - max(forced, r.floor)
	}
}
