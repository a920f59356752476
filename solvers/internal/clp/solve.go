package clp

// #include <Clp_C_Interface.h>
import "C"

import (
	"context"
	"errors"
	"fmt"
)

// ErrInfeasible says that CLP found, within its tolerances, no point that meets all limits.
var ErrInfeasible = errors.New("clp: the linear program is infeasible")

// CLP's codes for how a solve ended.
const (
	statusOptimal        = 0
	statusInfeasible     = 1
	statusIterationLimit = 3
)

// A solve runs in slices of pivots, to look at its context in between. Slices are sized
// from the model and not from a clock, because their length can change the vertex found.
const (
	entriesPerSlice = 100_000_000
	minSlice        = 100
	maxSlice        = 2000
)

// Dual finds an optimal vertex by the dual simplex method, which suits a new model.
func (m *Model) Dual(ctx context.Context) error {
	return m.solve(ctx, func() { C.Clp_dual(m.handle, 0) })
}

// Primal finds an optimal vertex by the primal simplex method, which suits a solved
// model with new columns or costs.
func (m *Model) Primal(ctx context.Context) error {
	return m.solve(ctx, func() { C.Clp_primal(m.handle, 0) })
}

// Pivots returns the number of pivots made so far, a measure of work that needs no clock.
func (m *Model) Pivots() int { return m.pivots }

func (m *Model) solve(ctx context.Context, simplex func()) error {
	if m.Columns() == 0 {
		return errors.New("clp: a model needs a column")
	}
	slice := min(maxSlice, max(minSlice, entriesPerSlice/(1+int(C.Clp_getNumElements(m.handle)))))
	for ; ctx.Err() == nil; slice += slice / 64 { // growing, so that slices cannot cycle
		C.Clp_setMaximumIterations(m.handle, C.int(slice))
		simplex()
		m.pivots += int(C.Clp_numberIterations(m.handle))
		switch status := C.Clp_status(m.handle); status {
		case statusOptimal:
			return nil
		case statusInfeasible:
			return ErrInfeasible
		case statusIterationLimit:
		default:
			return fmt.Errorf("clp: the simplex method ended with status %d", int(status))
		}
	}
	return ctx.Err()
}
