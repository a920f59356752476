package relax

import (
	"context"
	"math"

	"github.com/gapsweep/gapsweep/solvers/internal/clp"
	"github.com/gapsweep/gapsweep/solvers/internal/model"
)

// zeroShare is the share below which a pair is taken to be unused: CLP leaves noise
// of about this size on variables that are 0 at the vertex.
const zeroShare = 1e-11

// maxLPCost is the size that larger costs and weights are scaled down to, since CLP's tolerances are absolute.
const maxLPCost = 1 << 16

// An objective is what a program minimizes. The prices of leastViolation prove infeasibility.
type objective int

const (
	leastCost objective = iota
	leastViolation
)

// A program is the relaxation as CLP gets it. Its rows are the jobs, the limits and the
// cliques. Its columns are the edges, the y of the closable machines, and any violations.
type program struct {
	m       *model.Model
	edges   []Edge
	limits  []limit
	cliques []clique
	// limitsOf and cliquesOf number those of each machine and of each pair.
	limitsOf  [][]int
	cliquesOf map[Edge][]int
	closable  []bool
}

// A limit is one side of a resource's range: sign × load ≤ sign × bound × y.
type limit struct {
	machine, resource int
	weights           []int64
	sign              float64
	bound             int64
	unit              float64 // of weight
}

// A clique is the jobs of one list of Apart that have an edge to one machine.
type clique struct {
	machine int
	jobs    []int
	price   float64
}

func newProgram(m *model.Model, edges []Edge, capacity []int64) *program {
	p := &program{m: m, edges: edges, limitsOf: make([][]int, m.Machines), closable: make([]bool, m.Machines)}
	for i := range p.closable {
		p.closable[i] = m.Closable(i)
	}
	for r := range m.Resources() {
		for i := range m.Machines {
			resource := m.Resource(r, i)
			upper := limit{i, r, resource.Weight, 1, resource.Most, unitFor(resource.Most)}
			if r == 0 {
				upper.bound = capacity[i]
			}
			p.add(upper)
			if resource.Least > 0 {
				p.add(limit{i, r, resource.Weight, -1, resource.Least, unitFor(max(resource.Least, resource.Most))})
			}
		}
	}
	if m.Rules != nil && m.Rules.Apart != nil {
		p.findCliques()
	}
	return p
}

func (p *program) add(l limit) {
	p.limitsOf[l.machine], p.limits = append(p.limitsOf[l.machine], len(p.limits)), append(p.limits, l)
}

func (p *program) findCliques() {
	machinesOf := make([][]int, p.m.Jobs)
	for _, edge := range p.edges {
		machinesOf[edge.Job] = append(machinesOf[edge.Job], edge.Machine)
	}
	p.cliquesOf = map[Edge][]int{}
	jobsOn := make([][]int, p.m.Machines)
	for _, list := range p.m.Rules.Apart {
		var met []int
		for _, j := range list {
			for _, i := range machinesOf[j] {
				jobsOn[i], met = append(jobsOn[i], int(j)), append(met, i)
			}
		}
		for _, i := range met {
			if len(jobsOn[i]) > 1 {
				for _, j := range jobsOn[i] {
					pair := Edge{Machine: i, Job: j}
					p.cliquesOf[pair] = append(p.cliquesOf[pair], len(p.cliques))
				}
				p.cliques = append(p.cliques, clique{machine: i, jobs: jobsOn[i]})
			}
			jobsOn[i] = nil
		}
	}
}

func (p *program) limitRow(limit int) int   { return p.m.Jobs + limit }
func (p *program) cliqueRow(clique int) int { return p.m.Jobs + len(p.limits) + clique }

func (p *program) solve(ctx context.Context, goal objective) (Vertex, error) {
	vertex := Vertex{Prices: make([]float64, p.m.Resources()*p.m.Machines), cliques: p.cliques}
	if len(p.edges) == 0 && p.m.Rules == nil {
		return vertex, nil
	}
	if err := ctx.Err(); err != nil {
		return vertex, err
	}
	lp, err := clp.New(p.rows())
	if err != nil {
		return vertex, err
	}
	defer lp.Close()
	lp.EnableScaling()
	costUnit := p.costUnit()
	if err := p.addColumns(ctx, lp, goal, costUnit); err != nil {
		return vertex, err
	}
	if err := lp.Dual(ctx); err != nil {
		return vertex, err
	}
	for k, share := range lp.Solution()[:len(p.edges)] {
		if edge := p.edges[k]; share > zeroShare {
			edge.Share = min(share, 1)
			vertex.Edges = append(vertex.Edges, edge)
			vertex.Cost += edge.Share * float64(p.m.Cost(edge.Machine, edge.Job))
		}
	}
	duals := lp.Prices()
	for k, l := range p.limits {
		vertex.Prices[l.resource*p.m.Machines+l.machine] += l.sign * max(0, -duals[p.limitRow(k)]) * costUnit / l.unit
	}
	for k := range p.cliques {
		p.cliques[k].price = max(0, -duals[p.cliqueRow(k)]) * costUnit
	}
	return vertex, nil
}

// rows leaves the right side of a closable machine's rows to its column y.
func (p *program) rows() []clp.Range {
	rows := make([]clp.Range, p.m.Jobs, p.cliqueRow(len(p.cliques)))
	for _, edge := range p.edges {
		rows[edge.Job] = clp.Range{Lower: 1, Upper: 1}
		if p.m.Optional {
			rows[edge.Job].Lower = -clp.Infinity
		}
	}
	atMost := func(machine int, upper float64) {
		if p.closable[machine] {
			upper = 0
		}
		rows = append(rows, clp.Range{Lower: -clp.Infinity, Upper: upper})
	}
	for _, l := range p.limits {
		if l.bound == Unlimited {
			atMost(l.machine, clp.Infinity)
		} else {
			atMost(l.machine, l.sign*float64(l.bound)/l.unit)
		}
	}
	for _, c := range p.cliques {
		atMost(c.machine, 1)
	}
	return rows
}

func (p *program) addColumns(ctx context.Context, lp clp.Model, goal objective, costUnit float64) error {
	var batch clp.Batch
	begin := func(cost int64) {
		if goal == leastViolation {
			cost = 0
		}
		batch.Column(float64(cost)/costUnit, clp.Range{Upper: 1})
	}
	for _, edge := range p.edges {
		if err := ctx.Err(); err != nil {
			return err
		}
		pair, _ := p.m.Pair(edge.Machine, edge.Job)
		begin(pair.Cost)
		batch.Entry(edge.Job, 1)
		for _, k := range p.limitsOf[edge.Machine] {
			if l := &p.limits[k]; l.weights[pair.Item] > 0 {
				batch.Entry(p.limitRow(k), l.sign*float64(l.weights[pair.Item])/l.unit)
			}
		}
		for _, k := range p.cliquesOf[Edge{Machine: edge.Machine, Job: edge.Job}] {
			batch.Entry(p.cliqueRow(k), 1)
		}
	}
	if p.m.Rules != nil {
		p.addOpenings(&batch, begin)
	}
	for row := p.limitRow(0); goal == leastViolation && row < p.cliqueRow(len(p.cliques)); row++ {
		batch.Column(1, clp.Range{Upper: clp.Infinity})
		batch.Entry(row, -1)
	}
	return lp.Add(&batch)
}

// addOpenings gives every machine a column y, so that the program is never without columns.
// That of a machine which cannot close is in no row.
func (p *program) addOpenings(batch *clp.Batch, begin func(cost int64)) {
	cliqueRows := make([][]int, p.m.Machines)
	for k, c := range p.cliques {
		cliqueRows[c.machine] = append(cliqueRows[c.machine], p.cliqueRow(k))
	}
	for i, closable := range p.closable {
		begin(p.m.OpeningCost(i))
		if !closable {
			continue
		}
		for _, k := range p.limitsOf[i] {
			if l := &p.limits[k]; l.bound > 0 {
				batch.Entry(p.limitRow(k), -l.sign*float64(l.bound)/l.unit)
			}
		}
		for _, row := range cliqueRows[i] {
			batch.Entry(row, -1)
		}
	}
}

func (p *program) costUnit() float64 {
	var largest int64
	for _, edge := range p.edges {
		cost := p.m.Cost(edge.Machine, edge.Job)
		largest = max(largest, cost, -cost)
	}
	for i := range p.m.Machines {
		largest = max(largest, p.m.OpeningCost(i))
	}
	return unitFor(largest)
}

// unitFor returns a power of two, so that scaling by it loses nothing.
func unitFor(largest int64) float64 {
	_, exponent := math.Frexp(float64(largest) / maxLPCost)
	return math.Ldexp(1, max(0, exponent))
}
