package colgen

import (
	"github.com/gapsweep/gapsweep/shared/gap"
	"github.com/gapsweep/gapsweep/solvers/internal/model"
	"github.com/gapsweep/gapsweep/solvers/internal/work"
)

const (
	// manyTied jobs are more than the simplex method shares out in a tenth of a second.
	manyTied = 150
	// tiedPrice is in grains: the ascent leaves a price of 0 below it.
	tiedPrice = 0.05
	// searchWork, for each pair and tied job, is several times what a search needs unless the
	// machines are all but full. The simplex method's time grows faster than that product.
	searchWork = 10
)

// A Finder returns the best solution of the model that it finds with about so much work, or nil.
type Finder func(budget work.Units) (gap.Assignment, int64)

// shareOutTies returns an assignment whose cost meets the bound, which makes it an optimal
// solution of the LP, or nil.
//
// It looks for one only where many jobs have the price 0, as do jobs with several best machines
// that have room to spare. Every knapsack is indifferent to those, so that columns which cover
// each of them exactly once are found only by luck.
func (g *generator) shareOutTies(m *model.Model, find Finder) Solution {
	tied, least := 0, int64(tiedPrice*grainOf(g.root))
	for j, price := range g.root.Prices {
		if price < least && g.root.Skip[j] >= least {
			tied++
		}
	}
	if tied < manyTied || m.Rules != nil || find == nil {
		return nil
	}
	assignment, cost := find(work.Units(searchWork * tied * m.Pairs()))
	if assignment == nil || float64(cost) > model.Snap(g.root.Units.Cost(g.bound)) {
		return nil
	}
	solution := make(Solution, m.Machines)
	for i := range solution {
		solution[i] = []Configuration{{Share: 1}}
	}
	for j, i := range assignment {
		if i != gap.Unassigned {
			solution[i][0].Jobs = append(solution[i][0].Jobs, j)
		}
	}
	return solution
}
