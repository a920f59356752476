package search

import (
	"context"
	"math"
	"math/rand/v2"

	"github.com/gapsweep/gapsweep/shared/gap"
	"github.com/gapsweep/gapsweep/solvers/internal/evaluator"
	"github.com/gapsweep/gapsweep/solvers/internal/work"
)

// beliefs builds an assignment by belief propagation with reinforcement.
//
// Think of drawing a feasible solution with probability proportional to
// 2^(−cost/temperature). The sum-product algorithm estimates each pair's marginal in that
// draw. With prior p_ij and machine i's message μ_ij to job j,
//
//	the cavity odds of j at i are   o_ij = p_ij / Σ_{k≠i} p_kj μ_kj,
//	the marginal of the pair is     b_ij = p_ij μ_ij / Σ_k p_kj μ_kj,
//
// and a machine computes its messages from its jobs' cavity odds (filler.go). Each sweep
// also rewards the likely pairs, until the jobs settle. So it decides all jobs together, and
// finds the exact fills that a search through single moves must stumble upon. Rewards fade,
// so jobs that have settled badly come loose again.
//
// It knows only capacities and opening costs. Other rules reach it through their prices, and the local search mends them.
//
// The zero value is ready to use, and keeps its memory from one run to the next.
type beliefs struct {
	graph *graph
	// The edges of job j are edges[first[j]:first[j+1]], in the order of its candidates.
	edges []edge
	first []int
	// incident lists each machine's edges.
	incident  [][]int
	likeliest *evaluator.Evaluator
	items     []item // of the machine in hand
	filler    filler
	work      work.Units
}

// An edge is a candidate pair. Its likelihood is prior × message, up to a factor for the job.
type edge struct {
	// prior is base, which comes from the reduced cost, times about e^reward.
	prior, message, base, reward float64
	weight                       int64
	job                          int32
}

const (
	// Rewards start once the messages have had time to agree, and then speed up.
	warmSweeps = 10
	rampSweeps = 100
	// maxSweeps ends the few runs that go round in circles. Most settle within a third of it.
	maxSweeps = 600
	// Jobs that are still torn after this many sweeps, as between equal machines, need
	// rewards that last longer.
	patientSweeps = 150
	fadeFall      = 0.97
	// The endgame begins when the fractionality has fallen to this share of its highest.
	endgameShare = 0.15
	// It ends after this many sweeps with no better assignment, or with no change.
	staleSweeps = 200
	stillSweeps = 15
	// A run also ends when all jobs together have less fractionality than this.
	settled = 0.1
	// On a large model a run gets largeSweeps / pace sweeps, in which the rewards reach their limits.
	largeSweeps = 18
	// brokenCost, in resolutions, is about what it costs to mend a broken rule at all.
	brokenCost = 10
)

// settle returns the plan of least penalized cost among those that were the likeliest after
// some sweep. It may break rules.
func (b *beliefs) settle(ctx context.Context, g *graph, s pacing, random *rand.Rand) gap.Assignment {
	temperature := g.temperature(s.bits)
	b.start(g, temperature, s, random)
	best, least := gap.Assignment(nil), math.Inf(1)
	var mostFractional, last float64
	sweeps, ramp := maxSweeps, float64(rampSweeps)
	if g.model.Jobs >= largeJobs {
		sweeps, ramp = int(largeSweeps/s.pace), largeSweeps/s.pace/2
	}
	for sweep, stale, still := 0, 0, 0; sweep < sweeps && stale < staleSweeps && still < stillSweeps; sweep++ {
		for i := range g.model.Machines {
			if ctx.Err() != nil {
				return best
			}
			b.consult(i, temperature)
		}
		fractionality := b.reinforce(s.pace*min(1, max(0, float64(sweep-warmSweeps)/ramp)), s.fade)
		penalized := b.likeliest.Penalized() + float64(brokenCost*g.resolution*float64(b.likeliest.Broken()))
		mostFractional = max(mostFractional, fractionality)
		if fractionality < endgameShare*mostFractional {
			stale, still = stale+1, still+1
		} else if sweep > patientSweeps {
			s.fade *= fadeFall
		}
		if penalized != last {
			last, still = penalized, 0
		}
		if penalized < least {
			best, least, stale = b.likeliest.Assignment(), penalized, 0
		}
		if fractionality < settled {
			break
		}
	}
	return best
}

const (
	// priorNoise, in bits, breaks ties and makes runs differ, and is too small to reorder other pairs.
	priorNoise = 0.4
	// Past its first few, a job's candidates that are this many bits dear are left out. At
	// odds of 1 in 4,096 they would stay out of every table anyway.
	farthestBits = 12
	keptEdges    = 2
	// tiny keeps odds finite for a job with one candidate, and far from overflow in products.
	tiny = 1e-30
	// workPerEdge is the measured cost of an edge in a sweep, its knapsack aside.
	workPerEdge = 20
)

func (b *beliefs) start(g *graph, temperature float64, s pacing, random *rand.Rand) {
	b.graph, b.edges, b.first = g, b.edges[:0], append(b.first[:0], 0)
	b.incident = make([][]int, g.model.Machines+1)
	for j, pairs := range g.pairs {
		for k, p := range pairs {
			bits := p.Reduced / temperature
			if bits > farthestBits && k >= keptEdges {
				break
			}
			base := max(tiny, math.Exp2(priorNoise*random.Float64()-bits))
			for _, guide := range s.guides {
				if guide[j] == int(p.Machine) || guide[j] == gap.Unassigned && p.Machine == g.out() {
					base *= s.bias
				}
			}
			b.incident[p.Machine] = append(b.incident[p.Machine], len(b.edges))
			b.edges = append(b.edges, edge{prior: base, base: base, message: 1, weight: p.Weight, job: int32(j)})
		}
		b.first = append(b.first, len(b.edges))
	}
	b.likeliest = evaluator.New(g.model, g.idle, g.places(nil))
	b.likeliest.SetPenalties(g.idle, 0, 1)
}

// consult updates one machine's messages.
func (b *beliefs) consult(machine int, temperature float64) {
	items := b.items[:0]
	for _, e := range b.incident[machine] {
		own := &b.edges[e]
		others := own.prior * tiny
		for k, end := b.first[own.job], b.first[own.job+1]; k < end; k++ {
			if k != e {
				others += b.edges[k].prior * b.edges[k].message
			}
		}
		items = append(items, item{weight: own.weight, odds: own.prior / others, message: own.message})
	}
	b.filler.items = items
	m := b.graph.model
	b.work += b.filler.answer(m.Capacity[machine], b.graph.idle[machine]/temperature, float64(m.OpeningCost(machine))/temperature)
	b.items, b.work = items, b.work+workPerEdge*work.Units(len(items))
	for k, e := range b.incident[machine] {
		b.edges[e].message = items[k].message
	}
}

// reinforce moves each pair's reward r by pace × (its marginal − fade × r), so r stays under
// 1/fade. It notes each job's likeliest pair, and returns the expected number of jobs that
// are elsewhere.
func (b *beliefs) reinforce(pace, fade float64) (fractionality float64) {
	for j, pairs := range b.graph.pairs {
		edges := b.edges[b.first[j]:b.first[j+1]]
		var total, most float64
		likeliest := 0
		for k := range edges {
			likelihood := edges[k].prior * edges[k].message
			total += likelihood
			if likelihood > most {
				most, likeliest = likelihood, k
			}
		}
		if pairs[likeliest].Machine != b.likeliest.At(j).Machine {
			b.likeliest.Move(j, pairs[likeliest])
		}
		scale := 1 / total
		fractionality += 1 - most*scale
		for k := range edges {
			e := &edges[k]
			e.reward += pace * (scale*e.prior*e.message - fade*e.reward)
			e.prior = e.base * roughExp(e.reward)
		}
	}
	return fractionality
}

// roughExp is (1 + x/32)^32: close to e^x for the small x that rewards reach, and far cheaper.
func roughExp(x float64) float64 {
	y := 1 + x/32
	y *= y
	y *= y
	y *= y
	y *= y
	return y * y
}
