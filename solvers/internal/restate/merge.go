package restate

import (
	"cmp"
	"slices"

	"github.com/gapsweep/gapsweep/shared/gap"
	"github.com/gapsweep/gapsweep/solvers/internal/model"
)

// A merger builds the model whose jobs are the groups, the pinned ones included.
type merger struct {
	in      *gap.Instance
	rules   gap.Rules
	problem gap.Problem
	groups  groups
	pins    gap.Assignment

	// tables holds the costs, the weights, and then what the sides and the limits sum.
	tables []table
	// By group: whether no machine can take it, what it costs if it stays out, and the cost from
	// which one of its pairs is no better than that.
	torn            []bool
	outside, futile []int64
	allowed         []int // of its jobs, on the machine in hand
	sampledBound    *int64
}

// A table has a number for each listed pair of each machine.
type table struct {
	rows [][]int64
	// adds returns what the kth pair of a machine adds, and atHome, if set, what a job adds beyond
	// that on its machine in the plan to start from.
	adds   func(machine, k int, pair gap.Pair) int64
	atHome func(job int) int64
	// most, if set, is what a pair must not pass, by machine.
	most []int64
	sums []int64 // by group, on the machine in hand
}

// newTable returns the rows, which are filled in later.
func (b *merger) newTable(t table) [][]int64 {
	t.rows, t.sums = make([][]int64, b.in.Machines()), make([]int64, b.groups.count())
	b.tables = append(b.tables, t)
	return t.rows
}

func (b *merger) model(loadLimit int64) *model.Model {
	machines := b.in.Machines()
	m := &model.Model{
		Machines: machines, Jobs: b.groups.count(), Rows: make([]*model.Row, machines), Capacity: make([]int64, machines),
		Rules: &model.Rules{IfUsed: slices.Repeat([]bool{b.rules.MinimumsIfUsed}, machines), Opening: b.byMachine(b.rules.OpeningCosts, 0)},
	}
	for i := range machines {
		m.Capacity[i] = min(b.in.Capacity(i), loadLimit)
	}
	sign := model.Sign(b.problem)
	if b.problem == gap.Makespan {
		sign = 0
	}
	costs := b.newTable(table{
		adds:   func(_, _ int, pair gap.Pair) int64 { return sign * pair.Value },
		atHome: func(job int) int64 { return -b.in.MoveCost(job) },
	})
	weights := b.newTable(table{adds: b.summand(gap.OfWeight), most: m.Capacity})
	b.addSides(m.Rules)
	b.addLimits(m.Rules)
	m.Rules.Apart, b.torn = b.groups.apart(b.rules.Apart)
	b.allowOutside(m)

	jobs := b.fillTables()
	for i := range machines {
		if m.Rows[i] = m.Rows[b.in.FirstAlike(i)]; m.Rows[i] == nil {
			m.Rows[i] = &model.Row{Job: jobs[i], Cost: costs[i], Weight: weights[i]}
		}
	}
	if b.rules.Start != nil {
		b.followPlan(m)
	}
	return m
}

func (b *merger) byMachine(entries []int64, absent int64) []int64 {
	if entries == nil {
		return slices.Repeat([]int64{absent}, b.in.Machines())
	}
	return entries
}

// summand returns what a pair adds to a sum of jobs, of weights or of a named resource.
func (b *merger) summand(of string) func(machine, k int, pair gap.Pair) int64 {
	switch of {
	case gap.OfJobs:
		return func(int, int, gap.Pair) int64 { return 1 }
	case gap.OfWeight:
		return func(_, _ int, pair gap.Pair) int64 { return pair.Weight }
	}
	return ofResource(b.rules.Resources[slices.IndexFunc(b.rules.Resources, func(r gap.Resource) bool { return r.Name == of })])
}

func ofResource(r gap.Resource) func(machine, k int, pair gap.Pair) int64 {
	return func(machine, k int, _ gap.Pair) int64 { return r.Weights[machine][k] }
}

func (b *merger) addSide(r *model.Rules, least, most []int64, t table) {
	side := model.Side{Least: b.byMachine(least, 0), Most: b.byMachine(most, gap.Unlimited)}
	if t.atHome == nil {
		t.most = side.Most
	}
	side.Weight = b.newTable(t)
	r.Sides = append(r.Sides, side)
}

func (b *merger) addSides(r *model.Rules) {
	for _, resource := range b.rules.Resources {
		b.addSide(r, nil, resource.Capacities, table{adds: ofResource(resource)})
	}
	if b.rules.MinJobs != nil || b.rules.MaxJobs != nil {
		b.addSide(r, b.rules.MinJobs, b.rules.MaxJobs, table{adds: b.summand(gap.OfJobs)})
	}
	if b.rules.MinLoad != nil {
		b.addSide(r, b.rules.MinLoad, nil, table{adds: b.summand(gap.OfWeight)})
	}
}

// allowOutside says which groups may stay out, and pays for that up front.
func (b *merger) allowOutside(m *model.Model) {
	required := make([]bool, m.Jobs)
	b.outside, b.futile = make([]int64, m.Jobs), make([]int64, m.Jobs)
	for job, g := range b.groups.of {
		cost, allowed := b.in.UnassignedCost(b.problem, job)
		b.outside[g], required[g], m.Constant = b.outside[g]+cost, required[g] || !allowed, m.Constant+cost
		if b.planned(job) {
			b.futile[g] += b.in.MoveCost(job)
		}
	}
	hasMinimums := slices.ContainsFunc(m.Rules.Sides, func(s model.Side) bool { return slices.Max(s.Least) > 0 }) ||
		slices.ContainsFunc(m.Rules.Limits, func(l model.Limit) bool { return slices.Max(l.Least) > 0 })
	for g := range required {
		if required[g] || hasMinimums || b.pins[g] != gap.Unassigned {
			b.futile[g] = gap.Forbidden
		}
	}
	if m.Optional = slices.Contains(required, false); m.Optional && slices.Contains(required, true) {
		m.Required = required
	}
}

func (b *merger) planned(job int) bool {
	return b.rules.Start != nil && b.rules.Start[job] != gap.Unassigned
}

// fillTables returns each machine's groups. Alike machines share those, and their rows of each table.
func (b *merger) fillTables() (jobs [][]int32) {
	jobs, b.allowed = make([][]int32, b.in.Machines()), make([]int, b.groups.count())
	alike := make([][]int, len(jobs))
	for i := range jobs {
		alike[b.in.FirstAlike(i)] = append(alike[b.in.FirstAlike(i)], i)
	}
	for first, machines := range alike {
		if machines == nil {
			continue
		}
		listed := b.list(machines, b.sum(first))
		for _, i := range machines {
			jobs[i] = listed
			for _, t := range b.tables {
				t.rows[i] = t.rows[first]
			}
		}
	}
	return jobs
}

// sum adds up a machine's pairs by group, and returns the groups that it met.
func (b *merger) sum(machine int) []int32 {
	met, k := make([]int32, 0, b.in.PairCount(machine)), 0
	for pair := range b.in.Pairs(machine) {
		g := b.groups.of[pair.Job]
		if b.allowed[g] == 0 {
			met = append(met, g)
		}
		b.allowed[g]++
		for t := range b.tables {
			b.tables[t].sums[g] += b.tables[t].adds(machine, k, pair)
		}
		k++
	}
	return met
}

// list returns the groups that one of the alike machines can take whole, moves their sums to the first
// machine's rows, and clears the sums. A group that is met in full was first met at its first job, so
// those come in order.
func (b *merger) list(machines []int, met []int32) []int32 {
	costs := b.tables[0].sums
	listed := slices.DeleteFunc(slices.Clone(met), func(g int32) bool {
		costs[g] -= b.outside[g]
		return b.allowed[g] < b.groups.size[g] || b.torn[g] || costs[g] >= b.futile[g]
	})
	for _, t := range b.tables {
		if t.most != nil {
			most := t.most[slices.MaxFunc(machines, func(i, k int) int { return cmp.Compare(t.most[i], t.most[k]) })]
			listed = slices.DeleteFunc(listed, func(g int32) bool { return t.sums[g] > most })
		}
	}
	for _, t := range b.tables {
		t.rows[machines[0]] = make([]int64, len(listed))
		for item, g := range listed {
			t.rows[machines[0]][item] = t.sums[g]
		}
		for _, g := range met {
			t.sums[g], b.allowed[g] = 0, 0
		}
	}
	return listed
}
