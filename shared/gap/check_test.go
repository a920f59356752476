package gap_test

import (
	"encoding/json"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/gapsweep/gapsweep/internal/gaptest"
	"github.com/gapsweep/gapsweep/shared/gap"
)

func TestCheckAgreesWithAWordForWordReading(t *testing.T) {
	random, feasible := rand.New(rand.NewPCG(1, 2)), 0
	for seed := range uint64(1600) {
		problem := gaptest.Problems()[seed%4]
		in := gaptest.WithRules(t, seed, problem, gap.AllRules()...)
		judge, assignment := gaptest.NewJudge(in, problem), gap.NewAssignment(in.Jobs())
		for step := range 60 {
			assignment[step%in.Jobs()] = random.IntN(in.Machines())
			if random.IntN(12) == 0 {
				assignment[random.IntN(in.Jobs())] = gap.Unassigned
			}
			verdict := gap.Check(in, problem, assignment)
			if verdict.Feasible() != judge.Feasible(assignment) || verdict.Feasible() && verdict.Objective != judge.Objective(assignment) {
				t.Fatalf("%s under %s, %v: %+v\n%+v", in.Name(), problem, assignment, verdict, in.Spec())
			}
			if !verdict.Feasible() {
				continue
			}
			feasible++
			for k, goal := range in.Rules().Goals {
				if want := judge.Goal(goal, assignment); verdict.Goals[k] != want {
					t.Fatalf("%s under %s, %v: %s is %d, want %d", in.Name(), problem, assignment, goal, verdict.Goals[k], want)
				}
			}
		}
	}
	if feasible < 3000 {
		t.Errorf("only %d assignments were feasible", feasible)
	}
}

// tight returns a spec in which the plan {0, 0, 1, 1, 2} leaves no slack in any rule.
func tight() gap.Spec {
	return gap.Spec{
		Values: [][]int64{{1, 2, 3, 4, 5}}, Weights: [][]int64{{2, 3, 4, 5, 6}}, Capacities: []int64{5, 9, 6},
		MachineNames: []string{"A", "B", "C"}, JobNames: []string{"a", "b", "c", "d", "e"},
		Rules: gap.Rules{
			Resources: []gap.Resource{{Name: "memory", Weights: [][]int64{{10, 5, 5, 5, 5}}, Capacities: []int64{15, 10, 5}, Decimals: 1}},
			MaxJobs:   []int64{2, 2, 1}, MinJobs: []int64{2, 2, 1}, MinLoad: []int64{5, 9, 6},
			Pinned: map[int]int{4: 2}, Together: [][]int{{0, 1}}, Apart: [][]int{{0, 2, 4}},
		},
	}
}

func TestCheckNamesTheOneBrokenRule(t *testing.T) {
	plan := gap.Assignment{0, 0, 1, 1, 2}
	if verdict := gap.Check(build(t, tight()), gap.Min, plan); !verdict.Feasible() || !slices.Equal(verdict.ResourceLoads[0], []int64{15, 10, 5}) {
		t.Fatalf("%+v", verdict)
	}
	for want, corrupt := range map[string]func(*gap.Spec){
		`machine "B" has load 9, over its capacity of 8`:                              func(s *gap.Spec) { s.Capacities[1]-- },
		`machine "A" has load 1.5 in the resource "memory", over its capacity of 1.4`: func(s *gap.Spec) { s.Rules.Resources[0].Capacities[0]-- },
		`machine "C" has 1 job, over its max_jobs of 0`:                               func(s *gap.Spec) { s.Rules.MaxJobs[2]-- },
		`machine "A" has 2 jobs, under its min_jobs of 3`:                             func(s *gap.Spec) { s.Rules.MinJobs[0]++ },
		`machine "C" has load 6, under its min_load of 7`:                             func(s *gap.Spec) { s.Rules.MinLoad[2]++ },
		`job "e" is on machine "C", but it is pinned to machine "A"`:                  func(s *gap.Spec) { s.Rules.Pinned[4] = 0 },
		`job "a" is on machine "A" and job "d" is on machine "B", but they must be together`: func(s *gap.Spec) {
			s.Rules.Together[0][1] = 3
		},
		`jobs "c" and "d" are both on machine "B", but they must be apart`: func(s *gap.Spec) { s.Rules.Apart[0][2] = 3 },
	} {
		spec := tight()
		corrupt(&spec)
		if got := gap.Check(build(t, spec), gap.Min, plan).Violations; !slices.Equal(got, []string{want}) {
			t.Errorf("got %q, want %q", got, want)
		}
	}
}

func TestCheckRefusesEachChangeToATightPlan(t *testing.T) {
	spec, plan := tight(), gap.Assignment{0, 0, 1, 1, 2}
	spec.Rules = gap.Rules{}
	in := build(t, spec)
	wrong := []gap.Assignment{nil, plan[:4], append(slices.Clone(plan), 0)}
	for job := range plan {
		for machine := -2; machine <= in.Machines(); machine++ {
			if changed := slices.Clone(plan); machine != plan[job] {
				changed[job] = machine
				wrong = append(wrong, changed)
			}
		}
	}
	for _, assignment := range wrong {
		if gap.Check(in, gap.MaxAll, assignment).Feasible() {
			t.Errorf("%v passes", assignment)
		}
	}
}

func TestCheckNamesCopiesOnOneMachine(t *testing.T) {
	in := build(t, gap.Spec{JobNames: []string{"paper"}, Capacities: []int64{9, 9}, Rules: gap.Rules{MachinesPerJob: []int64{2}}})
	if got := gap.Check(in, gap.Max, gap.Assignment{1, 1}).Violations; len(got) != 1 || !strings.Contains(got[0], "machines_per_job") {
		t.Errorf("got %q", got)
	}
}

func TestWithinOneJob(t *testing.T) {
	in := build(t, gap.Spec{Weights: [][]int64{{4, 4, 4, 6}}, Capacities: []int64{5, 99}})
	for _, c := range []struct {
		assignment gap.Assignment
		within     bool
		ratio      float64
	}{
		{gap.Assignment{0, 1, 1, 1}, true, 0.8},
		{gap.Assignment{0, 0, 1, 1}, true, 1.6},
		{gap.Assignment{0, 0, 0, 1}, false, 2.4},
		{gap.Assignment{1, 1, 1, 0}, false, 1.2},
		{gap.Assignment{0, 0, 1, gap.Unassigned}, false, 1.6},
	} {
		if got := gap.Check(in, gap.Min, c.assignment); got.WithinOneJob != c.within || got.LoadRatio != c.ratio {
			t.Errorf("%v: %+v", c.assignment, got)
		}
	}
}

func TestAssignmentInJSON(t *testing.T) {
	for text, want := range map[string]gap.Assignment{"[0,null,12]": {0, gap.Unassigned, 12}, "null": nil, "[]": {}} {
		var got gap.Assignment
		if err := json.Unmarshal([]byte(text), &got); err != nil || !slices.Equal(got, want) || (got == nil) != (want == nil) {
			t.Errorf("%s: got %v, %v", text, got, err)
		}
		if written, err := json.Marshal(want); err != nil || string(written) != text {
			t.Errorf("%v: wrote %s, %v", want, written, err)
		}
	}
	for _, text := range []string{`{}`, `[1.5]`, `["a"]`, `[[1]]`, `3`} {
		if err := json.Unmarshal([]byte(text), new(gap.Assignment)); err == nil {
			t.Errorf("%s was read", text)
		}
	}
}
