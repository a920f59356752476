package bestfirst

import "math"

// gains holds what branches below and above have added to the LP, for each unit of share moved.
type gains [2]struct{ sum, count float64 }

const below, above = 0, 1

// pseudoCosts chooses splits by what earlier branches on the same variable gained.
type pseudoCosts[V comparable] struct {
	all gains
	by  map[V]gains
}

func (p *pseudoCosts[V]) learn(n *Node[V], gain float64) {
	if p.by == nil {
		p.by = map[V]gains{}
	}
	side, own := below, p.by[n.Variable]
	if n.Above {
		side = above
	}
	for _, g := range []*gains{&p.all, &own} {
		g[side].sum += max(0, gain) / n.moved(side)
		g[side].count++
	}
	p.by[n.Variable] = own
}

// moved scales a branch's gain, which follows the share less than in proportion.
func (s Split[V]) moved(side int) float64 {
	if side == below {
		return math.Sqrt(s.Share)
	}
	return math.Sqrt(1 - s.Share)
}

// choose returns the split with the greatest product of its two expected gains. It takes the
// gains of all variables as one more observation of each.
func (p *pseudoCosts[V]) choose(splits []Split[V]) (best Split[V]) {
	const leastGain = 1e-6 // so that shares decide while no branch has gained anything
	bestScore := -1.0
	for _, candidate := range splits {
		score, own := 1.0, p.by[candidate.Variable]
		for side, all := range p.all {
			prior := (all.sum + leastGain) / (all.count + 1)
			score *= candidate.moved(side) * (own[side].sum + prior) / (own[side].count + 1)
		}
		if score > bestScore {
			best, bestScore = candidate, score
		}
	}
	return best
}
