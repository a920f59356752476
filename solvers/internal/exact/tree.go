package exact

import (
	"github.com/gapsweep/gapsweep/shared/gap"
	"github.com/gapsweep/gapsweep/solvers/internal/lagrange"
	"github.com/gapsweep/gapsweep/solvers/internal/prooflog"
)

// A subtree is the path of a depth-first search. Its frames keep their memory for later nodes.
type subtree struct {
	frames []*frame
	depth  int
	// assignment holds the jobs, and then the machines' opening variables, that were placed along the path.
	assignment gap.Assignment
	log        *prooflog.Part
}

// A frame is a node on the path.
type frame struct {
	node    lagrange.Node
	choices lagrange.Choices
	// origin is the decision that made the node, from which the brancher learns.
	origin decision
	// Once the node has branched, choices and pending describe its second branch, which may
	// have been given away as a subtree of its own.
	branched, givenAway bool
	pending             decision
}

func (s *Search) newSubtree() *subtree {
	t := s.retired
	if t == nil {
		t = &subtree{assignment: gap.NewAssignment(s.model.Jobs + s.model.Machines)}
	}
	s.retired, t.depth, t.log = nil, 0, nil
	return t
}

func (s *Search) retire(t *subtree) {
	t.log.Flush()
	if s.retired == nil || len(t.frames) > len(s.retired.frames) {
		s.retired = t
	}
}

func (t *subtree) next() *frame {
	if t.depth == len(t.frames) {
		t.frames = append(t.frames, new(frame))
	}
	return t.frames[t.depth]
}

// nodeEffort is small, since a node starts from its parent's prices and bundles. An ascent
// that expects less than a fifth of what would prune the node is better spent on a branch.
var nodeEffort = lagrange.Effort{Rounds: 12, Sweeps: 3, Patience: 5, GapShare: 0.2}

// firstStepShare ties a node's step to the distance from the root's bound to the target. A
// step that shrank while the parent converged would be too short to prune the child.
const firstStepShare = 0.04

// plant starts a tree from the root, less the pairs that the target rules out.
func (s *Search) plant() {
	s.tree = s.newSubtree()
	s.tree.log = s.log.Begin()
	s.tree.log.Fix(s.root)
	if limit := s.limit(s.question.Target); s.root.Bound <= limit {
		s.solver.FixByReducedCost(s.root, limit, &s.first)
		s.descend(s.tree, s.root, &s.first, decision{})
	} else {
		s.tree.log.PruneUnpriced()
	}
}

func (s *Search) descend(t *subtree, parent *lagrange.Node, choices *lagrange.Choices, origin decision) {
	child := t.next()
	possible := s.solver.Narrow(&child.node, parent, choices, t.assignment)
	if possible {
		child.origin, child.branched, child.givenAway = origin, false, false
		t.depth++
	} else {
		s.brancher.learn(origin, noRoom, s.limit(s.question.Target))
		t.log.PruneUnpriced()
	}
}

// takeSecondBranch replaces a node whose first branch is done by its second, so that the path stays short.
func (s *Search) takeSecondBranch(f *frame, limit int64) {
	f.origin, f.branched = f.pending, false
	possible := s.solver.Narrow(&s.spare, &f.node, &f.choices, s.tree.assignment)
	if possible {
		f.node, s.spare = s.spare, f.node
	} else {
		s.brancher.learn(f.origin, noRoom, limit)
		s.tree.log.PruneUnpriced()
		s.tree.depth--
	}
}

// visit takes one step at the deepest node: it prunes it, branches, or turns it into its second branch.
func (s *Search) visit() {
	t := s.tree
	f, limit := t.frames[t.depth-1], s.limit(s.question.Target)
	switch {
	case f.givenAway:
		t.depth--
	case f.branched && f.node.Bound <= limit:
		s.takeSecondBranch(f, limit)
	case f.node.Bound > limit:
		t.log.Prune(&f.node)
		t.depth--
	default:
		s.expand(f)
	}
}

// assess bounds a new node, and offers the recorder what it suggests. It reports whether the node
// may hold a better solution within the question's target.
func (s *Search) assess(n *lagrange.Node, assignment gap.Assignment, origin decision, q *question) (open bool) {
	limit, effort := s.limit(q.Target), nodeEffort
	effort.FirstStep = firstStepShare * (float64(limit-q.rootBound) + n.Units.PerStep())
	s.solver.Ascend(n, limit, effort)
	s.brancher.learn(origin, n.Bound, limit)
	if n.Bound <= limit {
		s.round(n, assignment)
	}
	return n.Bound <= s.limit(q.Target) && len(n.Jobs) > 0
}

// expand prunes a new node, or enters its first branch.
func (s *Search) expand(f *frame) {
	t, n := s.tree, &f.node
	if open := s.assess(n, t.assignment, f.origin, &s.question); !open {
		t.log.Prune(n)
		t.depth--
		return
	}
	// Another thread may have lowered the limit past the bound just now.
	s.solver.FixByReducedCost(n, max(n.Bound, s.limit(s.question.Target)), &f.choices)
	t.log.Fix(n)
	f.branched, f.pending = true, decision{}
	if split, found := s.brancher.choose(n, &f.choices); found {
		split.alone = s.log != nil // a certificate knows no symmetry
		t.log.Branch(int(n.Jobs[split.job]), split.machine, split.forcedFirst(n))
		var first decision
		first, f.pending = split.divide(n, &s.first, &f.choices)
		s.descend(t, n, &s.first, first)
	}
}
