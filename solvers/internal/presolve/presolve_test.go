package presolve

import (
	"math/rand/v2"
	"reflect"
	"slices"
	"testing"

	"github.com/gapsweep/gapsweep/shared/gap"
	"github.com/gapsweep/gapsweep/solvers/internal/model"
	"github.com/gapsweep/gapsweep/solvers/internal/solvertest"
	"github.com/gapsweep/gapsweep/solvers/internal/solvertest/methodtest"
)

// eachAssignment counts through all assignments, with jobs left out too.
func eachAssignment(m *model.Model, visit func(gap.Assignment)) {
	for assignment, j := gap.NewAssignment(m.Jobs), 0; j < m.Jobs; {
		visit(assignment)
		for j = 0; j < m.Jobs && assignment[j] == m.Machines-1; j++ {
			assignment[j] = gap.Unassigned
		}
		if j < m.Jobs {
			assignment[j]++
		}
	}
}

func TestEverySolutionStaysOneAtItsCost(t *testing.T) {
	var smaller, scaled, refuted int
	for seed := range uint64(600) {
		m := solvertest.RandomModel(seed, 3, 5)
		for _, group := range m.Alike() {
			for k := range m.Rows[group[0]].Weight {
				m.Rows[group[0]].Weight[k] *= int64(1 + seed%3)
			}
		}
		for _, side := range m.Rules.Sides {
			side.Least[0] *= 3
		}
		if seed%2 == 0 {
			methodtest.WithLimits(m, seed/2)
		}
		presolved, _ := Run(t.Context(), m)
		eachAssignment(m, func(assignment gap.Assignment) {
			want, feasible := m.Evaluate(assignment)
			cost, kept := want, false
			if presolved != nil {
				cost, kept = presolved.Evaluate(assignment)
			}
			if kept != feasible || feasible && cost != want {
				t.Fatalf("seed %d: %v costs %d (%v), and after presolve %d (%v)", seed, assignment, want, feasible, cost, kept)
			}
		})
		switch {
		case presolved == nil:
			refuted++
		case presolved.Pairs() < m.Pairs():
			smaller++
		case presolved.Capacity[0] <= m.Capacity[0]/2:
			scaled++
		}
	}
	if min(smaller, scaled, refuted) < 20 {
		t.Errorf("%d lost pairs, %d were scaled and %d refuted", smaller, scaled, refuted)
	}
}

func conflicts(lists [][]int32) map[[2]int32]bool {
	edges := map[[2]int32]bool{}
	for _, list := range lists {
		for k, a := range list {
			for _, b := range list[k+1:] {
				edges[[2]int32{a, b}] = true
			}
		}
	}
	return edges
}

// Intervals conflict where they overlap, so each maximal clique is those at some interval's start.
func TestPairsBecomeFewCliquesWithTheSameConflicts(t *testing.T) {
	const jobs = 150
	random, starts := rand.New(rand.NewPCG(1, 0)), make([]int, jobs)
	m := model.New(solvertest.Build(t, gap.Spec{Jobs: jobs, Capacities: slices.Repeat([]int64{jobs}, jobs)}), gap.Min)
	m.Rules = &model.Rules{IfUsed: make([]bool, jobs), Opening: make([]int64, jobs)}
	for b := range starts {
		starts[b] = random.IntN(1000)
		for a := range b {
			if max(starts[a]-starts[b], starts[b]-starts[a]) < 200 {
				m.Rules.Apart = append(m.Rules.Apart, []int32{int32(a), int32(b)})
			}
		}
	}
	presolved, _ := Run(t.Context(), m)
	if cliques := presolved.Rules.Apart; len(cliques) > jobs || !reflect.DeepEqual(conflicts(cliques), conflicts(m.Rules.Apart)) {
		t.Errorf("%d cliques have %d conflicts, for %d", len(cliques), len(conflicts(cliques)), len(m.Rules.Apart))
	}
	few := &model.Model{Machines: 20, Jobs: jobs, Rows: m.Rows[:20], Capacity: m.Capacity[:20], Rules: m.Rules}
	if presolved, _ := Run(t.Context(), few); presolved != nil {
		t.Error("a clique of some 40 jobs fits 20 machines")
	}
}

func TestKinds(t *testing.T) {
	m := model.New(solvertest.Build(t, gap.Spec{
		Values: [][]int64{{1, 1, 1, 1, 1, 1}, {2, 3, 2, 2, 2, 2}}, Capacities: []int64{9, 9},
		Weights: [][]int64{{1, 1, 1, 1, 1, 1}, {1, 1, 1, gap.Forbidden, 1, 1}},
	}), gap.Min)
	m.Rules = &model.Rules{Apart: [][]int32{{4, 5}}}
	if got, want := Kinds(m, 4), [][]int32{{0, 2}, {1}, {3}, {4, 5}}; !reflect.DeepEqual(got, want) || Kinds(m, 3) != nil {
		t.Errorf("got %v, want %v, and none under a limit of 3", got, want)
	}
}
