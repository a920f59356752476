package patterns

import (
	"iter"
	"math"
	"slices"

	"github.com/gapsweep/gapsweep/solvers/internal/knapsack"
	"github.com/gapsweep/gapsweep/solvers/internal/model"
	"github.com/gapsweep/gapsweep/solvers/internal/work"
)

// pricer asks each group which pattern earns most. Prices are rounded to whole units, so
// that the bound is exact however CLP erred.
type pricer struct {
	*problem
	solver knapsack.Solver
	hints  []knapsack.Hint // by group
	prices []int64         // by kind
	scale  int64           // units in a cost of 1

	left     []int32 // by kind: the jobs that a pattern may draw on
	allowed  []span  // by kind, for the group in hand
	lots     []entry // the knapsack's items
	knapsack knapsack.Problem
	sideRows [][]int64
	// cutShort says that a knapsack of the last price gave only a limit.
	cutShort bool
	held     model.IndependentSet
	work     work.Units
}

func newPricer(p *problem, groups int, done <-chan struct{}) *pricer {
	return &pricer{
		problem: p, solver: knapsack.Solver{Done: done}, hints: make([]knapsack.Hint, groups),
		prices: make([]int64, len(p.kinds)), left: make([]int32, len(p.kinds)), allowed: make([]span, len(p.kinds)),
		sideRows: make([][]int64, p.model.Resources()-1),
	}
}

// mostUnits is the most that a price or a cost may be, if the bound's sums are not to overflow.
func (p *problem) mostUnits() float64 {
	return 0x1p58 / float64(p.model.Jobs+1) / float64(p.model.Machines+1)
}

// setPrices chooses units in which most tables fit 32-bit lanes, but no coarser than leastScale.
func (p *pricer) setPrices(prices []float64) {
	const leastScale, usualUnits = 1 << 12, 1 << 22
	size := max(float64(p.largest), slices.Max(prices), -slices.Min(prices))
	scale := max(1, min(max(leastScale, usualUnits/size), p.mostUnits()/size))
	p.scale = 1 << math.Ilogb(scale)
	for k, price := range prices {
		p.prices[k] = int64(math.Round(min(max(price*float64(p.scale), -p.mostUnits()), p.mostUnits())))
	}
}

// price shows visit each group's best pattern, and returns the Lagrangian bound
//
//	cost + Σ_k min over take of (price_k · take) + Σ_g min over open of (open · (opening_g − earned_g)),
//
// in units, or +∞ if a group that must open has no pattern.
func (p *pricer) price(n *node, visit func(*column)) (units int64, feasible bool) {
	p.cutShort = false
	for k, take := range n.take {
		p.left[k] = take.most
		units += min(p.prices[k]*int64(take.least), p.prices[k]*int64(take.most))
	}
	for g := range n.groups {
		group := &n.groups[g]
		if group.open.most == 0 {
			continue
		}
		c, earned, exists := p.best(group, g)
		if !exists {
			if group.open.least > 0 {
				return 0, false
			}
			continue
		}
		net := p.types[group.machineType].opening*p.scale - earned
		units += min(net*int64(group.open.least), net*int64(group.open.most))
		if c != nil {
			visit(c)
		}
	}
	return units + n.cost*p.scale, true
}

// lengthen allows longer searches if one was cut short, and reports whether it did. Short ones find
// most columns, but only one that ends shows that there are no more.
func (p *pricer) lengthen() bool {
	const growth, mostNodes = 8, 64 * knapsack.MaxNodes
	p.solver.NodeLimit *= growth
	return p.cutShort && p.solver.NodeLimit <= mostNodes
}

// complement shows visit patterns that do not overlap, as those of a solution would not.
// The best patterns alone all want the same jobs, and the LP can use few of them.
func (p *pricer) complement(n *node, order []int, visit func(*column) bool) {
	for k, take := range n.take {
		p.left[k] = take.most
	}
	for _, g := range order {
		for opened := int32(0); opened < n.groups[g].open.most; {
			c, _, _ := p.best(&n.groups[g], g)
			taken := c != nil && len(c.pattern) > 0 && visit(c)
			if !taken {
				break
			}
			times := n.groups[g].open.most - opened
			for _, e := range c.pattern {
				times = min(times, p.left[e.kind]/e.count)
			}
			for _, e := range c.pattern {
				p.left[e.kind] -= times * e.count
			}
			opened += times
		}
	}
}

// best returns a limit on what a pattern of the group earns, and unless a search with rules
// was cut short, a column that earns it.
func (p *pricer) best(group *group, g int) (c *column, earned int64, exists bool) {
	t := &p.types[group.machineType]
	forced, possible := p.confine(group)
	if !possible {
		return nil, 0, false
	}
	p.list(t, forced)
	k := &p.knapsack
	if k.Capacity < 0 || slices.ContainsFunc(k.Sides, func(side knapsack.Side) bool { return side.Most < 0 }) {
		return nil, 0, false
	}
	answer := p.solver.SolveRuled(k, &p.hints[g])
	if p.cutShort = p.cutShort || answer.CutShort; answer.Infeasible {
		return nil, 0, false
	}
	earned = answer.Value + forced.total(p.prices) - forced.total(t.cost)*p.scale
	entries := forced
	for _, item := range answer.Items {
		entries = append(entries, p.lots[item])
	}
	c = &column{use: use{group.machineType, tidy(entries)}, group: int32(g)}
	for r, least := range t.least {
		if c.pattern.total(t.weight[r]) < least {
			return nil, earned, true
		}
	}
	return c, earned, true
}

// confine returns the jobs that the group's patterns must hold, and fills in how many more they may.
func (p *pricer) confine(g *group) (forced pattern, possible bool) {
	conflicts := p.model.Conflicts()
	p.held.Reset(conflicts)
	for k, left := range p.left {
		if conflicts.ListsOf(p.firstJobs[k]) != nil {
			left = min(left, 1)
		}
		p.allowed[k] = atMost(left)
	}
	for _, l := range g.limits {
		allowed := p.allowed[l.kind].within(l.span)
		if allowed.least > allowed.most {
			return nil, false
		}
		p.allowed[l.kind] = allowed.less(l.least)
		if l.least == 0 {
			continue
		}
		if !p.held.Admits(p.firstJobs[l.kind]) {
			return nil, false
		}
		p.held.Push(p.firstJobs[l.kind])
		forced = append(forced, entry{l.kind, l.least})
	}
	for k := 0; k < len(p.allowed) && forced != nil; k++ {
		if !p.held.Admits(p.firstJobs[k]) {
			p.allowed[k].most = 0
		}
	}
	return forced, true
}

// inLots splits copies into lots of 1, 2, 4 and so on, from which any count can be made.
func inLots(count int64) iter.Seq[int64] {
	return func(yield func(int64) bool) {
		for lot := int64(1); count > 0 && yield(min(lot, count)); lot *= 2 {
			count -= lot
		}
	}
}

// list builds the knapsack that the forced jobs leave.
func (p *pricer) list(t *machineType, forced pattern) {
	k := &p.knapsack
	k.Capacity, k.Jobs, k.Conflicts = t.most[0]-forced.total(t.weight[0]), p.firstJobs, p.model.Conflicts()
	p.lots, k.Values, k.Weights, k.Key, k.Sides = p.lots[:0], k.Values[:0], k.Weights[:0], k.Key[:0], k.Sides[:0]
	for _, kind := range t.listed {
		value, weight, count := p.prices[kind]-t.cost[kind]*p.scale, t.weight[0][kind], int64(p.allowed[kind].most)
		if weight > k.Capacity || (value <= 0 && !p.minimums) {
			continue
		}
		if count > 1 && weight > 0 {
			count = min(count, k.Capacity/weight)
		}
		for lot := range inLots(count) {
			p.lots, k.Key = append(p.lots, entry{kind, int32(lot)}), append(k.Key, kind)
			k.Values, k.Weights = append(k.Values, lot*value), append(k.Weights, lot*weight)
		}
	}
	for s, weights := range t.weight[1:] {
		row := p.sideRows[s][:0]
		for _, lot := range p.lots {
			row = append(row, int64(lot.count)*weights[lot.kind])
		}
		load := forced.total(weights)
		p.sideRows[s], k.Sides = row, append(k.Sides, knapsack.Side{Weight: row, Least: t.least[1+s] - load, Most: t.most[1+s] - load})
	}
	p.work += 300 + work.Items(len(p.kinds)*(3+len(k.Sides)))
}
