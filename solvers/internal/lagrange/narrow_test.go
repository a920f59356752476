package lagrange

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/gapsweep/gapsweep/shared/gap"
	"github.com/gapsweep/gapsweep/solvers/internal/model"
)

// A solution has a home for each job, and then for each machine's opening variable.
type solution struct {
	homes gap.Assignment
	cost  int64
}

// allSolutions returns them by increasing cost, with just the used machines open.
func allSolutions(m *model.Model) (all []solution) {
	homes, loads := gap.NewAssignment(m.Jobs), make([]int64, m.Machines)
	var place func(job int)
	place = func(job int) {
		if job == m.Jobs {
			if cost, feasible := m.Evaluate(homes); feasible {
				openings := slices.Repeat([]int{m.Machines}, m.Machines)
				for _, i := range homes {
					if i != gap.Unassigned {
						openings[i] = i
					}
				}
				all = append(all, solution{slices.Concat(homes, openings), cost})
			}
			return
		}
		homes[job] = gap.Unassigned
		if m.Optional {
			place(job + 1)
		}
		for i := range m.Machines {
			if pair, usable := m.Pair(i, job); usable && loads[i]+pair.Weight <= m.Capacity[i] {
				homes[job], loads[i] = i, loads[i]+pair.Weight
				place(job + 1)
				loads[i] -= pair.Weight
			}
		}
	}
	place(0)
	slices.SortStableFunc(all, func(a, b solution) int { return int(a.cost - b.cost) })
	return all
}

// unitsIn returns what a solution costs in a node, and whether the node allows it.
func (s solution) unitsIn(n *Node) (units int64, allowed bool) {
	units = n.Placed
	items := make([][]int, len(n.Bins))
	for j, job := range n.Jobs {
		i := s.homes[job]
		if i == gap.Unassigned {
			if !n.MaySkip(j) {
				return 0, false
			}
			units += n.Skip[j]
			continue
		}
		k, listed := slices.BinarySearch(n.Bins[i].Job, int32(j))
		if !listed {
			return 0, false
		}
		units, items[i] = units+n.Bins[i].Cost[k], append(items[i], k)
	}
	for i := range n.Bins {
		if !isPacking(n, &n.Bins[i], items[i]) {
			return 0, false
		}
	}
	return units, true
}

// With a shift to the right, costs are rounded.
func TestUnitsEncloseEverySolutionsCost(t *testing.T) {
	for _, fractionBits := range []int{14, 0, -2} {
		for m, n := range roots(t, 150, fractionBits) {
			u := n.Units
			for _, s := range allSolutions(m) {
				units, allowed := s.unitsIn(n)
				if !allowed || units < n.Bound || units > n.WorstCost() || units > u.Limit(s.cost) {
					t.Fatalf("%v has %d units, and the root has %d to %d; allowed: %t", s, units, n.Bound, n.WorstCost(), allowed)
				}
				least, most := u.LeastCost(units), u.MostCost(units)
				if least > s.cost || most < s.cost || u.Cost(units) > float64(s.cost) || (fractionBits >= 0 && least != most) {
					t.Fatalf("%v is said to cost from %d to %d", s, least, most)
				}
			}
		}
	}
}

// forbidSome rules out choices at random, as branches would, and returns the solutions that make none of them.
func forbidSome(n *Node, choices *Choices, solutions []solution, random *rand.Rand) []solution {
	forbid := func(penalty *int64, bin int, job int32) {
		if random.IntN(8) == 0 {
			*penalty = RuledOut
			solutions = slices.DeleteFunc(solutions, func(s solution) bool { return s.homes[job] == bin })
		}
	}
	for i := range n.Bins {
		for k, j := range n.Bins[i].Job {
			forbid(&choices.Item[i][k], i, n.Jobs[j])
		}
	}
	for j, job := range n.Jobs {
		forbid(&choices.Skip[j], gap.Unassigned, job)
	}
	return solutions
}

func TestNarrowingKeepsEverySolutionWithinTheTarget(t *testing.T) {
	random := rand.New(rand.NewPCG(3, 0))
	var kept, leaves int
	for m, n := range roots(t, 1500, 14) {
		solutions := allSolutions(m)
		if len(solutions) == 0 {
			continue
		}
		target := solutions[random.IntN(min(len(solutions), 200))].cost
		solutions = slices.DeleteFunc(solutions, func(s solution) bool { return s.cost > target })
		solver, limit, placed := NewSolver(t.Context()), n.Units.Limit(target), gap.NewAssignment(m.Jobs+m.Machines)
		for len(n.Jobs) > 0 && n.Bound <= limit {
			child, choices := new(Node), new(Choices)
			solver.FixByReducedCost(n, limit, choices)
			solutions = forbidSome(n, choices, solutions, random)
			possible := solver.Narrow(child, n, choices, placed)
			if !possible {
				if len(solutions) > 0 {
					t.Errorf("the child is said to be impossible, but has %v", solutions[0])
				}
				break
			}
			solver.Ascend(child, limit, Effort{Rounds: 3, Sweeps: 2, Patience: 5})
			checkKept(t, child, n, placed, solutions)
			n, kept = child, kept+len(solutions)
		}
		if len(n.Jobs) == 0 {
			leaves++
			if cost, feasible := m.Evaluate(placed[:m.Jobs]); !feasible || n.Units.Limit(cost) > n.Placed {
				t.Errorf("the leaf %v of %d units costs %d; feasible: %t", placed, n.Placed, cost, feasible)
			}
		}
	}
	if kept < 10_000 || leaves < 200 {
		t.Errorf("only %d solutions were kept, and %d leaves reached", kept, leaves)
	}
}

func checkKept(t *testing.T, child, parent *Node, placed gap.Assignment, solutions []solution) {
	t.Helper()
	for _, s := range solutions {
		before, _ := s.unitsIn(parent)
		if units, allowed := s.unitsIn(child); !allowed || units != before || units < child.Bound {
			t.Errorf("%v went from %d units to %d, with a bound of %d; allowed: %t", s, before, units, child.Bound, allowed)
		}
		for _, job := range parent.Jobs {
			if !slices.Contains(child.Jobs, job) && placed[job] != s.homes[job] {
				t.Errorf("job %d was placed on %d, which loses %v", job, placed[job], s)
			}
		}
	}
}
