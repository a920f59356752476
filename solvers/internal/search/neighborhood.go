package search

import (
	"cmp"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/gapsweep/gapsweep/shared/gap"
	"github.com/gapsweep/gapsweep/solvers/internal/model"
	"github.com/gapsweep/gapsweep/solvers/internal/work"
)

// A neighborhood frees some jobs of a feasible plan to move among some machines.
// It is a small model of its own, which any method can solve.
type neighborhood struct {
	model  *model.Model
	prices []float64
	// machines and jobs give the numbers in the whole model.
	machines, jobs []int
	// local gives each machine's number here, or gap.Unassigned.
	local []int
	// held is the plan's part in the neighborhood, and cost is that part's.
	held gap.Assignment
	cost int64
}

// newNeighborhood frees at most the given number of jobs, on that many related machines.
func newNeighborhood(g *graph, plan gap.Assignment, machines, jobs int, random *rand.Rand) *neighborhood {
	m, places := g.model, g.places(plan)
	n := &neighborhood{machines: relatedMachines(g, places, machines, random), local: slices.Repeat([]int{gap.Unassigned}, m.Machines)}
	for k, i := range n.machines {
		n.local[i] = k
	}
	n.jobs = n.mobileJobs(g, places, jobs, random)
	n.model, n.held = m.Part(n.machines, n.jobs, plan), n.partOf(plan)
	n.prices = m.PartPrices(g.prices, n.machines, n.jobs)
	n.cost, _ = n.model.Evaluate(n.held)
	return n
}

// work is that of cutting the neighborhood out of the whole model.
func (n *neighborhood) work(whole *model.Model) work.Units {
	pairs := 3 * whole.Jobs
	for _, i := range n.machines {
		pairs += min(len(n.jobs), len(whole.Rows[i].Job))
	}
	return workPerEdge * work.Units(pairs*whole.Resources()+whole.Prices())
}

// partOf returns where a plan of the whole model has the free jobs.
func (n *neighborhood) partOf(plan gap.Assignment) gap.Assignment {
	part := gap.NewAssignment(len(n.jobs))
	for free, j := range n.jobs {
		if i := plan[j]; i != gap.Unassigned {
			part[free] = n.local[i]
		}
	}
	return part
}

// apply returns a plan of the whole model with its free jobs moved as in part.
func (n *neighborhood) apply(part, plan gap.Assignment) gap.Assignment {
	plan = slices.Clone(plan)
	for free, k := range part {
		plan[n.jobs[free]] = k
		if k != gap.Unassigned {
			plan[n.jobs[free]] = n.machines[k]
		}
	}
	return plan
}

// relatedRanks is the number of a job's candidates that count as good: nearly all jobs of a good
// plan are on one of those.
const relatedRanks = 3

// relatedMachines starts from a machine that is far above its part of the bound, and keeps adding one that
// is linked to those chosen: by their jobs that would go there, or by its jobs that would rather come.
func relatedMachines(g *graph, places []pair, count int, random *rand.Rand) []int {
	m := g.model
	if count >= m.Machines {
		return random.Perm(m.Machines)
	}
	slack, jobsOn := make([]float64, m.Machines+1), make([][]int32, m.Machines+1)
	for j, p := range places {
		if len(jobsOn[p.Machine]) == 0 && p.Machine != g.out() {
			slack[p.Machine] += float64(g.idle[p.Machine] * float64(m.Capacity[p.Machine]))
		}
		if jobsOn[p.Machine] = append(jobsOn[p.Machine], int32(j)); p.Machine != g.out() {
			slack[p.Machine] += p.Reduced - float64(g.idle[p.Machine]*float64(p.Weight))
		}
	}
	var chosen []int
	links := make([]float64, m.Machines+1)
	for next := drawLargest(slack[:m.Machines], random); ; next = drawLargest(links[:m.Machines], random) {
		if chosen = append(chosen, next); len(chosen) == count {
			return chosen
		}
		links[next] = math.Inf(-1)
		for _, j := range jobsOn[next] {
			for rank, p := range g.pairs[j][:min(relatedRanks, len(g.pairs[j]))] {
				links[p.Machine] += 1 / float64(1+rank)
			}
		}
		for _, j := range g.jobsOf()[next] {
			if int(g.pairs[j][0].Machine) == next {
				links[places[j].Machine]++
			}
		}
	}
}

// drawLargest draws an index with a chance about proportional to its score. One that
// scores 0 keeps a small chance, and one at −∞ has none.
func drawLargest(scores []float64, random *rand.Rand) int {
	leastScore := min(0.1, 2/float64(len(scores))) // well under what one shared job adds
	total := 0.0
	for _, score := range scores {
		if !math.IsInf(score, -1) {
			total += max(score, leastScore)
		}
	}
	drawn, ticket := 0, total*random.Float64()
	for k := 0; k < len(scores) && ticket >= 0; k++ {
		if !math.IsInf(scores[k], -1) {
			drawn, ticket = k, ticket-max(scores[k], leastScore)
		}
	}
	return drawn
}

// mobileJobs returns, in order, at most count jobs that are on the neighborhood's machines or out.
// It favours those that lose little by moving within it.
func (n *neighborhood) mobileJobs(g *graph, places []pair, count int, random *rand.Rand) []int {
	within := func(p pair) bool { return p.Machine == g.out() || n.local[p.Machine] != gap.Unassigned }
	var jobs []int
	losses := make([]float64, len(places))
	for j, at := range places {
		if !within(at) {
			continue
		}
		k := slices.IndexFunc(g.pairs[j], func(p pair) bool { return p.Machine != at.Machine && within(p) })
		switch {
		case k >= 0:
		case len(g.pairs[j]) >= g.width: // then it loses no less than on its last candidate, and as much if machines tie
			k = len(g.pairs[j]) - 1
		case at.Machine == g.out():
			continue
		default:
			losses[j], jobs = math.MaxFloat64*random.Float64(), append(jobs, j)
			continue
		}
		losses[j], jobs = (max(0, g.pairs[j][k].Reduced-at.Reduced)+g.resolution)*random.ExpFloat64(), append(jobs, j)
	}
	if len(jobs) > count {
		slices.SortFunc(jobs, func(a, b int) int { return cmp.Compare(losses[a], losses[b]) })
		jobs = jobs[:count]
		slices.Sort(jobs)
	}
	return jobs
}
