package search

import (
	"context"
	"math"
	"math/rand/v2"
	"slices"
	"sort"
	"sync"

	"github.com/gapsweep/gapsweep/shared/gap"
	"github.com/gapsweep/gapsweep/solvers/internal/evaluator"
	"github.com/gapsweep/gapsweep/solvers/internal/model"
	"github.com/gapsweep/gapsweep/solvers/internal/relax"
	"github.com/gapsweep/gapsweep/solvers/internal/work"
)

type pair = evaluator.Pair

// graph lists each job's candidates: its pairs of least reduced cost under given prices, and its
// place outside if it may stay out. A graph never changes, so goroutines may share it.
type graph struct {
	model *model.Model
	// prices rank the pairs, and idle are those that unused room is charged.
	prices, idle []float64
	// pairs holds each job's candidates, about cheapest first. cheapest is what was taken off their reduced costs.
	pairs    [][]pair
	cheapest []float64
	// width is the number of machines from which a job's candidates are not all that it has.
	width int
	// resolution is about the least difference in reduced cost that means anything, and regret what a
	// job loses on average by taking its second candidate.
	resolution, regret float64
	// jobsOf lists, for each machine, the jobs that have it as a candidate.
	jobsOf func() [][]int32
	work   work.Units
}

const (
	// candidates is the number of machines that a job chooses from. Good plans seldom use a pair that
	// ranks lower, and a chain's time grows with it.
	candidates = 10
	// maxWidening limits the candidates that a job gets for those which conflicts will bar.
	maxWidening = 4
	// priceNoise is about the relative error of the prices. Candidates are ranked with that
	// much noise, or else equal machines would all lose to the few whose price came out low.
	priceNoise = 0.002
	// finestResolution is well under 1, the least difference between two costs.
	finestResolution = 0.1
	// workPerPair is the measured cost of ranking a pair, or of trying a job on it.
	workPerPair = 6
)

// newGraph keeps width machines a job, or more under conflicts. Once ctx ends, the jobs left get none.
func newGraph(ctx context.Context, m *model.Model, prices []float64, width int, random *rand.Rand) *graph {
	width = min(int(float64(width)*min(maxWidening, math.Exp(crowding(m)))), m.Machines)
	g := &graph{model: m, prices: prices, idle: prices, pairs: make([][]pair, m.Jobs), cheapest: make([]float64, m.Jobs), width: width}
	g.jobsOf = sync.OnceValue(g.listJobs)
	if _, flat := m.Flat(); flat { // then the prices hold a cost of load, which idle room does not pay
		g.idle = slices.Clone(prices)
		for i := range m.Machines {
			g.idle[i] = max(0, prices[i]-relax.LoadCost)
		}
	}
	store, ranks := make([]pair, min(m.Jobs*width, m.Pairs())+m.Jobs), make([]float64, width)
	columns, stopped := m.SampledColumns(width), false
	for j := range g.pairs {
		var column []model.Pair
		if stopped = stopped || j%256 == 0 && ctx.Err() != nil; !stopped {
			column = columns.Of(j)
		}
		room := min(width, len(column)) + 1
		g.list(j, g.choose(j, column, store[:0:room], ranks, random))
		store, g.work = store[room:], g.work+workPerPair*work.Units(m.Resources()*len(column)+10*room)
	}
	g.resolution = max(finestResolution, g.resolution)
	return g
}

// crowding returns the mean number of jobs on one machine that conflict with a given job, if all are
// spread evenly. A machine is then free of them with a chance of about e^−crowding.
func crowding(m *model.Model) (rivals float64) {
	for k := 0; m.Rules != nil && k < len(m.Rules.Apart); k++ {
		rivals += float64(len(m.Rules.Apart[k]) * (len(m.Rules.Apart[k]) - 1))
	}
	return rivals / float64(m.Jobs) / float64(m.Machines)
}

// choose appends the job's cheapest pairs, at most len(ranks), at their full priced costs.
func (g *graph) choose(job int, column []model.Pair, pairs []pair, ranks []float64, random *rand.Rand) []pair {
	for _, usable := range column {
		p := evaluator.Priced(g.model, g.prices, job, usable)
		if len(pairs) == len(ranks) && p.Reduced >= ranks[len(pairs)-1] {
			continue
		}
		rank := p.Reduced + float64(random.Float64()*priceNoise*(1+math.Abs(p.Reduced-float64(usable.Cost))))
		if len(pairs) < len(ranks) {
			pairs = append(pairs, p)
		} else if rank >= ranks[len(pairs)-1] {
			continue
		}
		k := len(pairs) - 1
		for ; k > 0 && ranks[k-1] > rank; k-- {
			pairs[k], ranks[k] = pairs[k-1], ranks[k-1]
		}
		pairs[k], ranks[k] = p, rank
	}
	return pairs
}

// list makes a job's candidates of its cheapest pairs, and adds it to the means. A job that has no pair
// can only be out, whether it may or not.
func (g *graph) list(job int, pairs []pair) {
	m, jobs := g.model, float64(g.model.Jobs)
	if len(pairs) > 0 {
		charge := pairs[0].Reduced - float64(m.Rows[pairs[0].Machine].Cost[pairs[0].Item])
		g.resolution += 2 * priceNoise * math.Abs(charge) / jobs
	}
	if m.MaySkip(job) || len(pairs) == 0 {
		pairs = slices.Insert(pairs, sort.Search(len(pairs), func(k int) bool { return pairs[k].Reduced > 0 }), evaluator.Out(m))
	}
	least := math.Inf(1)
	for _, p := range pairs {
		least = min(least, p.Reduced)
	}
	for k := range pairs {
		pairs[k].Reduced -= least
	}
	g.pairs[job], g.cheapest[job] = pairs, least
	g.regret += pairs[min(1, len(pairs)-1)].Reduced / jobs
}

func (g *graph) listJobs() [][]int32 {
	jobs := make([][]int32, g.model.Machines+1)
	for j, pairs := range g.pairs {
		for _, p := range pairs {
			jobs[p.Machine] = append(jobs[p.Machine], int32(j))
		}
	}
	return jobs
}

// out is the machine of the jobs that stay out.
func (g *graph) out() int32 { return int32(g.model.Machines) }

// pairOf returns any pair, a candidate or not, and whether the job may be there.
func (g *graph) pairOf(machine, job int) (p pair, allowed bool) {
	if machine == gap.Unassigned {
		p, allowed = evaluator.Out(g.model), g.model.MaySkip(job)
	} else if listed, usable := g.model.Pair(machine, job); usable {
		p, allowed = evaluator.Priced(g.model, g.prices, job, listed), true
	}
	p.Reduced -= g.cheapest[job]
	return p, allowed
}

// places returns a plan's pairs. A job that has none, or may not be there, gets its first candidate.
func (g *graph) places(plan gap.Assignment) []pair {
	places := make([]pair, len(g.pairs))
	for j, pairs := range g.pairs {
		if places[j] = pairs[0]; plan == nil || plan[j] == int(pairs[0].Machine) {
			continue
		}
		if p, allowed := g.pairOf(plan[j], j); allowed {
			places[j] = p
		}
	}
	return places
}
