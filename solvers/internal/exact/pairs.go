package exact

import (
	"github.com/gapsweep/gapsweep/solvers/internal/lagrange"
)

// Pair is what the root's relaxation says about a job on a machine.
type Pair struct {
	Machine, Job int
	// Share is the pair's value in an approximate solution of the configuration LP.
	Share float64
	// Penalty is how far, at least, a solution that uses the pair costs more than the root's bound.
	Penalty float64
}

// Settled reports whether the root's prices are final.
func (s *Search) Settled() bool { return s.rootRounds < 0 }

// Pairs lists, machine by machine, the pairs that a solution of at most the given cost
// can use. It is for guiding heuristics, once the search has advanced.
func (s *Search) Pairs(cost int64) []Pair {
	if s.root == nil || s.root.Bound > s.limit(cost) {
		return nil
	}
	var choices lagrange.Choices
	s.solver.Weigh(s.root, s.limit(cost), &choices)
	var pairs []Pair
	shares := make([]float64, s.model.Jobs)
	for i := range s.root.Bins {
		bin := &s.root.Bins[i]
		bin.Mix.ItemShares(shares)
		for k, penalty := range choices.Item[i] {
			if penalty != lagrange.RuledOut {
				pairs = append(pairs, Pair{i, int(bin.Job[k]), shares[k], float64(penalty) / s.root.Units.PerCost()})
			}
		}
	}
	return pairs
}
