package relax

import (
	"context"
	"errors"
	"math"
	"math/rand/v2"
	"runtime"
	"testing"

	"github.com/gapsweep/gapsweep/shared/gap"
	"github.com/gapsweep/gapsweep/solvers/internal/model"
	"github.com/gapsweep/gapsweep/solvers/internal/solvertest"
)

func optimumOf(m *model.Model) float64 {
	truth := model.NewRecorder(nil)
	solvertest.Enumerate(m, truth)
	return truth.Bound()
}

func TestAnyPricesGiveABound(t *testing.T) {
	for seed := range uint64(300) {
		m, random := solvertest.RandomModel(seed, 3, 5), rand.New(rand.NewPCG(seed, 0))
		if !m.Optional && m.HasStrandedJob() {
			continue
		}
		optimum, prices := optimumOf(m), make([]float64, m.Resources()*m.Machines)
		for range 20 {
			for v := range prices {
				prices[v] = float64(random.IntN(3)) / 2 // few values, so that alike machines often agree
				if v >= m.Machines {
					prices[v] -= 0.5
				}
			}
			if bound := Bound(m, prices); bound > optimum {
				t.Fatalf("seed %d: the prices %v give %g, above the optimum %g", seed, prices, bound, optimum)
			}
		}
	}
}

func TestPricesRefuteOnlyWhatDoesNotFit(t *testing.T) {
	row := model.NewRow(2)
	row.Add(0, 5, 3)
	row.Add(1, 5, 4)
	for _, c := range []struct {
		capacity int64
		price    float64
		refuted  bool
	}{{7, 0, false}, {7, 0.1, false}, {6, 0, false}, {6, 0.1, true}} {
		m := &model.Model{Machines: 1, Jobs: 2, Rows: []*model.Row{row}, Capacity: []int64{c.capacity}}
		if got := Refutes(m, []float64{c.price}); got != c.refuted {
			t.Errorf("%+v: got %t", c, got)
		}
	}
}

func TestAWorkedExample(t *testing.T) {
	// Machine 0 is cheap, and holds one job and a half. Each unit of its capacity saves 3.
	m := &model.Model{Machines: 2, Jobs: 2, Capacity: []int64{3, 9}, Rows: []*model.Row{
		{Job: []int32{0, 1}, Cost: []int64{1, 1}, Weight: []int64{2, 2}},
		{Job: []int32{0, 1}, Cost: []int64{9, 7}, Weight: []int64{2, 2}},
	}}
	recorder := model.NewRecorder(nil)
	vertex, err := Solve(t.Context(), m, recorder)
	if err != nil || recorder.Bound() != 5 || len(vertex.Edges) != 3 || math.Abs(vertex.Prices[0]-3)+vertex.Prices[1] > 1e-9 {
		t.Fatalf("%+v with the bound %g: %v", vertex, recorder.Bound(), err)
	}
	lifted, err := SolveEdges(t.Context(), m, vertex.Edges, []int64{Unlimited, 9})
	if err != nil || lifted.Cost != 2 {
		t.Errorf("without the capacity: %+v, %v", lifted, err)
	}
}

func TestPoolingKeepsTheValueAndDealsOutAVertex(t *testing.T) {
	var solved int
	for seed := range uint64(200) {
		m := solvertest.RandomModel(seed, 6, 9)
		m.Rules, m.Rows[1], m.Rows[2], m.Rows[4] = nil, m.Rows[0], m.Rows[0], m.Rows[3]
		for i := range m.Capacity {
			m.Capacity[i] = m.Capacity[i]/3 + 2 // some jobs fit only some of the alike machines
		}
		if !m.Optional && m.HasStrandedJob() {
			continue
		}
		whole, pooled := model.NewRecorder(nil), model.NewRecorder(nil)
		_, wholeErr := Solve(t.Context(), m, whole)
		vertex, err := solvePooled(t.Context(), m, pooled)
		if !errors.Is(err, wholeErr) || math.Abs(whole.Bound()-pooled.Bound()) > 1e-6 {
			t.Fatalf("seed %d: %g (%v) pooled, and %g (%v) whole", seed, pooled.Bound(), err, whole.Bound(), wholeErr)
		}
		if err != nil {
			continue
		}
		solved++
		loads, placed, cost := make([]float64, m.Machines), map[int]bool{}, 0.0
		for _, edge := range vertex.Edges {
			i, j := edge.Machine, edge.Job
			loads[i] += edge.Share * float64(m.Weight(i, j))
			cost, placed[j] = cost+edge.Share*float64(m.Cost(i, j)), true
			if !m.Usable(i, j) || loads[i] > float64(m.Capacity[i])+1e-6 {
				t.Fatalf("seed %d: %+v does not fit", seed, edge)
			}
		}
		if math.Abs(cost-whole.Bound()) > 1e-6 || len(vertex.Edges) > len(placed)+m.Machines {
			t.Fatalf("seed %d: %d edges for %d jobs cost %g, want %g", seed, len(vertex.Edges), len(placed), cost, whole.Bound())
		}
	}
	if solved < 100 {
		t.Errorf("only %d were solved", solved)
	}
}

func TestPoolingUnderRulesStillBounds(t *testing.T) {
	for seed := range uint64(200) {
		m, recorder := solvertest.RandomModel(seed, 4, 4), model.NewRecorder(nil)
		if !m.Optional && m.HasStrandedJob() {
			continue
		}
		_, err := solvePooled(t.Context(), m, recorder)
		if optimum := optimumOf(m); recorder.Bound() > optimum || math.IsInf(recorder.Bound(), -1) {
			t.Fatalf("seed %d: a bound of %g on an optimum of %g (%v)", seed, recorder.Bound(), optimum, err)
		}
	}
}

func TestAMachineWhoseLeastIsAboveItsMostTakesNoJob(t *testing.T) {
	cheap, dear := model.NewRow(1), model.NewRow(1)
	cheap.Add(0, 1, 1)
	dear.Add(0, 7, 1)
	for ifUsed, want := range map[bool]float64{true: 7, false: math.Inf(1)} {
		m := &model.Model{Machines: 2, Jobs: 1, Rows: []*model.Row{cheap, dear}, Capacity: []int64{1, 1}, Rules: &model.Rules{
			Sides:  []model.Side{{Weight: [][]int64{{1}, {1}}, Least: []int64{2, 0}, Most: []int64{1, 1}}},
			IfUsed: []bool{ifUsed, ifUsed}, Opening: []int64{0, 0},
		}}
		recorder := model.NewRecorder(nil)
		if _, err := Solve(t.Context(), m, recorder); recorder.Bound() != want {
			t.Errorf("if used is %v: the bound is %g, want %g (%v)", ifUsed, recorder.Bound(), want, err)
		}
	}
}

func TestNoProgramIsBuiltAfterTheContextHasEnded(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	m := model.New(solvertest.Correlated(t, gap.Min, 20, 600, 1), gap.Min)
	var before, after runtime.MemStats
	runtime.ReadMemStats(&before)
	_, err := Solve(ctx, m, model.NewRecorder(nil))
	runtime.ReadMemStats(&after)
	if bytes := after.TotalAlloc - before.TotalAlloc; !errors.Is(err, context.Canceled) || bytes > uint64(8*m.Pairs()) {
		t.Errorf("the error is %v, after %d bytes for %d pairs", err, bytes, m.Pairs())
	}
}
