// Package exact proves the optimum of an instance by branch and bound on the Lagrangian
// relaxation of its assignment rows.
//
// After Posta, Ferland and Michelon (2012), it asks a series of questions, "is there a
// solution that costs at most z?", with z stepping up from the bound. So little slack
// lets each node rule out most pairs by their knapsack penalties, and the knapsacks that
// remain are tiny. Each "no" raises the bound, and the first "yes" ends with the optimum.
package exact

import (
	"context"
	"math"

	"github.com/gapsweep/gapsweep/internal/spread/piece"
	"github.com/gapsweep/gapsweep/shared/gap"
	"github.com/gapsweep/gapsweep/solvers/internal/lagrange"
	"github.com/gapsweep/gapsweep/solvers/internal/model"
	"github.com/gapsweep/gapsweep/solvers/internal/prooflog"
	"github.com/gapsweep/gapsweep/solvers/internal/work"
)

// Search is one goroutine's part in a proof. It can be advanced a little at a time.
type Search struct {
	*Proof
	// recorder is a view of the proof's, through which this search's gains are counted.
	recorder *model.Recorder
	solver   *lagrange.Solver
	brancher brancher
	dive     dive

	tree    *subtree   // held only during Advance
	takenAt work.Units // the work done before that
	retired *subtree   // kept for its memory
	spare   lagrange.Node
	first   lagrange.Choices // the choices of a first branch
}

// New prepares a proof for one goroutine, with no log.
func New(ctx context.Context, m *model.Model, recorder *model.Recorder, capacityPrices []float64) *Search {
	return NewProof(ctx, m, recorder, capacityPrices, nil).Join()
}

// Join returns the search of one more goroutine.
func (p *Proof) Join() *Search {
	return &Search{Proof: p, recorder: p.recorder, solver: lagrange.NewSolver(p.ctx), brancher: newBrancher(p.model)}
}

// Advance searches for about the given work, or until another goroutine is found steering. It
// reports whether the search is over: closed, or out of time.
func (s *Search) Advance(budget work.Units) (over bool) {
	for start, busy := s.Work(), true; busy && !s.over() && s.Work()-start < budget; {
		switch {
		case s.tree == nil:
			busy = s.findWork()
		case s.tree.depth == 0 || s.overtaken():
			s.letGo()
		default:
			s.visit()
			s.share()
		}
	}
	if s.tree != nil {
		s.letGo()
	}
	return s.over()
}

// Work returns the work done so far.
func (s *Search) Work() work.Units { return s.solver.Work() }

// findWork takes a subtree, or steers. It reports false if it could do neither.
func (s *Search) findWork() bool {
	tree, steer := s.take()
	s.tree, s.takenAt = tree, s.solver.Work()
	if steer {
		s.steer()
		s.stopSteering(s.tree != nil)
	}
	return tree != nil || steer
}

// letGo leaves what is left of the subtree to any thread.
func (s *Search) letGo() {
	if s.tree.depth > 0 && !s.overtaken() {
		s.offer(s.tree)
	} else {
		s.retire(s.tree)
	}
	s.tree = nil
	s.release(s.solver.Work() - s.takenAt)
}

// share feeds a thread that waits.
func (s *Search) share() {
	if s.hungry.Load() <= 0 || s.tree.depth == 0 {
		return
	}
	if other := s.splitOff(); other != nil {
		s.offer(other)
	}
}

// steer takes the next step that concerns the whole proof.
func (s *Search) steer() {
	s.rootLock.Lock()
	defer s.rootLock.Unlock()
	switch {
	case s.over(): // and a tree that was cut short proves nothing
	case s.rootRounds.Load() >= 0:
		s.ascendRoot()
	case s.turn():
		s.plant()
	}
}

// turn ends the question, of whose tree no thread holds a part, and reports whether it has asked another.
func (s *Search) turn() (asked bool) {
	s.recorder.RaiseBound(float64(s.units.LeastCost(s.root.Bound))) // which another search may have found
	bound := s.recorder.Bound()
	if math.IsInf(bound, 1) {
		return false
	}
	turn := s.question.Steer(piece.Standing{
		Bound: int64(math.Ceil(bound)), Best: s.recorder.Cost(), Grain: s.units.Step(), Dearest: s.units.MostCost(s.worst),
		Exhausted: true, Spent: int64(s.spent),
	})
	if turn.Refuted {
		s.conclude(s.recorder, turn.Bound)
	}
	s.question.rootBound = s.root.Bound
	s.asked.Store(new(s.question.Question))
	return turn.Asked
}

const (
	// maxRootRounds ends an ascent that creeps: the tree gains more from the same work.
	maxRootRounds = 300
	// rootTolerance is in steps between two costs. The bound is rounded up to one, so less seldom matters.
	rootTolerance = 0.01
	rootStepWork  = 30_000_000
)

// ascendRoot improves the root's prices for a few rounds, so that a turn stays short.
func (s *Search) ascendRoot() {
	effort := lagrange.Effort{Rounds: 20, Work: rootStepWork, Sweeps: 4, Patience: 10, Tolerance: rootTolerance * s.units.PerStep()}
	if s.rootRounds.Load() == 0 {
		s.solver.ChooseStart(s.root, s.model, s.rowPrices)
	}
	before := s.solver.Rounds
	converged := s.solver.Ascend(s.root, s.limit(math.MaxInt64), effort)
	if spent := s.rootRounds.Add(int32(max(1, s.solver.Rounds-before))); converged || spent >= maxRootRounds {
		s.rootRounds.Store(-1)
	}
	s.log.Begin().Prune(s.root)
	if s.root.Bound > s.worst {
		s.conclude(s.recorder, prooflog.Infeasible)
		return
	}
	s.conclude(s.recorder, s.units.LeastCost(s.root.Bound))
	scratch := s.newSubtree()
	s.round(s.root, scratch.assignment)
	s.retire(scratch)
}

// round offers the recorder what the node's relaxed solution suggests. The assignment must
// hold the jobs that were placed on the way to the node.
func (s *Search) round(n *lagrange.Node, assignment gap.Assignment) {
	rounded := s.solver.Round(n, s.limit(math.MaxInt64), assignment)
	if !rounded {
		return
	}
	jobs := assignment[:s.model.Jobs]
	if cost, feasible := s.model.Evaluate(jobs); feasible {
		s.recorder.Offer(jobs, cost)
	}
}
