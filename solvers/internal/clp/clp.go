// Package clp binds the simplex methods of COIN-OR's CLP, through its C interface.
// CLP aborts the process on a bad number or index, so everything is validated here.
//
// No other package of the solver needs cgo. In a build without it, Available is false and New fails.
package clp

import (
	"context"
	"errors"
	"math"
)

// Infinity is the limit of a row or column that has none.
const Infinity = math.MaxFloat64

// These say how a solve ended short of an optimum.
var (
	// ErrInfeasible says that CLP found, within its tolerances, no point that meets all limits.
	ErrInfeasible = errors.New("clp: the linear program is infeasible")
	// ErrPivotLimit says that the pivots of LimitPivots are spent. Another solve goes on from there.
	ErrPivotLimit = errors.New("clp: the limit on pivots is reached")
)

// Range limits a row or a column.
type Range struct{ Lower, Upper float64 }

// Model is a linear program to minimize, which CLP does not scale unless asked. It keeps its
// basis from one solve to the next, serves one goroutine, and must be closed.
type Model interface {
	// Add appends the batch's lines as columns, and AddRows as rows. Both empty the batch.
	Add(columns *Batch) error
	AddRows(rows *Batch) error
	// Delete removes columns, given in increasing order. The basis survives if none was in it.
	Delete(columns []int32) error
	// SetCosts, SetColumns and SetRows replace the costs or limits of all columns or rows.
	SetCosts(costs []float64) error
	SetColumns(limits []Range) error
	SetRows(limits []Range) error
	// EnableScaling suits a matrix whose entries differ much in size. CLP then scales it anew for every solve.
	EnableScaling()
	// LimitPivots ends each later solve after so many.
	LimitPivots(count int)

	// Dual is the dual simplex method, which suits a new model, new rows and new limits.
	Dual(ctx context.Context) error
	// Primal is the primal simplex method, which suits new columns and new costs.
	Primal(ctx context.Context) error

	Columns() int
	// Pivots returns the number of pivots of the last solve.
	Pivots() int
	Objective() float64
	// Solution returns each column's value. Like Prices and ReducedCosts, it is CLP's own
	// memory: read it before the model next changes.
	Solution() []float64
	// Prices returns each row's dual value. That of a binding upper limit is negative.
	Prices() []float64
	// ReducedCosts returns each column's cost less the prices of its entries.
	ReducedCosts() []float64
	// Ray returns, after ErrInfeasible, a direction in which Prices can move without end, or nil.
	// CLP is not always right about it.
	Ray() []float64
	// Basic reports whether a column is in the basis of the last solve.
	Basic(column int) bool
	Close()
}

// Batch collects columns, or rows, so that one call adds them all. The zero value is empty.
type Batch struct {
	costs          []float64
	limits         []Range
	starts, places []int32
	entries        []float64
}

// Column begins a column.
func (b *Batch) Column(cost float64, limits Range) {
	b.costs, b.limits, b.starts = append(b.costs, cost), append(b.limits, limits), append(b.starts, int32(len(b.places)))
}

// Row begins a row.
func (b *Batch) Row(limits Range) { b.Column(0, limits) }

// Entry gives the latest column a coefficient in a row, or the latest row one in a column, where it has none yet.
func (b *Batch) Entry(place int, coefficient float64) {
	b.places, b.entries = append(b.places, int32(place)), append(b.entries, coefficient)
}

// Len returns the number of columns or rows in the batch.
func (b *Batch) Len() int { return len(b.costs) }

// Unit returns the least power of two that takes a number down to the given size. CLP's tolerances
// are absolute, so large numbers must be divided by something, and a power of two loses nothing.
func Unit(largest int64, size float64) float64 {
	_, exponent := math.Frexp(float64(largest) / size)
	return math.Ldexp(1, max(0, exponent))
}
