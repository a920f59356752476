package restate

import (
	"math"
	"slices"
	"testing"

	"github.com/gapsweep/gapsweep/internal/gaptest"
	"github.com/gapsweep/gapsweep/shared/gap"
	"github.com/gapsweep/gapsweep/solvers/internal/model"
	"github.com/gapsweep/gapsweep/solvers/internal/solvertest"
)

func enumerate(m *model.Model, recorder *model.Recorder) error {
	solvertest.Enumerate(m, recorder)
	return nil
}

func TestTheModelHasTheInstancesOptimum(t *testing.T) {
	for seed := range uint64(3000) {
		problem := gap.Problems()[seed%3]
		in := gaptest.WithRules(t, seed, problem, slices.DeleteFunc(gap.AllRules(), func(r gap.Rule) bool { return r == gap.RuleGoals })...)
		if math.Pow(float64(in.Machines()+1), float64(in.Jobs())) > 5000 {
			continue
		}
		found, bound := math.Inf(1), math.Inf(-1)
		q := Question{Instance: in, Problem: problem, LoadLimit: gap.Unlimited, OnBound: func(b float64) { bound = b }}
		q.OnSolution = func(assignment gap.Assignment) {
			verdict := gap.Check(in, problem, assignment)
			found = float64(model.Sign(problem) * verdict.Objective)
			if !verdict.Feasible() {
				t.Fatalf("%s under %s: %q", in.Name(), problem, verdict.Violations)
			}
		}
		want := math.Inf(1)
		if optimum, feasible := gaptest.Optimum(in, problem); feasible {
			want = float64(model.Sign(problem) * optimum)
		}
		if err := q.Solve(enumerate); err != nil || found != want || bound != want {
			t.Fatalf("%s under %s: cost %g and bound %g, want %g (%v)\n%+v", in.Name(), problem, found, bound, want, err, in.Spec())
		}
	}
}

func TestRestatedRulesLeavePlainGAPWithSharedRows(t *testing.T) {
	in, err := gap.New(gap.Spec{
		Values: [][]int64{{4, 5, 6, 7, 8}}, Capacities: []int64{gap.Unlimited, gap.Unlimited, gap.Unlimited},
		Weights: [][]int64{{9, 8, 7, 6, 5}},
		Rules:   gap.Rules{MaxJobs: []int64{2}, Pinned: map[int]int{0: 1}, Together: [][]int{{1, 3}}},
	})
	if err != nil {
		t.Fatal(err)
	}
	m := newRestatement(Question{Instance: in, Problem: gap.Min, LoadLimit: gap.Unlimited}).model
	if m.Rules != nil || m.Jobs != 3 || len(m.Alike()) != 1 || m.Weight(0, 0) != 2 || m.Capacity[1] != 1 {
		t.Errorf("got %+v with the row %+v", m, m.Rows[0])
	}
}
