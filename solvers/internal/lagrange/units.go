package lagrange

import (
	"math"

	"github.com/gapsweep/gapsweep/solvers/internal/model"
)

// Units turn a model's costs into the fixed-point numbers that a Node holds. Each job's
// cheapest choice costs 0, a factor common to all costs is divided out, and what is left
// is shifted to make room for fractions. Where sums could overflow the shift is to the
// right and rounds down, which weakens bounds and keeps them valid.
type Units struct {
	// MaxPrice keeps any sum of prices over pairs in range. It exceeds every cost.
	MaxPrice int64
	offset   int64
	factor   int64
	shift    int
	jobs     int
}

// priceHeadroomBits lets a price be this many doublings above the largest cost. Tight
// capacities need prices well above the costs; a limit that binds only weakens the bound.
const priceHeadroomBits = 6

func newUnits(m *model.Model, fractionBits int) (units Units, cheapest []int64) {
	cheapest = make([]int64, m.Jobs)
	for j := range cheapest {
		if !m.MaySkip(j) {
			cheapest[j] = math.MaxInt64
		}
	}
	for row, capacity := range m.DistinctRows() {
		for k, j := range row.Job {
			if row.Weight[k] <= capacity {
				cheapest[j] = min(cheapest[j], row.Cost[k])
			}
		}
	}
	var largest int64
	note := func(excess int64) {
		largest, units.factor = max(largest, excess), model.GCD(units.factor, excess)
	}
	for row, capacity := range m.DistinctRows() {
		for k, j := range row.Job {
			if row.Weight[k] <= capacity {
				note(row.Cost[k] - cheapest[j])
			}
		}
	}
	for j, cost := range cheapest {
		units.offset += cost
		if m.MaySkip(j) {
			note(-cost)
		}
	}
	units.jobs = m.Jobs
	for i := range m.Machines {
		note(m.OpeningCost(i))
	}
	if m.Rules != nil {
		for _, limit := range m.Rules.Limits {
			note(limit.Penalty)
		}
		largest = max(largest, m.WorstPenalties()/int64(m.Jobs))
		units.jobs += m.Machines // their opening variables
	}
	units.factor = max(units.factor, 1)
	// A bound sums one price a job and at most one a pair. Within 2^60, there is room to add
	// a few such sums, as penalties do.
	priceBits := 60 - bitLength(int64(m.Machines+1)*int64(units.jobs))
	units.MaxPrice = 1 << priceBits
	units.shift = min(fractionBits, priceBits-priceHeadroomBits-bitLength(largest/units.factor))
	return units, cheapest
}

// scale converts a difference of costs, rounding down.
func (u Units) scale(excess int64) int64 {
	if u.shift < 0 {
		return excess / u.factor >> -u.shift
	}
	return excess / u.factor << u.shift
}

// PerCost returns the number of units in one of the model's cost.
func (u Units) PerCost() float64 { return u.PerStep() / float64(u.factor) }

// Step returns the least amount by which the model's costs of two solutions can differ.
func (u Units) Step() int64 { return u.factor }

// Shift returns the power of two that is PerStep.
func (u Units) Shift() int { return u.shift }

// PerStep returns the number of units in one Step.
func (u Units) PerStep() float64 { return math.Ldexp(1, u.shift) }

// Limit returns the most units that a solution of at most the given cost can have.
func (u Units) Limit(cost int64) int64 {
	if cost < u.offset {
		return -1
	}
	return u.scale(cost - u.offset)
}

// LeastCost returns the least cost of a solution of at least the given units, which
// must not be above the node's WorstCost.
func (u Units) LeastCost(bound int64) int64 {
	bound = max(bound, 0)
	if u.shift < 0 {
		return u.offset + u.factor*(bound<<-u.shift)
	}
	return u.offset + u.factor*((bound-1)>>u.shift+1)
}

// Cost converts a bound with its fraction kept. It is never above LeastCost.
func (u Units) Cost(bound int64) float64 {
	return min(float64(u.offset)+float64(bound)/u.PerCost(), float64(u.LeastCost(bound)))
}

// MostCost returns a cost that no solution of at most the given units exceeds.
func (u Units) MostCost(units int64) int64 {
	if u.shift < 0 {
		units += int64(u.jobs) // each job's cost lost less than one unit to rounding
	}
	return u.LeastCost(units)
}
