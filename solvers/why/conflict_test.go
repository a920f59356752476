package why

import (
	"slices"
	"testing"
	"time"

	"github.com/gapsweep/gapsweep/internal/gaptest"
	"github.com/gapsweep/gapsweep/shared/gap"
	"github.com/gapsweep/gapsweep/solvers"
)

func TestExplainNamesOnlyWhatIsInTheWay(t *testing.T) {
	base := gap.Spec{
		JobNames: []string{"a", "b", "c", "d"}, MachineNames: []string{"P", "Q"},
		Weights: [][]int64{{4, 4, 1, 1}}, Capacities: []int64{7, 6},
	}
	for _, c := range []struct {
		problem gap.Problem
		rules   gap.Rules
		want    string
	}{
		{gap.Min, gap.Rules{Apart: [][]int{{0, 1}, {1, 2, 3}}}, `These cannot all hold:
- to assign: "b", "c", "d"
- apart: "b", "c", "d"`},
		{gap.Max, gap.Rules{Together: [][]int{{0, 1}, {2, 3}}, Pinned: map[int]int{0: 0, 2: 1}}, `These cannot all hold:
- capacity: 7 on "P"
- pinned: "a" on "P"
- together: "a", "b"
There is a plan with more capacity: 1 more on "P". Every plan needs at least 1 more on some machine.`},
		{gap.Min, gap.Rules{Limits: []gap.Limit{{Name: "small", Jobs: []int{2, 3}, Max: new(int64(1))}, {Of: gap.OfMachines, Max: new(int64(2))}}},
			`These cannot all hold:
- to assign: "c", "d"
- the limit "small": jobs at most 1, of "c", "d", on all machines
There is a plan in which the limit "small" sums jobs to 2, which is 1 over its max of 1.`},
		{gap.Max, gap.Rules{MinJobs: []int64{3, 2}}, `These cannot all hold:
- min_jobs: 3 on "P", 2 on "Q"`},
		{gap.Makespan, gap.Rules{Resources: []gap.Resource{{Name: "RAM", Weights: [][]int64{{1, 1, 35, 1}}, Capacities: []int64{20, 10}, Decimals: 1}}},
			`These cannot all hold:
- to assign: "c"
- capacity in "RAM": 2 on "P", 1 on "Q"
There is a plan with more capacity in "RAM": 1.6 more on "P". Every plan needs at least 1.6 more on some machine.`},
	} {
		base.Rules = c.rules
		options := solvers.Options{Problem: c.problem, TimeLimit: time.Hour}
		if got, err := NoPlan(t.Context(), build(t, base), options, solvers.Result{Status: gap.StatusInfeasible}); err != nil || got.Text != c.want {
			t.Errorf("got\n%s\nwant\n%s", got.Text, c.want)
		}
	}
}

// possible answers a question by trying every assignment.
func possible(t *testing.T, q question) bool {
	t.Helper()
	in := build(t, q.Spec)
	judge, plan := gaptest.NewJudge(in, gap.Max), gap.NewAssignment(in.Jobs())
	var place func(job int) bool
	place = func(job int) bool {
		if job == in.Jobs() {
			return judge.Feasible(plan)
		}
		for plan[job] = in.Machines() - 1; plan[job] >= 0; plan[job]-- {
			if in.Fits(plan[job], job) && place(job+1) {
				return true
			}
		}
		return !slices.Contains(q.required, in.Origin(job)) && place(job+1)
	}
	return place(0)
}

func eachInfeasible(t *testing.T, test func(diagnosis)) {
	t.Helper()
	for _, problem := range []gap.Problem{gap.Max, gap.Min} {
		for seed := range uint64(200) {
			in := gaptest.WithRules(t, seed, problem, gap.AllRules()...)
			if in.Jobs() > 6 {
				continue
			}
			if _, feasible := gaptest.Optimum(in, problem); !feasible {
				test(diagnosis{in: in, problem: problem, whole: in.CompactSpec(), oracle: oracle{patience: time.Hour}})
			}
		}
	}
}

func TestAConflictIsImpossibleAndNeedsEachDemand(t *testing.T) {
	demands := 0
	eachInfeasible(t, func(d diagnosis) {
		conflict := d.shrink(t.Context(), d.demands())
		if possible(t, ask(d.whole, conflict)) {
			t.Errorf("%s, %s: a plan keeps %q", d.in.Name(), d.problem, d.describe(conflict))
		}
		for k, f := range conflict {
			for at := range f.members {
				fewer := slices.Clone(conflict)
				fewer[k].members = slices.Delete(slices.Clone(f.members), at, at+1)
				if !possible(t, ask(d.whole, fewer)) {
					t.Errorf("%s, %s: %q would do in place of %q", d.in.Name(), d.problem, d.describe(fewer), d.describe(conflict))
				}
				demands++
			}
		}
	})
	if demands < 100 {
		t.Errorf("only %d demands were tried", demands)
	}
}

func TestTheExtraCapacityIsEnoughAndTheLeast(t *testing.T) {
	extras := 0
	eachInfeasible(t, func(d diagnosis) {
		all := d.demands()
		for _, f := range all {
			if len(f.members) == 0 || f.limits(d.whole) == nil {
				continue
			}
			possibleWith := func(amountOn func(machine int) int64) bool {
				q := ask(d.whole, all)
				for _, i := range f.members {
					f.limits(q.Spec)[i] = min(f.limits(q.Spec)[i]+amountOn(i), gap.Unlimited)
				}
				return possible(t, q)
			}
			e, found := d.leastExtra(t.Context(), f)
			if !found {
				if possibleWith(func(int) int64 { return gap.Unlimited }) {
					t.Errorf("%s, %s: more %s would do", d.in.Name(), d.problem, d.nameOf(f))
				}
				continue
			}
			extras++
			if !e.least || !possibleWith(func(i int) int64 { return e.byMachine[i] }) || possibleWith(func(int) int64 { return slices.Max(e.byMachine) - 1 }) {
				t.Errorf("%s, %s: wrong: %s", d.in.Name(), d.problem, d.describeExtra(f, e))
			}
		}
	})
	if extras < 10 {
		t.Errorf("only %d extras were tried", extras)
	}
}
