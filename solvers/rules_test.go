package solvers

import (
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/gapsweep/gapsweep/internal/gaptest"
	"github.com/gapsweep/gapsweep/shared/gap"
	"github.com/gapsweep/gapsweep/solvers/internal/solvertest"
)

func TestRulesAgainstBruteForce(t *testing.T) {
	rules := slices.DeleteFunc(gap.AllRules(), func(rule gap.Rule) bool { return rule == gap.RuleGoals })
	// Each instance gets one of the solvers and one of the bounds.
	turns := [][]Algorithm{{exactSearch, lpBound}, {auto, configBound}}
	for _, problem := range everyProblem() {
		t.Run(string(problem), func(t *testing.T) {
			t.Parallel()
			infeasible := 0
			for seed := range uint64(1000) {
				o := outcome{in: gaptest.WithRules(t, seed, problem, rules...), problem: problem}
				o.optimum, o.solvable = gaptest.Optimum(o.in, problem)
				if !o.solvable {
					infeasible++
				}
				for _, o.algorithm = range turns[seed%2] {
					o.Result = solveOrFail(t, o.in, Options{Algorithm: o.algorithm.Name, Problem: problem, TimeLimit: time.Hour})
					checkAnswer(t, o.in, problem, o.Result)
					checkClaims(t, o)
					if !o.algorithm.BoundOnly {
						checkProved(t, o)
					}
				}
			}
			if infeasible < 50 || infeasible > 700 {
				t.Errorf("%d instances are infeasible: too few of one kind are tested", infeasible)
			}
		})
	}
}

func TestARuleThatIsNotHonouredIsRefused(t *testing.T) {
	in := solvertest.Build(t, gap.Spec{Jobs: 2, Capacities: []int64{2, 2}, Rules: gap.Rules{MaxJobs: []int64{1}, Pinned: map[int]int{0: 1}}})
	eachAlgorithmAndProblem(t, func(t *testing.T, algorithm Algorithm, options Options) {
		_, err := Solve(t.Context(), in, options)
		if refused := err != nil && strings.Contains(err.Error(), "does not honour max_jobs and pinned"); refused != (algorithm.Rules == nil) {
			t.Errorf("it honours %v, and the error is %v", algorithm.Rules, err)
		}
	})
}

func TestAPlanToStartFromIsTheFirstSolution(t *testing.T) {
	in := solvertest.Build(t, gap.Spec{Values: [][]int64{{1, 1, 1}, {5, 5, 5}}, Capacities: []int64{3, 3}})
	for problem, want := range map[gap.Problem][]int64{gap.Min: {15, 3}, gap.Makespan: {3, 2}} {
		var objectives []int64
		solveOrFail(t, in, Options{Problem: problem, Start: gap.Assignment{1, 1, 1}, OnProgress: func(p Progress) {
			objectives = append(objectives, *p.Objective)
		}})
		if got := []int64{objectives[0], objectives[len(objectives)-1]}; !slices.Equal(got, want) {
			t.Errorf("%s: went from %d to %d", problem, got[0], got[1])
		}
	}
}
