package exact

import (
	"cmp"
	"math"
	"slices"
	"sync"

	"github.com/gapsweep/gapsweep/shared/gap"
	"github.com/gapsweep/gapsweep/solvers/internal/lagrange"
)

// Opening is what has been decided about opening a machine.
type Opening byte

// A machine that gains nothing by closing is always Open.
const (
	Undecided Opening = iota
	Open
	Closed
)

// OpenSet decides every machine's opening. Bound is the least cost of a solution that keeps to
// it and is better than the best so far.
type OpenSet struct {
	Openings []Opening
	Bound    int64
}

// dive is the scratch memory of Dive.
type dive struct {
	node, spare lagrange.Node
	choices     lagrange.Choices
	assignment  gap.Assignment
	splits      []branch
}

const (
	// diveRootRounds close nine tenths of what the root's ascent will.
	diveRootRounds = 60
	// Each step opens one in diveStride of the split machines. One in three ends in worse sets,
	// and one at a time in no better ones.
	diveStride = 8
	// diveStepShare of the mean price is the proximal step that a root starts with, too.
	diveStepShare = 0.01
)

// diveEffort is more than a node's, since a dive moves many opening variables at once and never comes back.
func diveEffort(n *lagrange.Node) lagrange.Effort {
	step := max(n.Units.PerStep(), diveStepShare*n.MeanPrice())
	return lagrange.Effort{Rounds: 20, Sweeps: 3, Patience: 5, FirstStep: step, Tolerance: rootTolerance * step}
}

// ReadyToDive reports whether Advance has brought the root's prices near enough to the best.
func (s *Search) ReadyToDive() bool {
	rounds := s.rootRounds.Load()
	return rounds < 0 || rounds >= diveRootRounds
}

// Dive goes down one path of the tree, from the given decisions until every opening is decided.
// It finds no set if the bound passes the best solution on the way.
// It leaves the proof where it was.
func (s *Search) Dive(openings []Opening) (set OpenSet, found bool) {
	if s.over() {
		return set, false
	}
	s.rootLock.Lock()
	leaveRoot := sync.OnceFunc(s.rootLock.Unlock)
	defer leaveRoot()
	d, n := &s.dive, s.root
	if d.assignment == nil {
		d.assignment = gap.NewAssignment(s.model.Jobs + s.model.Machines)
	}
	for limit := s.limit(math.MaxInt64); n.Bound <= limit && s.ctx.Err() == nil; limit = s.limit(math.MaxInt64) {
		if n != s.root && !n.HasOpenings() {
			return OpenSet{s.openingsOf(d.assignment), n.Units.LeastCost(n.Bound)}, true
		}
		s.solver.FixByReducedCost(n, limit, &d.choices)
		if n == s.root {
			d.follow(n, openings)
		} else {
			d.decideSome(n)
		}
		possible := s.solver.Narrow(&d.spare, n, &d.choices, d.assignment)
		leaveRoot()
		if !possible {
			break
		}
		d.node, d.spare, n = d.spare, d.node, &d.node
		s.solver.Ascend(n, limit, diveEffort(n))
		s.round(n, d.assignment)
	}
	return set, false
}

func (s *Search) openingsOf(assignment gap.Assignment) []Opening {
	openings := slices.Repeat([]Opening{Open}, s.model.Machines)
	for i := range openings {
		if s.model.Closable(i) && assignment[s.model.Jobs+i] != i {
			openings[i] = Closed
		}
	}
	return openings
}

func (d *dive) follow(n *lagrange.Node, openings []Opening) {
	for i, opening := range openings {
		if n.Bins[i].Closable && opening != Undecided {
			d.decide(n, openingBranch(n, i), opening == Open)
		}
	}
}

func (d *dive) decide(n *lagrange.Node, b branch, open bool) {
	if open {
		b.force(n, &d.choices)
	} else {
		d.choices.Item[b.machine][b.item] = lagrange.RuledOut
	}
}

// decideSome opens the machines that the relaxed solution opens in full, and a part of those
// that it splits, the likeliest first. Once it splits none, the rest close.
func (d *dive) decideSome(n *lagrange.Node) {
	d.splits = d.splits[:0]
	whole, split := 0, 0
	for i := range n.Machines() {
		if !n.Bins[i].Closable {
			continue
		}
		b := openingBranch(n, i)
		d.splits = append(d.splits, b)
		switch {
		case b.share > 1-fractionalShare:
			whole++
		case b.share > fractionalShare:
			split++
		}
	}
	slices.SortStableFunc(d.splits, func(a, b branch) int { return cmp.Compare(b.share, a.share) })
	for rank, b := range d.splits {
		switch {
		case rank < whole+(split+diveStride-1)/diveStride:
			d.decide(n, b, d.choices.Item[b.machine][b.item] != lagrange.RuledOut)
		case split == 0:
			d.decide(n, b, false)
		}
	}
}
