package exact

import (
	"math/rand/v2"
	"testing"

	"github.com/gapsweep/gapsweep/internal/spread/piece"
	"github.com/gapsweep/gapsweep/shared/gap"
	"github.com/gapsweep/gapsweep/solvers/internal/model"
	"github.com/gapsweep/gapsweep/solvers/internal/solvertest"
	"github.com/gapsweep/gapsweep/solvers/internal/work"
)

// beam searchFor gives a beam search a root, and a solution's cost to beat. It returns the best cost once that
// is the goal, or the work is spent.
func beamFor(t *testing.T, m *model.Model, start, goal int64, budget work.Units) int64 {
	t.Helper()
	recorder := model.NewRecorder(nil)
	recorder.Offer(nil, start)
	search := New(t.Context(), m, recorder.WithoutBounds(), nil)
	for search.rootRounds.Load() >= 0 {
		search.ascendRoot()
	}
	beam := search.Join().Beam(rand.New(rand.NewPCG(1, 0)))
	for spent := work.Units(0); spent < budget && recorder.Cost() > goal; {
		spent += max(1, beam.Advance(100_000))
	}
	best, cost := recorder.Best()
	if cost < start {
		if evaluated, feasible := m.Evaluate(best); !feasible || evaluated != cost {
			t.Fatalf("the solution costs %d, not %d, and its feasibility is %t", evaluated, cost, feasible)
		}
	}
	return cost
}

func TestABeamFindsOptimaUnderRules(t *testing.T) {
	for seed := range uint64(300) {
		m := solvertest.TightModel(seed, 5+int(seed%6), 10)
		if want := solvertest.LeastCostBySubsets(m); want != model.NoSolution {
			if got := beamFor(t, m, want+20, want, 50_000_000); got != want {
				t.Errorf("seed %d: got %d, want %d", seed, got, want)
			}
		}
	}
}

// Each job costs 111 less its weight on three machines, and a planted solution fills every machine. So
// an optimum must too. Without a reserve, this work is too little.
func TestABeamFillsManyMachinesExactly(t *testing.T) {
	const machines, jobs = 30, 600
	for seed := range uint64(3) {
		random := rand.New(rand.NewPCG(seed, 0))
		spec := gap.Spec{Values: model.Matrix[int64](machines, jobs), Weights: model.Matrix[int64](machines, jobs), Capacities: make([]int64, machines)}
		var optimum int64
		for j := range jobs {
			for rank, i := range random.Perm(machines) {
				weight := 1 + random.Int64N(100)
				spec.Weights[i][j], spec.Values[i][j] = weight, 111-weight+int64(rank/3)
				if rank == 0 {
					spec.Capacities[i], optimum = spec.Capacities[i]+weight, optimum+spec.Values[i][j]
				}
			}
		}
		if got := beamFor(t, model.New(solvertest.Build(t, spec), gap.Min), optimum+1, optimum, 150_000_000); got != optimum {
			t.Errorf("seed %d: got %d, want %d", seed, got, optimum)
		}
	}
}

// A step counts work even where the root's bound rules the run out, or a turn would never end.
func TestABeamsTurnEndsWhenNothingIsLeftToFind(t *testing.T) {
	m := model.New(solvertest.Correlated(t, gap.Min, 5, 20, 1), gap.Min)
	proof := model.NewRecorder(nil)
	New(t.Context(), m, proof, nil).Advance(maxWork)
	for _, start := range []int64{proof.Cost(), proof.Cost() - 50} {
		if got := beamFor(t, m, start, start-1, 1_000_000); got != start {
			t.Errorf("got %d, below the optimum %d", got, proof.Cost())
		}
	}
}

func TestABeamStartsFromARootThatWasSent(t *testing.T) {
	m := model.New(solvertest.Correlated(t, gap.Min, 8, 48, 1), gap.Min)
	proved, found := model.NewRecorder(nil), model.NewRecorder(nil)
	New(t.Context(), m, proved, nil).Advance(maxWork)
	root, err := New(t.Context(), m, model.NewRecorder(nil), nil).FindRoot()
	if err != nil {
		t.Fatal(err)
	}
	found.Offer(nil, proved.Cost()+100)
	beam := NewProof(t.Context(), m, found, make([]float64, m.Machines), nil).Join().Beam(rand.New(rand.NewPCG(1, 0)))
	answer, err := beam.Search(piece.Task{Nodes: []piece.Node{root.Root.Node}, Target: proved.Cost(), Budget: 100_000_000})
	if err != nil || answer.Work == 0 || found.Cost() != proved.Cost() || found.Closed() {
		t.Errorf("got %+v and %v, with the cost %d and the bound %g; want %d and no bound", answer, err, found.Cost(), found.Bound(), proved.Cost())
	}
}
