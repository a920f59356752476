package knapsack

import (
	"math"

	"github.com/gapsweep/gapsweep/solvers/internal/work"
)

// dualSimplex finds the dual prices of a linear program with few rows,
//
//	maximize v·x  subject to  a_r·x + slack_r = most_r,  0 ≤ slack_r ≤ span_r,  0 ≤ x ≤ 1,
//
// on a dense tableau. Each pivot passes as many breakpoints as it can, so that it takes
// about two pivots a row. A call into CLP would cost more than the whole solve, and nothing
// here needs to be accurate: any prices give a valid surrogate row.
type dualSimplex struct {
	items   int
	tableau [][]float64
	basic   []int // each row's basic variable
	// These are indexed by variable: the items, and then the slacks.
	x, upper, reduced []float64
	direction         []float64 // in which it can move: 1, −1, or 0 if it is basic
	breakpoints       []breakpoint
	valueSize         float64 // the sum of the values' sizes
	work              work.Units
}

// A breakpoint is the dual step at which a variable changes its bound, with the part of
// the row's violation that the change mends.
type breakpoint struct {
	step, mends float64
	variable    int
}

// simplexTolerance is the violation or pivot that counts as 0, in rows scaled to about 1.
const simplexTolerance = 1e-9

// start takes the items of positive value, which is optimal while there are no rows.
func (s *dualSimplex) start(candidates []candidate, maxRows int) {
	s.items, s.tableau, s.basic, s.valueSize = len(candidates), s.tableau[:0], s.basic[:0], 0
	size := s.items + maxRows
	s.x, s.upper = resized(s.x, size), resized(s.upper, size)
	s.reduced, s.direction = resized(s.reduced, size), resized(s.direction, size)
	for k := range candidates {
		value := float64(candidates[k].value)
		s.x[k] = float64(oneIf(value > 0))
		s.upper[k], s.reduced[k], s.direction[k] = 1, value, 1-2*s.x[k]
		s.valueSize += math.Abs(value)
	}
}

// draftRow returns a row of zeros, for addRow to take once the items' entries are filled.
func (s *dualSimplex) draftRow() []float64 {
	count := len(s.tableau)
	if count == cap(s.tableau) {
		s.tableau = append(s.tableau, nil)
	}
	s.tableau = s.tableau[:count+1]
	s.tableau[count] = resized(s.tableau[count], len(s.x))
	clear(s.tableau[count])
	return s.tableau[count]
}

// addRow makes the drafted row's slack basic, which keeps the prices dual feasible.
func (s *dualSimplex) addRow(most, span float64) {
	row, slack := s.tableau[len(s.basic)], s.items+len(s.basic)
	for k, entry := range row[:s.items] {
		most -= float64(entry * s.x[k])
	}
	row[slack], s.x[slack], s.upper[slack], s.reduced[slack], s.direction[slack] = 1, most, span, 0, 0
	for r, variable := range s.basic {
		s.subtract(row, row[variable], s.tableau[r])
	}
	s.basic = append(s.basic, slack)
}

// price returns a row's dual price: positive if its most binds, negative if its least does.
func (s *dualSimplex) price(row int) float64 { return -s.reduced[s.items+row] }

// solve reports whether it reached an optimum.
func (s *dualSimplex) solve() bool {
	for range 8 + len(s.basic)*(4+len(s.basic)) { // well over the usual number of pivots, which ends any cycle
		row, violation := s.worstRow()
		if row < 0 {
			return true
		}
		feasible := s.pivot(row, violation)
		if !feasible {
			return false
		}
	}
	return false
}

// worstRow finds the basic variable that is furthest above (+) or below (−) its limits.
func (s *dualSimplex) worstRow() (row int, violation float64) {
	row, violation = -1, simplexTolerance
	for r, variable := range s.basic {
		x := s.x[variable]
		if excess := x - min(max(x, 0), s.upper[variable]); math.Abs(excess) > math.Abs(violation) {
			row, violation = r, excess
		}
	}
	return row, violation
}

// pivot takes a row's basic variable to its limit. If no move can do that the program is
// infeasible, and it follows the dual ray until the dual value is below any packing's.
func (s *dualSimplex) pivot(r int, violation float64) bool {
	row, sign := s.tableau[r][:s.items+len(s.basic)], math.Copysign(1, violation)
	points := s.breakpoints[:0]
	for k, entry := range row {
		if rate := sign * entry * s.direction[k]; rate > simplexTolerance {
			points = append(points, breakpoint{math.Abs(s.reduced[k]) / rate, rate * s.upper[k], k})
		}
	}
	s.breakpoints = points
	s.work += work.Items(len(row) + 4*len(points))
	passed, left := passBreakpoints(points, math.Abs(violation))
	if passed == len(points) {
		var furthest float64
		for _, point := range points {
			furthest = max(furthest, point.step)
		}
		s.subtract(s.reduced, sign*(furthest+4*(s.valueSize+1)/left), row)
		return false
	}
	for _, point := range points[:passed] {
		k := point.variable
		s.move(k, s.direction[k]*s.upper[k])
		s.direction[k] = -s.direction[k]
	}
	entering := points[passed].variable
	s.move(entering, sign*left/row[entering])
	s.direction[s.basic[r]], s.direction[entering], s.basic[r] = -sign, 0, entering
	inverse := 1 / row[entering]
	for k := range row {
		row[k] *= inverse
	}
	for other, target := range s.tableau {
		if other != r {
			s.subtract(target, target[entering], row)
		}
	}
	s.subtract(s.reduced, s.reduced[entering], row)
	return true
}

// move changes a nonbasic variable, and the basic ones with it.
func (s *dualSimplex) move(variable int, change float64) {
	s.x[variable] += change
	for r, basic := range s.basic {
		s.x[basic] -= float64(change * s.tableau[r][variable])
	}
}

func (s *dualSimplex) subtract(target []float64, factor float64, row []float64) {
	if factor == 0 {
		return
	}
	row = row[:s.items+len(s.basic)]
	target = target[:len(row)]
	for k, entry := range row {
		target[k] -= float64(factor * entry)
	}
	s.work += work.Items(len(row)) / 2
}

// passBreakpoints moves to the front the earliest breakpoints that together mend less than
// the violation, and the next one after them. It returns their number and the violation
// that is left, by selection in linear expected time.
func passBreakpoints(points []breakpoint, violation float64) (passed int, left float64) {
	for end := len(points); passed < end; {
		middle := (passed + end) / 2
		points[middle], points[end-1] = points[end-1], points[middle]
		pivot, split, mended := points[end-1], passed, 0.0
		for k := passed; k < end-1; k++ {
			// Equal steps go to each side in turn, or many of them would take quadratic time.
			if points[k].step < pivot.step || (points[k].step == pivot.step && k%2 == 0) {
				mended += points[k].mends
				points[k], points[split] = points[split], points[k]
				split++
			}
		}
		points[split], points[end-1] = points[end-1], points[split]
		switch {
		case mended >= violation:
			end = split
		case mended+pivot.mends >= violation-simplexTolerance:
			return split, violation - mended
		default:
			passed, violation = split+1, violation-mended-pivot.mends
		}
	}
	return passed, violation
}
