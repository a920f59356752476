package exact

import (
	"cmp"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/gapsweep/gapsweep/shared/gap"
	"github.com/gapsweep/gapsweep/solvers/internal/lagrange"
	"github.com/gapsweep/gapsweep/solvers/internal/work"
)

// Beam is a beam search. It looks for solutions with the proof's nodes, in trees that leave most of them out and so
// prove nothing. A step gives one machine a whole packing from its bundle, and the next step
// is taken at the node of least
//
//	estimate = bound + fractionalityCost × fractionality.
//
// Fractionality is what the bound will still have to pay for: by the bound alone, a search stays at the top.
type Beam struct {
	search      *Search
	random      *rand.Rand
	run         run
	leastTarget int64
	failures    int // the runs since the last better solution
	spent       [len(targetShares)]work.Units

	nodes   []*beamNode // the least estimate last
	unused  []*beamNode // kept for their memory
	choices lagrange.Choices
	order   []int
}

// A beamNode is a node that has been bounded, and has branches left.
type beamNode struct {
	node       lagrange.Node
	assignment gap.Assignment
	estimate   float64
	tried      int // packings
}

// Beam returns a beam search that works through s.
func (s *Search) Beam(random *rand.Rand) *Beam {
	return &Beam{search: s, random: random, leastTarget: math.MinInt64}
}

// Advance searches for about the given work, and returns the work that it did. Until the root has
// its prices, that goes to the proof.
func (s *Beam) Advance(budget work.Units) work.Units {
	start := s.search.Work()
	if s.search.rootRounds.Load() >= 0 {
		s.search.Advance(budget)
	}
	for s.search.rootRounds.Load() < 0 && !s.search.over() && s.search.Work()-start < budget {
		if s.runIsOver() {
			s.restart()
		} else if l := s.takeBest(); s.follow(l) {
			s.keep(l)
		} else {
			s.unused = append(s.unused, l)
		}
	}
	return s.search.Work() - start
}

func (s *Beam) takeBest() *beamNode {
	l := s.nodes[len(s.nodes)-1]
	s.nodes = s.nodes[:len(s.nodes)-1]
	return l
}

// keep files a node, and drops the worst if there are too many.
func (s *Beam) keep(l *beamNode) {
	at, _ := slices.BinarySearchFunc(s.nodes, l, func(a, b *beamNode) int { return cmp.Compare(b.estimate, a.estimate) })
	s.nodes = slices.Insert(s.nodes, at, l)
	if len(s.nodes) > s.run.width {
		s.unused = append(s.unused, s.nodes[0])
		s.nodes = slices.Delete(s.nodes, 0, 1)
	}
}

// open bounds the node that is left by the choices, and returns it unless it is pruned.
func (s *Beam) open(parent *beamNode, choices *lagrange.Choices, origin decision) *beamNode {
	l := s.narrow(&parent.node, parent.assignment, choices, origin)
	if l == nil {
		return nil
	}
	return s.assess(l, origin)
}

func (s *Beam) narrow(parent *lagrange.Node, assignment gap.Assignment, choices *lagrange.Choices, origin decision) *beamNode {
	if len(s.unused) == 0 {
		s.unused = append(s.unused, new(beamNode))
	}
	l := s.unused[len(s.unused)-1]
	l.assignment, l.tried = append(l.assignment[:0], assignment...), 0
	s.run.nodesLeft--
	if possible := s.search.solver.Narrow(&l.node, parent, choices, l.assignment); !possible {
		s.search.brancher.learn(origin, noRoom, s.limit())
		return nil
	}
	return l
}

// assess takes the node that narrow has just filled in, if it may hold a solution.
func (s *Beam) assess(l *beamNode, origin decision) *beamNode {
	if open := s.search.assess(&l.node, l.assignment, origin, &s.run.question); !open {
		return nil
	}
	s.unused = s.unused[:len(s.unused)-1]
	l.estimate = float64(l.node.Bound) + float64(s.run.fractionalityCost*s.search.solver.Fractionality(&l.node))
	return l
}

func (s *Beam) limit() int64 { return s.search.limit(s.run.Target) }

// fix fills in the node's choices, unless it is past the limit. That is read once, since another
// thread may lower it at any time.
func (s *Beam) fix(n *lagrange.Node) (open bool) {
	limit := s.limit()
	if n.Bound > limit {
		return false
	}
	s.search.solver.FixByReducedCost(n, limit, &s.choices)
	return true
}

// follow opens some of a node's branches, and reports whether others are left.
func (s *Beam) follow(l *beamNode) (more bool) {
	if open := s.fix(&l.node); !open {
		return false
	}
	if machine, found := s.nextMachine(&l.node); found {
		return s.tryPackings(l, machine)
	}
	var second decision
	if split, found := s.search.brancher.choose(&l.node, &s.choices); found {
		var first decision
		first, second = split.divide(&l.node, &s.search.first, &s.choices)
		s.keepAny(s.open(l, &s.search.first, first))
	}
	s.keepAny(s.open(l, &s.choices, second))
	return false
}

func (s *Beam) keepAny(l *beamNode) {
	if l != nil {
		s.keep(l)
	}
}

// lastMachines are left to branches on pairs: few of their packings fit together.
const lastMachines = 4

// nextMachine prefers one that is sure of a packing and has few choices, since to settle that one
// costs the least. It finds none once the node is small.
func (s *Beam) nextMachine(n *lagrange.Node) (machine int, found bool) {
	undecided, highest := 0, math.Inf(-1)
	for i := range n.Machines() {
		bin := &n.Bins[i]
		if len(bin.Job) == 0 || len(bin.Bundle.Shares) == 0 {
			continue
		}
		undecided++
		score := s.run.priority[i]
		if !s.run.ordered {
			score = score * slices.Max(bin.Bundle.Shares) / float64(len(bin.Job))
		}
		if score > highest {
			machine, highest = i, score
		}
	}
	return machine, undecided > lastMachines && len(n.Jobs) > s.run.lastJobs
}

// mostPackings of a machine are tried at a node. The sixth by share seldom leads anywhere.
const mostPackings = 5

// tryPackings goes on by falling share, until some other node is the better one to follow.
func (s *Beam) tryPackings(l *beamNode, machine int) (more bool) {
	shares := l.node.Bins[machine].Bundle.Shares
	s.order = s.order[:0]
	for packing, share := range shares {
		if share > 0 {
			s.order = append(s.order, packing)
		}
	}
	slices.SortStableFunc(s.order, func(a, b int) int { return cmp.Compare(shares[b], shares[a]) })
	for count := min(len(s.order), mostPackings); l.tried < count; {
		choices := &s.search.first
		choices.CopyFrom(&s.choices)
		fixPacking(&l.node, machine, s.order[l.tried], choices)
		s.keepAny(s.open(l, choices, decision{}))
		if l.tried++; len(s.nodes) > 0 && s.nodes[len(s.nodes)-1].estimate < l.estimate {
			return l.tried < count
		}
	}
	return false
}

// fixPacking leaves a machine the jobs of one packing, and those jobs nothing else.
func fixPacking(n *lagrange.Node, machine, packing int, choices *lagrange.Choices) {
	bin := &n.Bins[machine]
	for k, j := range bin.Job {
		if bin.Bundle.Holds(packing, k) {
			branch{job: j, machine: machine, item: k}.force(n, choices)
		} else {
			choices.Item[machine][k] = lagrange.RuledOut
		}
	}
}
