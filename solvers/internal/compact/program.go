// Package compact states a model with all its rows as an integer program, bounds it by its linear
// relaxation, and solves it by branch and bound on that. With x_ik the number of jobs of kind k
// on machine i, and y_i whether the machine is open, the program is
//
//	minimize    Σ cost_ik x_ik + Σ opening_i y_i + Σ penalty_r excess_r
//	subject to  Σ_i x_ik + out_k = count_k                      for each kind,
//	            Least y_i ≤ Σ_k weight_ik x_ik ≤ Most y_i       for each resource of each machine,
//	            Σ_{k in L} x_ik ≤ y_i                           for each list L of jobs apart,
//	            Least_r ≤ Σ adds_ik x_ik ± excess_r ≤ Most_r    for each row of each limit.
//
// y_i is 1 unless the machine is closable. Only a job that may stay out has an out_k, and only a
// soft limit an excess. CLP suggests the prices of the rows, and bounds come from those (bound.go).
package compact

import (
	"context"
	"math"
	"slices"

	"github.com/gapsweep/gapsweep/shared/gap"
	"github.com/gapsweep/gapsweep/solvers/internal/model"
)

// A program's variables are whole numbers from 0 to their upper limits. No cost is negative.
type program struct {
	model *model.Model
	kinds [][]int32
	// A solution costs constant more in the model, and at most worst here.
	constant, worst int64
	columns         []column
	rows            []row
	pairs           [][]pair // by machine, in the order of kinds
	open            []int32  // each machine's y, or none
	out             []int32  // by kind, or none
	// strengthened adds what only whole solutions obey, and sums to branch on.
	strengthened bool
}

type column struct {
	cost, upper int64
	rank        rank
}

// The tree branches on the lowest rank that has a fraction. A branch on one pair only moves a job
// to the next machine, where one on a sum decides something.
type rank int8

const (
	opening rank = iota
	count
	classCount
	single
	implied // whole once the others are
)

// A pair is a kind on a machine. Its item is that of the kind's first job.
type pair struct{ column, kind, item int32 }

const none = -1

// A row asks for least ≤ Σ coefficient × column ≤ most.
type row struct {
	terms       []term
	least, most int64
	// price is the row's place in the model's prices, or none.
	price int
	// lazy rows are many and seldom bind, so the LP gets each only once it has broken it.
	lazy bool
}

type term struct {
	column      int32
	coefficient int64
}

const noLeast, noMost = math.MinInt64, math.MaxInt64

// newProgram stops short if the context ends.
func newProgram(ctx context.Context, m *model.Model, kinds [][]int32, strengthened bool) *program {
	p := &program{model: m, kinds: kinds, strengthened: strengthened, pairs: make([][]pair, m.Machines), worst: m.WorstPenalties()}
	p.addPairs(ctx)
	for i := 0; i < m.Machines && ctx.Err() == nil; i++ {
		p.addMachine(i)
	}
	for k := 0; m.HasLimits() && k < len(m.Rules.Limits) && ctx.Err() == nil; k++ {
		p.addLimit(k)
	}
	if strengthened && ctx.Err() == nil {
		p.addSums()
	}
	return p
}

func (p *program) addColumn(cost, upper int64, rank rank) int32 {
	p.columns = append(p.columns, column{cost, upper, rank})
	return int32(len(p.columns) - 1)
}

// addPairs adds the columns x and out, and the kinds' rows. It takes each kind's least cost off all its columns.
func (p *program) addPairs(ctx context.Context) {
	m, choices := p.model, make([][]term, len(p.kinds))
	kindOf := slices.Repeat([]int32{none}, m.Jobs)
	for k, jobs := range p.kinds {
		kindOf[jobs[0]] = int32(k)
	}
	for i, listed := range m.Rows {
		if ctx.Err() != nil {
			return
		}
		for item, j := range listed.Job {
			if k := kindOf[j]; k != none && p.room(i, item, k) > 0 {
				c := p.addColumn(listed.Cost[item], p.room(i, item, k), single)
				p.pairs[i], choices[k] = append(p.pairs[i], pair{c, k, int32(item)}), append(choices[k], term{c, 1})
			}
		}
	}
	for k, terms := range choices {
		jobs := int64(len(p.kinds[k]))
		if p.out = append(p.out, none); m.MaySkip(int(p.kinds[k][0])) {
			p.out[k] = p.addColumn(0, jobs, single)
			terms = append(terms, term{p.out[k], 1})
		}
		p.rows = append(p.rows, row{terms: terms, least: jobs, most: jobs, price: none})
		if len(terms) == 0 {
			continue
		}
		cheapest, dearest := int64(math.MaxInt64), int64(math.MinInt64)
		for _, t := range terms {
			cheapest, dearest = min(cheapest, p.columns[t.column].cost), max(dearest, p.columns[t.column].cost)
		}
		for _, t := range terms {
			p.columns[t.column].cost -= cheapest
		}
		p.constant, p.worst = p.constant+jobs*cheapest, p.worst+jobs*(dearest-cheapest)
	}
}

// room returns how many jobs of a kind a machine can hold.
func (p *program) room(machine, item int, kind int32) int64 {
	jobs := int64(len(p.kinds[kind]))
	if len(p.model.ApartOf(int(p.kinds[kind][0]))) > 0 {
		jobs = 1
	}
	for r := 0; r == 0 || p.strengthened && r < p.model.Resources(); r++ {
		if resource := p.model.Resource(r, machine); resource.Weight[item] > 0 {
			jobs = min(jobs, resource.Most/resource.Weight[item])
		}
	}
	return jobs
}

// addMachine adds a machine's column y, and its rows.
func (p *program) addMachine(machine int) {
	m, y := p.model, int32(none)
	if cost := m.OpeningCost(machine); m.Closable(machine) {
		y, p.worst = p.addColumn(cost, 1, opening), p.worst+cost
	} else {
		p.constant += cost
	}
	p.open = append(p.open, y)
	for r := range m.Resources() {
		resource := m.Resource(r, machine)
		var terms []term
		var total int64
		for _, x := range p.pairs[machine] {
			if weight := resource.Weight[x.item]; weight > 0 {
				terms, total = append(terms, term{x.column, weight}), total+weight*p.columns[x.column].upper
			}
		}
		if p.strengthened {
			resource.Most = min(resource.Most, total)
		}
		price := r*m.Machines + machine
		if resource.Most < total || y != none {
			p.addIfOpen(y, row{terms: terms, least: noLeast, most: resource.Most, price: price})
		}
		if resource.Least > 0 {
			p.addIfOpen(y, row{terms: terms, least: resource.Least, most: noMost, price: price})
		}
	}
	p.addLists(machine)
	if p.strengthened && y != none {
		p.requireOpen(p.pairs[machine], y)
	}
}

// addIfOpen adds a row of one side, with its limit times y.
func (p *program) addIfOpen(y int32, r row) {
	limit := &r.most
	if r.most == noMost {
		limit = &r.least
	}
	if y != none && *limit != 0 {
		r.terms, *limit = append(slices.Clip(r.terms), term{y, -*limit}), 0
	}
	p.rows = append(p.rows, r)
}

// requireOpen lets each pair have jobs only as far as y is 1.
func (p *program) requireOpen(pairs []pair, y int32) {
	for _, x := range pairs {
		p.addIfOpen(y, row{terms: []term{{x.column, 1}}, least: noLeast, most: p.columns[x.column].upper, price: none, lazy: true})
	}
}

func (p *program) addLists(machine int) {
	var lists []int32
	terms := map[int32][]term{}
	for _, x := range p.pairs[machine] {
		for _, list := range p.model.ApartOf(int(p.kinds[x.kind][0])) {
			if terms[list] = append(terms[list], term{x.column, 1}); len(terms[list]) == 2 {
				lists = append(lists, list)
			}
		}
	}
	for _, list := range lists {
		p.addIfOpen(p.open[machine], row{terms: terms[list], least: noLeast, most: 1, price: none, lazy: true})
	}
}

// assignment hands out each kind's jobs in order.
func (p *program) assignment(value func(column int32) int64) gap.Assignment {
	assignment, placed := gap.NewAssignment(p.model.Jobs), make([]int64, len(p.kinds))
	for i, pairs := range p.pairs {
		for _, x := range pairs {
			left := p.kinds[x.kind][placed[x.kind]:]
			for _, j := range left[:min(int64(len(left)), max(0, value(x.column)))] {
				assignment[j] = i
				placed[x.kind]++
			}
		}
	}
	return assignment
}
