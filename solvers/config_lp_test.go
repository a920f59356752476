package solvers

import (
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/gapsweep/gapsweep/internal/generate"
	"github.com/gapsweep/gapsweep/shared/gap"
	"github.com/gapsweep/gapsweep/solvers/internal/colgen"
	"github.com/gapsweep/gapsweep/solvers/internal/model"
	"github.com/gapsweep/gapsweep/solvers/internal/solvertest"
)

// expectedValue goes through every outcome of config-lp's draws for the machines not yet drawn.
func expectedValue(in *gap.Instance, solution colgen.Solution, drawn [][]int) float64 {
	if len(drawn) == len(solution) {
		return float64(gap.Check(in, gap.Max, keepBestCopies(in, drawn)).Objective)
	}
	var expected float64
	for _, configuration := range solution[len(drawn)] {
		expected += configuration.Share * expectedValue(in, solution, append(drawn, configuration.Jobs))
	}
	return expected
}

func TestConfigLPKeepsItsGuaranteeInExpectation(t *testing.T) {
	instances := solvertest.Instances(t, instancesPerKind)
	for seed := range uint64(20) {
		instances = append(instances, solvertest.Correlated(t, gap.Max, 4, 16, seed))
	}
	fractional := 0
	for _, in := range instances {
		recorder := model.NewRecorder(nil)
		solution, err := solveConfigurationLP(t.Context(), model.New(in, gap.Max), recorder)
		if err != nil {
			t.Fatal(err)
		}
		lp, expected := -recorder.Bound(), expectedValue(in, solution, nil)
		tolerance := 1e-6 * (1 + lp)
		if expected < (1-1/math.E)*lp-tolerance {
			t.Errorf("%s: expected value %f, LP %f", in.Name(), expected, lp)
		}
		if expected < lp-tolerance {
			fractional++
		}
		if got := *solveOrFail(t, in, Options{Algorithm: "config-lp-derandomized"}).Objective; float64(got) < expected-tolerance {
			t.Errorf("%s: derandomized gives %d, less than the expected %f", in.Name(), got, expected)
		}
	}
	if fractional < 10 {
		t.Errorf("only %d instances had anything to round", fractional)
	}
}

func TestDrawFollowsTheShares(t *testing.T) {
	configurations := []colgen.Configuration{{Jobs: []int{0}, Share: 0.25}, {Jobs: []int{1}, Share: 0.5}, {Jobs: []int{2}, Share: 0.25}}
	for point, want := range map[float64]int{0: 0, 0.24: 0, 0.25: 1, 0.74: 1, 0.75: 2, 0.999: 2} {
		if got := draw(configurations, point)[0]; got != want {
			t.Errorf("point %g draws configuration %d, want %d", point, got, want)
		}
	}
}

func TestSeedsShareOneLPAndReportItsCost(t *testing.T) {
	in := solvertest.Correlated(t, gap.Max, 5, 40, 1)
	var cache Cache
	objectives := map[int64]bool{}
	for seed := range int64(8) {
		alone := solveOrFail(t, in, Options{Algorithm: "config-lp", Seed: seed})
		shared := solveOrFail(t, in, Options{Algorithm: "config-lp", Seed: seed, Cache: &cache})
		if !slices.Equal(alone.Assignment, shared.Assignment) || *alone.Bound != *shared.Bound {
			t.Errorf("seed %d: the cache changed the answer", seed)
		}
		if reused := shared.ReusedWall > 0; reused != (seed > 0) {
			t.Errorf("seed %d reused %s", seed, shared.ReusedWall)
		}
		objectives[*alone.Objective] = true
	}
	if len(objectives) < 2 {
		t.Error("the seed makes no difference")
	}
}

func TestBoundsEqualThePublishedRelaxations(t *testing.T) {
	for algorithm, column := range map[string]string{"lp-bound": "lp", "config-bound": "configuration_lp"} {
		published := solvertest.Reference(t, "relaxations.csv", column, gap.Max)
		for _, in := range solvertest.Paper60(t) {
			got, want := *solveOrFail(t, in, Options{Algorithm: algorithm}).Bound, published[in.Name()]
			if math.Abs(got-want) > 1e-6*want {
				t.Errorf("%s on %s: %f, want %f", algorithm, in.Name(), got, want)
			}
		}
	}
}

func TestAConfigurationLPOfTooManyPairsIsRefused(t *testing.T) {
	ones := [][]int64{slices.Repeat([]int64{1}, 20_000)}
	in := solvertest.Build(t, gap.Spec{Values: ones, Weights: ones, Capacities: slices.Repeat([]int64{2}, 10_000)})
	if _, err := Solve(t.Context(), in, Options{Algorithm: "config-bound"}); err == nil || !strings.Contains(err.Error(), "more than the limit") {
		t.Errorf("config-bound: %v", err)
	}
}

func TestRoundingsShareOneCompactLP(t *testing.T) {
	var cache Cache
	for seed := range uint64(2) {
		in := solvertest.Correlated(t, gap.Max, 5, 40, seed)
		for k, algorithm := range []string{"shmoys-tardos", "iterative", "naive", "iterative"} {
			alone := solveOrFail(t, in, Options{Algorithm: algorithm})
			shared := solveOrFail(t, in, Options{Algorithm: algorithm, Cache: &cache})
			if !slices.Equal(alone.Assignment, shared.Assignment) || *alone.Bound != *shared.Bound {
				t.Errorf("%s: the cache changed the answer", algorithm)
			}
			if reused := shared.ReusedWall > 0; reused != (k > 0) {
				t.Errorf("%s reused %s", algorithm, shared.ReusedWall)
			}
		}
	}
}

func TestManyTiedJobsAreSharedOutWhole(t *testing.T) {
	spec := generate.Spec{Type: "paper", Machines: 20, Jobs: 400, Tightness: 1, Seed: 1}
	for in, err := range spec.Instances() {
		if err != nil {
			t.Fatal(err)
		}
		result, compact := solveOrFail(t, in, Options{Algorithm: "config-lp"}), solveOrFail(t, in, Options{Algorithm: "lp-bound"})
		if result.Status != gap.StatusOptimal || *result.Bound != *compact.Bound {
			t.Errorf("%s at %d, under the compact LP's %g", result.Status, *result.Objective, *compact.Bound)
		}
	}
}
