package patterns

import (
	"math"

	"github.com/gapsweep/gapsweep/solvers/internal/bestfirst"
	"github.com/gapsweep/gapsweep/solvers/internal/work"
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
func (s *Search) Visit(b *branch) []split {
	n := s.nodeOf(b)
	n.bound, n.value = b.Bound, b.Value
	defer func() { b.Bound, b.Value = n.bound, n.value }()
	if b.Parent == nil {
		s.rootNode = n
	}
	if s.pool != nil {
		pooled, _ := s.pool.pack(n.take, s.pool.room)
		n.bound = max(n.bound, pooled)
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

const (
	// Parts of all work so far: for dives, for dives where only dealing is left, and for one dive's backing up.
	diveShare, dealingShare, backingShare = 0.1, 0.6, 0.3
	discrepancies                         = 3
	// Where jobs may stay out, dives end far apart, so many short ones do better than a few that back up.
	optionalDiveShare, optionalBackingShare = 0.5, 0.05
	// selectingShare of the dives first let the pooled knapsack choose the jobs.
	selectingShare = 0.4
)

// maybeDive gives dives their share of the work. It is larger where only the dealing out is
// left to do, since a dive then often meets the node's bound.
func (s *Search) maybeDive(n *node, r relaxed, onMachines bool) {
	share, backing := diveShare, backingShare
	if s.model.Optional {
		share, backing = optionalDiveShare, optionalBackingShare
	}
	if onMachines {
		share = dealingShare
	}
	start := s.Work()
	if float64(s.diveWork) > share*float64(start) {
		return
	}
	d := dive{Search: s, until: start + work.Units(backing*float64(start))}
	selects := s.pool != nil && !onMachines && s.random.Float64() < selectingShare
	if !selects {
		d.descend(n, r, discrepancies)
	} else {
		chosen := s.selection(n, r)
		if chosen != nil {
			d.enter(chosen, discrepancies)
		}
	}
	s.diveWork += s.Work() - start
}
