package exact

import (
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/gapsweep/gapsweep/internal/gaptest"
	"github.com/gapsweep/gapsweep/shared/gap"
	"github.com/gapsweep/gapsweep/solvers/internal/model"
	"github.com/gapsweep/gapsweep/solvers/internal/solvertest"
)

// prove runs a search to its end, and holds it to the optimum all the way.
func prove(t *testing.T, in *gap.Instance, problem gap.Problem, optimum int64, feasible bool) *Search {
	t.Helper()
	want := model.NoSolution
	if feasible {
		want = model.Sign(problem) * optimum
	}
	recorder := model.NewRecorder(func(_ int64, bound float64) {
		if feasible && bound > float64(want) {
			t.Errorf("%s, %s: the bound %f is beyond the optimum %d", in.Name(), problem, bound, want)
		}
	})
	search := New(t.Context(), model.New(in, problem), recorder, nil)
	search.Advance(maxWork)
	best, cost := recorder.Best()
	if cost != want || !recorder.Closed() || recorder.Infeasible() == feasible {
		t.Fatalf("%s, %s: cost %d and bound %f, want %d", in.Name(), problem, cost, recorder.Bound(), want)
	}
	if verdict := gap.Check(in, problem, best); feasible && (!verdict.Feasible() || verdict.Objective != optimum) {
		t.Fatalf("%s, %s: the checker finds %d and %q", in.Name(), problem, verdict.Objective, verdict.Violations)
	}
	return search
}

// maxWork turns a search that crawls into a failure, without a clock.
const maxWork = 1_000_000_000

func TestAgainstBruteForce(t *testing.T) {
	infeasible := 0
	for _, in := range solvertest.Instances(t, 100) {
		for _, problem := range gap.Problems() {
			optimum, feasible := gaptest.Optimum(in, problem)
			prove(t, in, problem, optimum, feasible)
			if !feasible {
				infeasible++
			}
		}
	}
	if infeasible < 100 {
		t.Errorf("only %d cases were infeasible", infeasible)
	}
}

// tight returns an instance large and tight enough to need a tree, in which the first
// twins machines are identical. Values and weights are multiplied, with noise added.
func tight(t *testing.T, random *rand.Rand, machines, jobs, twins int, valueScale, weightScale int64) *gap.Instance {
	t.Helper()
	spec := gap.Spec{Name: "tight", Values: model.Matrix[int64](machines, jobs), Weights: model.Matrix[int64](machines, jobs)}
	for i := range machines {
		var total int64
		for j := range jobs {
			weight := 5 + random.Int64N(20)
			spec.Values[i][j] = (35-weight+random.Int64N(8))*valueScale + random.Int64N(valueScale)
			spec.Weights[i][j] = weight*weightScale + random.Int64N(weightScale)
			if i > 0 && i < twins {
				spec.Values[i][j], spec.Weights[i][j] = spec.Values[0][j], spec.Weights[0][j]
			}
			total += spec.Weights[i][j]
		}
		spec.Capacities = append(spec.Capacities, total*int64(80+5*twins)/100/int64(machines))
	}
	return solvertest.Build(t, spec)
}

func TestTreesAgainstSubsets(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 0))
	trees := 0
	for round := range 420 {
		valueScale, weightScale := []int64{1, 3e7, 1e13}[round%3], []int64{1, 1e8}[round/3%2]
		in := tight(t, random, 4, 9, round%5, valueScale, weightScale)
		for _, problem := range gap.Problems() {
			cost := solvertest.LeastCostBySubsets(model.New(in, problem))
			if deepest(prove(t, in, problem, model.Sign(problem)*cost, cost != model.NoSolution)) > 1 {
				trees++
			}
		}
	}
	if trees < 100 {
		t.Errorf("only %d cases branched", trees)
	}
}

func TestOnlyANoAtTheDearestCostProvesInfeasibility(t *testing.T) {
	in := solvertest.Build(t, gap.Spec{Values: [][]int64{{1, 2}, {4, 7}}, Capacities: []int64{1, 1}})
	for target, want := range map[int64]float64{4 + 7 - 1: 4 + 7, 4 + 7: math.Inf(1)} {
		recorder := model.NewRecorder(nil)
		proof := NewProof(t.Context(), model.New(in, gap.Min), recorder, nil, nil)
		proof.question.Target, proof.question.Open = target, true
		proof.Join().turn()
		if recorder.Bound() != want {
			t.Errorf("a no at %d gives the bound %g, want %g", target, recorder.Bound(), want)
		}
	}
}

func TestAdvanceInSlicesGivesTheSameAnswer(t *testing.T) {
	m := model.New(solvertest.Correlated(t, gap.Min, 5, 40, 1), gap.Min)
	whole, sliced := model.NewRecorder(nil), model.NewRecorder(nil)
	New(t.Context(), m, whole, nil).Advance(maxWork)
	count := 0
	for search := New(t.Context(), m, sliced, nil); !search.Advance(1); {
		count++
	}
	want, _ := whole.Best()
	if got, _ := sliced.Best(); !slices.Equal(got, want) || !whole.Closed() || count < 10 {
		t.Errorf("%d slices gave %v, want %v", count, got, want)
	}
}

func TestPublishedOptima(t *testing.T) {
	for _, problem := range gap.Problems() {
		optima := solvertest.Reference(t, "optima.csv", "best", problem)
		instances := solvertest.Paper60(t)
		if problem == gap.Min {
			instances = append(instances, solvertest.Public(t, "orlib/gapb.txt", "orlib/gapc.txt", "yagiura/e10100")...)
		}
		for _, in := range instances {
			prove(t, in, problem, int64(optima[in.Name()]), true)
		}
	}
}

// These are too large for brute force.
func TestHardKindsDoNotCrawl(t *testing.T) {
	random := rand.New(rand.NewPCG(2, 0))
	for name, c := range map[string]struct {
		in      *gap.Instance
		problem gap.Problem
	}{
		"infeasible":             {withCapacities(t, tight(t, random, 8, 80, 0, 1, 1), 40), gap.MaxAll},
		"values near a billion":  {tight(t, random, 5, 50, 0, 3e7, 1), gap.Min},
		"weights near a billion": {tight(t, random, 4, 30, 0, 1, 4e7), gap.Min},
	} {
		recorder := model.NewRecorder(nil)
		New(t.Context(), model.New(c.in, c.problem), recorder, nil).Advance(maxWork)
		if !recorder.Closed() || recorder.Infeasible() != strings.HasSuffix(name, "infeasible") {
			t.Errorf("%s: cost %d, bound %f", name, recorder.Cost(), recorder.Bound())
		}
	}
}

// withCapacities gives each machine a percentage of an even share of its weights.
func withCapacities(t *testing.T, in *gap.Instance, percent int64) *gap.Instance {
	t.Helper()
	var spec gap.Spec
	for _, row := range model.New(in, gap.Min).Rows {
		var total int64
		for _, weight := range row.Weight {
			total += weight
		}
		spec.Values, spec.Weights = append(spec.Values, row.Cost), append(spec.Weights, row.Weight)
		spec.Capacities = append(spec.Capacities, total*percent/100/int64(in.Machines()))
	}
	return solvertest.Build(t, spec)
}

// The machines' costs differ only in digits that the units round away.
func TestMachinesThatLookAlikeAfterRoundingAreToldApart(t *testing.T) {
	for seed := range uint64(60) {
		random := rand.New(rand.NewPCG(seed, 0))
		spec := gap.Spec{Values: model.Matrix[int64](3, 4), Capacities: []int64{2, 2, 2}}
		for j := range 4 {
			large := random.Int64N(8) << 48
			for _, row := range spec.Values {
				row[j] = large + random.Int64N(8)
			}
		}
		in := solvertest.Build(t, spec)
		optimum, feasible := gaptest.Optimum(in, gap.Max)
		prove(t, in, gap.Max, optimum, feasible)
	}
}
