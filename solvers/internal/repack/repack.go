// Package repack improves a solution one machine at a time, where jobs may stay out and a machine
// has several rows. It is a core heuristic for multidimensional knapsacks, on cores that are
// drawn at random.
//
// At the prices of the machine's rows, a job's surplus is its value less the price of its weights.
// A good packing seldom goes against a large surplus. So the core is the machine's jobs and those
// left out whose surplus speaks least for where they are, and a knapsack search packs those anew.
package repack

import (
	"cmp"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/gapsweep/gapsweep/shared/gap"
	"github.com/gapsweep/gapsweep/solvers/internal/knapsack"
	"github.com/gapsweep/gapsweep/solvers/internal/model"
	"github.com/gapsweep/gapsweep/solvers/internal/schedule"
	"github.com/gapsweep/gapsweep/solvers/internal/work"
)

// Method has the more claim the fewer the machines, since it moves no job between two.
var Method = schedule.Method{Name: "repack", Summary: "packs a core of one machine's knapsack anew", After: "prices", Start: start}

const (
	claim = 8
	// The core grows after a search that ends within so many nodes, and shrinks after one that does not.
	nodes, firstCore, coreStep = 6000, 20, 0.25
	// After so many cores with nothing better, the plan counts as a local optimum.
	patience = 25
)

func start(s *schedule.State) *schedule.Run {
	m := s.Model
	if !m.Optional || m.Resources() == 1 || m.HasLimits() || s.Nested() {
		return nil
	}
	r := &repacker{State: s, random: s.NewRandom(), size: firstCore, solver: knapsack.Solver{NodeLimit: nodes}}
	return &schedule.Run{
		Advance: r.advance, Share: schedule.Fixed(claim / float64(m.Machines)),
		Fork: func() *schedule.Run { return start(s) },
	}
}

type repacker struct {
	*schedule.State
	random *rand.Rand
	solver knapsack.Solver
	size   float64
	work   work.Units

	// plan walks on from the best solution, whose cost was then followed.
	plan     gap.Assignment
	followed int64
	failures int
}

func (r *repacker) advance(budget work.Units) (spent work.Units, more bool) {
	if r.Recorder.Cost() == model.NoSolution {
		return 0, true
	}
	for start := r.work + r.solver.Work(); spent < budget && r.Ctx.Err() == nil; spent = r.work + r.solver.Work() - start {
		if r.plan == nil || r.Recorder.Cost() < r.followed {
			r.plan, r.followed = r.Recorder.Best()
		}
		r.repack(r.random.IntN(r.Model.Machines))
	}
	return spent, true
}

// A candidate is an item of the machine's row. One of low rank goes into the core.
type candidate struct {
	item int
	rank float64
}

// candidates returns the items that may come or go, in the order in which they join the core.
func (r *repacker) candidates(machine int) (list []candidate) {
	m, row, prices := r.Model, r.Model.Rows[machine], r.Prices()
	for k, j := range row.Job {
		loss := float64(row.Cost[k]) + float64(prices[machine]*float64(row.Weight[k])) + m.SideCharge(prices, machine, k)
		if r.plan[j] == gap.Unassigned {
			list = append(list, candidate{k, loss})
		} else if r.plan[j] == machine && m.MaySkip(int(j)) {
			list = append(list, candidate{k, -loss})
		}
	}
	byRank := func(a, b candidate) int { return cmp.Or(cmp.Compare(a.rank, b.rank), a.item-b.item) }
	slices.SortFunc(list, byRank)
	for place := range list {
		list[place].rank = (float64(place) + r.size/2) * math.Sqrt(r.random.ExpFloat64())
	}
	slices.SortFunc(list, byRank)
	r.work += 100*work.Items(len(list)) + work.Items(len(row.Job)*m.Resources())
	return list
}

func (r *repacker) repack(machine int) {
	m, row, core := r.Model, r.Model.Rows[machine], r.candidates(machine)
	core = core[:min(len(core), int(r.size))]
	plan := slices.Clone(r.plan)
	var value int64
	for _, c := range core {
		if j := row.Job[c.item]; plan[j] == machine {
			plan[j], value = gap.Unassigned, value-row.Cost[c.item]
		}
	}
	if r.failures++; r.failures > patience && len(core) > 0 {
		// One of the plan's jobs must go, and any packing without it will do.
		if k := slices.IndexFunc(core, func(c candidate) bool { return r.plan[row.Job[c.item]] == machine }); k >= 0 {
			core, value, r.failures = slices.Delete(core, k, k+1), 0, 0
		}
	}
	problem := r.knapsackOf(machine, core, plan)
	answer := r.solver.Beat(problem, value)
	if answer.CutShort {
		r.size = max(firstCore/2, r.size-coreStep)
	} else {
		r.size = min(float64(len(row.Job)+1), r.size+coreStep)
	}
	if r.work += 10 * work.Items(m.Jobs); answer.Items == nil {
		return
	}
	for _, k := range answer.Items {
		plan[problem.Jobs[k]] = machine
	}
	if cost, feasible := m.Evaluate(plan); feasible {
		r.plan, r.failures = plan, 0
		r.Recorder.Offer(plan, cost)
	}
	r.work += 4 * work.Items(m.Jobs*m.Resources())
}

// knapsackOf returns the knapsack over the core that the machine's jobs in the plan leave.
func (r *repacker) knapsackOf(machine int, core []candidate, plan gap.Assignment) *knapsack.Problem {
	m, row := r.Model, r.Model.Rows[machine]
	p, sides := &knapsack.Problem{Conflicts: m.Conflicts()}, make([]knapsack.Side, m.Resources())
	var held model.IndependentSet
	held.Reset(p.Conflicts)
	for s := range sides {
		sides[s].Least, sides[s].Most = m.Resource(s, machine).Least, m.Resource(s, machine).Most
	}
	for k, j := range row.Job {
		if plan[j] != machine {
			continue
		}
		held.Push(j)
		for s := range sides {
			weight := m.Resource(s, machine).Weight[k]
			sides[s].Least, sides[s].Most = sides[s].Least-weight, sides[s].Most-weight
		}
	}
	for _, c := range core {
		if j := row.Job[c.item]; held.Admits(j) {
			p.Key, p.Jobs, p.Values = append(p.Key, int32(len(p.Jobs))), append(p.Jobs, j), append(p.Values, -row.Cost[c.item])
			for s := range sides {
				sides[s].Weight = append(sides[s].Weight, m.Resource(s, machine).Weight[c.item])
			}
		}
	}
	p.Weights, p.Capacity, p.Sides = sides[0].Weight, sides[0].Most, sides[1:]
	return p
}
