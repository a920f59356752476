package mip

import (
	"maps"
	"slices"

	"github.com/gapsweep/gapsweep/shared/gap"
)

// A relation is written as in the LP format.
type relation string

const (
	atMost  relation = "<="
	atLeast relation = ">="
	equal   relation = "="
)

// A row is a constraint. Its terms are valid only until the next row.
type row struct {
	name     string
	terms    []term
	relation relation
	// limit is the right-hand side, in units of 10^−decimals.
	limit    int64
	decimals uint8
}

// A rowMaker builds one row at a time, in the same memory.
type rowMaker struct {
	*model
	visit func(row)
	terms []term
}

// eachRow visits the constraints, always in the same order.
func (m *model) eachRow(visit func(row)) {
	r := &rowMaker{model: m, visit: visit}
	for machine := range m.in.Machines() {
		r.machineRows(machine)
	}
	r.jobRows()
	r.openingRows()
	r.pinAndMoveRows()
	for k, group := range m.rules.Together {
		r.togetherRows(k, group)
	}
	for k, group := range m.rules.Apart {
		r.apartRows(k, group)
	}
	for _, part := range m.limits {
		r.limitRows(part)
	}
	if m.goal == gap.GoalWorst {
		r.worstRows()
	}
}

func (r *rowMaker) add(t term) { r.terms = append(r.terms, t) }

func (r *rowMaker) addOnes(columns []int32) {
	for _, column := range columns {
		r.add(unit(column, 1))
	}
}

// end makes a row of the terms added since the last one.
func (r *rowMaker) end(name string, relation relation, limit int64, decimals uint8) {
	r.visit(row{name, r.terms, relation, limit, decimals})
	r.terms = r.terms[:0]
}

// machineRows gives the rows below. A most is multiplied by y_i wherever that exists, which
// tightens the LP, and a least only under minimums_if_used.
//
//	cap_i      Σ_j w_ij x_ij ≤ capacity_i
//	res_r_i    the same in resource r
//	most_i     Σ_j x_ij ≤ max_jobs_i
//	fewest_i   Σ_j x_ij ≥ min_jobs_i
//	least_i    Σ_j w_ij x_ij ≥ min_load_i
//	load_i     Σ_j w_ij x_ij ≤ makespan
func (r *rowMaker) machineRows(i int) {
	weights := measure{machine: i, decimals: uint8(r.in.WeightDecimals()), sizes: make([]int64, 0, r.in.PairCount(i))}
	for p := range r.in.Pairs(i) {
		weights.sizes = append(weights.sizes, p.Weight)
	}
	count := measure{machine: i, sizes: slices.Repeat([]int64{1}, len(weights.sizes))}
	r.most(label("cap", i), weights, r.in.Capacity(i))
	for k, resource := range r.rules.Resources {
		r.most(label("res", k, i), measure{i, resource.Weights[i], uint8(resource.Decimals)}, resource.Capacities[i])
	}
	if r.rules.MaxJobs != nil {
		r.most(label("most", i), count, r.rules.MaxJobs[i])
	}
	if r.rules.MinJobs != nil {
		r.least(label("fewest", i), count, r.rules.MinJobs[i])
	}
	if r.rules.MinLoad != nil {
		r.least(label("least", i), weights, r.rules.MinLoad[i])
	}
	if r.minimizesLoad() {
		r.addSum(weights)
		r.add(unit(r.makespan, -1))
		r.end(label("load", i), atMost, 0, 0)
	}
}

// A measure gives a size to each pair of a machine.
type measure struct {
	machine  int
	sizes    []int64
	decimals uint8
}

func (r *rowMaker) addSum(of measure) (total int64) {
	for k, size := range of.sizes {
		r.add(term{r.first[of.machine] + int32(k), of.decimals, size})
		total += size
	}
	return total
}

func (r *rowMaker) most(name string, of measure, limit int64) {
	if limit == gap.Unlimited {
		return
	}
	total := r.addSum(of)
	if r.open != nil {
		// A coefficient far above the others would only cost the solver its precision.
		r.add(term{r.open[of.machine], of.decimals, -min(limit, total)})
		limit = 0
	}
	r.end(name, atMost, limit, of.decimals)
}

func (r *rowMaker) least(name string, of measure, limit int64) {
	if limit == 0 {
		return
	}
	r.addSum(of)
	if r.rules.MinimumsIfUsed {
		r.add(term{r.open[of.machine], of.decimals, -limit})
		limit = 0
	}
	r.end(name, atLeast, limit, of.decimals)
}

// jobRows gives job_j: Σ_i x_ij = 1, or ≤ 1 if the job may stay out. Where that costs, out_j makes up the 1.
func (r *rowMaker) jobRows() {
	for job := range r.in.Jobs() {
		r.addOnes(r.columnsOf(job))
		relation := equal
		if cost, mayStayOut := r.in.UnassignedCost(r.problem, job); cost != 0 {
			r.add(unit(r.out[job], 1))
		} else if mayStayOut {
			relation = atMost
		}
		r.end(label("job", job), relation, 1, 0)
	}
}

// openingRows gives open_i_j: x_ij ≤ y_i. One row for a machine would be far weaker in the LP.
func (r *rowMaker) openingRows() {
	for column := 0; r.open != nil && column < len(r.pairs); column++ {
		p := r.pairs[column]
		r.add(unit(int32(column), 1))
		r.add(unit(r.open[p.machine], -1))
		r.end(label("open", int(p.machine), int(p.job)), atMost, 0, 0)
	}
}

// pinAndMoveRows gives pin_j: x_ij = 1, and move_j: x_ij + moved_j = 1 for j's machine i in the start plan.
func (r *rowMaker) pinAndMoveRows() {
	for _, job := range slices.Sorted(maps.Keys(r.rules.Pinned)) {
		r.addIfAllowed(r.rules.Pinned[job], job)
		r.end(label("pin", job), equal, 1, 0)
	}
	for job, machine := range r.rules.Start {
		if machine != gap.Unassigned {
			r.addIfAllowed(machine, job)
			r.add(unit(r.moved[job], 1))
			r.end(label("move", job), equal, 1, 0)
		}
	}
}

func (r *rowMaker) addIfAllowed(machine, job int) {
	for _, column := range r.columnsOf(job) {
		if int(r.pairs[column].machine) == machine {
			r.add(unit(column, 1))
		}
	}
}

// togetherRows gives together_g_b_i: x_ia = x_ib, for each job b of list g and the job a before it.
func (r *rowMaker) togetherRows(number int, group []int) {
	for k, job := range group[1:] {
		r.eachMachineOf(group[k:k+2], func(machine int, columns []int32) {
			for _, column := range columns {
				sign := int64(1)
				if int(r.pairs[column].job) == job {
					sign = -1
				}
				r.add(unit(column, sign))
			}
			r.end(label("together", number, job, machine), equal, 0, 0)
		})
	}
}

// apartRows gives apart_g_i: Σ_j x_ij ≤ 1 over the jobs of list g, or ≤ y_i where that exists.
func (r *rowMaker) apartRows(number int, group []int) {
	r.eachMachineOf(group, func(machine int, columns []int32) {
		if len(columns) == 1 {
			return
		}
		r.addOnes(columns)
		limit := int64(1)
		if r.open != nil {
			r.add(unit(r.open[machine], -1))
			limit = 0
		}
		r.end(label("apart", number, machine), atMost, limit, 0)
	})
}

// eachMachineOf visits each machine that allows any of the jobs, with their columns there.
func (m *model) eachMachineOf(jobs []int, visit func(machine int, columns []int32)) {
	var columns []int32
	for _, job := range jobs {
		columns = append(columns, m.columnsOf(job)...)
	}
	slices.Sort(columns)
	for len(columns) > 0 {
		machine := int(m.pairs[columns[0]].machine)
		count, _ := slices.BinarySearch(columns, m.first[machine+1])
		visit(machine, columns[:count])
		columns = columns[count:]
	}
}
