package solvers

import (
	"slices"
	"testing"
	"time"

	"github.com/gapsweep/gapsweep/internal/gaptest"
	"github.com/gapsweep/gapsweep/shared/gap"
)

func allBut(kept ...string) (names []string) {
	for _, m := range Methods() {
		if !slices.Contains(kept, m.Name) {
			names = append(names, m.Name)
		}
	}
	return names
}

// With the other methods on, a tree's false bound would often be hidden by a plan found before it.
func TestEachTreeByItselfAgainstBruteForce(t *testing.T) {
	rules := slices.DeleteFunc(gap.AllRules(), func(rule gap.Rule) bool { return rule == gap.RuleGoals })
	turns := []Options{
		{Without: allBut("presolve", "prices", "tree")}, {Without: allBut("presolve", "lp")},
		{Without: allBut("tree")}, {Without: allBut("lp")}, {Algorithm: "lp-bound"}, {Algorithm: "config-bound"},
	}
	for _, problem := range everyProblem() {
		for seed := range uint64(100) {
			o := outcome{in: gaptest.WithRules(t, seed, problem, rules...), problem: problem}
			o.optimum, o.solvable = gaptest.Optimum(o.in, problem)
			for _, options := range turns {
				options.Problem, options.TimeLimit = problem, time.Hour
				o.Result = solveOrFail(t, o.in, options)
				if o.algorithm = auto; options.Algorithm != "" {
					o.algorithm = lpBound
				}
				checkAnswer(t, o.in, problem, o.Result)
				if checkClaims(t, o); !o.algorithm.BoundOnly {
					checkProved(t, o)
				}
				if t.Failed() {
					t.Fatalf("that is seed %d, by %q without %v", seed, options.Algorithm, options.Without)
				}
			}
		}
	}
}
