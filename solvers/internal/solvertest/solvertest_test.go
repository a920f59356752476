package solvertest

import (
	"strings"
	"testing"

	"github.com/gapsweep/gapsweep/shared/gap"
)

func TestOptimumOfAWorkedExample(t *testing.T) {
	in := Build(t, gap.Spec{
		Values:     [][]int64{{9, 4, -3}, {5, 6, -1}},
		Weights:    [][]int64{{3, 2, 1}, {2, 2, gap.Forbidden}},
		Capacities: []int64{3, 4},
	})
	for problem, want := range map[gap.Problem]int64{gap.Max: 15, gap.MaxAll: 8, gap.Min: 6} {
		if got, feasible := Optimum(in, problem); !feasible || got != want {
			t.Errorf("%s: got %d, feasible %t; want %d", problem, got, feasible, want)
		}
	}
}

func TestMostKindsCanAssignEveryJob(t *testing.T) {
	const perKind = 10
	instances := Instances(t, perKind)
	for k, kind := range kinds {
		solvable := 0
		for _, in := range instances[k*perKind : (k+1)*perKind] {
			if _, feasible := Optimum(in, gap.Min); feasible {
				solvable++
			}
		}
		wantNone := kind.name == "infeasible" || strings.HasSuffix(kind.name, "nowhere")
		if (solvable == 0) != wantNone {
			t.Errorf("%s: %d of %d instances can assign every job", kind.name, solvable, perKind)
		}
	}
}
