package generate

import (
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/gapsweep/gapsweep/shared/gap"
)

func drawAll(t *testing.T, spec Spec) []*gap.Instance {
	t.Helper()
	var all []*gap.Instance
	for in, err := range spec.Instances() {
		if err != nil {
			t.Fatal(err)
		}
		all = append(all, in)
	}
	return all
}

// Published results name their instances by spec alone, so these may never change.
func TestInstancesNeverChange(t *testing.T) {
	want := map[string]string{
		"a":             "ac5f3a372ec9",
		"b":             "3d13231d302c",
		"c":             "d7f6830f76e2",
		"d":             "04b14b60f961",
		"e":             "0fa7518b1b66",
		"paper":         "93d730ecd469",
		"heavy-tail":    "6471220309e4",
		"big-jobs":      "0705fc56b13c",
		"naive-trap":    "1927a9365a0d",
		"rounding-trap": "9bfec13902ce",
		"unit":          "137d102117ff",
		"knapsacks":     "1f1c58f5fe01",
		"bins":          "9f78afbfe03f",
		"copies":        "a9aa79c0768c",
		"crowded":       "ab6e5bdb6ddb",
		"depots":        "9e735d1d39c8",
		"sparse":        "394aabd885d0",
		"resources":     "c79980a919a5",
		"conflicts":     "9c992a101068",
		"minimums":      "50a1cb9dee89",
		"counts":        "c9eaa494bbf4",
		"facilities":    "7c21bf227412",
		"reviewers":     "e6e7c71d7930",
		"fewest":        "9995793f5090",
		"replan":        "e6be46ba40d2",
		"drain":         "d1742f889b1d",
		"zones":         "c47c247b6d0c",
		"supervisors":   "54fe09dbf041",
		"mixed":         "d3c47bb94202",
	}
	for _, name := range Types() {
		if got := drawAll(t, Spec{Type: name, Machines: 4, Jobs: 30, Seed: 1})[0].Hash()[:12]; got != want[name] {
			t.Errorf("%q: %q,", name, got)
		}
	}
}

func TestSeedAndNumberAloneDecideAnInstance(t *testing.T) {
	spec := Spec{Type: "C", Machines: 3, Jobs: 9, Count: 2, Seed: 5}
	two := drawAll(t, spec)
	spec.Count = 3
	three := drawAll(t, spec)
	spec.Seed = 6
	other := drawAll(t, spec)
	if len(three) != 3 || two[1].Hash() != three[1].Hash() || two[1].Name() != "c-3x9-s5-2" {
		t.Errorf("a larger count changed %s", two[1].Name())
	}
	if two[0].Hash() == two[1].Hash() || other[0].Hash() == two[0].Hash() || other[0].Hash() == two[1].Hash() {
		t.Error("two instances are equal")
	}
}

func TestRanges(t *testing.T) {
	for name, want := range map[string][4]int64{
		"a": {5, 25, 10, 50}, "b": {5, 25, 10, 50}, "c": {5, 25, 10, 50}, "paper": {5, 25, 15, 25},
		"d": {1, 100, 1, 120}, "big-jobs": {10, 100, 10, 110},
	} {
		d := newDraft(Spec{Machines: 10, Jobs: 4000}, name)
		kind, _ := findKind(name)
		kind.draw(d)
		weights, values := slices.Concat(d.weights...), slices.Concat(d.values...)
		if got := [4]int64{slices.Min(weights), slices.Max(weights), slices.Min(values), slices.Max(values)}; got != want {
			t.Errorf("%s: weights and values span %v, want %v", name, got, want)
		}
	}
}

func TestTypeE(t *testing.T) {
	in := drawAll(t, Spec{Type: "e", Machines: 1, Jobs: 20_000})[0]
	var total int64
	for j := range in.Jobs() {
		total += in.Weight(0, j)
		if slack := 1000/in.Weight(0, j) - in.Value(0, j); slack < 0 || slack > 10 {
			t.Fatalf("weight %d has value %d", in.Weight(0, j), in.Value(0, j))
		}
	}
	if mean, want := float64(total)/20_000, 1/(1-math.Exp(-0.1)); math.Abs(mean-want) > 0.3 {
		t.Errorf("the mean weight is %g, want %g", mean, want)
	}
}

func TestTightnessChangesOnlyCapacities(t *testing.T) {
	loose := drawAll(t, Spec{Type: "d", Machines: 1, Jobs: 50, Tightness: 1})[0]
	tight := drawAll(t, Spec{Type: "d", Machines: 1, Jobs: 50, Tightness: 0.25})[0]
	var total int64
	for j := range tight.Jobs() {
		total += tight.Weight(0, j)
	}
	if loose.Capacity(0) != total || tight.Capacity(0) != total/4 || tight.Name() != "d-t0.25-1x50-s0-1" {
		t.Errorf("%s: capacities %d and %d for a total weight of %d", tight.Name(), loose.Capacity(0), tight.Capacity(0), total)
	}
}

func TestValidate(t *testing.T) {
	for want, spec := range map[string]Spec{
		`did you mean "paper"`: {Type: "papr", Machines: 1, Jobs: 1},
		"machines is 0":        {Type: "a", Jobs: 1},
		"limit of":             {Type: "a", Machines: math.MaxInt, Jobs: math.MaxInt},
		"count is -1":          {Type: "a", Machines: 1, Jobs: 1, Count: -1},
		"has no tightness":     {Type: "a", Machines: 1, Jobs: 1, Tightness: 1},
		"tightness is NaN":     {Type: "c", Machines: 1, Jobs: 1, Tightness: math.NaN()},
		"at least 3 jobs":      {Type: "rounding-trap", Machines: 2, Jobs: 5},
	} {
		if err := spec.Validate(); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%+v: got %v, want %q", spec, err, want)
		}
	}
}

func TestBinsHaveNoRoomToSpare(t *testing.T) {
	in := drawAll(t, Spec{Type: "bins", Machines: 7, Jobs: 23})[0]
	if spec := in.Spec(); in.Jobs() != 23 || sum(spec.Weights[0]) != sum(spec.Capacities) {
		t.Errorf("%d jobs weigh %d, in a capacity of %d", in.Jobs(), sum(spec.Weights[0]), sum(spec.Capacities))
	}
}

func TestSparseTypesMayPassTheLimitOnDensePairs(t *testing.T) {
	in, pairs := drawAll(t, Spec{Type: "sparse", Machines: 20_000, Jobs: 10_000, Choices: 3})[0], 0
	for i := range in.Machines() {
		pairs += in.PairCount(i)
	}
	if pairs != 30_000 {
		t.Errorf("%d pairs, want 3 a job", pairs)
	}
}

func TestEveryTypeDrawsItsSmallestSize(t *testing.T) {
	for _, kind := range kinds {
		drawAll(t, Spec{Type: kind.name, Machines: 1, Jobs: max(1, kind.leastJobsEach)})
		drawAll(t, Spec{Type: kind.name, Machines: 9, Jobs: max(1, 9*kind.leastJobsEach)})
	}
}
