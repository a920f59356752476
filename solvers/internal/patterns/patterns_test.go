package patterns

import (
	"math/rand/v2"
	"reflect"
	"testing"

	"github.com/gapsweep/gapsweep/shared/gap"
	"github.com/gapsweep/gapsweep/solvers/internal/model"
	"github.com/gapsweep/gapsweep/solvers/internal/presolve"
	"github.com/gapsweep/gapsweep/solvers/internal/solvertest"
	"github.com/gapsweep/gapsweep/solvers/internal/work"
)

func solve(t *testing.T, m *model.Model, slice work.Units) (recorder *model.Recorder, branched bool) {
	t.Helper()
	recorder = model.NewRecorder(nil)
	s := New(t.Context(), m, presolve.Kinds(m, m.Jobs), 0, recorder, rand.New(rand.NewPCG(1, 0)))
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
