package search

import (
	"context"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/gapsweep/gapsweep/internal/gaptest"
	"github.com/gapsweep/gapsweep/shared/gap"
	"github.com/gapsweep/gapsweep/solvers/internal/lagrange"
	"github.com/gapsweep/gapsweep/solvers/internal/model"
	"github.com/gapsweep/gapsweep/solvers/internal/relax"
	"github.com/gapsweep/gapsweep/solvers/internal/schedule"
	"github.com/gapsweep/gapsweep/solvers/internal/solvertest"
	"github.com/gapsweep/gapsweep/solvers/internal/work"
)

func runAll(t *testing.T, m *model.Model, recorder *model.Recorder, seed uint64, budget work.Units) {
	t.Helper()
	prices := schedule.Method{Name: "prices", Start: func(s *schedule.State) *schedule.Run {
		return schedule.Once(0, func() work.Units {
			prices, _ := relax.FindPrices(s.Ctx, s.Model, s.Recorder)
			s.SetPrices(prices)
			return 0
		})
	}}
	schedule.Solve(t.Context(), m, recorder, schedule.Options{Methods: []schedule.Method{Greedy, prices, Chains, LNS, OpenSets}, Seed: seed}, budget)
}

type thread struct {
	recorder *model.Recorder
	graph    func() *graph
	random   *rand.Rand
	opening  opening
	improver *improver
}

func (t *thread) search(ctx context.Context) work.Units {
	if !t.opening.over || t.recorder.Cost() == model.NoSolution {
		return t.opening.try(ctx, t.graph(), t.recorder, t.random)
	}
	if t.improver == nil {
		t.improver = newImprover(t.graph(), t.recorder, t.random)
	}
	return t.improver.step(ctx)
}

// trial runs the heuristics with no proof beside them, which would hide their faults.
type trial struct {
	*testing.T
	thread
	in      *gap.Instance
	problem gap.Problem
}

func newTrial(t *testing.T, in *gap.Instance, problem gap.Problem) *trial {
	t.Helper()
	m, random := model.New(in, problem), rand.New(rand.NewPCG(1, 0))
	g := newGraph(m, lagrange.CapacityPrices(t.Context(), m), candidates, random)
	return &trial{t, thread{recorder: model.NewRecorder(nil), graph: func() *graph { return g }, random: random}, in, problem}
}

func (t *trial) check(assignment gap.Assignment, cost int64) {
	t.Helper()
	verdict := gap.Check(t.in, t.problem, assignment)
	if !verdict.Feasible() || model.Sign(t.problem)*verdict.Objective != cost {
		t.Fatalf("%s under %s: cost %d, but the checker says %+v", t.in.Name(), t.problem, cost, verdict)
	}
}

// gapPercent returns how far the best solution is above the prices' bound.
func (t *trial) gapPercent() float64 {
	t.Helper()
	t.check(t.recorder.Best())
	bound := relax.Bound(t.graph().model, t.graph().prices[:t.in.Machines()])
	return 100 * (float64(t.recorder.Cost()) - bound) / math.Abs(bound)
}

func TestEveryMoveKeepsSolutionsSoundOnAwkwardInstances(t *testing.T) {
	var solvable, optimal int
	for _, problem := range gap.Problems() {
		for _, in := range solvertest.Instances(t, 3) {
			optimum, feasible := gaptest.Optimum(in, problem)
			if !feasible {
				continue
			}
			tr := newTrial(t, in, problem)
			for tries := 0; tr.improver == nil && tries < 10; tries++ {
				tr.search(t.Context())
			}
			if tr.improver == nil {
				t.Fatalf("%s under %s: no solution found", in.Name(), problem)
			}
			for _, mv := range newMoves(tr.graph().model) {
				tr.improver.moves = []*move{mv}
				tr.search(t.Context())
				for _, kept := range tr.improver.pool {
					tr.check(kept.assignment, kept.cost)
				}
			}
			solvable++
			if tr.recorder.Cost() == model.Sign(problem)*optimum {
				optimal++
			}
		}
	}
	if optimal < solvable*95/100 {
		t.Errorf("found %d optima of %d", optimal, solvable)
	}
}

func TestBeliefPropagationBeatsTheWalkForEqualWork(t *testing.T) {
	for _, problem := range gap.Problems() {
		in := solvertest.Correlated(t, problem, 15, 120, 1)
		believer, walker := newTrial(t, in, problem), newTrial(t, in, problem)
		var b beliefs
		var spent work.Units
		for range 3 {
			spent += b.build(t.Context(), believer.graph(), drawPacing(believer.random), believer.recorder, believer.random)
		}
		newWalk(walker.graph(), walker.graph().firstChoices(), walker.recorder, walker.random).run(t.Context(), spent, math.MaxInt)
		if believed, walked := believer.gapPercent(), walker.gapPercent(); believed >= walked || believed > 0.6 || walked > 1.5 {
			t.Errorf("%s: gaps of %.2f%% by belief propagation and %.2f%% by the walk", problem, believed, walked)
		}
	}
}

func TestJobsCanBeLeftOutAmongManyEqualMachines(t *testing.T) {
	const machines, jobs = 2 * candidates, 200
	random := rand.New(rand.NewPCG(1, 0))
	values, weights := make([]int64, jobs), make([]int64, jobs)
	for j := range jobs {
		values[j], weights[j] = 10+random.Int64N(40), 5+random.Int64N(20)
	}
	tr := newTrial(t, solvertest.Build(t, gap.Spec{
		Values: slices.Repeat([][]int64{values}, machines), Weights: slices.Repeat([][]int64{weights}, machines),
		Capacities: slices.Repeat([]int64{80}, machines),
	}), gap.Max)
	tr.search(t.Context())
	if tr.gapPercent() > 1 {
		t.Errorf("the opening left a gap of %.2f%%", tr.gapPercent())
	}
}

func TestNeighborhoodsAddUpToTheWhole(t *testing.T) {
	for _, problem := range gap.Problems() {
		tr := newTrial(t, solvertest.Correlated(t, problem, 12, 100, 1), problem)
		tr.search(t.Context())
		whole, cost := tr.recorder.Best()
		for machines := 1; machines <= 13; machines++ {
			n := newNeighborhood(tr.graph(), whole, machines, 5*machines, tr.random)
			if held, feasible := n.model.Evaluate(n.held); !feasible || held != n.cost || len(n.jobs) > 5*machines {
				t.Fatalf("%s: %d jobs cost %d, not %d; feasible %t", problem, len(n.jobs), held, n.cost, feasible)
			}
			found := model.NewRecorder(nil)
			drawSketch(t.Context(), n.model, found)
			if part, partCost := found.Best(); part != nil {
				tr.check(n.apply(part, whole), cost-n.cost+partCost)
			}
		}
	}
}

func TestTheSketchIsNearItsBound(t *testing.T) {
	for _, problem := range gap.Problems() {
		tr := newTrial(t, solvertest.Correlated(t, problem, 20, 2000, 1), problem)
		drawSketch(t.Context(), tr.graph().model, tr.recorder)
		tr.check(tr.recorder.Best())
		if cost, bound := float64(tr.recorder.Cost()), tr.recorder.Bound(); cost < bound || cost-bound > 0.1*math.Abs(bound) {
			t.Errorf("%s: cost %g, bound %g", problem, cost, bound)
		}
	}
}

func TestPoolKeepsTheBestOfEachRegion(t *testing.T) {
	var p pool
	for _, s := range []struct {
		region int
		cost   int64
	}{{0, 50}, {1, 40}, {0, 60}, {2, 45}, {1, 30}, {3, 70}, {4, 80}, {5, 90}, {6, 95}, {7, 10}} {
		p.add(solution{slices.Repeat([]int{s.region}, 20), s.cost})
	}
	var costs []int64
	for _, s := range p {
		costs = append(costs, s.cost)
	}
	if want := []int64{10, 30, 45, 50, 70, 80}; !slices.Equal(costs, want) {
		t.Errorf("the pool holds %v, want %v", costs, want)
	}
}
