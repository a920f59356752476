package lagrange

import (
	"cmp"
	"context"
	"math"

	"github.com/gapsweep/gapsweep/solvers/internal/model"
	"github.com/gapsweep/gapsweep/solvers/internal/work"
)

// softDual is the dual of the resources' rows, with a soft minimum in place of each job's
// minimum. At prices λ and temperature T it is
//
//	Σ_j −T ln Σ_i exp(−(c_ij + λ_i · w_ij)/T) − Σ_i λ_i · limit_i.
//
// Job j's share on machine i is its term's part of the inner sum. The slope is the expected
// load less the limit, and the Hessian is the covariance of the loads over −T.
type softDual struct {
	m           *model.Model
	columns     *model.Columns
	limits      []pricedLimit // one for each price
	temperature float64
	work        work.Units

	// What the last evaluation found.
	overload  []float64 // the expected load less Most
	curvature curvature
	undecided float64 // the expected number of jobs that are not on their cheapest machine

	costs []float64
	near  []softChoice
	terms []softTerm
}

// A softChoice is a job's share on a machine.
type softChoice struct {
	machine, item int
	share, weight float64
	terms         []softTerm
}

// A softTerm is what a choice adds to the row of a price.
type softTerm struct {
	price  int32
	weight float32
}

// A pricedLimit is a resource of a machine or a row of a limit, with the range that its price may take.
type pricedLimit struct {
	model.Resource
	// floor is the least price. It is above 0 for the capacity of a machine with an
	// opening cost, which the LP spreads over that capacity.
	floor float64
	// penalty is the greatest size of the price, which is +∞ for a hard row.
	penalty float64
	// twoSided is true if the price may fall below 0, to reward load up to Least.
	twoSided   bool
	meanSquare float64 // of the weights
}

// slope returns the dual's slope in the price. A price at its floor that wants to fall is
// not free, and nor is one at 0 whose load is within both limits.
func (l *pricedLimit) slope(price, overload float64) (slope float64, free bool) {
	if price > l.floor || price == l.floor && overload > 0 {
		return overload, price < l.penalty || overload < 0
	}
	surplus := overload + float64(l.Most-l.Least)
	return surplus, l.twoSided && (price < 0 || surplus < 0) && (price > -l.penalty || surplus > 0)
}

// moved returns the price after a step, which stops at the floor or at a change of sign.
func (l *pricedLimit) moved(price, step float64) float64 {
	step = min(max(step, -l.penalty-price), l.penalty-price)
	switch {
	case price < 0:
		return min(0, price+step)
	case price == 0 && l.twoSided:
		return step
	}
	return max(l.floor, price+step)
}

// dampingShare keeps a step from changing a priced weight by more than 1/dampingShare
// temperatures, beyond which the measured curvature says nothing.
const dampingShare = 0.003

func (l *pricedLimit) damping(slope float64) float64 {
	return float64(float64(math.Abs(slope)*math.Sqrt(l.meanSquare)+l.meanSquare+1) * dampingShare)
}

// firstTemperatureShare of the spread of a job's costs leaves it several likely machines.
const firstTemperatureShare = 1.0 / 16

func newSoftDual(m *model.Model) *softDual {
	d := &softDual{
		m: m, columns: m.Columns(), limits: pricedLimits(m), curvature: newCurvature(m),
		overload: make([]float64, m.Prices()), costs: make([]float64, m.Machines),
	}
	for j := range m.Jobs {
		lowest, highest := int64(math.MaxInt64), int64(math.MinInt64)
		if m.MaySkip(j) {
			lowest, highest = 0, 0
		}
		for _, p := range d.columns.Of(j) {
			cost := p.Cost + int64(d.limits[p.Machine].floor*float64(p.Weight))
			lowest, highest = min(lowest, cost), max(highest, cost)
		}
		spread := float64(highest - lowest + 1)
		for _, member := range d.limitsOf(j) {
			if row := m.FirstRow(int(member.Limit)); row < len(d.limits) && !math.IsInf(d.limits[row].penalty, 1) {
				spread += float64(d.limits[row].penalty * math.Sqrt(d.limits[row].meanSquare))
			}
		}
		d.temperature += float64(spread / float64(m.Jobs) * firstTemperatureShare)
	}
	return d
}

func (d *softDual) limitsOf(job int) []model.Member {
	if !d.m.HasLimits() {
		return nil
	}
	return d.m.LimitsOf(job)
}

func pricedLimits(m *model.Model) []pricedLimit {
	limits := make([]pricedLimit, m.Resources()*m.Machines)
	for v := range limits {
		i, l := v%m.Machines, &limits[v]
		l.Resource, l.penalty = m.Resource(v/m.Machines, i), math.Inf(1)
		l.twoSided = l.Least > 0 && !m.Closable(i)
		if v == i && m.Closable(i) && l.Most > 0 {
			l.floor = float64(m.OpeningCost(i)) / float64(l.Most)
		}
		// Exact Newton steps need little damping, so there a missing pair counts as weight 0.
		count := len(l.Weight)
		if factored(m) {
			count = m.Jobs
		}
		for _, weight := range l.Weight {
			if weight <= l.Most {
				l.meanSquare += float64(weight) * float64(weight) / float64(count)
			}
		}
	}
	for k := 0; m.HasLimits() && k < len(m.Rules.Limits); k++ {
		limits = append(limits, pricedRowsOf(m, &m.Rules.Limits[k])...)
	}
	return limits
}

// pricedRowsOf leaves the prices of machines in use at 0, since no pair adds to those rows.
func pricedRowsOf(m *model.Model, l *model.Limit) []pricedLimit {
	extent, term := m.Extent(l)
	rows := make([]pricedLimit, len(l.Most))
	for g := 0; g < len(rows) && !l.InUse; g++ {
		rows[g] = pricedLimit{
			Resource: model.Resource{Least: min(l.Least[g], l.Most[g]), Most: min(l.Most[g], max(extent, l.Least[g]))},
			penalty:  cmp.Or(float64(l.Penalty), math.Inf(1)), twoSided: l.Least[g] > 0, meanSquare: float64(term) * float64(term) / 2,
		}
	}
	return rows
}

const (
	// The clock is read once in so many jobs, which makes its cost negligible.
	jobsPerCheck = 1024
	// Measured: a share costs an exponential and its part of the curvature.
	workPerPricing, workPerShare work.Units = 3, 25
)

// evaluate returns the dual's value, or −∞ if ctx ends first.
func (d *softDual) evaluate(ctx context.Context, prices []float64) (value float64) {
	d.undecided = 0
	d.curvature.clear()
	for v, price := range prices {
		d.overload[v] = -float64(d.limits[v].Most)
		value -= float64(price * float64(d.limits[v].Limit(price)))
	}
	for j := range d.m.Jobs {
		if j%jobsPerCheck == 0 && ctx.Err() != nil {
			return math.Inf(-1)
		}
		value += d.choose(j, prices)
		d.terms = d.terms[:0]
		for k := range d.near {
			d.load(j, &d.near[k])
		}
		d.curvature.add(d.near)
	}
	return value
}

// load adds a choice to the expected loads, and lists its terms.
func (d *softDual) load(job int, choice *softChoice) {
	start := len(d.terms)
	add := func(price int, weight float64) {
		d.overload[price] += float64(choice.share * weight)
		d.terms = append(d.terms, softTerm{int32(price), float32(weight)})
	}
	add(choice.machine, choice.weight)
	for r := 1; r < d.m.Resources(); r++ {
		v := r*d.m.Machines + choice.machine
		add(v, float64(d.limits[v].Weight[choice.item]))
	}
	if d.m.HasLimits() {
		for row, adds := range d.m.PairTerms(choice.machine, job, choice.item) {
			add(row, float64(adds))
		}
	}
	choice.terms = d.terms[start:]
}

// negligibleExcess temperatures above the cheapest, a choice has a share under 1/2900.
const negligibleExcess = 8

// choose spreads a job over the machines in d.near, and returns its soft minimum.
func (d *softDual) choose(job int, prices []float64) float64 {
	pairs := d.columns.Of(job)
	costs, cheapest := d.costs[:len(pairs)], math.Inf(1)
	if d.m.MaySkip(job) {
		cheapest = 0
	}
	limited := d.m.HasLimits()
	for k, p := range pairs {
		cost := float64(p.Cost) + float64(prices[p.Machine]*float64(p.Weight))
		if d.m.Rules != nil {
			cost += d.m.SideCharge(prices, int(p.Machine), int(p.Item))
		}
		if limited {
			for row, adds := range d.m.PairTerms(int(p.Machine), job, int(p.Item)) {
				cost += float64(prices[row] * float64(adds))
			}
		}
		costs[k], cheapest = cost, min(cheapest, cost)
	}
	var total float64
	if d.m.MaySkip(job) {
		total = decay(-cheapest / d.temperature)
	}
	d.near = d.near[:0]
	reach := cheapest + float64(negligibleExcess*d.temperature)
	for k, cost := range costs {
		if p := &pairs[k]; cost <= reach {
			share := decay((cost - cheapest) / d.temperature)
			d.near = append(d.near, softChoice{int(p.Machine), int(p.Item), share, float64(p.Weight), nil})
			total += share
		}
	}
	for k := range d.near {
		d.near[k].share /= total
	}
	d.undecided += 1 - 1/total
	d.work += work.Units(d.m.Resources()+3*len(d.limitsOf(job))) * (workPerPricing*work.Units(len(pairs)) + workPerShare*work.Units(len(d.near)))
	return cheapest - float64(d.temperature*math.Log(total))
}

// decay is (1 − x/1024)^1024, close to exp(−x). Unlike math.Exp, it gives the same bits on every processor.
func decay(x float64) float64 {
	y := max(0, 1-x/1024)
	for range 10 {
		y *= y
	}
	return y
}
