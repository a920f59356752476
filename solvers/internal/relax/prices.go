package relax

import (
	"context"
	"math"

	"github.com/gapsweep/gapsweep/solvers/internal/lagrange"
	"github.com/gapsweep/gapsweep/solvers/internal/model"
	"github.com/gapsweep/gapsweep/solvers/internal/schedule"
	"github.com/gapsweep/gapsweep/solvers/internal/work"
)

// PricesMethod sets the prices that the searches and the tree begin with.
var PricesMethod = schedule.Method{
	Name: "prices", Summary: "the LP relaxation's prices, by Newton's method", Proves: true,
	Start: func(s *schedule.State) *schedule.Run {
		const setupPerPair, claim = 200, 2
		if s.Priced() {
			return nil
		}
		run := schedule.Once(setupPerPair*work.Units(lagrange.PricedPairs(s.Model)), func() work.Units {
			prices, spent := FindPrices(s.Ctx, s.Model, s.Recorder)
			s.SetPrices(prices)
			return spent
		})
		run.Share = schedule.Fixed(claim)
		return run
	},
}

// LoadCost is part of each price of capacity in a flat model. Its own prices are 0, and rank no pairs.
// So they are found as if each unit of load cost so much: the plans of least total load leave the most room.
const LoadCost = 1

// FindPrices returns prices near those of the relaxation, and records the bound that they prove.
func FindPrices(ctx context.Context, m *model.Model, recorder *model.Recorder) (prices []float64, spent work.Units) {
	if cost, flat := m.Flat(); flat {
		if recorder.RaiseBound(float64(cost)); recorder.Closed() {
			return make([]float64, m.Resources()*m.Machines), 0
		}
		prices, spent = lagrange.CapacityPricesAndWork(ctx, m.WithCosts(func(row *model.Row, item int) int64 { return LoadCost * row.Weight[item] }))
		for i := range m.Machines {
			prices[i] += LoadCost
		}
	} else {
		prices, spent = lagrange.CapacityPricesAndWork(ctx, m)
		recorder.RaiseBound(math.Ceil(Bound(m, prices)))
	}
	if ctx.Err() == nil && recorder.Cost() == model.NoSolution && Refutes(m, prices) {
		recorder.ProveInfeasible()
	}
	return prices, spent + 10*work.Items(lagrange.PricedPairs(m)*m.Resources())
}
