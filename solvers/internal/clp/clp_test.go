package clp

import (
	"context"
	"errors"
	"math"
	"math/rand/v2"
	"slices"
	"testing"
	"time"
)

func newModel(t *testing.T, rows ...Range) Model {
	t.Helper()
	m, err := New(rows)
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(m.Close)
	return m
}

func addColumn(m Model, cost float64, coefficients ...float64) error {
	var batch Batch
	batch.Column(cost, Range{0, Infinity})
	for row, coefficient := range coefficients {
		batch.Entry(row, coefficient)
	}
	return m.Add(&batch)
}

func TestGrowingModelAgreesWithItsDual(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 0))
	m := newModel(t, Range{-Infinity, 3}, Range{-Infinity, 5}, Range{-Infinity, 7})
	for range 30 {
		err := addColumn(m, -random.Float64(), 0.1+random.Float64(), random.Float64(), random.Float64())
		err = errors.Join(err, m.Primal(t.Context()))
		if err != nil {
			t.Fatal(err)
		}
		prices := m.Prices()
		if dual := 3*prices[0] + 5*prices[1] + 7*prices[2]; math.Abs(dual-m.Objective()) > 1e-7 || dual >= 0 {
			t.Fatalf("objective %g, but the prices give %g", m.Objective(), dual)
		}
		if last := m.Columns() - 1; !m.Basic(last) {
			if err := m.Delete([]int32{int32(last)}); err != nil {
				t.Fatal(err)
			}
		}
	}
}

func TestInfeasibleAndCancelled(t *testing.T) {
	m := newModel(t, Range{2, 2}, Range{0, 1})
	if err := addColumn(m, 1, 1, 1); err != nil {
		t.Fatal(err)
	}
	if err := m.Dual(t.Context()); !errors.Is(err, ErrInfeasible) {
		t.Errorf("got %v, want ErrInfeasible", err)
	}
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if err := m.Dual(ctx); !errors.Is(err, context.Canceled) {
		t.Errorf("got %v, want context.Canceled", err)
	}
}

func TestWhatWouldAbortCLPIsRefused(t *testing.T) {
	m := newModel(t, Range{0, 1})
	for name, err := range map[string]error{
		"no columns":     m.Primal(t.Context()),
		"NaN cost":       addColumn(m, math.NaN(), 1),
		"huge cost":      addColumn(m, 1e25, 1),
		"missing row":    addColumn(m, 1, 1, 1),
		"missing column": m.Delete([]int32{0}),
		"too many costs": m.SetCosts([]float64{1}),
	} {
		if err == nil {
			t.Errorf("%s: no error", name)
		}
	}
}

func TestContextStopsARunningSolve(t *testing.T) {
	const size = 4000 // a random LP this large takes minutes
	random := rand.New(rand.NewPCG(2, 0))
	m := newModel(t, slices.Repeat([]Range{{-Infinity, 1}}, size)...)
	var batch Batch
	for range 4 * size {
		batch.Column(-1-random.Float64()/10, Range{0, Infinity})
		for row := random.IntN(200); row < size; row += 1 + random.IntN(400) {
			batch.Entry(row, 1)
		}
	}
	if err := m.Add(&batch); err != nil {
		t.Fatal(err)
	}
	ctx, cancel := context.WithTimeout(t.Context(), 50*time.Millisecond)
	defer cancel()
	if err := m.Primal(ctx); !errors.Is(err, context.DeadlineExceeded) || slices.Min(m.ReducedCosts()) > -1e-3 {
		t.Errorf("got %v; want the solve stopped short of the optimum", err)
	}
}
