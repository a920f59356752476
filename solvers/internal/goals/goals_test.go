package goals

import (
	"context"
	"math"
	"slices"
	"testing"
	"time"

	"github.com/gapsweep/gapsweep/internal/gaptest"
	"github.com/gapsweep/gapsweep/shared/gap"
)

// enumerate solves a stage by trying every assignment.
func enumerate(_ context.Context, stage Stage) (answer Answer, err error) {
	in, best := stage.Instance, int64(math.MaxInt64)
	plan := gap.NewAssignment(in.Jobs())
	for job := 0; job < len(plan); {
		if verdict := gap.Check(in, stage.Problem, plan); verdict.Feasible() && verdict.Objective < best {
			best, answer.Plan, answer.Bound = verdict.Objective, slices.Clone(plan), new(float64(verdict.Objective))
		}
		for job = 0; job < len(plan) && plan[job] == in.Machines()-1; job++ {
			plan[job] = gap.Unassigned
		}
		if job < len(plan) {
			plan[job]++
		}
	}
	answer.Infeasible = answer.Plan == nil
	return answer, nil
}

func TestStagesGiveTheGoalsOfBruteForce(t *testing.T) {
	tried := 0
	for seed := uint64(0); tried < 400; seed++ {
		problem := gaptest.Problems()[seed%4]
		in := gaptest.WithRules(t, seed, problem, gap.AllRules()...)
		if !slices.Contains(in.Uses(), gap.RuleGoals) || math.Pow(float64(in.Machines()+1), float64(in.Jobs())) > 300 {
			continue
		}
		tried++
		want := gaptest.BestGoals(in, problem)
		for k := range want {
			if in.Goals()[k].Maximizes(problem) {
				want[k] *= -1
			}
		}
		got, err := Pursue(t.Context(), in, problem, nil, enumerate, func(int64, int64) {})
		if err != nil || got.Stopped || got.Infeasible != (want == nil) || !slices.Equal(got.Costs, want) || want != nil && !slices.Equal(got.Bounds, want) {
			t.Fatalf("%s under %s with %v: got %+v, %v; want %v", in.Name(), problem, in.Goals(), got, err, want)
		}
	}
}

func TestAGoalThatIsNotProvedLeavesTimeForTheNext(t *testing.T) {
	in, err := gap.New(gap.Spec{
		Values: [][]int64{{1, 1}}, Capacities: []int64{2, 2}, Rules: gap.Rules{Goals: []gap.Goal{gap.GoalObjective, gap.GoalMachines}},
	})
	if err != nil {
		t.Fatal(err)
	}
	ctx, cancel := context.WithTimeout(t.Context(), 2*time.Second)
	defer cancel()
	got, err := Pursue(ctx, in, gap.Min, gap.Assignment{0, 1}, func(stageCtx context.Context, stage Stage) (Answer, error) {
		if stage.Instance.Rules().OpeningCosts != nil {
			defer cancel()
			return enumerate(stageCtx, stage)
		}
		<-stageCtx.Done()
		return Answer{Stopped: true}, nil
	}, func(int64, int64) {})
	if err != nil || !got.Stopped || !slices.Equal(got.Costs, []int64{2, 1}) || !slices.Equal(got.Bounds, []int64{NoBound, 1}) {
		t.Errorf("got %+v, %v", got, err)
	}
}
