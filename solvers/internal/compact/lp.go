package compact

import (
	"context"
	"errors"

	"github.com/gapsweep/gapsweep/solvers/internal/clp"
	"github.com/gapsweep/gapsweep/solvers/internal/work"
)

// lp is a program's relaxation within a box, in one CLP model that stays warm from box to box.
type lp struct {
	*program
	box
	simplex  clp.Model
	costUnit float64
	loaded   []loadedRow
	lazy     []*row // not yet loaded
	entries  int
	limits   []clp.Range
	dual     dual
	work     work.Units
}

// A box confines each column.
type box struct{ lower, upper []int64 }

func (b *box) copyFrom(other box) {
	b.lower, b.upper = append(b.lower[:0], other.lower...), append(b.upper[:0], other.upper...)
}

type loadedRow struct {
	*row
	unit float64
}

// noise is the distance from a whole number, or from a row's limit, that is put down to CLP's tolerances.
const noise = 1e-6

// newLP returns an LP that must be closed, unless there is an error.
func newLP(ctx context.Context, p *program) (*lp, error) {
	const largestCost = 1 << 12
	if err := ctx.Err(); err != nil { // and the program is not whole
		return nil, err
	}
	simplex, err := clp.New(nil)
	if err != nil {
		return nil, err
	}
	l := &lp{program: p, simplex: simplex, costUnit: 1, box: box{lower: make([]int64, len(p.columns))}}
	for _, c := range p.columns {
		l.upper, l.costUnit = append(l.upper, c.upper), max(l.costUnit, clp.Unit(c.cost, largestCost))
	}
	var columns, rows clp.Batch
	for _, c := range p.columns {
		columns.Column(float64(c.cost)/l.costUnit, clp.Range{})
	}
	for r := 0; r < len(p.rows) && ctx.Err() == nil; r++ {
		if p.rows[r].lazy {
			l.lazy = append(l.lazy, &p.rows[r])
		} else {
			l.load(&p.rows[r], &rows)
		}
	}
	if err := errors.Join(ctx.Err(), simplex.Add(&columns), simplex.AddRows(&rows)); err != nil {
		simplex.Close()
		return nil, err
	}
	return l, nil
}

func (l *lp) load(r *row, batch *clp.Batch) {
	const largestEntry = 64
	unit, limits := 1.0, clp.Range{Lower: -clp.Infinity, Upper: clp.Infinity}
	for _, t := range r.terms {
		unit = max(unit, clp.Unit(max(t.coefficient, -t.coefficient), largestEntry))
	}
	if r.least != noLeast {
		limits.Lower = float64(r.least) / unit
	}
	if r.most != noMost {
		limits.Upper = float64(r.most) / unit
	}
	batch.Row(limits)
	for _, t := range r.terms {
		batch.Entry(int(t.column), float64(t.coefficient)/unit)
	}
	l.loaded, l.entries = append(l.loaded, loadedRow{r, unit}), l.entries+len(r.terms)
}

// Measured: what CLP spends to start a solve, and on each pivot.
const (
	workPerSolve, startWorkPerLine = 40_000, 100
	workPerPivot, pivotWorkPerLine = 2_000, 6
	entriesPerLine                 = 4
)

// solve finds the optimum within the box, over the loaded rows. It gives CLP a limited number of
// pivots at a time, and asks between them whether to stop.
func (l *lp) solve(ctx context.Context, stop func() bool) error {
	l.limits = l.limits[:0]
	for c, lower := range l.lower {
		l.limits = append(l.limits, clp.Range{Lower: float64(lower), Upper: float64(l.upper[c])})
	}
	if err := l.simplex.SetColumns(l.limits); err != nil {
		return err
	}
	lines := len(l.loaded) + len(l.columns) + l.entries/entriesPerLine
	for pivots := 500 + len(l.loaded); ; pivots *= 2 { // a solve that is resumed has lost some of what it knew
		l.simplex.LimitPivots(pivots)
		err := l.simplex.Dual(ctx)
		l.work += work.Units(workPerSolve + startWorkPerLine*lines + l.simplex.Pivots()*(workPerPivot+pivotWorkPerLine*lines))
		if !errors.Is(err, clp.ErrPivotLimit) || stop() {
			return err
		}
	}
}

// separate loads the lazy rows that the solution breaks, and reports whether there are any.
func (l *lp) separate() (added bool, err error) {
	values, kept := l.simplex.Solution(), l.lazy[:0]
	var batch clp.Batch
	for _, r := range l.lazy {
		var sum float64
		for _, t := range r.terms {
			sum += float64(float64(t.coefficient) * values[t.column])
		}
		if l.work += work.Items(len(r.terms)); sum > float64(r.most)+noise {
			l.load(r, &batch)
		} else {
			kept = append(kept, r)
		}
	}
	l.lazy = kept
	return batch.Len() > 0, l.simplex.AddRows(&batch)
}

// prices returns the duals of the last solve as the model's prices, in which a positive one presses down.
func (l *lp) prices() []float64 {
	prices := make([]float64, l.model.Prices())
	for r, dual := range l.simplex.Prices() {
		if loaded := l.loaded[r]; loaded.price != none && loaded.limit(dual) != nil {
			prices[loaded.price] -= dual * l.costUnit / loaded.unit
		}
	}
	return prices
}
