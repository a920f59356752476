package gaptest

import (
	"testing"

	"github.com/gapsweep/gapsweep/shared/gap"
)

func TestInstancesCoverEveryRuleBothWays(t *testing.T) {
	type outcome struct {
		rule     gap.Rule
		feasible bool
	}
	seen := map[outcome]int{}
	for seed := range uint64(300) {
		in := WithRules(t, seed, gap.Min, gap.AllRules()...)
		_, feasible := Optimum(in, gap.Min)
		for _, rule := range in.Uses() {
			seen[outcome{rule, feasible}]++
		}
	}
	for _, rule := range gap.AllRules() {
		if with, without := seen[outcome{rule, true}], seen[outcome{rule, false}]; with < 10 || without < 5 {
			t.Errorf("%s: %d instances with a solution and %d without", rule, with, without)
		}
	}
}

func TestOptimumOfAWorkedInstance(t *testing.T) {
	in, err := gap.New(gap.Spec{
		Values: [][]int64{{1, 2, 3}, {5, 5, 9}}, Weights: [][]int64{{4, 3, 2}}, Capacities: []int64{9, 9},
		Rules: gap.Rules{Apart: [][]int{{0, 1}}},
	})
	if err != nil {
		t.Fatal(err)
	}
	for problem, want := range map[gap.Problem]int64{gap.Min: 1 + 5 + 3, gap.Max: 5 + 2 + 9, gap.Makespan: 3 + 2} {
		if got, feasible := Optimum(in, problem); !feasible || got != want {
			t.Errorf("%s: got %d, want %d", problem, got, want)
		}
	}
}
