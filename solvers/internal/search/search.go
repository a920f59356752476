// Package search finds good solutions fast, and keeps improving them and their bound.
//
// Prices of capacity rank each job's machines. A walk by ejection chains gives the first
// solutions. After that, parts of good solutions are solved anew, mostly by belief
// propagation, in turns with a branch and bound on the whole instance, which raises the
// bound. Turns are measured in work, about a nanosecond a unit, and never by a clock:
// one thread takes the same steps on every run.
package search

import (
	"context"
	"math"
	"math/rand/v2"
	"sync"

	"github.com/gapsweep/gapsweep/solvers/internal/exact"
	"github.com/gapsweep/gapsweep/solvers/internal/lagrange"
	"github.com/gapsweep/gapsweep/solvers/internal/model"
	"github.com/gapsweep/gapsweep/solvers/internal/relax"
)

// Options says how to divide the work.
type Options struct {
	Seed uint64
	// Threads is at least 1.
	Threads int
	// ProofShare is the part of all work that goes to the branch and bound, up to one
	// whole thread. HeadStart is the work that it gets before any search.
	ProofShare float64
	HeadStart  int64
}

// candidates is the number of machines that a job chooses from in a graph.
const candidates = 10

// Run reports solutions and bounds to the recorder until it is closed or ctx ends.
func Run(ctx context.Context, m *model.Model, recorder *model.Recorder, options Options) {
	if ctx.Err() != nil {
		return
	}
	if !m.Optional && m.HasStrandedJob() {
		recorder.ProveInfeasible()
		return
	}
	drawSketch(ctx, m, recorder)
	prices := lagrange.CapacityPrices(ctx, m)
	raiseBound(m, recorder, prices)

	ctx, stop := context.WithCancel(ctx)
	defer stop()
	// Both are built at their first use, which a quick proof or a short limit may spare.
	proof := sync.OnceValue(func() *exact.Search { return exact.New(ctx, m, recorder, prices) })
	ranked := sync.OnceValue(func() *graph { return newGraph(m, prices, candidates, rand.New(rand.NewPCG(options.Seed, 0))) })
	var group sync.WaitGroup
	for number := range options.Threads {
		t := &thread{recorder: recorder, graph: ranked, random: rand.New(rand.NewPCG(options.Seed, uint64(1+number)))}
		if number == 0 {
			t.proof, t.proofShare = proof, min(1, options.ProofShare*float64(options.Threads))
			t.proved = -options.HeadStart
		}
		group.Go(func() {
			defer stop()
			t.run(ctx)
		})
	}
	group.Wait()
}

// raiseBound rounds up what the prices prove, since costs are whole numbers.
func raiseBound(m *model.Model, recorder *model.Recorder, prices []float64) {
	recorder.RaiseBound(math.Ceil(relax.Bound(m, prices)))
}

type thread struct {
	recorder *model.Recorder
	graph    func() *graph
	random   *rand.Rand
	opening  opening
	improver *improver

	// Only one thread has the proof, and gives it proofShare of its work.
	proof            func() *exact.Search
	proofShare       float64
	searched, proved int64
}

const proofTurn = 1_000_000

// proofWork converts the work of a branch and bound, whose units are longer.
func proofWork(search *exact.Search) int64 { return 2 * search.Work() }

func (t *thread) run(ctx context.Context) {
	for ctx.Err() == nil && !t.recorder.Closed() {
		if float64(t.proved)*(1-t.proofShare) < t.proofShare*float64(t.searched) {
			before := proofWork(t.proof())
			t.proof().Advance(proofTurn)
			t.proved += proofWork(t.proof()) - before
		} else {
			t.searched += t.search(ctx)
		}
	}
}

// search takes one step and returns its work.
func (t *thread) search(ctx context.Context) int64 {
	if t.opening.tries == 0 || t.recorder.Cost() == model.NoSolution {
		return t.opening.try(ctx, t.graph(), t.recorder, t.random)
	}
	if t.improver == nil {
		t.improver = newImprover(t.graph(), t.recorder, t.random)
	}
	return t.improver.step(ctx)
}
