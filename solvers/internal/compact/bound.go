package compact

import (
	"context"
	"errors"
	"math"
	"slices"

	"github.com/gapsweep/gapsweep/solvers/internal/clp"
	"github.com/gapsweep/gapsweep/solvers/internal/model"
	"github.com/gapsweep/gapsweep/solvers/internal/work"
)

// A dual is what some prices π of the rows prove, whatever CLP's errors.
// With the reduced costs d = c − πA, no solution within the box costs less than
//
//	Σ_r π_r × (least_r if π_r > 0, else most_r) + Σ_c d_c × (lower_c if d_c > 0, else upper_c).
//
// The value is that sum, less more than its worst rounding error: a sum of n terms is off by less than
// n × 2⁻⁵² times the sum of their sizes. That margin covers any solution's reduced costs too.
type dual struct {
	value   float64
	reduced []float64
}

// limit returns the side of the row that a price refers to, or nil if it has no such side.
func (r *row) limit(price float64) *int64 {
	switch {
	case price > 0 && r.least != noLeast:
		return &r.least
	case price < 0 && r.most != noMost:
		return &r.most
	}
	return nil
}

// evaluate sets the dual from CLP's prices, with costs multiplied by costFactor. With a factor
// of 0, a positive value proves that the box holds no solution.
func (l *lp) evaluate(prices []float64, costFactor float64) float64 {
	d := &l.dual
	d.value, d.reduced = 0, d.reduced[:0]
	var magnitude float64
	for c, column := range l.columns {
		d.reduced = append(d.reduced, costFactor*float64(column.cost))
		magnitude += float64(d.reduced[c] * float64(l.upper[c]))
	}
	for r, price := range prices {
		price *= l.costUnit / l.loaded[r].unit
		limit := l.loaded[r].limit(price)
		if limit == nil {
			continue
		}
		size := math.Abs(float64(*limit))
		for _, t := range l.loaded[r].terms {
			d.reduced[t.column] -= float64(price * float64(t.coefficient))
			size += math.Abs(float64(t.coefficient) * float64(l.upper[t.column]))
		}
		d.value, magnitude = d.value+float64(price*float64(*limit)), magnitude+float64(math.Abs(price)*size)
	}
	for c, reduced := range d.reduced {
		d.value += min(reduced*float64(l.lower[c]), reduced*float64(l.upper[c]))
	}
	const termsOfAnEntry = 8 // its conversions and products, with room to spare
	d.value -= float64(magnitude * float64(2*len(prices)+len(l.columns)+termsOfAnEntry) * 0x1p-52)
	if math.IsNaN(d.value) {
		d.value = math.Inf(-1)
	}
	l.work += work.Items(l.entries + 2*len(l.columns))
	return d.value
}

// refuted reports whether CLP's ray, or else its last prices, prove that the box holds no solution.
func (l *lp) refuted() bool {
	return l.evaluate(l.simplex.Ray(), 0) > 0 || l.evaluate(l.simplex.Prices(), 0) > 0
}

// fix narrows the box that the dual was summed over to the solutions that cost at most so much.
// Each unit that a column is off its side of the box costs its reduced cost.
func (d *dual) fix(b box, most int64) {
	slack := max(0, float64(most)-d.value) * (1 + 0x1p-40)
	for c, reduced := range d.reduced {
		switch steps := slack / math.Abs(reduced); {
		case !(steps < float64(b.upper[c]-b.lower[c])):
		case reduced > 0:
			b.upper[c] = b.lower[c] + int64(steps)
		default:
			b.lower[c] = b.upper[c] - int64(steps)
		}
	}
}

// Relax solves the linear relaxation, job by job and with nothing added, and gives the recorder its
// bound. It returns the model's prices. If there is no solution the error is clp.ErrInfeasible, and the
// recorder has the proof, unless the margin is too thin to give one.
func Relax(ctx context.Context, m *model.Model, recorder *model.Recorder) (prices []float64, err error) {
	kinds := make([][]int32, m.Jobs)
	for j := range kinds {
		kinds[j] = []int32{int32(j)}
	}
	p := newProgram(ctx, m, kinds, false)
	p.addColumn(0, 0, implied) // CLP needs one
	l, err := newLP(ctx, p)
	if err != nil {
		return nil, err
	}
	defer l.simplex.Close()
	l.simplex.EnableScaling()
	for added := true; added && err == nil; {
		if err = l.solve(ctx, func() bool { return false }); err == nil {
			prices = l.prices()
			// The next float down makes up for the rounding of this sum.
			bound := math.Nextafter(l.evaluate(l.simplex.Prices(), 1)+float64(p.constant), math.Inf(-1))
			recorder.RaiseBound(model.Snap(bound))
			added, err = l.separate()
		}
	}
	if errors.Is(err, clp.ErrInfeasible) && (l.refuted() || slices.ContainsFunc(p.rows, l.breaks)) {
		recorder.ProveInfeasible()
	}
	return prices, err
}
