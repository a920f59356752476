package exact

import (
	"context"
	"sync"
	"sync/atomic"

	"github.com/gapsweep/gapsweep/internal/spread/piece"
	"github.com/gapsweep/gapsweep/solvers/internal/lagrange"
	"github.com/gapsweep/gapsweep/solvers/internal/model"
	"github.com/gapsweep/gapsweep/solvers/internal/prooflog"
	"github.com/gapsweep/gapsweep/solvers/internal/work"
)

// fractionBits gives prices a resolution of 1/16384, at which most tables fit 32-bit lanes.
const fractionBits = 14

// Proof is what the threads of one branch and bound share. It reports to its recorder, and
// prunes with whatever solutions others put there.
//
// At any time, either one thread steers, which is to improve the root or ask the next question,
// or the question's tree is cut into subtrees. Each waits in the pool or is held by one thread.
type Proof struct {
	ctx       context.Context //nolint:containedctx // a proof lives for one solve
	model     *model.Model
	recorder  *model.Recorder
	log       *prooflog.Log
	units     lagrange.Units
	worst     int64
	rowPrices []float64 // that the root was made with

	rootLock   sync.Mutex // even to price the root changes its scratch memory
	root       *lagrange.Node
	rootRounds atomic.Int32 // spent on the root's prices; negative once they have converged

	question question                       // changed only by the thread that steers
	asked    atomic.Pointer[piece.Question] // a copy that any thread may read

	mu       sync.Mutex
	changed  sync.Cond
	steering bool
	pool     []*subtree
	held     int
	spent    work.Units // on the question
	// hungry is the number of threads that wait, less the subtrees in the pool.
	hungry atomic.Int32
}

type question struct {
	piece.Question
	rootBound int64 // in units
}

// NewProof prepares a proof, which stops once ctx ends. It starts from the given prices of
// capacity, or from lagrange.CapacityPrices if they are nil. With a log, it keeps to the reasoning
// that a certificate can hold; the model must then have no rules, and nobody else may raise the bound.
func NewProof(ctx context.Context, m *model.Model, recorder *model.Recorder, capacityPrices []float64, log *prooflog.Log) *Proof {
	p := &Proof{ctx: ctx, model: m, recorder: recorder, log: log}
	p.changed.L = &p.mu
	p.asked.Store(new(piece.Question))
	log.Begin().PruneUnpriced()
	if m.HasStrandedJob() {
		p.conclude(recorder, prooflog.Infeasible)
		return p
	}
	if capacityPrices == nil {
		capacityPrices = lagrange.CapacityPrices(ctx, m)
	}
	p.root = lagrange.NewRoot(m, capacityPrices, fractionBits)
	p.root.RequireCover(m)
	p.root.PriceLimits(m, capacityPrices)
	p.units, p.worst, p.rowPrices = p.root.Units, p.root.WorstCost(), capacityPrices
	if log != nil {
		p.conclude(recorder, p.units.LeastCost(0)) // so that there is a certificate however soon the search is stopped
	}
	return p
}

func (p *Proof) over() bool { return p.recorder.Closed() || p.ctx.Err() != nil }

// limit returns the most units of a solution that is within target and beats the best so far.
func (p *Proof) limit(target int64) int64 {
	return min(p.worst, p.units.Limit(min(target, p.recorder.Cost()-1, p.units.MostCost(p.worst))))
}

// conclude records what the tree that was last begun proves.
func (p *Proof) conclude(recorder *model.Recorder, bound int64) {
	p.log.Keep(p.units, bound)
	if bound == prooflog.Infeasible {
		recorder.ProveInfeasible()
	} else {
		recorder.RaiseBound(float64(bound))
	}
}

// overtaken reports whether a bound from elsewhere has answered the question.
func (p *Proof) overtaken() bool { return float64(p.question.Target) < p.recorder.Bound() }

// SearchIsDue reports whether searches for solutions should get more of the work than they have had.
func (p *Proof) SearchIsDue(searched, proved work.Units) bool {
	return p.asked.Load().SearchIsDue(float64(searched), float64(proved), p.recorder.Cost(), p.units.Step())
}
