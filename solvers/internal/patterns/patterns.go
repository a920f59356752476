// Package patterns is branch and price in counts. Jobs that nothing tells apart are one
// kind, such machines are one type, and a pattern says how many jobs of each kind a machine
// holds. The relaxation is the configuration LP of Gilmore and Gomory (1961):
//
//	minimize Σ cost_p x_p, with Σ a_kp x_p jobs of kind k placed, and Σ x_p machines of each type open.
//
// So it has none of the symmetry that stalls a tree over single jobs and machines. Patterns
// come from the same knapsacks as that tree's, with all their rules. Bounds are Lagrangian,
// in integers, and CLP only suggests their prices.
package patterns

import (
	"context"
	"math/rand/v2"

	"github.com/gapsweep/gapsweep/solvers/internal/bestfirst"
	"github.com/gapsweep/gapsweep/solvers/internal/model"
	"github.com/gapsweep/gapsweep/solvers/internal/work"
)

// A brancher bounds the nodes of a tree, and dives from them. It must be closed.
type brancher struct {
	*problem
	*bestfirst.Tree[quantity]
	ctx      context.Context //nolint:containedctx // a search lives for one solve
	recorder *model.Recorder
	random   *rand.Rand
	master   *master
	pricer   *pricer
	pool     *pool // or nil
	// If it joins, a dynamic program takes the place of all below the root.
	joins       bool
	joiner      *joiner
	rootNode    *node
	firstPrices []float64
	rounds      int
	diveWork    work.Units
}

// newBrancher prepares a search on the model's kinds. roomPrice is a guess at what a unit of
// capacity is worth. It returns nil if the costs are too large for exact sums.
func newBrancher(ctx context.Context, m *model.Model, kinds [][]int32, roomPrice float64, recorder *model.Recorder, random *rand.Rand) *brancher {
	p := newProblem(m, kinds)
	if p.largest == 0 || float64(p.largest) > p.mostUnits() {
		return nil
	}
	master, err := newMaster(p)
	if err != nil {
		return nil
	}
	s := &brancher{
		problem: p, ctx: ctx, recorder: recorder, random: random, master: master, pool: newPool(p),
		pricer: newPricer(p, master.rows-len(kinds), ctx.Done()),
	}
	s.Tree = bestfirst.New(ctx, recorder, s, p.costs)
	s.guessPrices(roomPrice)
	if best, _ := recorder.Best(); best != nil {
		for _, u := range s.uses(best) {
			s.master.add(&column{use: u, group: u.machineType})
		}
	}
	return s
}

// guessPrices charges each kind for its room, and for its part of a machine's opening cost.
func (s *brancher) guessPrices(roomPrice float64) {
	s.firstPrices = make([]float64, len(s.kinds))
	seen := make([]bool, len(s.kinds))
	for _, t := range s.types {
		for _, k := range t.listed {
			price := float64(t.cost[k]) + float64((roomPrice+float64(t.opening)/float64(max(1, t.most[0])))*float64(t.weight[0][k]))
			if seen[k] || s.maySkip(int(k)) {
				price = min(price, s.firstPrices[k])
			}
			s.firstPrices[k], seen[k] = price, true
		}
	}
}

// Work returns the work done so far.
func (s *brancher) Work() work.Units {
	spent := s.master.work + s.pricer.work + s.pricer.solver.Work()
	if s.pool != nil {
		spent += s.pool.work + s.pool.solver.Work()
	}
	if s.joiner != nil {
		spent += s.joiner.work
	}
	return spent
}

// Close frees the LP.
func (s *brancher) Close() {
	s.Tree.Close()
	s.master.lp.Close()
}
