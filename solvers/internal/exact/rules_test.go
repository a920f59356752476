package exact

import (
	"math/rand/v2"
	"testing"

	"github.com/gapsweep/gapsweep/solvers/internal/model"
	"github.com/gapsweep/gapsweep/solvers/internal/solvertest"
)

// proveModel runs a search to its end, and holds it to the optimum, or to model.NoSolution.
func proveModel(t *testing.T, seed uint64, m *model.Model, want int64) *Search {
	t.Helper()
	recorder := model.NewRecorder(nil)
	search := New(t.Context(), m, recorder, nil)
	search.Advance(maxWork)
	best, cost := recorder.Best()
	if cost != want || !recorder.Closed() || (want != model.NoSolution && recorder.Bound() > float64(want)) {
		t.Fatalf("seed %d: cost %d and bound %f, want %d", seed, cost, recorder.Bound(), want)
	}
	if best == nil {
		return search
	}
	if evaluated, feasible := m.Evaluate(best); !feasible || evaluated != cost {
		t.Fatalf("seed %d: the solution costs %d, not %d, and its feasibility is %t", seed, evaluated, cost, feasible)
	}
	return search
}

func TestRulesAgainstSubsets(t *testing.T) {
	trees, infeasible := 0, 0
	for seed := range uint64(1500) {
		m := solvertest.TightModel(seed, 3+int(seed%4), 8+int(seed%5))
		want := solvertest.LeastCostBySubsets(m)
		if deepest(proveModel(t, seed, m, want)) > 1 {
			trees++
		}
		if want == model.NoSolution {
			infeasible++
		}
	}
	if trees < 200 || infeasible < 100 {
		t.Errorf("only %d cases branched, and %d were infeasible", trees, infeasible)
	}
}

// With one weight for each job, the open machines often hold the demand with nothing to spare. Large
// weights coarsen the row that says so.
func TestOpeningCostsAgainstSubsets(t *testing.T) {
	const machines, jobs = 6, 7
	for seed := range uint64(600) {
		random := rand.New(rand.NewPCG(seed, 3))
		scale := []int64{1, 1e4, 1e13}[seed%3]
		m := &model.Model{Machines: machines, Jobs: jobs, Capacity: make([]int64, machines)}
		m.Rules = &model.Rules{IfUsed: make([]bool, machines)}
		var demands [jobs]int64
		for j := range demands {
			demands[j] = scale + random.Int64N(9*scale)
			m.Capacity[j%3] += demands[j]
			m.Capacity[3+random.IntN(3)] += demands[j]
		}
		for i := range machines {
			row := model.NewRow(jobs)
			for j, demand := range demands {
				row.Add(j, random.Int64N(20), demand)
			}
			m.Rows, m.Rules.Opening = append(m.Rows, row), append(m.Rules.Opening, 10*m.Capacity[i]/scale+random.Int64N(30))
		}
		proveModel(t, seed, m, solvertest.LeastCostBySubsets(m))
	}
}

// A dive's set keeps to what it was asked, and its bound holds for the model with just that set open.
func TestADiveBoundsItsOpenSet(t *testing.T) {
	sets := 0
	for seed := range uint64(2000) {
		m := solvertest.TightModel(seed, 5, 8)
		if !m.Closable(0) || !m.Closable(1) {
			continue
		}
		recorder := model.NewRecorder(nil)
		search := New(t.Context(), m, recorder, nil)
		for !search.ReadyToDive() && !search.Advance(1) {
			continue
		}
		set, found := search.Dive([]Opening{Closed, Open, Undecided, Undecided, Undecided})
		if !found {
			continue
		}
		sets++
		if set.Openings[0] != Closed || set.Openings[1] != Open {
			t.Fatalf("seed %d: the openings are %v", seed, set.Openings)
		}
		if least := leastCostWith(m, set.Openings); least < min(set.Bound, recorder.Cost()) {
			t.Fatalf("seed %d: the bound is %d, but the set allows %d", seed, set.Bound, least)
		}
	}
	if sets < 25 {
		t.Errorf("only %d dives found a set", sets)
	}
}

// leastCostWith changes the model so that each open machine is paid for, even if it stays empty.
func leastCostWith(m *model.Model, openings []Opening) int64 {
	var paid int64
	for i, opening := range openings {
		if opening == Open {
			paid += m.Rules.Opening[i]
			m.Rules.Opening[i], m.Rules.IfUsed[i] = 0, false
		} else {
			m.Capacity[i] = 0
		}
	}
	return min(solvertest.LeastCostBySubsets(m), model.NoSolution-paid) + paid
}
