package patterns

import (
	"math/rand/v2"
	"reflect"
	"slices"
	"testing"

	"github.com/gapsweep/gapsweep/shared/gap"
	"github.com/gapsweep/gapsweep/solvers/internal/model"
	"github.com/gapsweep/gapsweep/solvers/internal/presolve"
	"github.com/gapsweep/gapsweep/solvers/internal/solvertest"
	"github.com/gapsweep/gapsweep/solvers/internal/solvertest/methodtest"
	"github.com/gapsweep/gapsweep/solvers/internal/work"
)

func solve(t *testing.T, m *model.Model, slice work.Units) (recorder *model.Recorder, branched bool) {
	t.Helper()
	recorder = model.NewRecorder(nil)
	s := newBrancher(t.Context(), m, presolve.Kinds(m, m.Jobs), 0, recorder, rand.New(rand.NewPCG(1, 0)))
	if s == nil {
		return nil, false
	}
	defer s.Close()
	for more := true; more; _, more = s.Advance(slice) {
		if s.Work() > 1e10 {
			t.Fatal("the search does not end")
		}
	}
	return recorder, s.Nodes > 1
}

func TestEqualsBruteForce(t *testing.T) {
	var trees, infeasible int
	for seed := range uint64(700) {
		m := solvertest.AlikeModel(seed, 2+int(seed%4), 9)
		recorder, branched := solve(t, m, 1e6)
		if recorder == nil {
			continue
		}
		if want := solvertest.LeastCostBySubsets(m); !recorder.Closed() || recorder.Cost() != want {
			t.Errorf("seed %d: cost %d and bound %g, want %d", seed, recorder.Cost(), recorder.Bound(), want)
		}
		if branched {
			trees++
		}
		if recorder.Infeasible() {
			infeasible++
		}
	}
	if trees < 30 || infeasible < 30 {
		t.Errorf("only %d models branched, and %d had no solution", trees, infeasible)
	}
}

// The jobs are the 15 edges of Petersen's graph, and a machine can hold a matching. The LP needs
// 3 machines, and a solution 4.
func TestBranchingPartsAlikeMachines(t *testing.T) {
	m := model.New(solvertest.Build(t, gap.Spec{Jobs: 15, Capacities: []int64{5, 5, 5, 5, 5}}), gap.Min)
	m.Rules = &model.Rules{IfUsed: make([]bool, 5), Opening: []int64{1, 1, 1, 1, 1}}
	for v := range int32(5) {
		m.Rules.Apart = append(m.Rules.Apart, []int32{min(v, (v+1)%5), max(v, (v+1)%5), 5 + v}, []int32{5 + v, 10 + min(v, (v+2)%5), 10 + max(v, (v+2)%5)})
	}
	if recorder, branched := solve(t, m, 1e6); !branched || !recorder.Closed() || recorder.Cost() != 4 {
		t.Errorf("branched is %v, the cost %d and the bound %g; want 4", branched, recorder.Cost(), recorder.Bound())
	}
}

func TestSlicesDoNotChangeTheAnswer(t *testing.T) {
	m := model.New(solvertest.Correlated(t, gap.Min, 3, 14, 1), gap.Min)
	whole, _ := solve(t, m, 1e12)
	sliced, _ := solve(t, m, 1)
	want, _ := whole.Best()
	if got, _ := sliced.Best(); want == nil || !reflect.DeepEqual(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}
}

// alikeMachines has hundreds of pairs, on machines of a few types.
func alikeMachines(seed uint64) *model.Model {
	m := solvertest.AlikeModel(seed, 4, 10)
	const times = 6
	m.Machines, m.Rows, m.Capacity = times*m.Machines, slices.Repeat(m.Rows, times), slices.Repeat(m.Capacity, times)
	if r := m.Rules; r != nil {
		r.IfUsed, r.Opening = slices.Repeat([]bool{true}, m.Machines), slices.Repeat(r.Opening, times)
		for s, side := range r.Sides {
			r.Sides[s] = model.Side{Weight: slices.Repeat(side.Weight, times), Least: slices.Repeat(side.Least, times), Most: slices.Repeat(side.Most, times)}
		}
	}
	return m
}

func TestHundredsOfPairsEqualBruteForce(t *testing.T) {
	methodtest.Proves(t, 40, alikeMachines, Method)
}

func TestRequiredJobsEqualBruteForce(t *testing.T) {
	methodtest.Proves(t, 150, func(seed uint64) *model.Model {
		m := solvertest.AlikeModel(seed, 2, 7)
		m.Rows[1], m.Optional, m.Required = m.Rows[0], true, []bool{true, false, seed%2 == 0, false, false, true, false}
		for s := 1; s < m.Resources(); s++ {
			m.Rules.Sides[s-1].Weight[1] = m.Rules.Sides[s-1].Weight[0]
		}
		return m
	}, Method)
}

// Each of 30 bins is given three jobs that fill it, and then half of all other pairs of jobs a conflict.
func TestAPlantedPackingIsFoundAmongDenseConflicts(t *testing.T) {
	const bins, jobs = 30, 90
	random, weights := rand.New(rand.NewPCG(1, 0)), []int64(nil)
	for range bins {
		a, b := 30+random.Int64N(30), 30+random.Int64N(30)
		weights = append(weights, a, b, 150-a-b)
	}
	m := model.New(solvertest.Build(t, gap.Spec{Weights: [][]int64{weights}, Capacities: slices.Repeat([]int64{150}, jobs)}), gap.Min)
	m.Rules = &model.Rules{IfUsed: make([]bool, jobs), Opening: slices.Repeat([]int64{1}, jobs)}
	for b := range int32(jobs) {
		for a := range b {
			if a/3 != b/3 && random.IntN(2) == 0 {
				m.Rules.Apart = append(m.Rules.Apart, []int32{a, b})
			}
		}
	}
	if got := methodtest.Run(t, m, 1e10, presolve.Method, Method); !got.Closed() || got.Cost() != bins {
		t.Errorf("cost %d and bound %g, want %d", got.Cost(), got.Bound(), bins)
	}
}
