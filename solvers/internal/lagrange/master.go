package lagrange

import (
	"math"
	"math/bits"
)

// master rebalances a node's mixes. It minimizes their cost, plus the best prices times
// each job's lack of cover, plus stride/2 times the square of that lack: a quadratic
// program, solved loosely by moving share between two packings of one bin at a time.
type master struct {
	lack   []float64 // 1 − the share with which each job is packed
	prices []float64 // best price + stride × lack, kept from 0 to the cost of skipping
	work   int64
}

func (m *master) start(n *Node) {
	m.lack, m.prices = resized(m.lack, len(n.Jobs)), resized(m.prices, len(n.Jobs))
	for j := range m.lack {
		m.lack[j] = 1
	}
	for i := range n.Bins {
		bin := &n.Bins[i]
		bin.Mix.normalize()
		for p, share := range bin.Mix.Shares {
			if share > 0 {
				for k := range bin.Mix.Items(p) {
					m.lack[bin.Job[k]] -= share
				}
			}
		}
	}
}

// propose writes trial prices, and returns the bound they would give if no machine had
// a packing better than its mix. The misfit is the sum of squared lacks that moved a price.
func (m *master) propose(n *Node, effort Effort, trial []int64) (value, misfit float64) {
	for j := range m.prices {
		m.reprice(n, int32(j))
	}
	for range effort.Sweeps {
		for i := range n.Bins {
			if bin := &n.Bins[i]; len(bin.Mix.Shares) > 1 {
				m.rebalance(n, bin)
			}
		}
	}
	value = float64(n.Placed)
	for j, price := range m.prices {
		trial[j] = min(int64(price+0.5), n.Skip[j])
		value += float64(price * m.lack[j])
		move := (price - float64(n.Prices[j])) / n.stride
		misfit += float64(move * move)
	}
	for i := range n.Bins {
		bin := &n.Bins[i]
		bin.Mix.dropIdle(effort.Patience)
		for p, share := range bin.Mix.Shares {
			if share > 0 {
				value += float64(share * float64(bin.Mix.costs[p]))
			}
		}
	}
	m.work += 2 * int64(len(trial))
	return value, misfit
}

func (m *master) reprice(n *Node, job int32) {
	price := float64(n.Prices[job]) + float64(n.stride*m.lack[job])
	if highest := float64(n.Skip[job]); price > highest {
		price = highest
	} else if price < 0 {
		price = 0
	}
	m.prices[job] = price
}

// rebalance moves share from the bin's worst packing in use to its best, as far as that helps.
func (m *master) rebalance(n *Node, bin *Bin) {
	mix := &bin.Mix
	best, worst, gain := m.extremes(bin)
	if gain < 0.5 { // less than prices can resolve
		return
	}
	to, from := mix.set(best), mix.set(worst)
	distance := 0
	for w, word := range to {
		distance += bits.OnesCount64(word ^ from[w])
	}
	moved := min(mix.Shares[worst], gain/(n.stride*float64(distance)))
	mix.Shares[worst] -= moved
	mix.Shares[best] += moved
	for w, word := range to {
		for differ := word ^ from[w]; differ != 0; differ &= differ - 1 {
			bit := bits.TrailingZeros64(differ)
			job := bin.Job[w*64+bit]
			m.lack[job] += float64(moved * float64(1-2*int(word>>bit&1)))
			m.reprice(n, job)
		}
	}
	m.work += 2 * int64(distance)
}

// extremes ranks the packings by cost less prices. It looks only at the items in which a
// packing differs from the first, since a bin's packings are mostly alike.
func (m *master) extremes(bin *Bin) (best, worst int, gain float64) {
	mix := &bin.Mix
	first := mix.set(0)
	lowest, highest, seen := math.Inf(1), math.Inf(-1), 0
	for p, share := range mix.Shares {
		score := float64(mix.costs[p] - mix.costs[0])
		for w, word := range mix.set(p) {
			for differ := word ^ first[w]; differ != 0; differ &= differ - 1 {
				bit := bits.TrailingZeros64(differ)
				score += float64(m.prices[bin.Job[w*64+bit]] * float64(1-2*int(word>>bit&1)))
				seen++
			}
		}
		if score < lowest {
			best, lowest = p, score
		}
		if share > 0 && score > highest {
			worst, highest = p, score
		}
	}
	m.work += int64(seen + (4+mix.words)*len(mix.Shares))
	return best, worst, highest - lowest
}
