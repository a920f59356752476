package lagrange

import (
	"context"

	"github.com/gapsweep/gapsweep/solvers/internal/model"
	"github.com/gapsweep/gapsweep/solvers/internal/work"
)

const (
	// Each temperature is a quarter of the last: near enough that Newton's method needs
	// only a few steps from the last one's prices. Sixteen of them span costs of 10⁹.
	coolingFactor   = 4
	maxTemperatures = 16
	newtonSteps     = 6
	// lowestTemperature is well under 1, the least difference between two costs.
	lowestTemperature = 0.1
	// A step that loses is tried again at a third of its length, down to 1/243 of it.
	backtracks      = 6
	backtrackFactor = 3
	// The softening itself misstates the dual by about a temperature for each machine, so
	// a step that promises less than this share of that is not worth taking.
	leastGainShare = 1.0 / 8
)

// CapacityPrices approximates the compact LP's dual values of capacity, far sooner than
// the simplex method finds them. With each job's choice of its cheapest machine made soft,
// the dual is smooth, so Newton's method climbs it. The choice is then hardened step by
// step, until no more jobs are undecided than a vertex of the LP would split.
//
// There is a price for each resource of each machine, and for each row of each limit, in the
// model's order. Conflicts have none, and nor have the limits of a model that is priced pooled.
func CapacityPrices(ctx context.Context, m *model.Model) []float64 {
	prices, _ := CapacityPricesAndWork(ctx, m)
	return prices
}

// CapacityPricesAndWork is CapacityPrices for a caller that counts its work.
func CapacityPricesAndWork(ctx context.Context, m *model.Model) ([]float64, work.Units) {
	if m.Repeats() > maxRepeats {
		groups := m.Alike()
		prices, spent := coolPrices(ctx, m.Pooled(groups))
		return m.Spread(groups, prices), spent
	}
	return coolPrices(ctx, m)
}

// Machines that share a row have one price in the LP, unless a job is too heavy for some of
// them. That is overlooked past maxRepeats pairs, where pricing each would take about a second.
const maxRepeats = 1 << 18

// PricedPairs returns about how many pairs CapacityPrices passes over.
func PricedPairs(m *model.Model) int { return m.Pairs() - max(0, m.Repeats()-maxRepeats) }

func coolPrices(ctx context.Context, m *model.Model) ([]float64, work.Units) {
	d := newSoftDual(m)
	prices := make([]float64, len(d.limits))
	for v, limit := range d.limits {
		prices[v] = limit.floor
	}
	for range maxTemperatures {
		d.climb(ctx, prices)
		if ctx.Err() != nil || d.undecided < float64(m.Machines) || d.temperature < lowestTemperature {
			break
		}
		d.temperature /= coolingFactor
	}
	return prices, d.work
}

// climb improves the prices at one temperature, by projected Newton steps with backtracking.
func (d *softDual) climb(ctx context.Context, prices []float64) {
	value, trial := d.evaluate(ctx, prices), make([]float64, len(prices))
	for step := 0; step < newtonSteps && ctx.Err() == nil; step++ {
		direction, gain := d.newtonDirection(prices)
		if !(gain > d.temperature*float64(d.m.Machines)*leastGainShare) {
			return
		}
		length := 1.0
		for range backtracks {
			for v, price := range prices {
				trial[v] = d.limits[v].moved(price, float64(length*direction[v]))
			}
			if trialValue := d.evaluate(ctx, trial); trialValue > value {
				copy(prices, trial)
				value = trialValue
				break
			}
			length /= backtrackFactor
		}
	}
}

// newtonDirection solves (curvature + damping) × direction = temperature × slope for the
// prices that are free to move, and returns the gain that the step promises, slope · direction.
func (d *softDual) newtonDirection(prices []float64) (direction []float64, gain float64) {
	var free []int
	pushes, direction := make([]float64, len(prices)), make([]float64, len(prices))
	slopes := make([]float64, len(prices))
	for v, price := range prices {
		slope, isFree := d.limits[v].slope(price, d.overload[v])
		if isFree {
			free = append(free, v)
			*d.curvature.diagonal(v) += float64(d.limits[v].damping(slope) * float64(d.m.Resources()))
			slopes[v], pushes[v] = slope, d.temperature*slope
			direction[v] = pushes[v] / *d.curvature.diagonal(v)
		}
	}
	if len(free) > 1 {
		d.work += d.curvature.solve(free, pushes, direction)
	}
	for _, v := range free {
		gain += float64(direction[v] * slopes[v])
	}
	return direction, gain
}
