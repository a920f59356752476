package lagrange

import (
	"math"
	"math/bits"

	"github.com/gapsweep/gapsweep/solvers/internal/work"
)

// These are the master's steps for priced rows. A row's subgradient is (Σ a x − room) / 2^shift.

// startRows computes the rows' subgradients from the node's bundles.
func (m *master) startRows(n *Node) {
	subgradient := m.subgradient[len(n.Jobs):]
	for r, room := range n.rooms {
		subgradient[r] = n.limits.share(int32(r), -room)
	}
	for i := range n.Machines() {
		m.itemPrices = resized(m.itemPrices, len(n.Bins[i].Job))
		n.Bins[i].Bundle.ItemShares(m.itemPrices)
		for k, share := range m.itemPrices {
			if share == 0 {
				continue
			}
			for r, adds := range n.terms(i, k) {
				subgradient[r] += float64(share * n.limits.share(r, adds))
			}
		}
	}
	m.changes = resized(m.changes, len(n.rooms))
	clear(m.changes)
}

// share returns an amount in the units that a row's price is for.
func (p *pricedRows) share(row int32, amount int64) float64 {
	return float64(amount) / float64(uint64(1)<<p.rows[row].shift)
}

// netPrices returns, by item, what a bin earns from the items in which its packings differ, less
// the rows' charges. It also returns the items' numbers, which stand in for their jobs.
func (m *master) netPrices(n *Node, machine int) (prices []float64, items []int32) {
	bin, ranked := &n.Bins[machine], m.ranking.bins[machine]
	for len(m.items) < len(bin.Job) {
		m.items = append(m.items, int32(len(m.items)))
	}
	m.itemPrices = resized(m.itemPrices, len(bin.Job))
	for p := ranked.from; p < ranked.to; p++ {
		panel := &m.ranking.panels[p]
		for contested := panel.contested; contested != 0; contested &= contested - 1 {
			k := panel.item + bits.TrailingZeros64(contested)
			m.itemPrices[k], m.work = m.prices[bin.Job[k]], m.work+workPerTerms
			for r, adds := range n.terms(machine, k) {
				m.itemPrices[k] -= float64(m.prices[len(n.Jobs)+int(r)] * n.limits.share(r, adds))
			}
		}
	}
	return m.itemPrices, m.items
}

// rowCurvature notes what each row gains by a move of share from one set to another, and returns
// the curvature that those add to the move.
func (m *master) rowCurvature(n *Node, machine int, from, to []uint64) (curvature float64) {
	m.changed = m.changed[:0]
	for w, word := range to {
		for differ := word ^ from[w]; differ != 0; differ &= differ - 1 {
			bit := bits.TrailingZeros64(differ)
			for r, adds := range n.terms(machine, w*64+bit) {
				before := m.changes[r]
				m.changes[r], m.changed = before-float64(minusIfSet(word, bit)*n.limits.share(r, adds)), append(m.changed, r)
				curvature += float64(n.stepOf(int32(len(n.Jobs))+r) * (float64(m.changes[r]*m.changes[r]) - float64(before*before)))
			}
		}
	}
	m.work += workPerTerms * work.Units(len(m.changed))
	return math.Max(curvature, 0)
}

// moveRows makes the move that rowCurvature noted.
func (m *master) moveRows(n *Node, moved float64) {
	for _, r := range m.changed {
		v := int32(len(n.Jobs)) + r
		m.subgradient[v], m.changes[r] = m.subgradient[v]+float64(moved*m.changes[r]), 0
		m.reprice(n, v)
	}
}
