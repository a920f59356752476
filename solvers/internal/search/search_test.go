package search

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/gapsweep/gapsweep/shared/gap"
	"github.com/gapsweep/gapsweep/solvers/internal/exact"
	"github.com/gapsweep/gapsweep/solvers/internal/model"
	"github.com/gapsweep/gapsweep/solvers/internal/relax"
	"github.com/gapsweep/gapsweep/solvers/internal/schedule"
	"github.com/gapsweep/gapsweep/solvers/internal/solvertest"
	"github.com/gapsweep/gapsweep/solvers/internal/solvertest/methodtest"
	"github.com/gapsweep/gapsweep/solvers/internal/work"
)

// ruled draws a model with any rules, and limits in two of three.
func ruled(seed uint64, machines, jobs int) *model.Model {
	m := solvertest.RandomModel(seed, machines, jobs)
	if seed%3 == 0 {
		return m
	}
	return methodtest.WithLimits(m, seed)
}

// Each search runs with no proof beside it, which would hide its faults.
func TestEachSearchReachesMostOptima(t *testing.T) {
	for name, test := range map[string]struct {
		methods      []schedule.Method
		leastPercent int
	}{
		"chains": {[]schedule.Method{relax.PricesMethod, Chains}, 95},
		"greedy": {[]schedule.Method{Greedy}, 20},
	} {
		t.Run(name, func(t *testing.T) {
			var solvable, optimal int
			for seed := range uint64(120) {
				m := ruled(seed, 3, 6)
				clear(m.Rules.Opening) // which machines to open is for other methods
				clear(m.Rules.IfUsed)
				recorder, want := methodtest.Run(t, m, 2_000_000, test.methods...), methodtest.Optimum(m)
				if want == model.NoSolution {
					continue
				}
				if solvable++; recorder.Cost() == want {
					optimal++
				}
				if recorder.Bound() > float64(want) {
					t.Fatalf("seed %d: a bound of %g on an optimum of %d", seed, recorder.Bound(), want)
				}
			}
			if solvable < 60 || 100*optimal < test.leastPercent*solvable {
				t.Errorf("it found %d optima of %d", optimal, solvable)
			}
		})
	}
}

// inParts lets a method solve only derived models.
func inParts(method schedule.Method) schedule.Method {
	start := method.Start
	method.Start = func(s *schedule.State) *schedule.Run {
		if !s.Nested() {
			return nil
		}
		return start(s)
	}
	return method
}

func TestLNSLeadsFromFirstFitToMostOptima(t *testing.T) {
	var started, optimal int
	for seed := range uint64(24) {
		m := solvertest.RandomModel(seed, 22, 10)
		recorder := methodtest.Run(t, m, 20_000_000, FirstFit, relax.PricesMethod, LNS, inParts(exact.TreeMethod))
		if recorder.Cost() == model.NoSolution {
			continue
		}
		if started++; recorder.Cost() == methodtest.Optimum(m) {
			optimal++
		}
	}
	if started < 10 || optimal < started*8/10 {
		t.Errorf("it found %d optima from %d plans", optimal, started)
	}
}

func gapPercent(recorder *model.Recorder) float64 {
	return 100 * (float64(recorder.Cost()) - recorder.Bound()) / math.Abs(recorder.Bound())
}

func TestSearchesComeNearTheBoundOnCorrelatedInstances(t *testing.T) {
	for _, problem := range gap.Problems() {
		m := model.New(solvertest.Correlated(t, problem, 15, 120, 1), problem)
		believed := gapPercent(methodtest.Run(t, m, 60_000_000, relax.PricesMethod, Belief))
		if chained := gapPercent(methodtest.Run(t, m, 60_000_000, relax.PricesMethod, Chains)); believed >= chained || believed > 0.6 || chained > 1.5 {
			t.Errorf("%s: gaps of %.2f%% by belief propagation and %.2f%% by chains", problem, believed, chained)
		}
		m = model.New(solvertest.Correlated(t, problem, 20, 2000, 1), problem)
		if percent := gapPercent(methodtest.Run(t, m, schedule.Forever, Greedy)); percent < 0 || percent > 10 {
			t.Errorf("%s: greedy leaves a gap of %.2f%%", problem, percent)
		}
	}
}

func TestBeliefPropagationReachesMostOptima(t *testing.T) {
	optimal := 0
	for seed := range uint64(10) {
		m := model.New(solvertest.Correlated(t, gap.Max, 20, 10, seed), gap.Max)
		if methodtest.Run(t, m, 5_000_000, relax.PricesMethod, Belief).Cost() == methodtest.Optimum(m) {
			optimal++
		}
	}
	if optimal < 9 {
		t.Errorf("it found %d optima of 10", optimal)
	}
}

func TestALargeModelOpensNearItsBound(t *testing.T) {
	m := model.New(solvertest.Correlated(t, gap.Min, 4, largeJobs, 1), gap.Min)
	if percent := gapPercent(methodtest.Run(t, m, 30_000*work.Units(m.Jobs), relax.PricesMethod, Chains)); percent > 0.1 {
		t.Errorf("a gap of %.3f%%", percent)
	}
}

func TestFirstFitPlacesOneJobAfterAnother(t *testing.T) {
	for seed := range uint64(200) {
		m := solvertest.AlikeModel(seed, 4, 12)
		m.Optional, m.Rules = false, nil
		want, rooms := gap.NewAssignment(m.Jobs), slices.Clone(m.Capacity)
		for job := range want {
			for i := 0; i < m.Machines && want[job] == gap.Unassigned; i++ {
				if weight := m.Weight(i, job); weight <= rooms[i] {
					want[job], rooms[i] = i, rooms[i]-weight
				}
			}
		}
		if got, _ := firstFit(t.Context(), m); !slices.Equal(got, want) {
			t.Fatalf("seed %d: got %v, want %v", seed, got, want)
		}
	}
}

func TestNeighborhoodsAddUpToTheWhole(t *testing.T) {
	added := 0
	for seed := range uint64(60) {
		m, random := ruled(seed, 6, 24), rand.New(rand.NewPCG(seed, 0))
		whole, cost := methodtest.Run(t, m, 1_000_000, Chains).Best()
		for machines := 1; whole != nil && machines <= 7; machines++ {
			prices := make([]float64, m.Prices())
			n := newNeighborhood(newGraph(t.Context(), m, prices, candidates, random), whole, machines, 3*machines, random)
			if _, feasible := n.model.Evaluate(n.held); !feasible || len(n.jobs) > 3*machines || len(n.prices) != n.model.Prices() {
				t.Fatalf("seed %d: %d jobs and %d prices; feasible %t", seed, len(n.jobs), len(n.prices), feasible)
			}
			if part, partCost := methodtest.Run(t, n.model, schedule.Forever, Greedy).Best(); part != nil {
				if got, feasible := m.Evaluate(n.apply(part, whole)); !feasible || got != cost-n.cost+partCost {
					t.Fatalf("seed %d: the whole costs %d, not %d; feasible %t", seed, got, cost-n.cost+partCost, feasible)
				}
				added++
			}
		}
	}
	if added < 100 {
		t.Errorf("only %d parts were solved", added)
	}
}

// facilities scatters machines and jobs over a square. A quarter of the machines hold all jobs.
func facilities(seed uint64, machines, jobs int) *model.Model {
	random := rand.New(rand.NewPCG(seed, 0))
	m := &model.Model{Machines: machines, Jobs: jobs, Rules: &model.Rules{IfUsed: make([]bool, machines)}}
	x, y, demand := make([]float64, jobs), make([]float64, jobs), make([]int64, jobs)
	for j := range jobs {
		x[j], y[j], demand[j] = random.Float64(), random.Float64(), 5+random.Int64N(31)
	}
	for range machines {
		capacity := int64(20*jobs/machines) * (2 + random.Int64N(5))
		row, siteX, siteY := model.NewRow(jobs), random.Float64(), random.Float64()
		for j := range jobs {
			row.Add(j, int64(10*float64(demand[j])*math.Hypot(x[j]-siteX, y[j]-siteY)), demand[j])
		}
		m.Rows, m.Capacity = append(m.Rows, row), append(m.Capacity, capacity)
		m.Rules.Opening = append(m.Rules.Opening, 2*capacity+random.Int64N(400))
	}
	return m
}

func TestOpenSetsFindWhichMachinesToOpen(t *testing.T) {
	for seed := range uint64(3) {
		m := facilities(seed, 30, 90)
		bound := methodtest.Run(t, m, 200_000_000, relax.PricesMethod, exact.TreeMethod).Bound()
		if cost := methodtest.Run(t, m, 100_000_000, relax.PricesMethod, OpenSets, inParts(Chains)).Cost(); float64(cost) > 1.01*bound {
			t.Errorf("seed %d: the cost is %d, and the bound %.0f", seed, cost, bound)
		}
	}
}

func TestTheEliteKeepsTheBestOfEachRegion(t *testing.T) {
	var e elite
	for _, s := range []struct {
		region int
		cost   int64
	}{{0, 50}, {1, 40}, {0, 60}, {2, 45}, {1, 30}, {3, 70}, {4, 80}, {5, 90}, {6, 95}, {7, 10}} {
		e.add(solution{slices.Repeat([]int{s.region}, 20), s.cost})
	}
	var costs []int64
	for _, s := range e {
		costs = append(costs, s.cost)
	}
	if want := []int64{10, 30, 45, 50, 70, 80}; !slices.Equal(costs, want) {
		t.Errorf("it holds %v, want %v", costs, want)
	}
}
