package why

import (
	"errors"
	"slices"
	"testing"

	"github.com/gapsweep/gapsweep/internal/gaptest"
	"github.com/gapsweep/gapsweep/shared/gap"
	"github.com/gapsweep/gapsweep/solvers"
)

func TestNotOnSaysWhatItCostsOrWhatForbidsIt(t *testing.T) {
	in := build(t, gap.Spec{
		JobNames: []string{"Ann", "Bob", "Cy"}, MachineNames: []string{"P", "Q", "R"}, Capacities: []int64{1, 1, 1},
		Values: [][]int64{{1, 1, 1}, {2, 5, 1}, {3, 9, 1}}, Weights: [][]int64{{1, 1, 1}, {1, 1, no}, {1, 1, 1}},
		Rules: gap.Rules{Pinned: map[int]int{2: 2}},
	})
	plan, options := gap.Assignment{1, 0, 2}, solvers.Options{Algorithm: "exact", Problem: gap.Min}
	for pair, want := range map[[2]int]string{
		{0, 0}: "Putting \"Ann\" on \"P\" makes the objective worse by 3 (7 in place of 4).\nIt moves 1 other job:\n- \"Bob\" from \"P\" to \"Q\"",
		{0, 1}: `"Ann" is on "Q" already.`,
		{2, 1}: `"Cy" is not allowed on "Q".`,
		{0, 2}: `No plan has "Ann" on "R".
These cannot all hold:
- capacity: 1 on "R"
- pinned: "Ann" on "R"
- pinned: "Cy" on "R"
There is a plan with more capacity: 1 more on "R". Every plan needs at least 1 more on some machine.`,
	} {
		if got, err := NotOn(t.Context(), in, options, plan, pair[0], pair[1]); err != nil || got.Text != want {
			t.Errorf("got %v:\n%s\nwant\n%s", err, got.Text, want)
		}
	}
	if _, err := NotOn(t.Context(), in, options, plan, 3, 0); !errors.Is(err, ErrPlacement) {
		t.Errorf("a job that does not exist gives %v", err)
	}
	if _, err := NoPlan(t.Context(), in, options, solvers.Result{Status: gap.StatusUnknown}); !errors.Is(err, ErrNotInfeasible) {
		t.Errorf("a result that proves nothing gives %v", err)
	}
}

func TestAnAlternativeIsTheBestPlanWithThePair(t *testing.T) {
	compared := 0
	for seed := range uint64(120) {
		problem := gaptest.Problems()[seed%4]
		in, options := gaptest.WithRules(t, seed, problem, gap.AllRules()...), solvers.Options{Algorithm: "exact", Problem: problem}
		result, err := solvers.Solve(t.Context(), in, options)
		if err != nil || result.Assignment == nil || in.Jobs() > 6 {
			continue
		}
		job, machine := int(seed)%in.Jobs(), int(seed/4)%in.Machines()
		spec := in.Spec()
		spec.Rules.Limits = append(spec.Rules.Limits, gap.Limit{Jobs: []int{in.Origin(job)}, Machines: []int{machine}, Min: new(int64(1))})
		want, p := gaptest.BestGoals(build(t, spec), problem), placement{in: in, problem: problem}
		got, err := NotOn(t.Context(), in, options, result.Assignment, job, machine)
		if err != nil || (got.Plan == nil) != (want == nil) || want != nil && (got.Status != gap.StatusOptimal || !slices.Equal(p.values(got.Plan), want)) {
			t.Fatalf("%s under %s: got %+v, %v; want %v", in.Name(), problem, got, err, want)
		}
		compared++
	}
	if compared < 40 {
		t.Errorf("only %d instances were compared", compared)
	}
}
