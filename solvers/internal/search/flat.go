package search

import (
	"math"
	"math/rand/v2"

	"github.com/gapsweep/gapsweep/solvers/internal/model"
	"github.com/gapsweep/gapsweep/solvers/internal/relax"
)

// newOpeningGraph is newGraph for the prices of relax.FindPrices. The cost of load is no price of
// capacity, so idle room does not pay it.
func newOpeningGraph(m *model.Model, prices []float64, width int, random *rand.Rand) *graph {
	g := newGraph(m, prices, width, random)
	if _, flat := m.Flat(); flat {
		for i, price := range g.prices {
			g.prices[i] = max(0, price-relax.LoadCost)
		}
	}
	return g
}

// raiseBound rounds up what the prices prove, since costs are whole numbers.
func raiseBound(m *model.Model, recorder *model.Recorder, prices []float64) {
	recorder.RaiseBound(math.Ceil(relax.Bound(m, prices)))
}
