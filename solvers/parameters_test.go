package solvers

import (
	"context"
	"strings"
	"testing"

	"github.com/gapsweep/gapsweep/shared/gap"
)

func TestANameGivesParametersTheirValues(t *testing.T) {
	var got ParameterValue
	algorithm := Algorithm{
		Name: "tunable", Problems: gap.Problems(), Parameters: []Parameter{{Name: "depth", Min: 1, Max: 9, Integer: true, Default: "3"}},
		Run: func(_ context.Context, task *Task) error {
			got = task.Parameter("depth")
			return nil
		},
	}
	for want, given := range map[int]map[string]ParameterValue{3: nil, 7: {"depth": "7"}} {
		set, err := withValues(algorithm, given)
		if err != nil || set.Run(t.Context(), new(Task)) != nil || got.Int() != want {
			t.Errorf("%v: got %s, %v", given, got, err)
		}
	}
	algorithm.Parameters[0].Default = "10"
	if err := Register(algorithm); err == nil || !strings.Contains(err.Error(), "its default is 10") {
		t.Error("with a default out of range, got", err)
	}
	for name, want := range map[string]string{"naive[x=1]": "no parameters", "local-search+polish[epsilon=1]": "epsilon is 1"} {
		if _, err := Lookup(name); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: got %v, want %q", name, err, want)
		}
	}
}

func TestEpsilonInANameBeatsTheOption(t *testing.T) {
	// Each of the three rounds that are needed fills one machine, and ε = 0.9 allows one.
	in, err := gap.New(gap.Spec{Values: [][]int64{{1, 0, 0}, {0, 1, 0}, {0, 0, 1}}, Weights: [][]int64{{1, 1, 1}, {1, 1, 1}, {1, 1, 1}}, Capacities: []int64{1, 1, 1}})
	if err != nil {
		t.Fatal(err)
	}
	for name, want := range map[string]int64{"local-search": 1, "local-search[epsilon=0.01]": 3} {
		if result, err := Solve(t.Context(), in, Options{Algorithm: name, Epsilon: 0.9}); err != nil || *result.Objective != want {
			t.Errorf("%s: got %+v, %v; want %d", name, result, err, want)
		}
	}
	if loose, _ := Lookup("local-search[epsilon=0.25]"); loose.Ratio != 0.25 {
		t.Error("the guarantee is", loose.Ratio)
	}
}
