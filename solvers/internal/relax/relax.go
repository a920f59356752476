// Package relax finds vertices of the compact linear relaxation of plain GAP, and proves bounds from
// prices of resources. With a share x_ij in [0, 1] for each usable pair, the relaxation is
//
//	minimize    Σ cost_ij x_ij
//	subject to  Σ_i x_ij = 1 (≤ 1 where jobs are optional)   for each job j,
//	            Σ_j weight_ij x_ij ≤ capacity_i              for each machine i.
//
// With rules it is package compact's, and a vertex has only its prices.
package relax

import (
	"context"
	"errors"

	"github.com/gapsweep/gapsweep/solvers/internal/clp"
	"github.com/gapsweep/gapsweep/solvers/internal/compact"
	"github.com/gapsweep/gapsweep/solvers/internal/model"
)

// Unlimited is the capacity of a machine whose row is dropped.
const Unlimited int64 = -1

// Edge is a pair, with the share of the job that is on the machine.
type Edge struct {
	Machine, Job int
	Share        float64
}

// Vertex is an optimal extreme point.
type Vertex struct {
	// Edges are the pairs with a positive share, in the order given.
	Edges []Edge
	Cost  float64
	// Prices are the dual values of a unit of each resource, in the order of model.Resources.
	// Only a price of a least load is negative.
	Prices []float64
}

// Solve returns an optimal vertex over all usable pairs, machine by machine, and gives
// the recorder the bound. If there is no vertex the error is clp.ErrInfeasible, and
// the recorder has the proof, unless the margin is too thin to give one.
func Solve(ctx context.Context, m *model.Model, recorder *model.Recorder) (Vertex, error) {
	if m.HasStrandedJob() {
		recorder.ProveInfeasible()
		return Vertex{}, clp.ErrInfeasible
	}
	if err := ctx.Err(); err != nil { // a large program takes seconds to build
		return Vertex{}, err
	}
	if m.Repeats() > maxRepeats {
		return solvePooled(ctx, m, recorder)
	}
	if !plain(m) {
		prices, err := compact.Relax(ctx, m, recorder)
		return Vertex{Prices: prices}, err
	}
	if m.Pairs() >= siftFrom {
		vertex, err := sift(ctx, m, recorder)
		if !errors.Is(err, clp.ErrInfeasible) || recorder.Infeasible() {
			return vertex, err
		}
	}
	return solveOver(ctx, m, edgesWithin(m, m.Capacity), func(v Vertex, costFactor float64) float64 {
		return dualValue(m, v.Prices, costFactor)
	}, recorder)
}

func plain(m *model.Model) bool { return m.Rules == nil && m.Required == nil }

// edgesWithin lists the pairs that are no heavier than their machine's entry.
func edgesWithin(m *model.Model, heaviest []int64) []Edge {
	edges := make([]Edge, 0, m.Pairs())
	for i, row := range m.Rows {
		for k, j := range row.Job {
			if row.Weight[k] <= heaviest[i] {
				edges = append(edges, Edge{Machine: i, Job: int(j)})
			}
		}
	}
	return edges
}

// solveOver gives the recorder what the duals prove, by a dualValue of the caller's choice.
func solveOver(ctx context.Context, m *model.Model, edges []Edge, proves func(v Vertex, costFactor float64) float64, recorder *model.Recorder) (Vertex, error) {
	vertex, err := SolveEdges(ctx, m, edges, m.Capacity)
	if errors.Is(err, clp.ErrInfeasible) {
		violation, violationErr := program{m, edges, m.Capacity}.solve(ctx, leastViolation)
		if violationErr != nil {
			return Vertex{}, violationErr
		}
		if proves(violation, 0) > 0 {
			recorder.ProveInfeasible()
		}
	}
	if err == nil {
		recorder.RaiseBound(model.Snap(proves(vertex, 1)))
	}
	return vertex, err
}

// SolveEdges returns an optimal vertex over the given usable pairs and capacities. A
// job with no pair is ignored. If there is no vertex the error is clp.ErrInfeasible.
func SolveEdges(ctx context.Context, m *model.Model, edges []Edge, capacity []int64) (Vertex, error) {
	return program{m, edges, capacity}.solve(ctx, leastCost)
}
