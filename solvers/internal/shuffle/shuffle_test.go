package shuffle

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/gapsweep/gapsweep/internal/gaptest"
	"github.com/gapsweep/gapsweep/shared/gap"
)

func TestAPlanIsJudgedTheSameAfterShuffling(t *testing.T) {
	random, feasible := rand.New(rand.NewPCG(1, 2)), 0
	for seed := range uint64(600) {
		problem := gaptest.Problems()[seed%4]
		in := gaptest.WithRules(t, seed, problem, gap.AllRules()...)
		shuffled, places, err := Jobs(in, random)
		if err != nil {
			t.Fatalf("%s: %v", in.Name(), err)
		}
		plan := gap.NewAssignment(in.Jobs())
		for step := range 40 {
			plan[step%len(plan)] = random.IntN(in.Machines())
			before, after := gap.Check(in, problem, plan), gap.Check(shuffled, problem, places.There(plan))
			if before.Feasible() != after.Feasible() || before.Objective != after.Objective || !slices.Equal(places.Back(places.There(plan)), plan) {
				t.Fatalf("%s, %v: %+v became %+v", in.Name(), plan, before, after)
			}
			if before.Feasible() {
				feasible++
			}
		}
	}
	if feasible < 1000 {
		t.Errorf("only %d plans were feasible", feasible)
	}
}
