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

// pack returns the least cost of jobs within the spans and the room, and their counts. The
// counts are nil if there are no such jobs.
func (o *pool) pack(take []span, room int64) (cost int64, counts []int32) {
	var lots []entry
	var values, weights []int64
	counts = make([]int32, len(take))
	for k, t := range take {
		if t.least > 0 && o.weight[k] > room/int64(t.least) {
			return math.MaxInt64, nil
		}
		counts[k], cost, room = t.least, cost+int64(t.least)*o.cheapest[k], room-int64(t.least)*o.weight[k]
		for lot := range inLots(int64(t.most - t.least)) {
			if o.weight[k] <= o.room {
				lots, values, weights = append(lots, entry{int32(k), int32(lot)}), append(values, -lot*o.cheapest[k]), append(weights, lot*o.weight[k])
			}
		}
	}
	value, items := o.solver.SolveWarm(values, weights, room, &o.hint)
	for _, item := range items {
		counts[lots[item].kind] += lots[item].count
	}
	o.work += 10 * work.Items(len(take))
	return cost - value, counts
}

// selection returns the node with the jobs to place all decided, or nil. They are the best that
// weigh a little less than the LP's do, and differ from those only where its prices are near 0.
func (s *Search) selection(n *node, r relaxed) *node {
	const mostSpared = 0.3 // the part of the gap that is given up for room, without which few selections can be dealt out
	chosen, load, earned := n.clone(), 0.5, 1.0
	gap := max(0, float64(s.Cutoff())-n.value)
	margin := s.random.Float64() * gap
	for k, placed := range r.placed {
		if placed > noise {
			load += float64(placed * float64(s.pool.weight[k]))
			earned -= float64(placed * float64(s.cheapest[k]))
		}
		if count := int32(math.Round(placed)); math.Abs(s.master.duals[k]) > margin && !fractional(placed) {
			chosen.take[k] = span{count, count}
		}
	}
	load *= max(0, 1-mostSpared*s.random.Float64()*gap/earned)
	cost, counts := s.pool.pack(chosen.take, int64(load))
	if cost >= s.Cutoff() {
		return nil
	}
	for k, count := range counts {
		chosen.take[k] = span{count, count}
	}
	return chosen
}
