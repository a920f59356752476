package repack

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/gapsweep/gapsweep/shared/gap"
	"github.com/gapsweep/gapsweep/solvers/internal/compact"
	"github.com/gapsweep/gapsweep/solvers/internal/model"
	"github.com/gapsweep/gapsweep/solvers/internal/relax"
	"github.com/gapsweep/gapsweep/solvers/internal/schedule"
	"github.com/gapsweep/gapsweep/solvers/internal/solvertest"
	"github.com/gapsweep/gapsweep/solvers/internal/solvertest/methodtest"
	"github.com/gapsweep/gapsweep/solvers/internal/work"
)

// fromNothing runs the method from the plan that places no job.
func fromNothing(t *testing.T, m *model.Model, budget work.Units) int64 {
	t.Helper()
	nothing := schedule.Method{Name: "nothing", First: true, Start: func(s *schedule.State) *schedule.Run {
		if cost, feasible := m.Evaluate(gap.NewAssignment(m.Jobs)); feasible {
			s.Recorder.Offer(gap.NewAssignment(m.Jobs), cost)
		}
		return nil
	}}
	return methodtest.Run(t, m, budget, nothing, relax.PricesMethod, Method).Cost()
}

func TestOneMachineWithAnyRulesEndsAtTheOptimum(t *testing.T) {
	var tried int
	for seed := range uint64(150) {
		m := solvertest.RandomModel(seed, 1, 10)
		m.Optional, m.Capacity[0] = true, 20
		if _, feasible := m.Evaluate(gap.NewAssignment(m.Jobs)); !feasible || m.Resources() == 1 || m.Rules.Opening[0] > 0 {
			continue
		}
		tried++
		if got, want := fromNothing(t, m, 1e6), methodtest.Optimum(m); got != want {
			t.Errorf("seed %d: got %d, want %d", seed, got, want)
		}
	}
	if tried < 30 {
		t.Errorf("only %d were tried", tried)
	}
}

func TestAKnapsackOfManyRowsEndsAtTheOptimum(t *testing.T) {
	const jobs = 45
	random := rand.New(rand.NewPCG(1, 0))
	draw := func() (weights []int64) {
		for range jobs {
			weights = append(weights, 1+random.Int64N(1000))
		}
		return weights
	}
	m := model.New(solvertest.Build(t, gap.Spec{Values: [][]int64{slices.Repeat([]int64{1}, jobs)}, Weights: [][]int64{draw()}, Capacities: []int64{6000}}), gap.Max)
	m.Rules = &model.Rules{IfUsed: []bool{false}, Opening: []int64{0}}
	for range 3 {
		weights := draw()
		m.Rules.Sides = append(m.Rules.Sides, model.Side{Weight: [][]int64{weights}, Least: []int64{0}, Most: []int64{6000}})
		for k, weight := range weights {
			m.Rows[0].Cost[k] -= weight/3 + random.Int64N(150)
		}
	}
	proof := methodtest.Run(t, m, 1e10, compact.Method)
	if got := fromNothing(t, m, 5e7); !proof.Closed() || got != proof.Cost() {
		t.Errorf("got %d, and the LP's tree %d with the bound %g", got, proof.Cost(), proof.Bound())
	}
}
