package shape

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/gapsweep/gapsweep/internal/generate"
	"github.com/gapsweep/gapsweep/shared/gap"
	"github.com/gapsweep/gapsweep/solvers/internal/model"
	"github.com/gapsweep/gapsweep/solvers/internal/restate"
	"github.com/gapsweep/gapsweep/solvers/internal/schedule"
	"github.com/gapsweep/gapsweep/solvers/internal/solvertest"
	"github.com/gapsweep/gapsweep/solvers/internal/solvertest/methodtest"
	"github.com/gapsweep/gapsweep/solvers/internal/work"
)

const turn work.Units = 1_000_000

// run gives the shapes all the work, up to a limit.
func run(t *testing.T, m *model.Model, limit work.Units) *model.Recorder {
	t.Helper()
	recorder := model.NewRecorder(nil)
	schedule.Solve(t.Context(), m, recorder, schedule.Options{Methods: []schedule.Method{Counting, Flow, Pool, Pack}, Seed: 1}, limit)
	return recorder
}

// blur changes a pair on each machine, so that the model is only nearly of its shape.
func blur(m *model.Model, random *rand.Rand) {
	for i, row := range m.Rows {
		if len(row.Job) > 0 {
			row = &model.Row{Job: row.Job, Cost: slices.Clone(row.Cost), Weight: slices.Clone(row.Weight)}
			k := random.IntN(len(row.Job))
			row.Cost[k] -= random.Int64N(3)
			row.Weight[k] += random.Int64N(2)
			m.Rows[i] = row
		}
	}
}

// level gives each machine one weight for all its jobs, in every resource.
func level(m *model.Model) {
	for i := range m.Machines {
		for r := range m.Resources() {
			weights := m.Resource(r, i).Weight
			for k := range weights {
				weights[k] = weights[0]
			}
		}
	}
	if m.Rules != nil {
		clear(m.Rules.Opening)
		clear(m.Rules.IfUsed)
		m.Rules.Apart = nil
	}
}

func TestAgainstBruteForce(t *testing.T) {
	for name, test := range map[string]struct {
		flat, blurred bool
		leastProved   int // of 150
	}{
		"equal weights": {true, false, 150}, "nearly equal weights": {true, true, 100},
		"alike": {false, false, 30}, "nearly alike": {false, true, 20},
	} {
		t.Run(name, func(t *testing.T) {
			proved := 0
			for seed := range uint64(150) {
				m := solvertest.AlikeModel(seed, 2+int(seed%4), 8)
				if test.flat {
					level(m)
				}
				if test.blurred {
					blur(m, rand.New(rand.NewPCG(seed, 0)))
				}
				recorder, want := run(t, m, 10*turn), solvertest.LeastCostBySubsets(m)
				if recorder.Cost() < want || (want != model.NoSolution && recorder.Bound() > float64(want)) {
					t.Fatalf("seed %d: cost %d and bound %g, want %d", seed, recorder.Cost(), recorder.Bound(), want)
				}
				if recorder.Closed() {
					proved++
				}
			}
			if proved < test.leastProved {
				t.Errorf("only %d were proved", proved)
			}
		})
	}
}

func onModel(t *testing.T, spec generate.Spec, problem gap.Problem, visit func(*model.Model)) {
	t.Helper()
	for in, err := range spec.Instances() {
		if err != nil {
			t.Fatal(err)
		}
		q := restate.Question{Instance: in, Problem: problem, LoadLimit: gap.Unlimited}
		_ = q.Solve(func(m *model.Model, _ *model.Recorder) error { // which returns no error
			visit(m)
			return nil
		})
	}
}

func TestEachShapeIsProved(t *testing.T) {
	for spec, problem := range map[generate.Spec]gap.Problem{
		{Type: "unit", Machines: 30, Jobs: 300}:       gap.Min,
		{Type: "reviewers", Machines: 30, Jobs: 100}:  gap.Max,
		{Type: "knapsacks", Machines: 30, Jobs: 3000}: gap.Max,
		{Type: "bins", Machines: 20, Jobs: 60}:        gap.Min,
	} {
		onModel(t, spec, problem, func(m *model.Model) {
			if recorder := run(t, m, 1000*turn); !recorder.Closed() || recorder.Infeasible() {
				t.Errorf("%+v: cost %d and bound %g", spec, recorder.Cost(), recorder.Bound())
			}
		})
	}
}

func TestUnrelatedWeightsHaveNoShape(t *testing.T) {
	for _, name := range []string{"a", "b", "c", "d", "e", "paper", "sparse"} {
		onModel(t, generate.Spec{Type: name, Machines: 10, Jobs: 60, Count: 3}, gap.Min, func(m *model.Model) {
			schedule.Solve(t.Context(), m, model.NewRecorder(nil), schedule.Options{
				Methods: []schedule.Method{Flow, Pool, Pack}, Report: func(u schedule.Usage) { t.Errorf("%s applies to type %s", u.Name, name) },
			}, turn)
		})
	}
}

func TestPlacesAreTheLightestJobsThatFit(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 0))
	for range 200 {
		weights, capacity := make([]int64, random.IntN(200)), random.Int64N(300)
		for k := range weights {
			weights[k] = random.Int64N(30)
		}
		var want []int64
		var load int64
		for _, weight := range slices.Sorted(slices.Values(weights)) {
			load += weight
			if load <= capacity {
				want = append(want, load)
			}
		}
		if got := lightestLoads(nil, weights, capacity, false); !slices.Equal(got, want) {
			t.Fatalf("got %v, want %v", got, want)
		}
	}
}

func TestSubsetSums(t *testing.T) {
	sums := subsetSums([]int64{70, 0, 128, 500}, 260)
	for capacity, want := range map[int64]int64{0: 0, 63: 0, 69: 0, 70: 70, 191: 128, 127: 70, 128: 128, 260: 198} {
		if got := sums.fullest(capacity); got != want {
			t.Errorf("the fullest load within %d is %d, want %d", capacity, got, want)
		}
	}
}

func TestTooLittleRoomIsProvedAtOnce(t *testing.T) {
	onModel(t, generate.Spec{Type: "bins", Machines: 8, Jobs: 80, Tightness: 0.99}, gap.Min, func(m *model.Model) {
		if !run(t, m, 1).Infeasible() {
			t.Error("it is not proved")
		}
	})
}

func TestSeveralFamiliesArePooledAndDealtOut(t *testing.T) {
	for _, problem := range []gap.Problem{gap.Min, gap.Max} {
		onModel(t, generate.Spec{Type: "c", Machines: 3, Jobs: 300}, problem, func(m *model.Model) {
			split := &model.Model{Machines: 12, Jobs: m.Jobs, Optional: m.Optional, Rows: slices.Repeat(m.Rows, 4)}
			for i := range split.Machines {
				split.Capacity = append(split.Capacity, m.Capacity[i%3]/4)
			}
			if recorder := run(t, split, 300*turn); !recorder.Closed() || recorder.Infeasible() {
				t.Errorf("%s: cost %d and bound %g", problem, recorder.Cost(), recorder.Bound())
			}
		})
	}
}

// A few pairs take two places, and there are few places to spare or none.
func TestNearlyUnitWeightsAgainstBruteForce(t *testing.T) {
	for seed := range int64(120) {
		spare, random := int(seed%3), rand.New(rand.NewPCG(uint64(seed), 0))
		onModel(t, generate.Spec{Type: "unit", Machines: 3, Jobs: 9, Seed: seed}, gap.Min, func(m *model.Model) {
			m.Capacity[0] += int64(spare)
			for _, row := range m.Rows {
				row.Weight = slices.Clone(row.Weight)
				row.Weight[random.IntN(m.Jobs)] = 2
			}
			recorder, want := model.NewRecorder(nil), solvertest.LeastCostBySubsets(m)
			s := schedule.Options{Methods: []schedule.Method{Flow}}
			applies := false
			s.Report = func(schedule.Usage) { applies = true }
			schedule.Solve(t.Context(), m, recorder, s, schedule.Forever)
			if want == model.NoSolution || !applies {
				return
			}
			if recorder.Bound() > float64(want) || recorder.Cost() < want || recorder.Cost() == model.NoSolution || (spare == 0 && !recorder.Closed()) {
				t.Errorf("seed %d: cost %d and bound %g, want %d", seed, recorder.Cost(), recorder.Bound(), want)
			}
		})
	}
}

// The dearer some machines are for all jobs, the more often a shortlist misses the optimum.
func TestShortlistProvesOnlyTheOptimum(t *testing.T) {
	var proved, missed int
	for seed := range int64(60) {
		spec := generate.Spec{Type: []string{"unit", "reviewers"}[seed%2], Machines: 60, Jobs: 60, Seed: seed}
		onModel(t, spec, []gap.Problem{gap.Min, gap.Max, gap.MaxAll}[seed%3], func(m *model.Model) {
			for i, row := range m.Rows {
				for k := range row.Cost {
					row.Cost[k] -= row.Cost[k] / 100 * int64(i) * (seed / 12) / 4
				}
			}
			solve := func(dearest []int64) *model.Recorder {
				f := newFlowing(m, countPlaces(m), pairFilter{heaviest: m.Capacity, dearest: dearest}, model.NewRecorder(nil))
				f.advance(math.MaxInt64)
				return f.recorder
			}
			short, whole := solve(shortlist(m)), solve(nil)
			if !whole.Closed() || short.Bound() > float64(whole.Cost()) {
				t.Errorf("seed %d: the shortlist's bound is %g, and the optimum %d", seed, short.Bound(), whole.Cost())
			}
			if short.Closed() {
				proved++
			} else if short.Cost() > whole.Cost() && short.Cost() != model.NoSolution {
				missed++
			}
		})
	}
	if proved < 10 || missed < 2 {
		t.Errorf("only %d were proved, and %d missed the optimum", proved, missed)
	}
}

// The heaviest weight times the number of jobs wraps around to the sum of the weights.
func TestHugeWeightsAmongZerosLeaveRoomForAll(t *testing.T) {
	const huge = 1 << 60
	weights := make([]int64, 51)
	weights[0], weights[1], weights[17] = huge, huge, huge
	m := model.New(solvertest.Build(t, gap.Spec{Weights: [][]int64{weights}, Capacities: []int64{huge, huge, huge}}), gap.Min)
	if most := countPlaces(m).most; !slices.Equal(most, []int{49, 49, 49}) {
		t.Errorf("the machines have %v places, want 49 each", most)
	}
	if recorder := run(t, m, 10*turn); recorder.Cost() != 0 {
		t.Errorf("cost %d and bound %g, want 0", recorder.Cost(), recorder.Bound())
	}
}

func TestListsDifferWhereSomeRowTellsTheirJobsApart(t *testing.T) {
	m := model.New(solvertest.Build(t, gap.Spec{
		Listed: [][]int32{{0, 1, 2, 3, 4, 5}, {2, 3, 5}}, Values: [][]int64{{1, 1, 2, 2, 3, 3}, {4, 5, 3}}, Capacities: []int64{3, 3},
	}), gap.Min)
	m.Rules = &model.Rules{Apart: [][]int32{{0, 1}, {2, 3}, {4, 5}}}
	if got, want := differingLists(m), []bool{false, true, true}; !slices.Equal(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}
}

func TestTeamsThatCannotComeOutEvenAreRefuted(t *testing.T) {
	for jobs, want := range map[int]bool{5: false, 6: false, 7: true, 9: true, 10: false, 12: false, 13: true, 19: true, 20: false} {
		var got bool
		in := solvertest.Build(t, gap.Spec{
			Jobs: jobs, Capacities: slices.Repeat([]int64{6}, 30), Rules: gap.Rules{MinJobs: []int64{5}, MinimumsIfUsed: true},
		})
		_ = restate.Question{Instance: in, Problem: gap.Min, LoadLimit: gap.Unlimited}.Solve(func(m *model.Model, _ *model.Recorder) error {
			got = asksTooMuch(m, fewestMachines(m))
			return nil
		})
		if got != want {
			t.Errorf("%d jobs in teams of 5 or 6: refuted is %t", jobs, got)
		}
	}
}

func TestBalanceFillsAlikeMachinesExactly(t *testing.T) {
	const machines, each, capacity = 6, 12, 1_000_000
	for seed := range uint64(5) {
		m := &model.Model{Machines: machines, Jobs: machines * each, Capacity: slices.Repeat([]int64{capacity}, machines)}
		row, random := model.NewRow(m.Jobs), rand.New(rand.NewPCG(seed, 0))
		for room := int64(0); len(row.Job) < m.Jobs; room -= row.Weight[len(row.Job)-1] {
			weight := 1 + random.Int64N(capacity/each)
			switch len(row.Job) % each {
			case 0:
				room = capacity
			case each - 1:
				weight = room
			}
			row.Add(len(row.Job), 0, weight)
		}
		m.Rows, m.Start = slices.Repeat([]*model.Row{row}, machines), make(gap.Assignment, m.Jobs)
		if methodtest.Run(t, m, 500*turn, Balance).Cost() != 0 {
			t.Errorf("seed %d: it found no plan", seed)
		}
	}
}

func TestTheFlowProvesOptimaUnderNestedLimitsOnCounts(t *testing.T) {
	methodtest.Proves(t, 150, func(seed uint64) *model.Model {
		const machines, jobs = 4, 5
		random := rand.New(rand.NewPCG(seed, 0))
		m := &model.Model{Machines: machines, Jobs: jobs, Optional: seed%2 == 0}
		m.Rules = &model.Rules{IfUsed: make([]bool, machines), Opening: make([]int64, machines)}
		for range machines {
			row := model.NewRow(jobs)
			for j := range jobs {
				row.Add(j, random.Int64N(30)-20, 1)
			}
			m.Rows, m.Capacity = append(m.Rows, row), append(m.Capacity, 1+random.Int64N(3))
		}
		limit := func(group []int32, least int64, most ...int64) {
			m.Rules.Limits = append(m.Rules.Limits, model.Limit{Jobs: count[int32](jobs), Group: group, Least: []int64{least, 0}[:len(most)], Most: most})
		}
		limit([]int32{0, 0, 0, model.NoRow}, 0, 3+random.Int64N(3))
		if limit([]int32{0, 0, model.NoRow, 1}, 0, 1+random.Int64N(3), 1+random.Int64N(2)); m.Optional {
			limit(make([]int32, machines), random.Int64N(4), 3+random.Int64N(2))
		}
		return m
	}, Flow)
}
