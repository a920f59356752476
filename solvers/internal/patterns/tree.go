package patterns

import (
	"math"

	"github.com/gapsweep/gapsweep/solvers/internal/bestfirst"
)

type (
	branch = bestfirst.Node[quantity]
	split  = bestfirst.Split[quantity]
)

// nodeOf returns what is left to decide after a branch.
func (p *problem) nodeOf(b *branch) *node {
	if b.Parent == nil {
		return p.root()
	}
	n, allowed := p.nodeOf(b.Parent), atMost(int32(b.Count)-1)
	if b.Above {
		allowed = atLeast(int32(b.Count))
	}
	n.apply(b.Variable, allowed)
	return n
}

// Visit bounds a node, and may dive from it.
func (s *brancher) Visit(b *branch) []split {
	n := s.nodeOf(b)
	n.bound, n.value = b.Bound, b.Value
	defer func() { b.Bound, b.Value = n.bound, n.value }()
	if b.Parent == nil {
		s.rootNode = n
	}
	if s.pool != nil {
		n.bound = max(n.bound, s.pool.leastCost(n.take))
		if n.bound >= s.Cutoff() {
			n.value = math.Inf(1)
			return nil
		}
	}
	r, open := s.relax(n)
	if !open || s.round(n, r) {
		return nil
	}
	if s.joins {
		s.joiner = s.newJoiner(n.prices, n.bound)
		s.joiner.run()
		return nil
	}
	splits, onMachines := s.splits(n, r)
	s.maybeDive(n, r, onMachines)
	return splits
}

// maybeDive gives dives their part of all work so far. It is larger where only the dealing out is left to
// do, since a dive then often meets the node's bound, and where jobs may stay out, since dives then end far apart.
func (s *brancher) maybeDive(n *node, r relaxed, onMachines bool) {
	const usualShare, largerShare = 0.1, 0.55
	share, start := usualShare, s.Work()
	if onMachines || s.model.Optional {
		share = largerShare
	}
	if float64(s.diveWork) <= share*float64(start) {
		s.dive(n, r)
		s.diveWork += s.Work() - start
	}
}
