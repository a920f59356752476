package search

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/gapsweep/gapsweep/solvers/internal/model"
	"github.com/gapsweep/gapsweep/solvers/internal/relax"
	"github.com/gapsweep/gapsweep/solvers/internal/schedule"
	"github.com/gapsweep/gapsweep/solvers/internal/solvertest/methodtest"
)

func TestAChainGainsWhatItPromises(t *testing.T) {
	var chains, long int
	for seed := range uint64(120) {
		m, random := ruled(seed, 6, 20), rand.New(rand.NewPCG(seed, 0))
		prices, _ := relax.FindPrices(t.Context(), m, model.NewRecorder(nil))
		l := newLocalSearch(newGraph(t.Context(), m, prices, 3, random), nil, 1, model.NewRecorder(nil), random)
		for step := range 100 {
			if step%5 == 0 {
				l.Raise(func() float64 { return 1.3 }, l.wake, func(int) {})
			}
			before, job := l.Penalized(), random.IntN(m.Jobs)
			if l.improveFrom(job); l.chains.last == noJob {
				continue
			}
			if chains++; l.chains.last != job {
				long++
			}
			if gain := before - l.Penalized(); math.Abs(gain-l.chains.gain) > 1e-6*(1+math.Abs(before)) {
				t.Fatalf("seed %d, step %d: promised %g, gained %g", seed, step, l.chains.gain, gain)
			}
			if cost, feasible := m.Evaluate(l.Assignment()); cost != l.Cost() || feasible != (l.Broken() == 0) {
				t.Fatalf("seed %d, step %d: it says %d with %d broken, the model %d and %t", seed, step, l.Cost(), l.Broken(), cost, feasible)
			}
		}
	}
	if chains < 400 || long < 100 {
		t.Errorf("only %d chains were applied, %d of them with an ejection", chains, long)
	}
}

// roomyModel has unit weights, room for all jobs on each machine, and costs up to 1,000.
func roomyModel(random *rand.Rand, machines, jobs int) *model.Model {
	m := &model.Model{Machines: machines, Jobs: jobs, Rules: &model.Rules{IfUsed: make([]bool, machines), Opening: make([]int64, machines)}}
	for range machines {
		row := model.NewRow(jobs)
		for j := range jobs {
			row.Add(j, random.Int64N(1000), 1)
		}
		m.Rows, m.Capacity = append(m.Rows, row), append(m.Capacity, int64(jobs))
	}
	return m
}

func TestMachinesCloseThatCannotAllBeFilled(t *testing.T) {
	const machines, jobs = 30, 400
	m := roomyModel(rand.New(rand.NewPCG(1, 0)), machines, jobs)
	side := model.Side{Least: slices.Repeat([]int64{20}, machines), Most: slices.Repeat([]int64{30}, machines)}
	for _, row := range m.Rows {
		side.Weight = append(side.Weight, row.Weight)
	}
	m.Rules.Sides, m.Rules.IfUsed = []model.Side{side}, slices.Repeat([]bool{true}, machines)
	// On 20 machines a job's cheapest costs 48 on average, and on one machine 500.
	if cost := methodtest.Run(t, m, 300_000_000, FirstFit, relax.PricesMethod, Chains).Cost(); cost > 60*jobs {
		t.Errorf("the cost is %d", cost)
	}
}

func TestRepairMovesFewJobs(t *testing.T) {
	const machines, each = 40, 10
	m := roomyModel(rand.New(rand.NewPCG(1, 0)), machines, machines*each)
	m.Capacity = slices.Repeat([]int64{each + 1}, machines)
	m.Capacity[0] = each - 7
	for job := range m.Jobs {
		m.Start = append(m.Start, job%machines)
		for i, row := range m.Rows {
			if row.Cost[job] = 1; i == job%machines {
				row.Cost[job] = 0
			}
		}
	}
	if moves := methodtest.Run(t, m, schedule.Forever, Repair).Cost(); moves != 7 {
		t.Errorf("it made %d moves, where 7 are needed", moves)
	}
}

func TestANarrowRangeOfLoadsAndCountsIsMet(t *testing.T) {
	const machines, kinds, copies, capacity = 30, 90, 6, 900
	random := rand.New(rand.NewPCG(1, 0))
	m := roomyModel(random, machines, kinds*copies)
	each := func(limit int64) []int64 { return slices.Repeat([]int64{limit}, machines) }
	count, load := model.Side{Least: each(17), Most: each(19)}, model.Side{Least: each(capacity * 97 / 100), Most: each(capacity)}
	for _, row := range m.Rows {
		count.Weight, load.Weight = append(count.Weight, slices.Clone(row.Weight)), append(load.Weight, row.Weight)
		for j := range row.Job {
			if j%copies > 0 {
				row.Weight[j], row.Cost[j] = row.Weight[j-1], row.Cost[j-1]
				continue
			}
			row.Weight[j] = 1 + random.Int64N(100)
			row.Cost[j] = 101 - row.Weight[j] + random.Int64N(21)
		}
	}
	m.Capacity, m.Rules.Sides = each(capacity), []model.Side{count, load}
	if methodtest.Run(t, m, 200_000_000, relax.PricesMethod, Chains).Cost() == model.NoSolution {
		t.Error("it found no plan")
	}
}
