package colgen

import (
	"errors"
	"math"
	"testing"

	"github.com/gapsweep/gapsweep/shared/gap"
	"github.com/gapsweep/gapsweep/solvers/internal/clp"
	"github.com/gapsweep/gapsweep/solvers/internal/model"
	"github.com/gapsweep/gapsweep/solvers/internal/solvertest"
)

// wholeLP writes out every configuration, and returns the LP's value or +∞.
func wholeLP(t *testing.T, m *model.Model, unit float64) float64 {
	t.Helper()
	rows := make([]clp.Range, m.Jobs+m.Machines)
	for r := range rows {
		rows[r] = clp.Range{Lower: 1, Upper: 1}
		if m.Optional && r < m.Jobs {
			rows[r].Lower = 0
		}
	}
	lp, err := clp.New(rows)
	if err != nil {
		t.Fatal(err)
	}
	defer lp.Close()
	var batch clp.Batch
	for i := range m.Machines {
		for subset := range 1 << m.Jobs {
			var jobs []int
			for j := range m.Jobs {
				if subset>>j&1 == 1 {
					jobs = append(jobs, j)
				}
			}
			if cost, fits := solvertest.CostOfSet(m, i, subset); fits {
				batch.Column(float64(cost)/unit, clp.Range{Upper: 1})
				for _, row := range append(jobs, m.Jobs+i) {
					batch.Entry(row, 1)
				}
			}
		}
	}
	if batch.Len() == 0 {
		return math.Inf(1)
	}
	if err := errors.Join(lp.Add(&batch), lp.Dual(t.Context())); errors.Is(err, clp.ErrInfeasible) {
		return math.Inf(1)
	} else if err != nil {
		t.Fatal(err)
	}
	return lp.Objective() * unit
}

func measure(m *model.Model, machine int, jobs []int) (cost float64, fits bool) {
	room := m.Capacity[machine]
	for _, j := range jobs {
		if m.Weight(machine, j) > room {
			return 0, false
		}
		room, cost = room-m.Weight(machine, j), cost+float64(m.Cost(machine, j))
	}
	return cost, true
}

func largestCost(m *model.Model) float64 {
	largest := 1.0
	for _, row := range m.Rows {
		for _, cost := range row.Cost {
			largest = max(largest, math.Abs(float64(cost)))
		}
	}
	return largest
}

func TestSolveAgreesWithTheWholeLP(t *testing.T) {
	for _, problem := range gap.Problems() {
		for _, in := range solvertest.Instances(t, 15) {
			m, recorder := model.New(in, problem), model.NewRecorder(nil)
			solution, err := Solve(t.Context(), m, recorder, nil)
			if err != nil {
				t.Fatalf("%s, %s: %v", in.Name(), problem, err)
			}
			scale := largestCost(m)
			want, got := wholeLP(t, m, scale/1000), recorder.Bound()
			if got != want && !(math.Abs(got-want) <= 1e-6*scale) {
				t.Errorf("%s, %s: bound %f, want %f", in.Name(), problem, got, want)
			}
			if !recorder.Infeasible() {
				if cost := checkSolution(t, m, solution); math.Abs(cost-want) > 1e-6*scale {
					t.Errorf("%s, %s: the solution costs %f, want %f", in.Name(), problem, cost, want)
				}
			}
		}
	}
}

func TestUnderRulesTheBoundIsTheWholeLPs(t *testing.T) {
	for seed := range uint64(400) {
		m, recorder := solvertest.TightModel(seed, 2+int(seed%3), 8), model.NewRecorder(nil)
		if _, err := Solve(t.Context(), m, recorder, nil); err != nil {
			t.Fatalf("seed %d: %v", seed, err)
		}
		scale := largestCost(m)
		if want, got := wholeLP(t, m, scale/1000), recorder.Bound(); got != want && !(math.Abs(got-want) <= 1e-6*scale) {
			t.Errorf("seed %d: bound %f, want %f", seed, got, want)
		}
	}
}

// A solution whose cost equals the bound proves both optimal, at any size.
func TestSolutionMeetsItsBound(t *testing.T) {
	for seed := range uint64(3) {
		for _, problem := range gap.Problems() {
			m, recorder := model.New(solvertest.Correlated(t, problem, 6, 70, seed), problem), model.NewRecorder(nil)
			solution, err := Solve(t.Context(), m, recorder, nil)
			if err != nil {
				t.Fatal(err)
			}
			if cost := checkSolution(t, m, solution); math.Abs(cost-recorder.Bound()) > 1e-7*math.Abs(cost) {
				t.Errorf("seed %d, %s: cost %f, bound %f", seed, problem, cost, recorder.Bound())
			}
		}
	}
}

func checkSolution(t *testing.T, m *model.Model, solution Solution) (total float64) {
	t.Helper()
	const tolerance = 1e-6
	cover := make([]float64, m.Jobs)
	for i, configurations := range solution {
		var shares float64
		for _, configuration := range configurations {
			cost, fits := measure(m, i, configuration.Jobs)
			if !fits || configuration.Share <= 0 {
				t.Errorf("machine %d has the configuration %v", i, configuration)
			}
			total, shares = total+configuration.Share*cost, shares+configuration.Share
			for _, j := range configuration.Jobs {
				cover[j] += configuration.Share
			}
		}
		if math.Abs(shares-1) > tolerance {
			t.Errorf("machine %d has shares that sum to %f", i, shares)
		}
	}
	for j, share := range cover {
		if share > 1+tolerance || (!m.Optional && share < 1-tolerance) {
			t.Errorf("job %d is covered %f times", j, share)
		}
	}
	return total
}
