package lagrange

import (
	"github.com/gapsweep/gapsweep/solvers/internal/knapsack"
	"github.com/gapsweep/gapsweep/solvers/internal/work"
)

const (
	// noSolution is the bound of a node in which some machine cannot meet its rules. It is
	// above any WorstCost, and leaves room to add a penalty.
	noSolution = 1 << 61
	// workPerBin is what it takes to start a knapsack of any size.
	workPerBin = 32 * work.PerItem
	// The context is read once in so many bins, which makes its cost negligible.
	binsPerCheck = 8
)

// Price returns the bound L(u) that any prices u prove, from −MaxPrice to each job's Skip:
//
//	L(u) = Placed + Σ_j u_j − Σ_i max { Σ_{j∈S} (u_j − c_ij) : S is a packing of bin i }.
//
// A knapsack that is overestimated only lowers it. Price shows visit each machine's best
// packing, and for one that may close, its best open packing and the empty one. Their items
// are valid during that call.
func (s *Solver) Price(n *Node, prices []int64, visit func(machine int, items []int)) int64 {
	bound := n.sumPrices(prices)
	for i := range n.Bins {
		if i%binsPerCheck == binsPerCheck-1 && s.ctx.Err() != nil {
			break
		}
		bin := &n.Bins[i]
		if len(bin.Job) == 0 && len(bin.Sides) == 0 {
			continue
		}
		best := s.pack(n, i, prices)
		switch {
		case bin.Closable:
			bound -= max(0, bin.worth+prices[bin.opening()])
			if !best.Infeasible {
				s.items = append(append(s.items[:0], best.Items...), len(bin.Job)-1)
				visit(i, s.items)
			}
			visit(i, nil)
		case best.Infeasible:
			return noSolution
		default:
			bound -= best.Value
			visit(i, best.Items)
		}
	}
	if s.ctx.Err() != nil {
		return 0 // a knapsack that was cut short proves nothing, and no cost is negative
	}
	return bound
}

// pack solves a bin's knapsack without its opening variable, and sets its worth. It leaves the knapsack in s.problem.
func (s *Solver) pack(n *Node, machine int, prices []int64) knapsack.Answer {
	bin := &n.Bins[machine]
	p, count := &s.problem, len(bin.Job)-int(oneIf(bin.Closable))
	p.Values = resized(p.Values, count)
	profits, costs := p.Values[:count], bin.Cost[:count]
	for k, j := range bin.Job[:count] {
		profits[k] = prices[j] - costs[k]
	}
	if n.limits != nil {
		n.chargeItems(machine, prices, profits)
		s.work += workPerTerms * work.Units(count)
	}
	p.Weights, p.Capacity, p.Sides, p.Key, p.Jobs, p.Conflicts = bin.Weight[:count], bin.Room, bin.Sides, bin.Job, n.Jobs, n.conflicts
	s.work += workPerBin
	best := s.knapsack.SolveRuled(p, &bin.hint)
	switch {
	case best.Infeasible:
		bin.worth = -noSolution
	case bin.Closable:
		bin.worth = best.Value - bin.Cost[count]
	default:
		bin.worth = best.Value
	}
	return best
}

// evaluate returns the bound that the prices prove, and adds the best packings to the
// bundles. It may improve the prices of opening variables.
func (s *Solver) evaluate(n *Node, prices []int64) int64 {
	bound := s.Price(n, prices, func(machine int, items []int) { n.Bins[machine].addPacking(items) })
	if n.HasOpenings() && bound != noSolution {
		bound += s.priceOpenings(n, prices)
		if s.ctx.Err() != nil {
			return 0
		}
	}
	return bound
}
