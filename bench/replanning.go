package main

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"
	"time"

	"github.com/gapsweep/gapsweep/internal/generate"
	"github.com/gapsweep/gapsweep/shared/gap"
	"github.com/gapsweep/gapsweep/solvers"
)

const replanningSeed = 21

// benchReplanning starts from plans that break the rules. It calls the library, for the trace.
func benchReplanning(ctx context.Context, s *suite) error {
	var rows []row
	defer func() { s.printTable(rows...) }()
	for _, size := range [][2]int{{150, 2000}, {400, 6000}} {
		in, result, err := drawAndSolve(ctx, generate.Spec{Type: "replan", Machines: size[0], Jobs: size[1], Seed: replanningSeed}, autoLimit)
		if err != nil {
			return err
		}
		work := fmt.Sprintf("%d VMs on %d hosts", size[1], size[0])
		final, early, greedy := objectiveAt(result, autoLimit*2), objectiveAt(result, time.Second), math.Inf(1)
		for _, steepness := range []float64{-4, -1, 1, 4} {
			greedy = min(greedy, evictGreedily(in, steepness))
		}
		gap := percentAbove(final, *cmp.Or(result.Bound, new(math.NaN())))
		rows = append(rows, row{
			work: fmt.Sprintf("%s, %s", work, autoLimit), figure: fmt.Sprintf("%g, %.1f%% above its bound", final, gap),
			target: "within 10% of the bound", met: gap <= 10,
		}, row{
			work: work + ", after 1 s", figure: fmt.Sprint(early), peer: fmt.Sprint("greedy eviction: ", greedy),
			target: "better than the greedy", met: early < greedy,
		})
	}
	_, result, err := drawAndSolve(ctx, generate.Spec{Type: "drain", Machines: 150, Jobs: 2000, Seed: replanningSeed}, autoLimit)
	if err != nil {
		return err
	}
	first, least := math.NaN(), *cmp.Or(result.Bound, new(math.NaN()))
	if k := slices.IndexFunc(result.Trace, func(p solvers.Progress) bool { return p.Objective != nil }); k >= 0 {
		first = float64(*result.Trace[k].Objective)
	}
	rows = append(rows, row{
		work: "draining one of 150 hosts", figure: fmt.Sprintf("the first plan moves %g VMs; at least %g must move", first, least),
		target: "at most twice the least", met: first <= 2*least,
	})
	return nil
}

func drawAndSolve(ctx context.Context, spec generate.Spec, limit time.Duration) (*gap.Instance, solvers.Result, error) {
	in, err := draw(spec)
	if err != nil {
		return nil, solvers.Result{}, err
	}
	result, err := solvers.Solve(ctx, in, solvers.Options{Problem: gap.Min, TimeLimit: limit, Seed: 1})
	return in, result, err
}

// objectiveAt returns the objective that a solve had after some time, or NaN.
func objectiveAt(result solvers.Result, elapsed time.Duration) float64 {
	objective := math.NaN()
	for _, step := range result.Trace {
		if step.Objective != nil && step.Elapsed <= elapsed {
			objective = float64(*step.Objective)
		}
	}
	return objective
}

// evictGreedily takes from each overfull host the jobs that remove the most excess for their
// cost. It then puts each, the largest first, where it fits best. It returns
// +Inf if one finds no room.
func evictGreedily(in *gap.Instance, steepness float64) float64 {
	h := newHosts(in)
	var evicted []int
	for host := range in.Machines() {
		for h.excess(host, -1) > 0 {
			best, bestGain := -1, 0.0
			for job, home := range h.plan {
				if gain := (h.excess(host, -1) - h.excess(host, job)) / float64(in.MoveCost(job)); home == host && gain > bestGain {
					best, bestGain = job, gain
				}
			}
			h.add(best, host, -1)
			h.plan[best], evicted = gap.Unassigned, append(evicted, best)
		}
	}
	slices.SortFunc(evicted, func(a, b int) int { return cmp.Compare(slices.Max(h.needs[b]), slices.Max(h.needs[a])) })
	for _, job := range evicted {
		if host := h.bestFor(job, steepness); host != gap.Unassigned {
			h.add(job, host, 1)
		}
	}
	if verdict := gap.Check(in, gap.Min, h.plan); verdict.Feasible() {
		return float64(verdict.Objective)
	}
	return math.Inf(1)
}

// hosts holds a plan on alike machines, with needs and loads as shares of the capacities.
type hosts struct {
	plan         gap.Assignment
	needs, loads [][]float64
	apart        [][]int
}

func newHosts(in *gap.Instance) *hosts {
	spec := in.CompactSpec()
	h := &hosts{plan: spec.Rules.Start, needs: make([][]float64, in.Jobs()), loads: make([][]float64, in.Machines()), apart: make([][]int, in.Jobs())}
	for _, resource := range append(spec.Rules.Resources, gap.Resource{Weights: spec.Weights, Capacities: spec.Capacities}) {
		for job, weight := range resource.Weights[0] {
			h.needs[job] = append(h.needs[job], float64(weight)/(float64(resource.Capacities[0])+0.5))
		}
		for host := range h.loads {
			h.loads[host] = append(h.loads[host], 0)
		}
	}
	for job, host := range h.plan {
		h.add(job, host, 1)
	}
	for _, list := range spec.Rules.Apart {
		for _, job := range list {
			h.apart[job] = list
		}
	}
	return h
}

func (h *hosts) add(job, host int, sign float64) {
	h.plan[job] = host
	for r, need := range h.needs[job] {
		h.loads[host][r] += sign * need
	}
}

// excess sums how far a host is over, without a job unless that is -1.
func (h *hosts) excess(host, without int) (excess float64) {
	for r, load := range h.loads[host] {
		if without >= 0 {
			load -= h.needs[without][r]
		}
		excess += max(0, load-1)
	}
	return excess
}

// bestFor returns the host with room where Σ exp(s × load) / s rises least, or gap.Unassigned.
// A steepness s above 0 prefers empty hosts, and one below prefers full ones.
func (h *hosts) bestFor(job int, steepness float64) int {
	best, bestRise := gap.Unassigned, math.Inf(1)
	for host, loads := range h.loads {
		rise := 0.0
		for r, load := range loads {
			after := load + h.needs[job][r]
			if rise += (math.Exp(steepness*after) - math.Exp(steepness*load)) / steepness; after > 1 {
				rise = math.Inf(1)
			}
		}
		if rise < bestRise && !slices.ContainsFunc(h.apart[job], func(other int) bool { return h.plan[other] == host }) {
			best, bestRise = host, rise
		}
	}
	return best
}
