package solvers

import (
	"slices"
	"testing"

	"github.com/gapsweep/gapsweep/shared/gap"
	"github.com/gapsweep/gapsweep/solvers/internal/solvertest"
)

func TestWorkedExamples(t *testing.T) {
	const none = gap.Unassigned
	// The LP takes the small job whole, and 9/10 of the large one.
	largeJobCut := gap.Spec{Values: [][]int64{{2, 10}}, Weights: [][]int64{{1, 10}}, Capacities: []int64{10}}
	// The first machine slightly prefers the only job that the second can take.
	contested := gap.Spec{Values: [][]int64{{11, 10}, {10, 0}}, Weights: [][]int64{{1, 1}, {1, 1}}, Capacities: []int64{1, 1}}
	// The cheap machine holds one job and a half.
	cheapMachine := gap.Spec{Values: [][]int64{{1, 1}, {5, 6}}, Weights: [][]int64{{2, 2}, {2, 2}}, Capacities: []int64{3, 4}}
	for _, example := range []struct {
		algorithm string
		problem   gap.Problem
		spec      gap.Spec
		status    gap.Status
		want      gap.Assignment
	}{
		{"naive", gap.Max, largeJobCut, gap.StatusFeasible, gap.Assignment{0, none}},
		{"shmoys-tardos", gap.Max, largeJobCut, gap.StatusFeasible, gap.Assignment{none, 0}},
		{"iterative", gap.Max, largeJobCut, gap.StatusFeasible, gap.Assignment{none, 0}},
		{"local-search", gap.Max, contested, gap.StatusFeasible, gap.Assignment{0, none}},
		{"local-ratio", gap.Max, contested, gap.StatusFeasible, gap.Assignment{0, none}},
		{"greedy-regret", gap.Max, contested, gap.StatusFeasible, gap.Assignment{1, 0}},
		{"greedy-regret", gap.Min, cheapMachine, gap.StatusFeasible, gap.Assignment{1, 0}},
		{"shmoys-tardos", gap.Min, cheapMachine, gap.StatusRelaxed, gap.Assignment{0, 0}},
		{"iterative", gap.Min, cheapMachine, gap.StatusRelaxed, gap.Assignment{0, 0}},
	} {
		got := solveOrFail(t, solvertest.Build(t, example.spec), Options{Algorithm: example.algorithm, Problem: example.problem})
		if got.Status != example.status || !slices.Equal(got.Assignment, example.want) {
			t.Errorf("%s under %s: got %s %v, want %s %v",
				example.algorithm, example.problem, got.Status, got.Assignment, example.status, example.want)
		}
	}
}

func TestEpsilonLimitsLocalSearchsRounds(t *testing.T) {
	in := solvertest.Build(t, gap.Spec{
		Values: [][]int64{{3, 0}, {0, 2}}, Weights: [][]int64{{1, 1}, {1, 1}}, Capacities: []int64{1, 1},
	})
	for epsilon, want := range map[float64]int64{0.9: 3, 0.5: 5} { // ⌈2 ln(1/ε)⌉ is 1, then 2
		if got := *solveOrFail(t, in, Options{Algorithm: "local-search", Epsilon: epsilon}).Objective; got != want {
			t.Errorf("ε = %g: got %d, want %d", epsilon, got, want)
		}
	}
}
