package relax

import (
	"context"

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

// A program is the relaxation of a model without rules, as CLP gets it. Its rows are the jobs and
// the machines. Its columns are the edges, and any violations.
type program struct {
	m        *model.Model
	edges    []Edge
	capacity []int64
}

func (p program) solve(ctx context.Context, goal objective) (Vertex, error) {
	vertex := Vertex{Prices: make([]float64, p.m.Machines)}
	if err := ctx.Err(); err != nil || len(p.edges) == 0 {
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
	for i, dual := range lp.Prices()[p.m.Jobs:] {
		vertex.Prices[i] = max(0, -dual) * costUnit / p.weightUnit(i)
	}
	return vertex, nil
}

func (p program) rows() []clp.Range {
	rows := make([]clp.Range, p.m.Jobs, p.m.Jobs+p.m.Machines)
	for _, edge := range p.edges {
		rows[edge.Job] = clp.Range{Lower: 1, Upper: 1}
		if p.m.Optional {
			rows[edge.Job].Lower = -clp.Infinity
		}
	}
	for i, capacity := range p.capacity {
		limits := clp.Range{Lower: -clp.Infinity, Upper: clp.Infinity}
		if capacity != Unlimited {
			limits.Upper = float64(capacity) / p.weightUnit(i)
		}
		rows = append(rows, limits)
	}
	return rows
}

func (p program) addColumns(ctx context.Context, lp clp.Model, goal objective, costUnit float64) error {
	var batch clp.Batch
	for _, edge := range p.edges {
		if err := ctx.Err(); err != nil {
			return err
		}
		pair, _ := p.m.Pair(edge.Machine, edge.Job)
		if goal == leastViolation {
			pair.Cost = 0
		}
		batch.Column(float64(pair.Cost)/costUnit, clp.Range{Upper: 1})
		batch.Entry(edge.Job, 1)
		if pair.Weight > 0 {
			batch.Entry(p.m.Jobs+edge.Machine, float64(pair.Weight)/p.weightUnit(edge.Machine))
		}
	}
	for i := 0; goal == leastViolation && i < p.m.Machines; i++ {
		batch.Column(1, clp.Range{Upper: clp.Infinity})
		batch.Entry(p.m.Jobs+i, -1)
	}
	return lp.Add(&batch)
}

func (p program) weightUnit(machine int) float64 {
	return clp.Unit(p.m.Capacity[machine], maxLPCost)
}

func (p program) costUnit() float64 {
	var largest int64
	for _, edge := range p.edges {
		cost := p.m.Cost(edge.Machine, edge.Job)
		largest = max(largest, cost, -cost)
	}
	return clp.Unit(largest, maxLPCost)
}
