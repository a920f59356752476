package gap_test

import (
	"reflect"
	"runtime"
	"slices"
	"strings"
	"testing"

	"github.com/gapsweep/gapsweep/internal/gaptest"
	"github.com/gapsweep/gapsweep/shared/gap"
)

func build(tb testing.TB, spec gap.Spec) *gap.Instance {
	tb.Helper()
	in, err := gap.New(spec)
	if err != nil {
		tb.Fatal(err)
	}
	return in
}

func TestEveryFormOfASpecGivesOneInstance(t *testing.T) {
	const no = gap.Forbidden
	capacities, listed := []int64{5, 6, 7, 8}, [][]int32{{0, 2}, {0, 1, 2}, nil, {0, 2}}
	want := build(t, gap.Spec{
		Values:  [][]int64{{7, 99, 9}, {7, 8, 9}, {1, 1, 1}, {7, 0, 9}},
		Weights: [][]int64{{1, no, 3}, {1, 2, 3}, {no, no, no}, {1, no, 3}}, Capacities: capacities,
	})
	for name, spec := range map[string]gap.Spec{
		"listed":   {Listed: listed, Values: [][]int64{{7, 9}, {7, 8, 9}, nil, {7, 9}}, Weights: [][]int64{{1, 3}, {1, 2, 3}, {}, {1, 3}}},
		"by job":   {Listed: listed, Values: [][]int64{{7, 8, 9}}, Weights: [][]int64{{1, 2, 3}}},
		"both":     {Listed: [][]int32{{0, 1, 2}, {0, 1, 2}, {1}, {0, 2}}, Values: [][]int64{{7, 8, 9}}, Weights: [][]int64{{1, no, 3}, {1, 2, 3}, {no}, {1, 3}}},
		"returned": want.Spec(),
	} {
		spec.Capacities = capacities
		if got := build(t, spec); got.Hash() != want.Hash() || !reflect.DeepEqual(got.Spec(), want.Spec()) {
			t.Errorf("%s: got %+v", name, got.Spec())
		}
	}
	if got := slices.Collect(want.Pairs(3)); !slices.Equal(got, []gap.Pair{{Job: 0, Value: 7, Weight: 1}, {Job: 2, Value: 9, Weight: 3}}) || want.FirstAlike(3) != 0 || want.FirstAlike(1) != 1 {
		t.Errorf("machine 3 has %v, like machine %d", got, want.FirstAlike(3))
	}
	if want.Value(0, 1) != 0 || want.Weight(0, 1) != no || want.Allowed(2, 0) || !want.Fits(3, 2) {
		t.Error("a pair is looked up wrongly")
	}
}

func TestMemoryFollowsStoredPairs(t *testing.T) {
	const machines, jobs = 2_000, 100_000
	row, listed := slices.Repeat([]int64{3}, jobs), make([][]int32, machines)
	for j := range int32(jobs) {
		listed[j%machines] = append(listed[j%machines], j)
	}
	for name, spec := range map[string]gap.Spec{"alike": {}, "sparse": {Listed: listed}} {
		spec.Values, spec.Weights, spec.Capacities = [][]int64{row}, [][]int64{row}, make([]int64, machines)
		var before, after runtime.MemStats
		runtime.ReadMemStats(&before)
		in := build(t, spec)
		decoded, err := gap.Decode(in.EncodeCompact())
		if err != nil || build(t, decoded.Spec()).Hash() != in.Hash() {
			t.Fatalf("%s: the instance changed on its way: %v", name, err)
		}
		if runtime.ReadMemStats(&after); after.TotalAlloc-before.TotalAlloc > machines*jobs/2 {
			t.Errorf("%s: %d bytes were allocated", name, after.TotalAlloc-before.TotalAlloc)
		}
	}
}

func TestSpecAndRulesAreTheCallersOwn(t *testing.T) {
	given := tight()
	in := build(t, given)
	hash := in.Hash()
	for _, spec := range []gap.Spec{given, in.Spec()} {
		spec.Values[0][0], spec.Weights[0][0], spec.Capacities[0] = 77, 77, 77
		for _, r := range []gap.Rules{spec.Rules, in.Rules()} {
			r.Resources[0].Weights[0][0], r.Resources[0].Capacities[0], r.MinJobs[0], r.Pinned[0], r.Apart[0][0] = 77, 77, 77, 1, 1
		}
	}
	if in.Hash() != hash {
		t.Error("the instance changed")
	}
}

func TestSpecRebuildsInstancesWithRules(t *testing.T) {
	for seed := range uint64(500) {
		in := gaptest.WithRules(t, seed, gap.Min, gap.AllRules()...)
		if again := build(t, in.Spec()); again.Hash() != in.Hash() || !reflect.DeepEqual(again.Rules(), in.Rules()) {
			t.Fatalf("%s: %+v became %+v", in.Name(), in.Spec(), again.Spec())
		}
	}
}

func TestCopiesStandNextToEachOther(t *testing.T) {
	in := build(t, gap.Spec{
		Weights: [][]int64{{4, 5, 6}, {1, 2, gap.Forbidden}}, Capacities: []int64{9, 9}, JobNames: []string{"a", "b", "c"},
		Rules: gap.Rules{Quantities: []int64{2, 0, 2}, MachinesPerJob: []int64{2, 1, 1}, Pinned: map[int]int{2: 0}},
	})
	var names string
	for j := range in.Jobs() {
		names += in.JobName(j)
	}
	want := gap.Rules{Pinned: map[int]int{4: 0, 5: 0}, Apart: [][]int{{0, 1}, {2, 3}}}
	if names != "aaaacc" || in.Weight(0, 5) != 6 || in.PairCount(1) != 4 || !reflect.DeepEqual(in.Rules(), want) {
		t.Errorf("jobs %s, rules %+v", names, in.Rules())
	}
}

func TestRulesThatAskNothingAreNoRules(t *testing.T) {
	spec := tight()
	spec.Rules = gap.Rules{}
	plain := build(t, spec)
	spec.Rules = gap.Rules{
		MaxJobs: []int64{gap.Unlimited}, MinJobs: []int64{0, 0, 0}, MinimumsIfUsed: true, Quantities: []int64{1},
		Pinned: map[int]int{}, Apart: [][]int{{2, 2}, {}}, Start: gap.NewAssignment(5),
	}
	if in := build(t, spec); in.Uses() != nil || in.Hash() != plain.Hash() {
		t.Errorf("it uses %v", in.Uses())
	}
}

func TestAbsentValuesFollowTheProblem(t *testing.T) {
	in := build(t, gap.Spec{Jobs: 2, Capacities: []int64{200}, ValueDecimals: 1, WeightDecimals: 2})
	for problem, want := range map[gap.Problem]string{gap.Max: "2", gap.Min: "0", gap.Makespan: "2"} {
		for _, posed := range []*gap.Instance{in, in.For(problem)} {
			if got := in.FormatObjective(problem, gap.Check(posed, problem, gap.Assignment{0, 0}).Objective); got != want {
				t.Errorf("%s: got %s, want %s", problem, got, want)
			}
		}
	}
}

func TestNewNamesTheCause(t *testing.T) {
	for want, spoil := range map[string]func(*gap.Spec){
		"at least one machine":           func(s *gap.Spec) { *s = gap.Spec{} },
		"2 rows of values":               func(s *gap.Spec) { s.Values = slices.Repeat(s.Values, 2) },
		"machine 0 has 4 weights for 5":  func(s *gap.Spec) { s.Weights[0] = s.Weights[0][:4] },
		"1 job names for 5":              func(s *gap.Spec) { s.JobNames = s.JobNames[:1] },
		`job "b" has the negative`:       func(s *gap.Spec) { s.Weights[0][1] = -1 },
		`resource "memory": job "a" has`: func(s *gap.Spec) { s.Rules.Resources[0].Weights[0][0] = -1 },
		"weights would overflow":         func(s *gap.Spec) { s.Weights[0][1] = gap.MaxWeightSum },
		"values would overflow":          func(s *gap.Spec) { s.Values[0][1] = -1 << 63 },
		"opening costs would overflow":   func(s *gap.Spec) { s.Rules.OpeningCosts = []int64{gap.MaxValueSum / 2} },
		"capacity -1 is not between":     func(s *gap.Spec) { s.Capacities[2] = -1 },
		"decimal places":                 func(s *gap.Spec) { s.Rules.Resources[0].Decimals = 31 },
		"the list must increase":         func(s *gap.Spec) { s.Listed = [][]int32{{0}, {2, 1}, {3}} },
		"it lists job 5":                 func(s *gap.Spec) { s.Listed = [][]int32{{0}, {5}, {3}} },
		"max_jobs: 2 entries":            func(s *gap.Spec) { s.Rules.MaxJobs = []int64{1, 2} },
		"min_load: entry 1 is negative":  func(s *gap.Spec) { s.Rules.MinLoad[1] = -2 },
		"a rule names job 9":             func(s *gap.Spec) { s.Rules.Together[0][0] = 9 },
		"pinned to machine 3":            func(s *gap.Spec) { s.Rules.Pinned[0] = 3 },
		"two resources have the name":    func(s *gap.Spec) { s.Rules.Resources = slices.Repeat(s.Rules.Resources, 2) },
		"no job has a copy":              func(s *gap.Spec) { s.Rules.Quantities = []int64{0} },
		"copies of jobs are more":        func(s *gap.Spec) { s.Rules.Quantities = []int64{1 << 40} },
		"needs a plan to start from":     func(s *gap.Spec) { s.Rules.MoveCost = 1 },
		"start from lists 2 jobs":        func(s *gap.Spec) { s.Rules.MoveCost, s.Rules.Start = 1, gap.Assignment{0, 0} },
	} {
		spec := tight()
		spoil(&spec)
		if _, err := gap.New(spec); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}

func TestMakespanRefusesOpeningCosts(t *testing.T) {
	spec := tight()
	if err := build(t, spec).CheckProblem(gap.Makespan); err != nil {
		t.Error(err)
	}
	spec.Rules.OpeningCosts = []int64{1}
	if in := build(t, spec); in.CheckProblem(gap.Makespan) == nil || in.CheckProblem(gap.Min) != nil {
		t.Error("opening costs are for min, and not for makespan")
	}
}

func TestFormatValue(t *testing.T) {
	in := build(t, gap.Spec{Jobs: 1, Capacities: []int64{1}, ValueDecimals: 2})
	for value, want := range map[int64]string{0: "0", 5: "0.05", -50: "-0.5", 1200: "12", 1234: "12.34"} {
		if got := in.FormatValue(value); got != want {
			t.Errorf("%d: got %s, want %s", value, got, want)
		}
	}
}
