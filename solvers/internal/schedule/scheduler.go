package schedule

import (
	"cmp"
	"context"
	"hash/crc32"
	"math"
	"slices"
	"sync"
	"time"

	"github.com/gapsweep/gapsweep/solvers/internal/model"
	"github.com/gapsweep/gapsweep/solvers/internal/prooflog"
	"github.com/gapsweep/gapsweep/solvers/internal/work"
	"github.com/gapsweep/gapsweep/solvers/internal/yield"
)

// Options says what to run, and how.
type Options struct {
	Methods []Method
	Seed    uint64
	// Threads defaults to 1.
	Threads int
	// Emphasis multiplies the weight of the methods that prove. It defaults to 1.
	Emphasis float64
	// Prices, if set, are those to begin with.
	Prices []float64
	// Log, if set, takes the proof, and only the bounds of methods that write to it count.
	Log *prooflog.Log
	// Leads, if set, links a series of short solves. It keeps how far each method was ahead of its share at
	// the end of the last, so that one with long steps does not take the first turn of each.
	Leads map[string]float64
	// Shares multiplies the shares of the methods that it names.
	Shares map[string]float64
	// Report, if set, is told what each method has done, as the scheduler is closed.
	Report func(Usage)

	nested bool
}

// Usage is what one method has done.
type Usage struct {
	Name string
	Work work.Units
	Time time.Duration
	model.Account
}

// Scheduler runs methods on one model. It must be closed.
type Scheduler struct {
	*common
	recorder *model.Recorder
	stop     context.CancelFunc
	waiting  []Method // not yet started

	mu      sync.Mutex
	changed sync.Cond
	entries []*entry
	slots   []*slot
	spent   work.Units
	now     float64 // the virtual time at which the latest step began
}

// Forever is a budget that never ends.
const Forever work.Units = math.MaxInt64 / 2

// New prepares a scheduler, which reports plans and bounds to the recorder.
func New(ctx context.Context, m *model.Model, recorder *model.Recorder, options Options) *Scheduler {
	options.Threads, options.Emphasis = cmp.Or(options.Threads, 1), cmp.Or(options.Emphasis, 1)
	ctx, stop := context.WithCancel(ctx)
	ctx = yield.InBrowser(ctx)
	s := &Scheduler{
		common: &common{Ctx: ctx, Model: m, Log: options.Log, options: options}, recorder: recorder, stop: stop,
		waiting: options.Methods,
	}
	if prices := options.Prices; prices != nil {
		s.prices.Store(&prices)
	}
	s.changed.L = &s.mu
	return s
}

// Solve runs the methods until the recorder is closed, ctx ends, the budget is spent or none has more to do.
func Solve(ctx context.Context, m *model.Model, recorder *model.Recorder, options Options, budget work.Units) {
	s := New(ctx, m, recorder, options)
	defer s.Close()
	s.Advance(budget)
}

// Advance does about so much work, on all threads together. It can be called again while there is more.
func (s *Scheduler) Advance(budget work.Units) (spent work.Units, more bool) {
	before := s.spent
	for !s.over() && s.spent < before+budget {
		if len(s.slots) == 0 && len(s.waiting) > 0 {
			s.startNext()
			continue
		}
		if s.next() == nil {
			return s.spent - before, false
		}
		var group sync.WaitGroup
		for range s.options.Threads - 1 {
			group.Go(func() { s.serve(before + budget) })
		}
		s.serve(before + budget)
		group.Wait()
	}
	return s.spent - before, !s.over()
}

func (s *Scheduler) over() bool { return s.recorder.Closed() || s.Ctx.Err() != nil }

// startNext starts the next of the First methods, or else all the others.
func (s *Scheduler) startNext() {
	if k := slices.IndexFunc(s.waiting, func(m Method) bool { return m.First }); k >= 0 {
		s.start(s.waiting[k])
		s.waiting = Without(s.waiting, s.waiting[k].Name)
		return
	}
	for _, method := range s.waiting {
		if !s.over() {
			s.start(method)
		}
	}
	s.waiting = nil
	for _, e := range s.entries {
		if k := slices.IndexFunc(s.entries, func(other *entry) bool { return other.Name == e.After }); k >= 0 {
			e.after = s.entries[k]
		}
	}
}

func (s *Scheduler) start(method Method) {
	recorder := s.recorder.WithAccount()
	if s.Log != nil && !method.Logs {
		recorder = recorder.WithoutBounds()
	}
	state := &State{common: s.common, Recorder: recorder, stream: uint64(crc32.ChecksumIEEE([]byte(method.Name))) << 32}
	first := method.Start(state)
	if first == nil {
		return
	}
	e, runs := &entry{Method: method, state: state, bound: math.Inf(-1), bonus: 1, factor: cmp.Or(s.options.Shares[method.Name], 1)}, []*Run{first}
	for first.Fork != nil && len(runs) < s.options.Threads {
		runs = append(runs, first.Fork())
	}
	for _, run := range runs {
		s.slots = append(s.slots, &slot{Run: run, method: e, time: s.options.Leads[method.Name], step: first.Setup, share: e.factor * run.claim()})
	}
	e.runs, s.entries = len(runs), append(s.entries, e)
}

func (r *Run) claim() float64 {
	if r.Share == nil {
		return 1
	}
	return r.Share()
}

// serve advances runs on one thread, until the work reaches the limit or no run is ready or busy.
func (s *Scheduler) serve(limit work.Units) {
	s.mu.Lock()
	defer s.mu.Unlock()
	defer s.changed.Broadcast()
	for !s.over() && s.spent < limit {
		switch r := s.next(); {
		case r != nil:
			s.step(r, min(s.turn(), limit-s.spent))
			s.changed.Broadcast()
		case slices.ContainsFunc(s.slots, func(r *slot) bool { return r.busy }):
			s.changed.Wait()
		default:
			return
		}
	}
	if s.recorder.Closed() {
		s.stop() // which cuts the other threads' steps short
	}
}

// step advances a run, with the lock let go meanwhile.
func (s *Scheduler) step(r *slot, budget work.Units) {
	r.busy, s.now = true, max(s.now, r.time)
	start := time.Now()
	spent, share, more := func() (spent work.Units, share float64, more bool) {
		s.mu.Unlock()
		defer s.mu.Lock() // also for a panic, which a worker recovers from
		spent, more = r.Advance(budget)
		return spent, r.claim(), more
	}()
	r.busy, r.share = false, r.method.factor*share
	r.method.time += time.Since(start)
	if !more {
		spent = max(spent, 1) // since it may have woken others
	}
	s.charge(r, spent)
	if !more {
		s.end(r)
	}
}

func (s *Scheduler) end(r *slot) {
	if r.Close != nil {
		r.Close()
	}
	r.method.runs--
	s.slots = slices.DeleteFunc(s.slots, func(other *slot) bool { return other == r })
}

// Close ends all runs.
func (s *Scheduler) Close() {
	s.stop()
	for len(s.slots) > 0 {
		if r := s.slots[0]; s.options.Leads != nil {
			s.options.Leads[r.method.Name] = max(0, r.time-s.now)
		}
		s.end(s.slots[0])
	}
	for _, e := range s.entries {
		if s.options.Report != nil {
			s.options.Report(Usage{Name: e.Name, Work: e.spent, Time: e.time, Account: e.state.Recorder.Account()})
		}
	}
}
