package model

import (
	"math"
	"slices"
	"sync"
	"sync/atomic"

	"github.com/gapsweep/gapsweep/shared/gap"
)

// NoSolution is the cost of the best solution while there is none.
const NoSolution int64 = math.MaxInt64

// Recorder keeps the best solution and the best lower bound on cost. It takes only
// improvements, and searches on several goroutines may share it.
type Recorder struct {
	*standing
	ignoresBounds bool
	account       *Account
}

// An Account sums what one method has given a recorder.
type Account struct {
	// Plans and Bounds count the improvements.
	Plans, Bounds int
	// Gain sums the share of the gap that each has closed. The first of each kind counts as all of it.
	Gain float64
	// Bound is the best that the method has proved, be it an improvement or not.
	Bound float64
}

type standing struct {
	cost    atomic.Int64
	bound   atomic.Uint64 // the bits of a float64
	mu      sync.Mutex
	best    gap.Assignment
	improve func(cost int64, bound float64)
}

// NewRecorder returns an empty recorder. If onImprove is not nil it is called after
// each improvement, one call at a time, and must not call the recorder.
func NewRecorder(onImprove func(cost int64, bound float64)) *Recorder {
	r := &Recorder{standing: &standing{improve: onImprove}}
	r.cost.Store(NoSolution)
	r.bound.Store(math.Float64bits(math.Inf(-1)))
	return r
}

// NewRelay returns an empty recorder that passes on each better solution, which is valid
// during the call, and each better bound. Neither function may call the recorder.
func NewRelay(onSolution func(gap.Assignment), onBound func(float64)) *Recorder {
	r, passed := NewRecorder(nil), NoSolution
	r.improve = func(cost int64, bound float64) {
		if cost < passed {
			passed = cost
			onSolution(r.best)
		} else {
			onBound(bound)
		}
	}
	return r
}

// WithoutBounds returns the same recorder for searches whose solutions count, but not their bounds.
func (r *Recorder) WithoutBounds() *Recorder {
	return &Recorder{standing: r.standing, ignoresBounds: true, account: r.account}
}

// WithAccount returns the same recorder with a new account, for one method.
func (r *Recorder) WithAccount() *Recorder {
	return &Recorder{standing: r.standing, ignoresBounds: r.ignoresBounds, account: &Account{Bound: math.Inf(-1)}}
}

// Account returns what has come through a recorder that WithAccount made.
func (r *Recorder) Account() Account {
	r.mu.Lock()
	defer r.mu.Unlock()
	return *r.account
}

// shareOfGap returns how much of the gap a step closes. Where the gap's other end is not known, only
// a first value counts.
func (r *Recorder) shareOfGap(step float64, first bool) float64 {
	switch {
	case first:
		return 1
	case r.Cost() == NoSolution:
		return 0
	}
	return min(1, step/max(1, float64(r.Cost())-r.Bound()))
}

// Offer keeps a copy of a feasible assignment if it is the best so far, and says whether it was.
func (r *Recorder) Offer(assignment gap.Assignment, cost int64) bool {
	r.mu.Lock()
	defer r.mu.Unlock()
	if cost >= r.Cost() {
		return false
	}
	if a := r.account; a != nil {
		a.Plans, a.Gain = a.Plans+1, a.Gain+r.shareOfGap(float64(r.Cost())-float64(cost), r.Cost() == NoSolution)
	}
	r.best = append(r.best[:0], assignment...)
	r.cost.Store(cost)
	r.notify()
	return true
}

// RaiseBound records a proof that no solution costs less than bound.
func (r *Recorder) RaiseBound(bound float64) {
	r.mu.Lock()
	defer r.mu.Unlock()
	if r.account != nil {
		r.account.Bound = max(r.account.Bound, bound)
	}
	if !(bound > r.Bound()) || r.ignoresBounds {
		return
	}
	if a := r.account; a != nil {
		a.Bounds, a.Gain = a.Bounds+1, a.Gain+r.shareOfGap(bound-r.Bound(), math.IsInf(r.Bound(), -1))
	}
	r.bound.Store(math.Float64bits(bound))
	r.notify()
}

// ProveInfeasible records a proof that there is no solution.
func (r *Recorder) ProveInfeasible() { r.RaiseBound(math.Inf(1)) }

func (r *Recorder) notify() {
	if r.improve != nil {
		r.improve(r.Cost(), r.Bound())
	}
}

// Cost returns the cost of the best solution, or NoSolution.
func (r *Recorder) Cost() int64 { return r.cost.Load() }

// Bound returns the best bound: −∞ while there is none, +∞ once infeasibility is proved.
func (r *Recorder) Bound() float64 { return math.Float64frombits(r.bound.Load()) }

// Infeasible reports whether there is proved to be no solution.
func (r *Recorder) Infeasible() bool { return math.IsInf(r.Bound(), 1) }

// Closed reports whether the best solution is proved optimal, or none can exist.
func (r *Recorder) Closed() bool { return math.Ceil(r.Bound()) >= float64(r.Cost()) }

// Best returns a copy of the best solution with its cost, or nil and NoSolution.
func (r *Recorder) Best() (gap.Assignment, int64) {
	r.mu.Lock()
	defer r.mu.Unlock()
	return slices.Clone(r.best), r.Cost()
}
