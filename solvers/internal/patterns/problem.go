package patterns

import (
	"math"
	"slices"

	"github.com/gapsweep/gapsweep/shared/gap"
	"github.com/gapsweep/gapsweep/solvers/internal/bestfirst"
	"github.com/gapsweep/gapsweep/solvers/internal/model"
	"github.com/gapsweep/gapsweep/solvers/internal/presolve"
)

// problem is a model in counts.
type problem struct {
	model *model.Model
	kinds [][]int32
	types []machineType
	// cheapest is each kind's least cost, or 0 if that is less.
	cheapest  []int64
	firstJobs []int32 // by kind
	minimums  bool

	// Where all solutions cost the same in the model, opening costs are made up. They stand
	// for the room used, so that a dive saves room for its last machines.
	costs   bestfirst.Costs
	step    int64 // divides every cost
	largest int64 // the greatest size of a cost
}

// A machineType is the machines that nothing tells apart.
type machineType struct {
	*offer
	machines []int32
	// least and most are by resource: the load, and then each side.
	least, most []int64
	opening     int64
	mustOpen    bool
}

// An offer is a row of the model, by kind.
type offer struct {
	listed []int32
	cost   []int64
	weight [][]int64 // by resource
}

func newProblem(m *model.Model, kinds [][]int32) *problem {
	p := &problem{model: m, kinds: kinds, cheapest: slices.Repeat([]int64{math.MaxInt64}, len(kinds))}
	var offers []*offer
	for _, machines := range presolve.Types(m) {
		if last := len(p.types) - 1; last < 0 || m.Rows[machines[0]] != m.Rows[p.types[last].machines[0]] {
			offers = append(offers, p.newOffer(int(machines[0])))
		}
		p.addType(offers[len(offers)-1], machines)
	}
	p.shiftCosts(offers)
	p.costs.MadeUp = !m.Optional && p.largest == 0
	if p.costs.MadeUp {
		p.guide()
	}
	for _, jobs := range kinds {
		p.firstJobs = append(p.firstJobs, jobs[0])
	}
	return p
}

func (p *problem) maySkip(kind int) bool { return p.model.MaySkip(int(p.kinds[kind][0])) }

func (p *problem) newOffer(machine int) *offer {
	row := p.model.Rows[machine]
	o := &offer{cost: make([]int64, len(p.kinds)), weight: model.Matrix[int64](p.model.Resources(), len(p.kinds))}
	for k, jobs := range p.kinds {
		if item, listed := row.Find(int(jobs[0])); listed {
			o.listed, o.cost[k] = append(o.listed, int32(k)), row.Cost[item]
			p.cheapest[k] = min(p.cheapest[k], o.cost[k])
			for r := range o.weight {
				o.weight[r][k] = p.model.Resource(r, machine).Weight[item]
			}
		}
	}
	return o
}

func (p *problem) addType(o *offer, machines []int32) {
	i := int(machines[0])
	t := machineType{offer: o, machines: machines, opening: p.model.OpeningCost(i)}
	for r := range p.model.Resources() {
		resource := p.model.Resource(r, i)
		t.least, t.most = append(t.least, resource.Least), append(t.most, resource.Most)
	}
	t.mustOpen = slices.Max(t.least) > 0 && !p.model.Closable(i)
	p.types, p.minimums = append(p.types, t), p.minimums || slices.Max(t.least) > 0
}

// shiftCosts takes out what a job costs wherever it goes, and measures the costs that are left.
func (p *problem) shiftCosts(offers []*offer) {
	dearest := make([]int64, len(p.kinds))
	for _, o := range offers {
		for _, k := range o.listed {
			if !p.maySkip(int(k)) {
				o.cost[k] -= p.cheapest[k]
			}
			dearest[k] = max(dearest[k], o.cost[k])
			p.measure(o.cost[k])
		}
	}
	for k, jobs := range p.kinds {
		if !p.maySkip(k) && p.cheapest[k] < math.MaxInt64 {
			p.costs.Constant, p.cheapest[k] = p.costs.Constant+int64(len(jobs))*p.cheapest[k], 0
		}
		p.cheapest[k] = min(p.cheapest[k], 0)
		p.costs.Least, p.costs.Worst = p.costs.Least+int64(len(jobs))*p.cheapest[k], p.costs.Worst+int64(len(jobs))*dearest[k]
	}
	p.measureOpenings()
}

func (p *problem) measureOpenings() {
	for _, t := range p.types {
		p.measure(t.opening)
		p.costs.Worst += int64(len(t.machines)) * t.opening
	}
}

func (p *problem) measure(cost int64) {
	cost = max(cost, -cost)
	p.largest, p.step = max(p.largest, cost), model.GCD(p.step, cost)
}

func (p *problem) guide() {
	const grades = 1000
	largest := float64(slices.Max(p.model.Capacity)) + 1
	for t := range p.types {
		p.types[t].opening = 1 + int64(grades*float64(p.types[t].most[0])/largest)
	}
	p.measureOpenings()
}

// A pattern is what one machine holds, by increasing kind.
type pattern []entry

type entry struct{ kind, count int32 }

func (p pattern) count(kind int32) int32 {
	for _, e := range p {
		if e.kind == kind {
			return e.count
		}
	}
	return 0
}

// tidy sorts entries, and joins those of one kind.
func tidy(entries []entry) pattern {
	slices.SortFunc(entries, func(a, b entry) int { return int(a.kind - b.kind) })
	var p pattern
	for _, e := range entries {
		if last := len(p) - 1; last >= 0 && p[last].kind == e.kind {
			p[last].count += e.count
		} else {
			p = append(p, e)
		}
	}
	return p
}

func (t *machineType) costOf(p pattern) int64 { return t.opening + p.total(t.cost) }

func (p pattern) total(byKind []int64) (sum int64) {
	for _, e := range p {
		sum += int64(e.count) * byKind[e.kind]
	}
	return sum
}

// A use puts a pattern on one machine of a type.
type use struct {
	machineType int32
	pattern     pattern
}

// assignment hands out machines and jobs in order. Places for which no job is left stay empty.
func (p *problem) assignment(uses []use) gap.Assignment {
	assignment := gap.NewAssignment(p.model.Jobs)
	opened, placed := make([]int, len(p.types)), make([]int, len(p.kinds))
	for _, u := range uses {
		machine := p.types[u.machineType].machines[opened[u.machineType]]
		opened[u.machineType]++
		for _, e := range u.pattern {
			left := p.kinds[e.kind][placed[e.kind]:]
			for _, j := range left[:min(len(left), int(e.count))] {
				assignment[j] = int(machine)
				placed[e.kind]++
			}
		}
	}
	return assignment
}

// uses is the reverse of assignment.
func (p *problem) uses(assignment gap.Assignment) (uses []use) {
	held := make([][]entry, p.model.Machines)
	for k, jobs := range p.kinds {
		for _, j := range jobs {
			if i := assignment[j]; i != gap.Unassigned {
				held[i] = append(held[i], entry{int32(k), 1})
			}
		}
	}
	for t := range p.types {
		for _, i := range p.types[t].machines {
			if held[i] != nil {
				uses = append(uses, use{int32(t), tidy(held[i])})
			}
		}
	}
	return uses
}
