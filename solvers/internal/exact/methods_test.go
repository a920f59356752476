package exact

import (
	"testing"

	"github.com/gapsweep/gapsweep/internal/generate"
	"github.com/gapsweep/gapsweep/shared/gap"
	"github.com/gapsweep/gapsweep/solvers/internal/model"
	"github.com/gapsweep/gapsweep/solvers/internal/relax"
	"github.com/gapsweep/gapsweep/solvers/internal/solvertest"
	"github.com/gapsweep/gapsweep/solvers/internal/solvertest/methodtest"
)

func TestTheTreeProvesOptimaUnderLimits(t *testing.T) {
	draw := func(seed uint64) *model.Model {
		draw := []func(uint64, int, int) *model.Model{solvertest.TightModel, solvertest.AlikeModel, solvertest.RandomModel}[seed%3]
		return methodtest.WithLimits(draw(seed, 2+int(seed/3%2), 6), seed)
	}
	methodtest.Proves(t, 200, draw, TreeMethod)
	methodtest.Proves(t, 600, draw, relax.PricesMethod, TreeMethod)
}

func TestTheTreeProvesOptimaOnHundredsOfPairs(t *testing.T) {
	methodtest.Proves(t, 10, func(seed uint64) *model.Model { return solvertest.RandomModel(seed, 22, 10) }, TreeMethod)
}

func TestFitSaysWhetherThereIsASolution(t *testing.T) {
	var fitted, refuted int
	for seed := range uint64(400) {
		m := solvertest.TightModel(seed, 2+int(seed%3), 8)
		if m.Optional || m.HasStrandedJob() || 2*m.Repeats() >= m.Pairs() {
			continue
		}
		for lightest := []int64(nil); lightest == nil; lightest, _ = tightEarnings(m) {
			for i := range m.Capacity {
				m.Capacity[i] -= (m.Capacity[i] + 15) / 16
			}
		}
		recorder, fits := methodtest.Run(t, m, 1e10, FitMethod), solvertest.LeastCostBySubsets(m) != model.NoSolution
		if recorder.Infeasible() == fits || (recorder.Cost() != model.NoSolution) != fits {
			t.Errorf("seed %d: cost %d and bound %g, but that the jobs fit is %v", seed, recorder.Cost(), recorder.Bound(), fits)
		}
		if fits {
			fitted++
		} else {
			refuted++
		}
	}
	if fitted < 10 || refuted < 10 {
		t.Errorf("%d fit, and %d do not", fitted, refuted)
	}
}

func TestFitRefutesCrowdedMachines(t *testing.T) {
	for in, err := range (generate.Spec{Type: "crowded", Machines: 40, Jobs: 400, Seed: 1, Tightness: 1.012, Count: 2}).Instances() {
		if err != nil || !methodtest.Run(t, model.New(in, gap.Min), 5e8, FitMethod).Infeasible() {
			t.Errorf("it is not proved (%v)", err)
		}
	}
}
