package relax

import (
	"cmp"
	"math"
	"slices"

	"github.com/gapsweep/gapsweep/solvers/internal/model"
)

// Bound returns the lower bound on cost that any prices prove, in the model's order, with or
// without those of limits. Prices of capacity must be zero or more. Without
// conflicts or limits on machines in use, at the relaxation's own prices it is the relaxation's value.
func Bound(m *model.Model, prices []float64) float64 { return model.Snap(dualValue(m, prices, 1)) }

// Refutes reports whether the prices prove that the model has no solution: at them, the jobs
// weigh more than all the limits allow.
func Refutes(m *model.Model, prices []float64) bool { return dualValue(m, prices, 0) > 0 }

// dualValue returns the Lagrangian dual at prices λ of the resources,
// with costs multiplied by costFactor:
//
//	Σ_j min_i (cost_ij + λ_i · weight_ij) + Σ_i y_i (opening_i − λ_i · limit_i).
//
// The limit is Most for a positive price and Least for a negative one, so no solution gains
// by the prices. A closable machine takes y = 0 if that is less. With a costFactor of 0, a
// positive value proves that there is no solution. One price cannot show that a Least is above
// its Most, so such a machine is taken to stay empty.
//
// The value is lowered by more than the worst rounding error: a sum of n terms is off by less
// than n × 2⁻⁵² times the sum of their sizes.
func dualValue(m *model.Model, prices []float64, costFactor float64) float64 {
	d := dual{m: m, prices: prices, costFactor: costFactor, cheapest: make([]float64, m.Jobs), sizes: make([]float64, m.Jobs)}
	for j := range d.cheapest {
		if !m.MaySkip(j) {
			d.cheapest[j] = math.Inf(1)
		}
	}
	value, magnitude := d.limitTerms()
	for i := range m.Machines {
		if !limitsCross(m, i) {
			term, size := d.machineTerm(i)
			value, magnitude = value+term, magnitude+size
		} else if !m.Closable(i) {
			return math.Inf(1)
		}
	}
	for _, group := range m.Alike() {
		group = slices.DeleteFunc(group, func(i int32) bool { return limitsCross(m, int(i)) })
		// The roomiest come first, so that alike machines at one price cost one pass.
		slices.SortStableFunc(group, func(a, b int32) int { return cmp.Compare(m.Capacity[b], m.Capacity[a]) })
		last := -1
		for _, i := range group {
			if last < 0 || !d.samePrices(last, int(i)) {
				last = int(i)
				d.offerPairs(last)
			}
		}
	}
	for j, cost := range d.cheapest {
		value, magnitude = value+cost, magnitude+d.sizes[j]
	}
	const termsOfAPair = 8 // its conversions, product and sum, with room to spare
	return value - magnitude*float64(len(prices)+m.Jobs+termsOfAPair)*0x1p-52
}

func limitsCross(m *model.Model, machine int) bool {
	return m.Rules != nil && slices.ContainsFunc(m.Rules.Sides, func(side model.Side) bool { return side.Least[machine] > side.Most[machine] })
}

type dual struct {
	m          *model.Model
	prices     []float64
	costFactor float64
	// By job: the least priced cost of its pairs, and the largest sum of the sizes of one's terms.
	cheapest, sizes []float64
}

func (d *dual) machineTerm(machine int) (term, size float64) {
	term = d.costFactor * float64(d.m.OpeningCost(machine))
	size = term
	for r := range d.m.Resources() {
		price := d.prices[r*d.m.Machines+machine]
		charge := price * float64(d.m.Resource(r, machine).Limit(price))
		term, size = term-charge, size+math.Abs(charge)
	}
	if d.m.Closable(machine) {
		term = min(term, 0)
	}
	return term, size
}

func (d *dual) samePrices(machine, alike int) bool {
	for v := 0; v < len(d.prices) && !d.pricesLimits(); v += d.m.Machines {
		if d.prices[v+machine] != d.prices[v+alike] {
			return false
		}
	}
	return !d.pricesLimits()
}

func (d *dual) pricesLimits() bool { return len(d.prices) > d.m.Resources()*d.m.Machines }

// limitTerms returns −Σ λ × limit over the rows of limits, and its size. It leaves only prices that
// hold: none on machines in use, and on a soft row none above its penalty, which is 0 if costs do not count.
func (d *dual) limitTerms() (sum, size float64) {
	if !d.pricesLimits() {
		return 0, 0
	}
	d.prices = slices.Clone(d.prices)
	for k, l := range d.m.Rules.Limits {
		prices := d.prices[d.m.FirstRow(k):d.m.FirstRow(k+1)]
		for g, price := range prices {
			if penalty := d.costFactor * float64(l.Penalty); l.InUse {
				price = 0
			} else if l.Penalty > 0 {
				price = min(max(price, -penalty), penalty)
			}
			charge := price * float64(model.Resource{Least: l.Least[g], Most: l.Most[g]}.Limit(price))
			prices[g], sum, size = price, sum-charge, size+math.Abs(charge)
		}
	}
	return sum, size
}

// offerPairs lowers each job's cheapest to its priced cost on the machine.
func (d *dual) offerPairs(machine int) {
	row, price, capacity := d.m.Rows[machine], d.prices[machine], d.m.Capacity[machine]
	charges, sizes := d.ruleCharges(machine)
	for k, j := range row.Job {
		if row.Weight[k] > capacity {
			continue
		}
		cost, charge := d.costFactor*float64(row.Cost[k]), price*float64(row.Weight[k])
		priced, size := cost+charge, math.Abs(cost)+charge
		if charges != nil {
			priced, size = priced+charges[k], size+sizes[k]
		}
		d.cheapest[j], d.sizes[j] = min(d.cheapest[j], priced), max(d.sizes[j], size)
	}
}

// ruleCharges returns, by item, what the sides and limits add to a pair's cost; nil without rules.
func (d *dual) ruleCharges(machine int) (charges, sizes []float64) {
	if d.m.Rules == nil {
		return nil, nil
	}
	row := d.m.Rows[machine]
	charges, sizes = make([]float64, len(row.Job)), make([]float64, len(row.Job))
	for r := 1; r < d.m.Resources(); r++ {
		price := d.prices[r*d.m.Machines+machine]
		for k, weight := range d.m.Resource(r, machine).Weight {
			charge := price * float64(weight)
			charges[k], sizes[k] = charges[k]+charge, sizes[k]+math.Abs(charge)
		}
	}
	for k := 0; d.pricesLimits() && k < len(row.Job); k++ {
		for v, adds := range d.m.PairTerms(machine, int(row.Job[k]), k) {
			charge := d.prices[v] * float64(adds)
			charges[k], sizes[k] = charges[k]+charge, sizes[k]+math.Abs(charge)
		}
	}
	return charges, sizes
}
