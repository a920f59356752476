package patterns

import (
	"math"
	"slices"

	"github.com/gapsweep/gapsweep/solvers/internal/knapsack"
)

const (
	// The penalty on a shortfall starts at a multiple of the largest cost. While the LP
	// would rather pay it, it is raised, until the bound shows that the node has no solution.
	firstPenalty, penaltyGrowth, penaltyRaises = 4, 32, 3
	// The pull toward the best prices drops each time that they yield no column.
	firstPull, pullDrop = 0.7, 0.4
	// nearEnough, in steps of cost, is the gap at which an LP guides as well as its optimum would.
	nearEnough = 0.02
)

// relax solves a node's LP by column generation, and raises its bound. It reports whether
// the node may still hold a better solution and the LP's solution is one of its relaxation.
func (s *brancher) relax(n *node) (r relaxed, open bool) {
	s.Check(s.master.moveTo(n))
	penalty := firstPenalty * float64(s.largest)
	for range 1 + penaltyRaises {
		s.Check(s.master.setPenalty(penalty))
		open = s.generate(n)
		if !open {
			return r, false
		}
		if !s.master.fallsShort() {
			return s.master.relaxed(), true
		}
		penalty *= penaltyGrowth
	}
	return r, false
}

// generate adds columns until none can raise the node's bound, and reports whether the node is still open.
// The duals jump about, so it prices between them and the best prices so far (Wentges 1997).
func (s *brancher) generate(n *node) bool {
	center, best := s.firstPrices, math.Inf(-1)
	s.firstPrices = nil
	prices := make([]float64, len(s.kinds))
	for {
		s.Check(s.master.solve(s.ctx))
		if s.Pause() {
			return false
		}
		n.value = float64(n.cost) + s.master.objective()
		pull := firstPull
		s.pricer.solver.NodeLimit = knapsack.MaxNodes
		for s.master.batch.Len() == 0 {
			if center == nil || s.rounds == 0 {
				pull = 0
			}
			s.blend(prices, center, pull)
			bound := s.price(n, prices)
			if bound > best {
				center, best = slices.Clone(prices), bound
				n.prices = center
			}
			if s.Pause() || n.bound >= s.Cutoff() {
				return false
			}
			stalled := pull == 0 && s.rounds > 1 && s.master.batch.Len() == 0
			if s.settled(n, best) || stalled && (len(n.fixed) > 0 || !s.pricer.lengthen()) {
				return true
			}
			pull = max(0, pull-pullDrop)
		}
		s.pricer.solver.NodeLimit = knapsack.MaxNodes / 10 // since those patterns need not be the best
		s.pricer.complement(n, s.random.Perm(len(n.groups)), s.consider)
	}
}

// blend sets the prices to the duals, pulled toward the center. The very first are the center itself.
func (s *brancher) blend(prices, center []float64, pull float64) {
	copy(prices, s.master.duals)
	if s.rounds == 0 {
		copy(prices, center)
	}
	for k := 0; pull > 0 && k < len(prices); k++ {
		prices[k] += float64(pull * (center[k] - prices[k]))
	}
}

// settled reports whether the LP is so near its optimum that more columns would change little. Where
// the only cost is the number of machines, a dive needs no more than an LP within the best bound.
func (s *brancher) settled(n *node, bound float64) bool {
	step, proved := float64(s.step), float64(n.bound)
	if s.largest == s.step && !s.model.Optional && !s.costs.MadeUp {
		proved, bound = max(proved, s.recorder.Bound()-float64(s.costs.Constant)), n.value
	}
	return n.value-noise*step <= proved && n.value-bound < nearEnough*step && !s.master.fallsShort()
}

// price adds the columns that the prices call for, raises the node's bound, and returns the bound before rounding.
func (s *brancher) price(n *node, prices []float64) float64 {
	s.rounds++
	s.pricer.setPrices(prices)
	units, feasible := s.pricer.price(n, func(c *column) { s.consider(c) })
	switch {
	case s.ctx.Err() != nil: // the knapsacks may have been cut short
	case feasible:
		n.bound = max(n.bound, divideUp(divideUp(units, s.pricer.scale), s.step)*s.step)
	default:
		n.bound = math.MaxInt64
	}
	if n == s.rootNode {
		s.RaiseBound(n.bound)
	}
	return float64(units) / float64(s.pricer.scale)
}

func (s *brancher) consider(c *column) bool {
	improves := s.master.improves(c)
	if improves {
		s.master.add(c)
	}
	return improves
}

func divideUp(a, b int64) int64 {
	if a%b > 0 {
		return a/b + 1
	}
	return a / b
}
