// Package schedule shares work and threads among the methods that solve one model.
//
// It knows no method by name. Each says whether it applies, and then advances by an amount of
// work on a state that all share: the best plan, the bound and the prices. Work is counted and
// never timed, so one thread takes the same steps on every run.
package schedule

import (
	"context"
	"math/rand/v2"
	"slices"
	"sync"
	"sync/atomic"

	"github.com/gapsweep/gapsweep/solvers/internal/model"
	"github.com/gapsweep/gapsweep/solvers/internal/prooflog"
	"github.com/gapsweep/gapsweep/solvers/internal/work"
)

// A Method is one way to find plans or bounds.
type Method struct {
	Name, Summary string
	// First methods run to their ends, in the table's order, before any other is started.
	First bool
	// After names a method that must have ended, or be absent, before this one advances.
	After string
	// Proves marks a method that is there for its bound. Logs marks one whose bounds a certificate holds.
	Proves, Logs bool
	// Start returns nil if the method does not apply. It takes no more than a pass over the pairs.
	Start func(*State) *Run
}

// A Run is a method at work on one model. One thread advances it at a time.
type Run struct {
	// Advance does about so much work, or one step if that is longer, and returns soon after the
	// context ends. It spends nothing if it has nothing to do just now.
	Advance func(budget work.Units) (spent work.Units, more bool)
	// Setup is a guess at the work of the first Advance, so that cheap methods go first.
	Setup work.Units
	// Share, if set, is the method's claim to work before any gain, where the usual one is 1.
	Share func() float64
	// Fork, if set, returns a run for one more thread.
	Fork func() *Run
	// Close, if set, frees what the run holds.
	Close func()
}

// Once returns a run of a single step.
func Once(setup work.Units, step func() (spent work.Units)) *Run {
	return &Run{Setup: setup, Advance: func(work.Units) (work.Units, bool) { return step(), false }}
}

// Fixed returns a share that never changes.
func Fixed(share float64) func() float64 { return func() float64 { return share } }

// State is a method's view of what all share.
type State struct {
	*common
	// Recorder holds the best plan and bound, and keeps the method's account.
	Recorder *model.Recorder
	stream   uint64
	forks    atomic.Uint64
}

type common struct {
	Ctx   context.Context //nolint:containedctx // a state lives for one solve
	Model *model.Model
	// Log, if set, takes the proof for a certificate.
	Log *prooflog.Log

	options    Options
	prices     atomic.Pointer[[]float64]
	total      atomic.Int64
	wantsPlans atomic.Bool
	shared     sync.Map
}

// NewRandom returns a generator that the seed, the method's name and the number of earlier calls decide.
func (s *State) NewRandom() *rand.Rand {
	return rand.New(rand.NewPCG(s.options.Seed, s.stream+s.forks.Add(1)))
}

// Replace gives the methods that start later another model, which must have the same jobs and
// machines, the same cost for each of its solutions, and an optimal one. What they
// share is built anew. Only a First method may call it.
func (s *State) Replace(m *model.Model) {
	if m != s.Model {
		s.Model = m
		s.shared.Clear()
	}
}

// Prices returns the latest prices of the model's rows, which must not be changed. They are 0 at first.
func (s *State) Prices() []float64 {
	if prices := s.prices.Load(); prices != nil {
		return *prices
	}
	return make([]float64, s.Model.Resources()*s.Model.Machines)
}

// Priced reports whether there are prices yet.
func (s *State) Priced() bool { return s.prices.Load() != nil }

// SetPrices replaces the prices.
func (s *State) SetPrices(prices []float64) { s.prices.Store(&prices) }

// Nested reports whether the model is one that a method has derived from another.
func (s *State) Nested() bool { return s.options.nested }

// Has reports whether a method is switched on.
func (s *State) Has(name string) bool {
	return slices.ContainsFunc(s.options.Methods, func(m Method) bool { return m.Name == name })
}

// Emphasis is what multiplies the weight of the methods that prove.
func (s *State) Emphasis() float64 { return s.options.Emphasis }

// WantPlans says whether a proof would gain more from a better plan than from more work of its own.
func (s *State) WantPlans(wanted bool) { s.wantsPlans.Store(wanted) }

// Work returns the work of all methods so far.
func (s *State) Work() work.Units { return work.Units(s.total.Load()) }

// Nest returns a scheduler with the same methods, less those named, for a derived model and its
// prices, which may be nil. It must be closed.
func (s *State) Nest(m *model.Model, recorder *model.Recorder, prices []float64, without ...string) *Scheduler {
	options := s.options
	options.Prices, options.Leads = prices, nil
	options.Seed, options.Threads, options.Log, options.Report, options.nested = s.NewRandom().Uint64(), 1, nil, nil, true
	options.Methods = Without(options.Methods, without...)
	return New(s.Ctx, m, recorder, options)
}

// Without returns the methods that are not named.
func Without(methods []Method, names ...string) []Method {
	return slices.DeleteFunc(slices.Clone(methods), func(m Method) bool { return slices.Contains(names, m.Name) })
}

// Shared returns the one value of its type that the methods on this model share. The first caller builds it.
func Shared[T any](s *State, build func() *T) *T {
	stored, _ := s.shared.LoadOrStore((*T)(nil), sync.OnceValue(build))
	get, _ := stored.(func() *T)
	return get()
}
