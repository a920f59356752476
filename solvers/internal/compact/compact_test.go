package compact

import (
	"errors"
	"math"
	"math/rand/v2"
	"testing"

	"github.com/gapsweep/gapsweep/solvers/internal/clp"
	"github.com/gapsweep/gapsweep/solvers/internal/exact"
	"github.com/gapsweep/gapsweep/solvers/internal/model"
	"github.com/gapsweep/gapsweep/solvers/internal/presolve"
	"github.com/gapsweep/gapsweep/solvers/internal/solvertest"
	"github.com/gapsweep/gapsweep/solvers/internal/solvertest/methodtest"
)

func limited(seed uint64) *model.Model {
	draw := []func(uint64, int, int) *model.Model{solvertest.TightModel, solvertest.AlikeModel, solvertest.RandomModel}[seed%3]
	return methodtest.WithLimits(draw(seed, 2+int(seed/3%2), 6), seed)
}

func TestTheTreeProvesOptima(t *testing.T) {
	methodtest.Proves(t, 100, func(seed uint64) *model.Model { return solvertest.TightModel(seed, 2+int(seed%3), 8) }, Method)
	methodtest.Proves(t, 100, func(seed uint64) *model.Model { return solvertest.AlikeModel(seed, 2+int(seed%3), 8) }, Method)
	methodtest.Proves(t, 10, func(seed uint64) *model.Model { return solvertest.RandomModel(seed, 22, 10) }, Method)
	methodtest.Proves(t, 400, limited, Method)
}

func TestAFlatModelIsSolvedOrRefuted(t *testing.T) {
	methodtest.Proves(t, 150, func(seed uint64) *model.Model {
		m := solvertest.TightModel(seed, 2+int(seed%3), 8).WithCosts(func(row *model.Row, item int) int64 { return int64(row.Job[item]) })
		if m.Optional = false; m.Rules != nil {
			clear(m.Rules.Opening)
		}
		return m
	}, Method)
}

// The two trees share neither their bounds nor their branching.
func TestTheTreeAgreesWithTheLagrangianOnLargerModels(t *testing.T) {
	var proved int
	for seed := range uint64(25) {
		m := methodtest.WithLimits(solvertest.RandomModel(seed, 6, 40), seed)
		own, other := methodtest.Run(t, m, 3e7, Method), methodtest.Run(t, m, 3e7, exact.TreeMethod)
		for _, r := range [][2]*model.Recorder{{own, other}, {other, own}} {
			if r[1].Cost() != model.NoSolution && r[0].Bound() > float64(r[1].Cost()) {
				t.Errorf("seed %d: a bound of %g beside a solution of %d", seed, r[0].Bound(), r[1].Cost())
			}
		}
		if own.Closed() && other.Closed() {
			proved++
		}
	}
	if proved < 12 {
		t.Errorf("both proved only %d", proved)
	}
}

func openLP(t *testing.T, m *model.Model) *lp {
	t.Helper()
	l, err := newLP(t.Context(), newProgram(t.Context(), m, presolve.Kinds(m, m.Jobs), true))
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(l.simplex.Close)
	return l
}

func TestAnyPricesGiveABound(t *testing.T) {
	for seed := range uint64(200) {
		m, random := limited(seed), rand.New(rand.NewPCG(seed, 0))
		l, optimum := openLP(t, m), methodtest.Optimum(m)
		prices := make([]float64, len(l.loaded))
		for try := 0; try < 30 && optimum != model.NoSolution; try++ {
			for r := range prices {
				prices[r] = random.NormFloat64() * math.Pow(10, float64(try-10))
			}
			if bound := l.evaluate(prices, 1); bound > float64(optimum-l.constant) || l.evaluate(prices, 0) > 0 {
				t.Fatalf("seed %d: %v prove %g, and the optimum is %d", seed, prices, bound, optimum-l.constant)
			}
		}
	}
}

func TestTheRelaxationBoundsOrRefutes(t *testing.T) {
	var met, refuted int
	for seed := range uint64(300) {
		m, recorder := limited(seed), model.NewRecorder(nil)
		_, err := Relax(t.Context(), m, recorder)
		switch bound, optimum := recorder.Bound(), methodtest.Optimum(m); {
		case bound > float64(optimum) && optimum != model.NoSolution:
			t.Fatalf("seed %d: a bound of %g on an optimum of %d", seed, bound, optimum)
		case errors.Is(err, clp.ErrInfeasible) && recorder.Infeasible():
			refuted++
		case err != nil:
			t.Fatalf("seed %d: %v, with no proof", seed, err)
		case bound == float64(optimum):
			met++
		}
	}
	if met < 15 || refuted < 10 {
		t.Errorf("%d bounds meet the optimum, and %d models are refuted", met, refuted)
	}
}

// A bound that equals the cost of a point within all rows shows that both are optimal.
func TestTheBoundMeetsAFractionalSolution(t *testing.T) {
	for seed := range uint64(200) {
		l := openLP(t, methodtest.WithLimits(solvertest.RandomModel(seed, 3, 8), seed))
		err := error(nil)
		for added := true; added && err == nil; {
			if err = l.solve(t.Context(), func() bool { return false }); err == nil {
				added, err = l.separate()
			}
		}
		if err != nil {
			continue
		}
		values, cost := l.simplex.Solution(), 0.0
		for c, column := range l.columns {
			cost += values[c] * float64(column.cost)
		}
		for _, r := range l.rows {
			var sum float64
			for _, term := range r.terms {
				sum += values[term.column] * float64(term.coefficient)
			}
			if sum < float64(r.least)-1e-5 || sum > float64(r.most)+1e-5 {
				t.Fatalf("seed %d: %+v sums to %g", seed, r, sum)
			}
		}
		if bound := l.evaluate(l.simplex.Prices(), 1); math.Abs(bound-cost) > 1e-5 {
			t.Fatalf("seed %d: the solution costs %g, and the bound is %g", seed, cost, bound)
		}
	}
}
