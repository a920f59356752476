package search

import (
	"context"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/gapsweep/gapsweep/solvers/internal/lagrange"
	"github.com/gapsweep/gapsweep/solvers/internal/model"
	"github.com/gapsweep/gapsweep/solvers/internal/relax"
)

// A model is flat if all its solutions cost the same, as under one limit of a makespan. Its own
// prices are 0, and rank no pairs. So the searches act as if each unit of load cost loadCost:
// the plans of least total load leave the most room.
const loadCost = 1

// flatCost returns what every solution costs, and whether they do all cost the same.
func flatCost(m *model.Model) (cost int64, flat bool) {
	if m.Optional || m.Rules != nil && slices.Max(m.Rules.Opening) > 0 {
		return 0, false
	}
	costs, met := make([]int64, m.Jobs), make([]bool, m.Jobs)
	for row := range m.DistinctRows() {
		for k, j := range row.Job {
			if !met[j] {
				costs[j], met[j], cost = row.Cost[k], true, cost+row.Cost[k]
			} else if costs[j] != row.Cost[k] {
				return 0, false
			}
		}
	}
	return cost, true
}

// FindPrices returns the prices that the searches work with, and records the bound that they prove.
func FindPrices(ctx context.Context, m *model.Model, recorder *model.Recorder) []float64 {
	cost, flat := flatCost(m)
	if !flat {
		prices := lagrange.CapacityPrices(ctx, m)
		raiseBound(m, recorder, prices)
		if recorder.Cost() == model.NoSolution && m.Rules != nil && relax.Refutes(m, prices) {
			recorder.ProveInfeasible()
		}
		return prices
	}
	recorder.RaiseBound(float64(cost))
	if recorder.Closed() {
		return make([]float64, m.Resources()*m.Machines)
	}
	prices := lagrange.CapacityPrices(ctx, costedByLoad(m))
	for i := range m.Machines {
		prices[i] += loadCost
	}
	if relax.Refutes(m, prices) {
		recorder.ProveInfeasible()
	}
	return prices
}

func costedByLoad(m *model.Model) *model.Model {
	rows := make([]*model.Row, m.Machines)
	for _, group := range m.Alike() {
		row := *m.Rows[group[0]]
		row.Cost = row.Weight
		for _, i := range group {
			rows[i] = &row
		}
	}
	return &model.Model{Machines: m.Machines, Jobs: m.Jobs, Rows: rows, Capacity: m.Capacity, Rules: m.Rules}
}

// newOpeningGraph is newGraph for the prices of findPrices. The cost of load is no price of
// capacity, so idle room does not pay it.
func newOpeningGraph(m *model.Model, prices []float64, width int, random *rand.Rand) *graph {
	g := newGraph(m, prices, width, random)
	if _, flat := flatCost(m); flat {
		for i, price := range g.prices {
			g.prices[i] = max(0, price-loadCost)
		}
	}
	return g
}

// raiseBound rounds up what the prices prove, since costs are whole numbers.
func raiseBound(m *model.Model, recorder *model.Recorder, prices []float64) {
	recorder.RaiseBound(math.Ceil(relax.Bound(m, prices)))
}
