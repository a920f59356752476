package presolve

import (
	"context"
	"slices"

	"github.com/gapsweep/gapsweep/shared/gap"
	"github.com/gapsweep/gapsweep/solvers/internal/knapsack"
	"github.com/gapsweep/gapsweep/solvers/internal/model"
	"github.com/gapsweep/gapsweep/solvers/internal/work"
)

// maxProbedPairs keeps the probing of each machine by itself to a tenth of a second.
const maxProbedPairs = 1 << 20

// dropUnusable drops the pairs that break a hard row by themselves, and all those of a machine
// that no set of jobs can take to its minimums. It reports false if such a machine may not stay empty.
// It reads the rules by job from the original, since those of the copy are still to change.
func (p *presolver) dropUnusable(ctx context.Context, original *model.Model) (possible bool) {
	if p.Pairs() > maxProbedPairs {
		return true
	}
	solver := knapsack.Solver{Done: ctx.Done()}
	jobs := make([]int32, p.Jobs)
	for j := range jobs {
		jobs[j] = int32(j)
	}
	defer func() { p.work += solver.Work() }()
	for _, group := range p.Alike() {
		// Alike machines go on sharing a row, so a pair stays while any of them can use it.
		used := make([]bool, len(p.Rows[group[0]].Job))
		var open, closed []int32
		for _, i := range group {
			switch {
			case ctx.Err() != nil || p.reachesMinimums(&solver, original, jobs, int(i)):
				open = append(open, i)
				p.markUsable(original, int(i), used)
			case original.Closable(int(i)):
				closed = append(closed, i)
			default:
				return false
			}
		}
		p.keepItems(closed, make([]bool, len(used)))
		p.keepItems(open, used)
	}
	for j, i := range p.Start {
		if i != gap.Unassigned && !p.Usable(i, j) {
			p.Start[j] = gap.Unassigned
		}
	}
	return true
}

func (p *presolver) reachesMinimums(solver *knapsack.Solver, original *model.Model, jobs []int32, machine int) bool {
	row := p.Rows[machine]
	problem := knapsack.Problem{Weights: row.Weight, Capacity: p.Capacity[machine], Key: row.Job, Jobs: jobs, Conflicts: original.Conflicts()}
	for _, side := range p.Rules.Sides {
		problem.Sides = append(problem.Sides, knapsack.Side{Weight: side.Weight[machine], Least: side.Least[machine], Most: side.Most[machine]})
	}
	if !slices.ContainsFunc(problem.Sides, func(side knapsack.Side) bool { return side.Least > 0 }) {
		return true
	}
	problem.Values = make([]int64, len(row.Job))
	return !solver.SolveRuled(&problem, new(knapsack.Hint)).Infeasible
}

func (p *presolver) markUsable(original *model.Model, machine int, used []bool) {
	for item, j := range p.Rows[machine].Job {
		fits := !used[item]
		for r := 0; fits && r < p.Resources(); r++ {
			resource := p.Resource(r, machine)
			fits = resource.Weight[item] <= resource.Most
		}
		for _, member := range original.LimitsOf(int(j)) {
			l := &original.Rules.Limits[member.Limit]
			if row := l.Group[machine]; fits && row != model.NoRow && l.Penalty == 0 {
				fits = l.Adds(int(member.Place), machine, item) <= l.Most[row]
			}
		}
		used[item] = used[item] || fits
	}
	p.work += work.Items(len(used) * p.Resources())
}

// keepItems leaves machines that share a row only the marked items, in every table that goes by item.
func (p *presolver) keepItems(machines []int32, marks []bool) {
	if len(machines) == 0 || !slices.Contains(marks, false) {
		return
	}
	first := machines[0]
	old := p.Rows[first]
	row := &model.Row{Job: marked(old.Job, marks), Cost: marked(old.Cost, marks), Weight: marked(old.Weight, marks)}
	for _, i := range machines {
		p.Rows[i] = row
	}
	for _, side := range p.Rules.Sides {
		weights := marked(side.Weight[first], marks)
		for _, i := range machines {
			side.Weight[i] = weights
		}
	}
	for _, table := range p.limitWeights {
		for _, i := range machines {
			table[i] = marked(table[i], marks)
		}
	}
	p.changed = true
}

func marked[T int32 | int64](entries []T, marks []bool) (kept []T) {
	for k, entry := range entries {
		if marks[k] {
			kept = append(kept, entry)
		}
	}
	return kept
}
