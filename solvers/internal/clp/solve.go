package clp

// #include "binding.h"
import "C"

import (
	"context"
	"errors"
	"fmt"
	"math"
	"time"
)

// CLP's codes for how a solve ended.
const statusOptimal, statusInfeasible, statusStopped = 0, 1, 3

// stopInterval is how often a stop is repeated: some of CLP's phases restore the limit they began with.
const stopInterval = 2 * time.Millisecond

func (m *model) LimitPivots(count int) { m.pivotLimit = min(max(count, 1), math.MaxInt32) }
func (m *model) Pivots() int           { return int(C.Clp_numberIterations(m.handle)) }

func (m *model) Dual(ctx context.Context) error {
	return m.solve(ctx, func() { C.Clp_dual(m.handle, 0) })
}

func (m *model) Primal(ctx context.Context) error {
	return m.solve(ctx, func() { C.Clp_primal(m.handle, 0) })
}

func (m *model) solve(ctx context.Context, simplex func()) error {
	if m.rows == 0 || m.Columns() == 0 {
		return errors.New("clp: a model needs a row and a column")
	}
	if err := ctx.Err(); err != nil {
		return err
	}
	C.Clp_setMaximumIterations(m.handle, C.int(m.pivotLimit))
	solved, stopped := make(chan struct{}), make(chan struct{})
	withdraw := context.AfterFunc(ctx, func() {
		defer close(stopped)
		m.stopUntil(solved)
	})
	simplex()
	close(solved)
	if !withdraw() {
		<-stopped
		return ctx.Err()
	}
	switch status := C.Clp_status(m.handle); status {
	case statusOptimal:
		return nil
	case statusInfeasible:
		return ErrInfeasible
	case statusStopped:
		return ErrPivotLimit
	default:
		return fmt.Errorf("clp: the simplex method ended with status %d", int(status))
	}
}

// stopUntil ends a running solve at its next pivot, by taking its limit on pivots to 0.
// CLP's own time limit is of no use, as it counts the whole process's CPU time.
func (m *model) stopUntil(solved <-chan struct{}) {
	for {
		C.Clp_setMaximumIterations(m.handle, 0)
		select {
		case <-solved:
			return
		case <-time.After(stopInterval):
		}
	}
}
