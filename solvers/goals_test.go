package solvers_test

import (
	"slices"
	"testing"

	"github.com/gapsweep/gapsweep/internal/gaptest"
	"github.com/gapsweep/gapsweep/shared/gap"
	"github.com/gapsweep/gapsweep/solvers"
)

func TestLimitsAndGoalsAgainstBruteForce(t *testing.T) {
	t.Parallel()
	withGoals := 0
	for seed := range uint64(3000) {
		problem, rules := gaptest.Problems()[seed%4], gap.AllRules()
		if seed%3 > 0 {
			rules = []gap.Rule{gap.RuleLimits, gap.RuleGoals, rules[seed/3%uint64(len(rules))]}
		}
		in := gaptest.WithRules(t, seed, problem, rules...)
		if in.Jobs() > 6 {
			continue
		}
		options := solvers.Options{Problem: problem, Algorithm: []string{"auto", "exact"}[seed/4%2]}
		if seed%5 == 0 {
			options.Lottery = new(int64(seed))
		}
		want := gaptest.BestGoals(in, problem)
		result, err := solvers.Solve(t.Context(), in, options)
		if err != nil || want == nil && result.Status != gap.StatusInfeasible || want != nil && result.Status != gap.StatusOptimal {
			t.Fatalf("%s under %s: %s, %v; want %v", in.Name(), problem, result.Status, err, want)
		}
		if want == nil {
			continue
		}
		judge := gaptest.NewJudge(in, problem)
		var got []int64
		for k, goal := range in.Goals() {
			if got = append(got, judge.Goal(goal, result.Assignment)); result.Goals != nil && (*result.Goals[k].Value != got[k] || *result.Goals[k].Bound != got[k]) {
				t.Fatalf("%s under %s: the goal %s is said to be %d, but is %d", in.Name(), problem, goal, *result.Goals[k].Value, got[k])
			}
		}
		if !slices.Equal(got, want) || !judge.Feasible(result.Assignment) || judge.Objective(result.Assignment) != *result.Objective {
			t.Fatalf("%s under %s with %v: got %v, want %v", in.Name(), problem, in.Goals(), got, want)
		}
		if result.Goals != nil {
			withGoals++
		}
	}
	if withGoals < 1000 {
		t.Errorf("only %d instances had goals and a plan", withGoals)
	}
}
