package relax

import (
	"testing"

	"github.com/gapsweep/gapsweep/solvers/internal/model"
	"github.com/gapsweep/gapsweep/solvers/internal/solvertest"
)

func TestAFlatModelIsRefutedOnlyIfItHasNoSolution(t *testing.T) {
	var refuted, solvable int
	for seed := range uint64(200) {
		m := solvertest.RandomModel(seed, 3, 5)
		m.Optional, m.Rules.Opening, m.Capacity = false, []int64{0, 0, 0}, []int64{6, 6, 5}
		if _, flat := m.Flat(); flat || m.HasStrandedJob() {
			continue
		}
		for _, row := range m.Rows {
			for k, j := range row.Job {
				row.Cost[k] = int64(j)
			}
		}
		truth, recorder := model.NewRecorder(nil), model.NewRecorder(nil)
		solvertest.Enumerate(m, truth)
		FindPrices(t.Context(), m, recorder)
		switch {
		case !truth.Infeasible() && recorder.Bound() == truth.Bound():
			solvable++
		case !truth.Infeasible():
			t.Fatalf("seed %d: a bound of %g on an optimum of %g", seed, recorder.Bound(), truth.Bound())
		case recorder.Infeasible():
			refuted++
		}
	}
	if refuted < 10 || solvable < 50 {
		t.Errorf("%d were refuted, and %d had a solution", refuted, solvable)
	}
}
