package patterns

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/gapsweep/gapsweep/internal/generate"
	"github.com/gapsweep/gapsweep/shared/gap"
	"github.com/gapsweep/gapsweep/solvers/internal/bestfirst"
	"github.com/gapsweep/gapsweep/solvers/internal/compact"
	"github.com/gapsweep/gapsweep/solvers/internal/model"
	"github.com/gapsweep/gapsweep/solvers/internal/presolve"
	"github.com/gapsweep/gapsweep/solvers/internal/schedule"
	"github.com/gapsweep/gapsweep/solvers/internal/solvertest"
	"github.com/gapsweep/gapsweep/solvers/internal/solvertest/methodtest"
)

func TestBothMethodsAgreeWithTheCompactLPOnManyCopies(t *testing.T) {
	for in, err := range (generate.Spec{Type: "copies", Machines: 3, Jobs: 120, Kinds: 5, Seed: 1, Count: 4}).Instances() {
		if err != nil {
			t.Fatal(err)
		}
		for _, problem := range []gap.Problem{gap.Min, gap.Max} {
			m := model.New(in, problem)
			truth := methodtest.Run(t, m, 1e10, compact.Method)
			for _, method := range []schedule.Method{Method, JoinMethod} {
				if got := methodtest.Run(t, m, 1e10, method); !got.Closed() || !truth.Closed() || got.Cost() != truth.Cost() {
					t.Errorf("%s on %s, %s: cost %d and bound %g, want %d", method.Name, in.Name(), problem, got.Cost(), got.Bound(), truth.Cost())
				}
			}
		}
	}
}

// joinsAtOnce has no LP at the root.
type joinsAtOnce struct{ *brancher }

func (j joinsAtOnce) Visit(*branch) []split {
	j.joiner.run()
	return nil
}

// Any prices must lead the joiner to the optimum, with no help from the tree.
func TestJoinerEqualsBruteForce(t *testing.T) {
	var joined, infeasible, coarse int
	for seed := range uint64(1200) {
		m, random := solvertest.AlikeModel(seed, 2+int(seed%4), 9), rand.New(rand.NewPCG(seed, 1))
		if m.Rules != nil {
			m.Rules.Apart = nil
			clear(m.Rules.Opening)
		}
		if seed%23 == 0 && m.Rules == nil {
			stretch(m, random)
			coarse++
		}
		recorder, want := model.NewRecorder(nil), solvertest.LeastCostBySubsets(m)
		s := newBrancher(t.Context(), m, presolve.Kinds(m, m.Jobs), 0, recorder, random)
		if s == nil {
			continue
		}
		prices := slices.Clone(s.firstPrices)
		for k := range prices {
			prices[k] += random.NormFloat64() * float64(s.largest) / 4
		}
		if !s.costs.MadeUp {
			s.joiner = s.newJoiner(prices, s.costs.Least)
			s.Tree.Close()
			s.Tree = bestfirst.New(t.Context(), recorder, joinsAtOnce{s}, s.costs)
			s.Advance(1e10)
			if !recorder.Closed() || recorder.Cost() != want {
				t.Errorf("seed %d: cost %d and bound %g, want %d", seed, recorder.Cost(), recorder.Bound(), want)
			}
			joined++
		}
		if recorder.Infeasible() {
			infeasible++
		}
		s.Close()
	}
	if joined < 400 || infeasible < 20 || coarse < 2 {
		t.Errorf("only %d models were joined, %d had no solution, and %d had coarse tables", joined, infeasible, coarse)
	}
}

// stretch makes weights so large that tables must round them.
func stretch(m *model.Model, random *rand.Rand) {
	const factor = 100_003
	for row := range m.DistinctRows() {
		for k := range row.Weight {
			row.Weight[k] = row.Weight[k]*factor + random.Int64N(3)
		}
	}
	for i := range m.Capacity {
		m.Capacity[i] = m.Capacity[i]*factor + random.Int64N(6)
	}
}
