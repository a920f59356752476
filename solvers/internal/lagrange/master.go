package lagrange

import (
	"math"
	"math/bits"

	"github.com/gapsweep/gapsweep/solvers/internal/work"
)

// master solves the bundle method's master problem, in its dual form. With y_p the share of
// packing p in its bin's bundle, û the best prices and t the proximal step, it minimizes
//
//	Σ_p y_p cost_p + Σ_j (û_j g_j + t g_j²/2),  where g_j = 1 − Σ_{p∋j} y_p.
//
// g is the aggregate subgradient, and the trial prices are u = û + t g. The derivative by
// y_p is cost_p − Σ_{j∈p} u_j. The program is solved loosely, by moving share between two
// packings of one bin at a time. Nothing here affects whether a bound is valid.
type master struct {
	subgradient []float64 // g, kept in step with the shares
	prices      []float64 // u, each kept from the least price to the cost of skipping its job
	ranking     ranking
	// These are scratch memory for priced rows: by item, and by row.
	itemPrices, changes []float64
	items, changed      []int32
	work                work.Units
}

// start computes g from the node's bundles.
func (m *master) start(n *Node) {
	m.subgradient, m.prices = resized(m.subgradient, len(n.Prices)), resized(m.prices, len(n.Prices))
	for j := range m.subgradient {
		m.subgradient[j] = 1
	}
	for i := range n.Bins {
		bin := &n.Bins[i]
		bin.Bundle.normalize()
		for p, share := range bin.Bundle.Shares {
			if share > 0 {
				for k := range bin.Bundle.Items(p) {
					m.subgradient[bin.Job[k]] -= share
				}
			}
		}
	}
	if n.limits != nil {
		m.startRows(n)
	}
}

// propose writes trial prices u. It returns the bound that they would give if no machine had
// a packing better than its bundle's, Placed + Σ_p y_p cost_p + u·g, and the residual
// |(u − û)/t|², which is |g|² without the jobs whose price is at a limit.
func (m *master) propose(n *Node, effort Effort, trial []int64) (value, residual float64) {
	for j := range m.prices {
		m.reprice(n, int32(j))
	}
	m.ranking.prepare(n.Bins)
	for range effort.Sweeps {
		for i := range n.Bins {
			if len(n.Bins[i].Bundle.Shares) > 1 {
				m.rebalance(n, i)
			}
		}
	}
	value = float64(n.Placed)
	for j, price := range m.prices {
		lowest, highest := n.rangeOf(int32(j))
		trial[j] = max(lowest, min(int64(price+math.Copysign(0.5, price)), highest))
		value += float64(price * m.subgradient[j])
		move := (price - float64(n.Prices[j])) / n.stepOf(int32(j))
		residual += float64(move * move)
	}
	for i := range n.Bins {
		bin := &n.Bins[i]
		bin.Bundle.dropIdle(effort.Patience)
		for p, share := range bin.Bundle.Shares {
			if share > 0 {
				value += float64(share * float64(bin.Bundle.costs[p]))
			}
		}
	}
	m.work += 2 * work.Items(len(trial))
	return value, residual
}

// stepOf returns a job's own t. An opening variable's price moves with the sum of many jobs', so its t is longer.
func (n *Node) stepOf(job int32) float64 {
	switch {
	case int(job) < n.FirstOpening:
		return n.proximalStep
	case int(job) < len(n.Jobs):
		return n.proximalStep * n.openingScale
	}
	return n.proximalStep * n.limits.rows[int(job)-len(n.Jobs)].step
}

// rangeOf returns the limits of a job's price, or of a row's.
func (n *Node) rangeOf(job int32) (lowest, highest int64) {
	if int(job) < len(n.Skip) {
		return n.leastPrice, n.Skip[job]
	}
	return 0, n.limits.rows[int(job)-len(n.Skip)].highest
}

func (m *master) reprice(n *Node, job int32) {
	var highest int64
	step, lowest := n.proximalStep, n.leastPrice
	if int(job) < n.FirstOpening { // which is nearly always, and much of a proof's time
		highest = n.Skip[job]
	} else {
		step = n.stepOf(job)
		lowest, highest = n.rangeOf(job)
	}
	price := float64(n.Prices[job]) + float64(step*m.subgradient[job])
	if price > float64(highest) {
		price = float64(highest)
	} else if price < float64(lowest) {
		price = float64(lowest)
	}
	m.prices[job] = price
}

// rebalance moves share from the bin's worst packing in use to its best. If their derivatives
// differ by gain, and they differ in d jobs, the objective is least after a move of gain/(t d).
func (m *master) rebalance(n *Node, machine int) {
	bin := &n.Bins[machine]
	bundle := &bin.Bundle
	prices, jobs := m.prices, bin.Job
	if n.limits != nil {
		prices, jobs = m.netPrices(n, machine)
	}
	best, worst, gain := m.ranking.extremes(machine, bundle, jobs, prices)
	m.work += m.ranking.bins[machine].work
	if gain < 0.5 { // less than prices can resolve
		return
	}
	to, from := bundle.set(best), bundle.set(worst)
	distance := 0
	for w, word := range to {
		distance += bits.OnesCount64(word ^ from[w])
	}
	curvature := n.proximalStep * float64(distance)
	switch last := len(bin.Job) - 1; {
	case int(bin.Job[0]) >= n.FirstOpening:
		curvature *= n.openingScale
	case bin.Closable && holds(to, last) != holds(from, last):
		curvature += float64(n.proximalStep * (n.openingScale - 1))
	}
	if n.limits != nil {
		curvature += m.rowCurvature(n, machine, from, to)
	}
	moved := min(bundle.Shares[worst], gain/curvature)
	if n.limits != nil {
		m.moveRows(n, moved)
	}
	bundle.Shares[worst] -= moved
	bundle.Shares[best] += moved
	for w, word := range to {
		for differ := word ^ from[w]; differ != 0; differ &= differ - 1 {
			bit := bits.TrailingZeros64(differ)
			job := bin.Job[w*64+bit]
			m.subgradient[job] += float64(moved * minusIfSet(word, bit))
			m.reprice(n, job)
		}
	}
	m.work += 2 * work.Items(distance)
}

// minusIfSet returns −1 if a word has the bit, and otherwise 1.
func minusIfSet(word uint64, bit int) float64 { return float64(1 - 2*int(word>>bit&1)) }
