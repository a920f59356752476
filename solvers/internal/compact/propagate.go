package compact

import (
	"math"

	"github.com/gapsweep/gapsweep/solvers/internal/work"
)

// maxPasses ends a propagation that creeps, as one on large counts can.
const maxPasses = 6

// propagate narrows the box to what each row allows by itself, in integers. It reports whether a solution may be left.
func (l *lp) propagate() (possible bool) {
	for c, lower := range l.lower {
		if lower > l.upper[c] {
			return false
		}
	}
	for pass, changed := 0, true; changed && pass < maxPasses; pass++ {
		changed = false
		for r := range l.rows {
			narrowed, possible := l.narrow(&l.rows[r])
			if !possible {
				return false
			}
			changed = changed || narrowed
		}
	}
	return true
}

// slack returns how far the row's sum can rise from its least in the box, and fall from its most,
// and the most that one column can change it. A slack that is unlimited or too large to sum is noMost.
func (l *lp) slack(r *row) (rise, fall, reach int64) {
	var lowest, highest int64
	var size float64
	for _, t := range r.terms {
		low, high := t.coefficient*l.lower[t.column], t.coefficient*l.upper[t.column]
		lowest, highest, reach = lowest+min(low, high), highest+max(low, high), max(reach, high-low, low-high)
		size += math.Abs(float64(high))
	}
	l.work += work.Items(len(r.terms))
	rise, fall = noMost, noMost
	if r.most != noMost && size < 0x1p61 {
		rise = r.most - lowest
	}
	if r.least != noLeast && size < 0x1p61 {
		fall = highest - r.least
	}
	return rise, fall, reach
}

// breaks reports whether no point of the box meets the row.
func (l *lp) breaks(r row) bool {
	rise, fall, _ := l.slack(&r)
	return min(rise, fall) < 0
}

func (l *lp) narrow(r *row) (narrowed, possible bool) {
	rise, fall, reach := l.slack(r)
	if least := min(rise, fall); least < 0 || least >= reach {
		return false, least >= 0
	}
	for _, t := range r.terms {
		c, up, down, size := t.column, rise, fall, t.coefficient
		if size < 0 {
			up, down, size = fall, rise, -size
		}
		lower, upper := l.lower[c], l.upper[c]
		if span := size * (upper - lower); span > min(up, down) {
			l.lower[c], l.upper[c] = upper-min(span, down)/size, lower+min(span, up)/size
			if l.lower[c] > l.upper[c] {
				return true, false
			}
		}
	}
	return true, true
}
