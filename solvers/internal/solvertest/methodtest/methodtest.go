// Package methodtest runs one of the scheduler's methods by itself, and holds it to optima that share no code with it.
package methodtest

import (
	"math/rand/v2"
	"testing"

	"github.com/gapsweep/gapsweep/solvers/internal/model"
	"github.com/gapsweep/gapsweep/solvers/internal/schedule"
	"github.com/gapsweep/gapsweep/solvers/internal/solvertest"
	"github.com/gapsweep/gapsweep/solvers/internal/work"
)

// Run gives the methods all the work, up to a budget.
func Run(t *testing.T, m *model.Model, budget work.Units, methods ...schedule.Method) *model.Recorder {
	t.Helper()
	recorder := model.NewRecorder(nil)
	schedule.Solve(t.Context(), m, recorder, schedule.Options{Methods: methods, Seed: 1}, budget)
	if best, cost := recorder.Best(); best != nil {
		if truth, feasible := m.Evaluate(best); truth != cost || !feasible {
			t.Fatalf("a solution that was offered at %d costs %d, and that it is feasible is %v", cost, truth, feasible)
		}
	}
	return recorder
}

// Optimum returns the least cost, or model.NoSolution: by a dynamic program over sets of jobs if that holds the rules, or else by trying all.
func Optimum(m *model.Model) int64 {
	if !m.HasLimits() && m.Required == nil {
		return solvertest.LeastCostBySubsets(m)
	}
	truth := model.NewRecorder(nil)
	solvertest.Enumerate(m, truth)
	return truth.Cost()
}

// Proves requires the methods to prove the optimum of each seed's model, and some models to have none.
func Proves(t *testing.T, seeds uint64, draw func(seed uint64) *model.Model, methods ...schedule.Method) {
	t.Helper()
	var infeasible uint64
	for seed := range seeds {
		m := draw(seed)
		recorder, want := Run(t, m, 1e10, methods...), Optimum(m)
		if !recorder.Closed() || recorder.Cost() != want || recorder.Bound() > float64(want) && want != model.NoSolution {
			t.Errorf("seed %d: cost %d and bound %g, want %d", seed, recorder.Cost(), recorder.Bound(), want)
		}
		if want == model.NoSolution {
			infeasible++
		}
	}
	if infeasible > seeds*2/3 {
		t.Errorf("%d of %d models have no solution", infeasible, seeds)
	}
}

// WithLimits gives a model one to three limits of any sort, and may require some of its optional jobs.
func WithLimits(m *model.Model, seed uint64) *model.Model {
	random := rand.New(rand.NewPCG(seed, 11))
	if m.Rules == nil {
		m.Rules = &model.Rules{IfUsed: make([]bool, m.Machines), Opening: make([]int64, m.Machines)}
	}
	for j := 0; m.Optional && seed%2 == 0 && j < m.Jobs; j++ {
		m.Required = append(m.Required, random.IntN(4) == 0)
	}
	for range 1 + random.IntN(3) {
		m.Rules.Limits = append(m.Rules.Limits, drawLimit(m, random))
	}
	return m
}

func drawLimit(m *model.Model, random *rand.Rand) (l model.Limit) {
	all, rows, unit := random.IntN(2) == 0, 1+random.IntN(m.Machines)*random.IntN(2), int64(1)
	for j := range int32(m.Jobs) {
		if all || random.IntN(2) == 0 {
			l.Jobs = append(l.Jobs, j)
		}
	}
	for i := range m.Machines {
		if l.Group = append(l.Group, int32(i%rows)); random.IntN(5) == 0 {
			l.Group[i] = model.NoRow
		}
	}
	usual := int64(len(l.Jobs)/rows + 1)
	switch random.IntN(4) {
	case 0:
		l.InUse, usual = true, int64(m.Machines/rows)
	case 1:
		for _, row := range m.Rows {
			l.Weight, unit = append(l.Weight, row.Weight), max(unit, m.Capacity[0]*int64(m.Machines)/int64(m.Jobs))
		}
	case 2:
		for range l.Jobs {
			l.Count, unit = append(l.Count, random.Int64N(4)), 2
		}
	}
	for range rows {
		most := unit*usual/2 + random.Int64N(unit*usual/2+2)
		l.Least, l.Most = append(l.Least, random.Int64N(most+1)*random.Int64N(2)), append(l.Most, most)
	}
	l.Penalty = random.Int64N(2) * (1 + random.Int64N(9))
	return l
}
