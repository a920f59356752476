package patterns

import (
	"math"
	"slices"
)

type span struct{ least, most int32 }

func atMost(count int32) span  { return span{0, count} }
func atLeast(count int32) span { return span{count, math.MaxInt32} }

func (s span) within(other span) span {
	return span{max(s.least, other.least), min(s.most, other.most)}
}
func (s span) less(count int32) span { return span{max(0, s.least-count), s.most - count} }

// A node is what is left to decide.
type node struct {
	take   []span // by kind: how many jobs are still to be placed
	groups []group
	fixed  []use // by a dive
	cost   int64 // of the fixed patterns
	// bound is proved for the node's solutions. value is its LP's, which only guides.
	bound int64
	value float64
	// prices, by kind, are the best that its column generation found.
	prices []float64
}

// A group is machines of one type under the same limits. One that must hold some job is a single machine.
type group struct {
	machineType int32
	open        span
	limits      []limit
}

type limit struct {
	kind int32
	span
}

func (p *problem) root() *node {
	n := new(node)
	for k, jobs := range p.kinds {
		take := atMost(int32(len(jobs)))
		if !p.maySkip(k) {
			take.least = take.most
		}
		n.take = append(n.take, take)
	}
	for t := range p.types {
		open := atMost(int32(len(p.types[t].machines)))
		if p.types[t].mustOpen {
			open.least = open.most
		}
		n.groups = append(n.groups, group{machineType: int32(t), open: open})
	}
	return n
}

// clone shares the limits and the fixed patterns, which are never changed in place.
func (n *node) clone() *node {
	c := *n
	c.take, c.groups, c.fixed = slices.Clone(n.take), slices.Clone(n.groups), slices.Clip(n.fixed)
	return &c
}

func (g *group) limit(kind int32, allowed span) {
	g.limits = slices.Clone(g.limits)
	if k := slices.IndexFunc(g.limits, func(l limit) bool { return l.kind == kind }); k >= 0 {
		g.limits[k].span = g.limits[k].within(allowed)
	} else {
		g.limits = append(g.limits, limit{kind, allowed})
	}
}

func (g *group) admits(p pattern) bool {
	return !slices.ContainsFunc(g.limits, func(l limit) bool {
		count := p.count(l.kind)
		return count < l.least || count > l.most
	})
}

// A quantity is something to branch on: the jobs of a kind that are placed, if group is
// none; the machines of a group that are open, if kind is none; or else the most jobs of
// the kind on one machine of the group.
type quantity struct{ group, kind int32 }

const none = -1

// apply confines a quantity. To raise the most on one machine, it gives that machine a group of its own.
func (n *node) apply(q quantity, allowed span) {
	if q.group == none {
		n.take[q.kind] = n.take[q.kind].within(allowed)
		return
	}
	g := &n.groups[q.group]
	if q.kind == none {
		g.open = g.open.within(allowed)
		return
	}
	if allowed.least > 0 {
		if g.open.most > 1 {
			g.open = g.open.less(1)
			n.groups = append(n.groups, *g)
			g = &n.groups[len(n.groups)-1]
		}
		g.open = span{1, 1}
	}
	g.limit(q.kind, allowed)
}

// fix puts a column's pattern on a machine, less the jobs that are no longer there.
func (n *node) fix(p *problem, c *column) {
	var kept pattern
	for _, e := range c.pattern {
		e.count = min(e.count, n.take[e.kind].most)
		if e.count > 0 {
			kept, n.take[e.kind] = append(kept, e), n.take[e.kind].less(e.count)
		}
	}
	n.groups[c.group].open = n.groups[c.group].open.less(1)
	n.fixed, n.cost = append(n.fixed, use{c.machineType, kept}), n.cost+p.types[c.machineType].costOf(kept)
}
