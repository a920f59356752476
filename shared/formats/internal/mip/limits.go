package mip

import (
	"slices"

	"github.com/gapsweep/gapsweep/shared/gap"
)

// A limitPart is a limit, or its share on one machine if it binds each.
type limitPart struct {
	gap.Limit
	name string
	// columns holds the pairs that it covers, by machine.
	columns [][]int32
	// These are the first of its columns used_k_i, and its columns under_k and over_k.
	used, under, over int32
}

func (m *model) addLimitVariables() {
	for k, l := range m.rules.Limits {
		jobs, machines := orAll(l.Jobs, m.in.Jobs()), orAll(l.Machines, m.in.Machines())
		covered := make([][]int32, len(machines))
		for _, job := range jobs {
			for _, column := range m.columnsOf(job) {
				if at, listed := slices.BinarySearch(machines, int(m.pairs[column].machine)); listed {
					covered[at] = append(covered[at], column)
				}
			}
		}
		if !l.EachMachine {
			m.addLimitPart(limitPart{Limit: l, name: label("", k), columns: covered})
			continue
		}
		for at, machine := range machines {
			m.addLimitPart(limitPart{Limit: l, name: label("", k, machine), columns: covered[at : at+1]})
		}
	}
}

func orAll(list []int, count int) []int {
	if list == nil {
		for k := range count {
			list = append(list, k)
		}
	}
	return list
}

func (m *model) addLimitPart(p limitPart) {
	p.columns = slices.DeleteFunc(slices.Clone(p.columns), func(columns []int32) bool { return columns == nil })
	p.used = int32(m.columns())
	for _, columns := range p.columns {
		if p.Of == gap.OfMachines {
			m.add(variable{name: label("used"+p.name, int(m.pairs[columns[0]].machine))})
		}
	}
	if p.Penalty != nil && p.Min != nil {
		p.under = m.add(variable{name: "under" + p.name, cost: m.costFor(gap.GoalObjective, *p.Penalty), domain: wholeNumber})
	}
	if p.Penalty != nil && p.Max != nil {
		p.over = m.add(variable{name: "over" + p.name, cost: m.costFor(gap.GoalObjective, *p.Penalty), domain: wholeNumber})
	}
	m.limits = append(m.limits, p)
}

// limitRows gives the rows below, where s is what the limit sums. Only a soft limit has under
// and over, and only one on machines has used.
//
//	min_k        s + under_k ≥ min
//	max_k        s − over_k ≤ max
//	uses_k_i_j   x_ij ≤ used_k_i
//	idle_k_i     used_k_i ≤ Σ_j x_ij
func (r *rowMaker) limitRows(p limitPart) {
	decimals := uint8(r.in.LimitDecimals(p.Of))
	if p.Min != nil {
		if r.addLimitSum(p, decimals); p.Penalty != nil {
			r.add(term{p.under, decimals, 1})
		}
		r.end("min"+p.name, atLeast, *p.Min, decimals)
	}
	if p.Max != nil {
		if r.addLimitSum(p, decimals); p.Penalty != nil {
			r.add(term{p.over, decimals, -1})
		}
		r.end("max"+p.name, atMost, *p.Max, decimals)
	}
	for k := 0; p.Of == gap.OfMachines && k < len(p.columns); k++ {
		used, machine := p.used+int32(k), int(r.pairs[p.columns[k][0]].machine)
		for _, column := range p.columns[k] {
			r.add(unit(column, 1))
			r.add(unit(used, -1))
			r.end(label("uses"+p.name, machine, int(r.pairs[column].job)), atMost, 0, 0)
		}
		r.addOnes(p.columns[k])
		r.add(unit(used, -1))
		r.end(label("idle"+p.name, machine), atLeast, 0, 0)
	}
}

func (r *rowMaker) addLimitSum(p limitPart, decimals uint8) {
	switch {
	case p.Of == gap.OfMachines:
		for k := range p.columns {
			r.add(unit(p.used+int32(k), 1))
		}
	case p.Of == gap.OfMoves && p.Machines == nil && !p.EachMachine:
		for _, job := range orAll(p.Jobs, r.in.Jobs()) {
			if r.rules.Start[job] != gap.Unassigned {
				r.add(unit(r.moved[job], 1))
			}
		}
	default:
		for _, column := range slices.Concat(p.columns...) {
			if size := r.sizeOf(p.Of, column); size != 0 {
				r.add(term{column, decimals, size})
			}
		}
	}
}

func (m *model) sizeOf(of string, column int32) int64 {
	machine, job := int(m.pairs[column].machine), int(m.pairs[column].job)
	switch of {
	case gap.OfJobs:
		return 1
	case gap.OfWeight:
		return m.in.Weight(machine, job)
	case gap.OfMoves:
		if home := m.rules.Start[job]; home != gap.Unassigned && home != machine {
			return 1
		}
		return 0
	}
	resource := slices.IndexFunc(m.rules.Resources, func(r gap.Resource) bool { return r.Name == of })
	return m.rules.Resources[resource].Weights[machine][column-m.first[machine]]
}

// worstRows holds w = above − below to the cost of each assigned job, where costs are values
// as if minimized and the least of them and 0 is L. The last row makes w 0 if no job is assigned.
//
//	worst_j   w ≥ L + Σ_i (c_ij − L) x_ij
//	worst     w ≥ L Σ_ij x_ij
func (r *rowMaker) worstRows() {
	decimals, least := uint8(r.in.ValueDecimals()), int64(0)
	cost := func(column int32) int64 {
		return r.sign() * r.in.Value(int(r.pairs[column].machine), int(r.pairs[column].job))
	}
	addWorst := func() {
		r.add(term{r.worst, decimals, 1})
		r.add(term{r.worst + 1, decimals, -1})
	}
	for column := range int32(len(r.pairs)) {
		least = min(least, cost(column))
	}
	for job := range r.in.Jobs() {
		addWorst()
		for _, column := range r.columnsOf(job) {
			r.add(term{column, decimals, least - cost(column)})
		}
		r.end(label("worst", job), atLeast, least, decimals)
	}
	addWorst()
	for column := range int32(len(r.pairs)) {
		r.add(term{column, decimals, -least})
	}
	r.end("worst", atLeast, 0, 0)
}
