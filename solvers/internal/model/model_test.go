package model_test

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/gapsweep/gapsweep/shared/gap"
	"github.com/gapsweep/gapsweep/solvers/internal/model"
	"github.com/gapsweep/gapsweep/solvers/internal/solvertest"
)

func randomAssignment(random *rand.Rand, machines, jobs int) gap.Assignment {
	assignment := make(gap.Assignment, jobs)
	for j := range assignment {
		assignment[j] = random.IntN(machines)
		if random.IntN(12) == 0 {
			assignment[j] = gap.Unassigned
		}
	}
	return assignment
}

func TestEvaluateAgreesWithTheChecker(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 0))
	for _, problem := range gap.Problems() {
		for _, in := range solvertest.Instances(t, 2) {
			m := model.New(in, problem)
			for range 30 {
				assignment := randomAssignment(random, m.Machines, m.Jobs)
				for j, i := range assignment {
					if m.Optional && i != gap.Unassigned && in.Value(i, j) <= 0 {
						assignment[j] = gap.Unassigned // the model lists no such pair
					}
				}
				verdict := gap.Check(in, problem, assignment)
				if cost, feasible := m.Evaluate(assignment); feasible != verdict.Feasible() || feasible && cost != model.Sign(problem)*verdict.Objective {
					t.Fatalf("%s under %s: %v costs %d, feasible %t, but the checker says %+v", in.Name(), problem, assignment, cost, feasible, verdict)
				}
			}
		}
	}
}

func TestEvaluateHoldsEachRuleToItsEdge(t *testing.T) {
	row := &model.Row{Job: []int32{0, 1, 2}, Cost: []int64{1, 2, 4}, Weight: []int64{1, 1, 1}}
	side := func(least, most int64) []model.Side {
		return []model.Side{{Weight: [][]int64{{2, 3, 5}, {2, 3, 5}}, Least: []int64{least, least}, Most: []int64{most, most}}}
	}
	split, together := gap.Assignment{0, 0, 1}, gap.Assignment{0, 0, 0}
	for name, c := range map[string]struct {
		rules      model.Rules
		ifUsed     bool
		assignment gap.Assignment
		cost       int64
		feasible   bool
	}{
		"at both limits":      {model.Rules{Sides: side(5, 5)}, false, split, 37, true},
		"over the most":       {model.Rules{Sides: side(0, 4)}, false, split, 37, false},
		"under the least":     {model.Rules{Sides: side(6, 9)}, true, split, 37, false},
		"empty, with a least": {model.Rules{Sides: side(1, 10)}, false, together, 17, false},
		"empty and exempt":    {model.Rules{Sides: side(1, 10)}, true, together, 17, true},
		"apart":               {model.Rules{Apart: [][]int32{{0, 2}, {1, 2}}}, false, split, 37, true},
		"not apart":           {model.Rules{Apart: [][]int32{{0, 2}, {0, 1}}}, false, split, 37, false},
	} {
		c.rules.IfUsed, c.rules.Opening = []bool{c.ifUsed, c.ifUsed}, []int64{10, 20}
		m := &model.Model{Machines: 2, Jobs: 3, Rows: []*model.Row{row, row}, Capacity: []int64{3, 3}, Rules: &c.rules}
		if cost, feasible := m.Evaluate(c.assignment); cost != c.cost || feasible != c.feasible {
			t.Errorf("%s: cost %d, feasible %t", name, cost, feasible)
		}
	}
}

// Around a solution, each assignment of the part is feasible just if the whole is with it, at
// the same difference in cost.
func TestAPartStandsForTheWhole(t *testing.T) {
	var feasibleParts int
	for seed := range uint64(300) {
		m, random, best := solvertest.RandomModel(seed, 3, 6), rand.New(rand.NewPCG(seed, 0)), model.NewRecorder(nil)
		solvertest.Enumerate(m, best)
		held, heldCost := best.Best()
		if held == nil {
			continue
		}
		machines := random.Perm(m.Machines)[:2+random.IntN(2)]
		var jobs []int
		var start gap.Assignment
		for j, i := range held {
			if k := slices.Index(machines, i); (k >= 0 || i == gap.Unassigned) && random.IntN(4) > 0 {
				jobs, start = append(jobs, j), append(start, k)
			}
		}
		part := m.Part(machines, jobs, held)
		startCost, _ := part.Evaluate(start)
		for range 40 {
			assignment, whole := randomAssignment(random, len(machines), len(jobs)), slices.Clone(held)
			for k, j := range jobs {
				whole[j] = gap.Unassigned
				if assignment[k] != gap.Unassigned {
					whole[j] = machines[assignment[k]]
				}
			}
			cost, feasible := part.Evaluate(assignment)
			wholeCost, wholeFeasible := m.Evaluate(whole)
			if feasible != wholeFeasible || feasible && cost-startCost != wholeCost-heldCost {
				t.Fatalf("seed %d: %v is %t at %+d in the part, and %t at %+d in the whole", seed, whole, feasible, cost-startCost, wholeFeasible, wholeCost-heldCost)
			}
			if feasible {
				feasibleParts++
			}
		}
	}
	if feasibleParts < 1000 {
		t.Errorf("only %d assignments were feasible", feasibleParts)
	}
}

func TestNoPartIsLeftByHeldJobsThatBreakARule(t *testing.T) {
	row := &model.Row{Job: []int32{0, 1, 2}, Cost: []int64{0, 0, 0}, Weight: []int64{2, 2, 0}}
	for name, c := range map[string]struct {
		capacity, most int64
		apart          [][]int32
		left           bool
	}{
		"nothing": {4, 2, nil, true}, "capacity": {3, 2, nil, false}, "side": {4, 1, nil, false}, "apart": {4, 2, [][]int32{{0, 1}}, false},
	} {
		m := &model.Model{Machines: 1, Jobs: 3, Rows: []*model.Row{row}, Capacity: []int64{c.capacity}, Rules: &model.Rules{
			Sides:  []model.Side{{Weight: [][]int64{{1, 1, 0}}, Least: []int64{0}, Most: []int64{c.most}}},
			IfUsed: []bool{false}, Opening: []int64{0}, Apart: c.apart,
		}}
		if left := m.Part([]int{0}, []int{2}, gap.Assignment{0, 0, 0}) != nil; left != c.left {
			t.Errorf("%s broken: a part is left: %t", name, left)
		}
	}
}

func TestColumnsHoldTheUsablePairs(t *testing.T) {
	for seed := range uint64(50) {
		m := solvertest.RandomModel(seed, 6, 9)
		m.Capacity[seed%6] = 3
		for j := range m.Jobs {
			var want []model.Pair
			for i, row := range m.Rows {
				pair, usable := m.Pair(i, j)
				if k := slices.Index(row.Job, int32(j)); usable != (k >= 0 && row.Weight[k] <= m.Capacity[i]) || usable && int(pair.Item) != k {
					t.Fatalf("seed %d: job %d on machine %d is %+v, usable %t", seed, j, i, pair, usable)
				}
				if usable {
					want = append(want, pair)
				}
			}
			if got := m.Columns().Of(j); !slices.Equal(got, want) {
				t.Fatalf("seed %d, job %d: got %v, want %v", seed, j, got, want)
			}
		}
	}
}

func TestARecorderTakesOnlyImprovements(t *testing.T) {
	var calls int
	r := model.NewRecorder(func(int64, float64) { calls++ })
	r.Offer(gap.Assignment{0}, 7)
	r.RaiseBound(6)
	r.RaiseBound(5)
	if taken := r.Offer(gap.Assignment{1}, 7); taken || r.Closed() || calls != 2 {
		t.Fatalf("cost %d and bound %g after %d calls", r.Cost(), r.Bound(), calls)
	}
	r.RaiseBound(6.5)
	if best, _ := r.Best(); !r.Closed() || r.Infeasible() || best[0] != 0 {
		t.Errorf("a bound of 6.5 must prove %v at 7", best)
	}
}

func TestSnapRaisesOnlyByAHair(t *testing.T) {
	for bound, want := range map[float64]float64{4 - 1e-12: 4, -4 - 1e-12: -4, 3.999: 3.999, 4 + 1e-12: 4 + 1e-12, math.Inf(-1): math.Inf(-1)} {
		if got := model.Snap(bound); got != want {
			t.Errorf("Snap(%v) = %v", bound, got)
		}
	}
}

func TestManyAlikeMachinesAreListedWholeOrSampledEvenly(t *testing.T) {
	const machines, jobs, width = 600, 2000, 12
	row := model.NewRow(jobs)
	for j := range jobs {
		row.Add(j, 1, int64(1+j%2))
	}
	// Odd jobs fit only the odd machines.
	m := &model.Model{Machines: machines, Jobs: jobs, Rows: slices.Repeat([]*model.Row{row}, machines), Capacity: slices.Repeat([]int64{1, 2}, machines/2)}
	whole, sampled, met := m.Columns(), m.SampledColumns(width), make([]int, machines)
	for j := range jobs {
		distinct := map[int32]bool{}
		for _, pair := range sampled.Of(j) {
			distinct[pair.Machine] = true
			met[pair.Machine] += 1 - j%2
			if !m.Usable(int(pair.Machine), j) {
				t.Fatalf("job %d got %+v", j, pair)
			}
		}
		if len(distinct) != width || len(whole.Of(j)) != machines/(1+j%2) {
			t.Fatalf("job %d has %d machines, and %d in its sample", j, len(whole.Of(j)), len(distinct))
		}
	}
	if mean := jobs / 2 * width / machines; slices.Min(met) < mean/4 || slices.Max(met) > 2*mean {
		t.Errorf("machines are in %d to %d samples, for a mean of %d", slices.Min(met), slices.Max(met), mean)
	}
}
