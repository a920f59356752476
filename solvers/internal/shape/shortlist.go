package shape

import (
	"math"
	"slices"

	"github.com/gapsweep/gapsweep/solvers/internal/model"
)

// A pairFilter says which pairs a flow has arcs for.
type pairFilter struct {
	heaviest []int64 // by machine
	dearest  []int64 // by job, or nil for no limit
	// narrowed says that the weights or the places rule out some solutions, so that the flow proves nothing.
	narrowed bool
}

func (f *pairFilter) admits(machine int, row *model.Row, k int) bool {
	return (f.dearest == nil || row.Cost[k] <= f.dearest[row.Job[k]]) && row.Weight[k] <= f.heaviest[machine]
}

// shortlisted is about twice the worst rank that an optimum gives a job, among a thousand machines with unrelated costs.
const shortlisted = 24

// shortlist returns for each job the cost within which it has that many pairs.
func shortlist(m *model.Model) (dearest []int64) {
	dearest = slices.Repeat([]int64{math.MaxInt64}, m.Jobs)
	cheapest := slices.Repeat([]int64{math.MaxInt64}, m.Jobs*shortlisted) // by job, in increasing order
	for _, row := range m.Rows {
		for k, j := range row.Job {
			cost := row.Cost[k]
			if cost >= dearest[j] {
				continue
			}
			list, place := cheapest[int(j)*shortlisted:][:shortlisted], shortlisted-1
			for ; place > 0 && list[place-1] > cost; place-- {
				list[place] = list[place-1]
			}
			list[place] = cost
			dearest[j] = list[shortlisted-1]
		}
	}
	return dearest
}

// missesAPair reports whether some job would pay less, at the solved flow's prices, on a pair that
// is not on its shortlist. If none would, the flow is optimal with those pairs too.
func (f *flowing) missesAPair() bool {
	paid := make([]int64, f.model.Jobs)
	for k, payment := range f.solver.DearestPayments()[:len(f.copies)] {
		for _, j := range f.copies[k] {
			paid[j] = payment
		}
	}
	for i, row := range f.model.Rows {
		price := f.solver.Price(i)
		for k, j := range row.Job {
			if row.Cost[k]+price < paid[j] && row.Cost[k] > f.dearest[j] && row.Weight[k] <= f.heaviest[i] && f.solver.Most[i] > 0 {
				return true
			}
		}
	}
	return false
}
