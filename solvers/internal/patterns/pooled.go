package patterns

import (
	"math"
	"slices"

	"github.com/gapsweep/gapsweep/solvers/internal/knapsack"
	"github.com/gapsweep/gapsweep/solvers/internal/work"
)

// pool is the one knapsack with the room of all machines, in which each kind has its least cost
// and weight. The LP can fill its last room with part of a job, and this cannot, so where machines
// are alike and jobs may stay out, either may give the better bound.
type pool struct {
	*problem
	weight []int64 // by kind
	room   int64
	solver knapsack.Solver
	hint   knapsack.Hint
	work   work.Units
}

// newPool returns nil if all jobs must be placed, or if its table would take longer than a node's LP.
func newPool(p *problem) *pool {
	const mostRoom, mostCells = 1 << 20, 1 << 26
	o := &pool{problem: p, weight: slices.Repeat([]int64{math.MaxInt64}, len(p.kinds))}
	for _, t := range p.types {
		o.room += int64(len(t.machines)) * min(t.most[0], mostRoom)
		for _, k := range t.listed {
			o.weight[k] = min(o.weight[k], t.weight[0][k])
		}
	}
	if !p.model.Optional || o.room >= min(mostRoom, mostCells/int64(p.model.Jobs)) {
		return nil
	}
	return o
}

// leastCost returns the least cost of jobs within the spans and the room.
func (o *pool) leastCost(take []span) (cost int64) {
	var values, weights []int64
	room := o.room
	for k, t := range take {
		if t.least > 0 && o.weight[k] > room/int64(t.least) {
			return math.MaxInt64
		}
		cost, room = cost+int64(t.least)*o.cheapest[k], room-int64(t.least)*o.weight[k]
		for lot := range inLots(int64(t.most - t.least)) {
			if o.weight[k] <= o.room {
				values, weights = append(values, -lot*o.cheapest[k]), append(weights, lot*o.weight[k])
			}
		}
	}
	value, _ := o.solver.SolveWarm(values, weights, room, &o.hint)
	o.work += 10 * work.Items(len(take))
	return cost - value
}
