// Package colgen solves the configuration LP by column generation: a column is a set of
// jobs that fits one machine, and the best new column is a knapsack away.
//
// From a cold start that takes hours on large instances, because the LP is so degenerate
// that its duals jump about. So the Lagrangian prices are found first. The packings met on
// the way are the first columns, and the duals are held in a box around those prices
// (the boxstep method), which widens wherever it binds.
package colgen

import (
	"context"
	"fmt"
	"slices"

	"github.com/gapsweep/gapsweep/shared/gap"
	"github.com/gapsweep/gapsweep/solvers/internal/lagrange"
	"github.com/gapsweep/gapsweep/solvers/internal/model"
	"github.com/gapsweep/gapsweep/solvers/internal/relax"
)

// Configuration is a set of jobs that fits a machine, with its value in the LP.
type Configuration struct {
	Jobs  []int
	Share float64
}

// Solution lists each machine's configurations. Their shares are positive and sum to 1.
type Solution [][]Configuration

const (
	// fractionBits makes the error from rounding prices negligible beside CLP's tolerances.
	fractionBits = 30
	// ascentBatch is the number of rounds between two reports of the bound.
	ascentBatch = 20
	// maxAscentRounds ends an ascent that creeps, since the simplex method finishes from anywhere.
	maxAscentRounds = 1000
	// From slowRootPairs up the first round takes seconds, so the prices' own bound comes before it.
	slowRootPairs = 1 << 23
)

// Solve returns an optimal solution of the configuration LP, and raises the recorder's
// bound to its value. If ctx ends first, it returns ctx's error with the latest solution,
// in which a job's shares may sum to a little more or less than they should. The solution
// is nil if there is none yet, or if the LP is infeasible, which the recorder is told. Where
// machines may close, it also lists the opening variables and the bin of the closed ones. Where
// there are limits, it gives only the bound of the bundle method.
func Solve(ctx context.Context, m *model.Model, recorder *model.Recorder, find Finder) (Solution, error) {
	if m.HasStrandedJob() {
		recorder.ProveInfeasible()
		return nil, nil
	}
	if pairs := m.Pairs(); pairs > gap.MaxPairs {
		return nil, fmt.Errorf("the configuration LP holds each machine's pairs, alike or not, and %d are more than the limit of %d: "+
			"auto and lp-bound have no such limit", pairs, gap.MaxPairs)
	}
	prices := lagrange.CapacityPrices(ctx, m)
	if m.Pairs() > slowRootPairs && ctx.Err() == nil {
		recorder.RaiseBound(relax.Bound(m, prices))
	}
	m.DropIndex() // it is larger than the model, and the root holds all that is needed
	root := lagrange.NewRoot(m, prices, fractionBits)
	root.PriceLimits(m, prices)
	if err := ctx.Err(); err != nil {
		return nil, err
	}
	g := generator{root: root, worst: root.WorstCost(), solver: lagrange.NewExactSolver(ctx), recorder: recorder}
	g.ascend(ctx)
	if recorder.Infeasible() || m.HasLimits() {
		return nil, ctx.Err()
	}
	whole := g.shareOutTies(m, find)
	if whole != nil {
		return whole, nil
	}
	g.solution = bundleSolution(root)
	err := g.generate(ctx)
	return g.solution, err
}

type generator struct {
	root     *lagrange.Node
	worst    int64
	bound    int64 // the best so far
	solver   *lagrange.Solver
	recorder *model.Recorder
	solution Solution
}

func (g *generator) record(bound int64) {
	g.bound = max(g.bound, bound)
	if bound > g.worst {
		g.recorder.ProveInfeasible()
	} else {
		g.recorder.RaiseBound(model.Snap(g.root.Units.Cost(g.bound)))
	}
}

// ascend brings the prices close to the LP's duals, which is far cheaper than pivoting there.
func (g *generator) ascend(ctx context.Context) {
	// The first batch is cheap, and settles an easy instance. After it, the last digits lie
	// along flat ridges, which only proximal steps of a few grains cross; and long steps need
	// the master problem solved closely, hence six times the sweeps. The tolerance is a
	// thousandth of the box's first radius, so that the box seldom has to widen.
	grain := grainOf(g.root)
	effort := lagrange.Effort{Rounds: ascentBatch, Sweeps: 10, Patience: 10, Tolerance: grain / 1e4}
	for rounds := 0; rounds < maxAscentRounds && ctx.Err() == nil; rounds += ascentBatch {
		if rounds > 0 {
			effort.Sweeps, effort.FirstStep = 60, 3*grain
		}
		converged := g.solver.Ascend(g.root, g.worst, effort)
		g.record(g.root.Bound)
		if converged || g.recorder.Infeasible() {
			return
		}
	}
}

// grainOf returns the number of the root's units that tolerances refer to: one step of
// cost, or a thousandth of the mean price where costs are large.
func grainOf(root *lagrange.Node) float64 {
	return max(root.Units.PerStep(), root.MeanPrice()/1000)
}

// generate adds columns and widens the box until neither can improve the LP. Each round's
// bound is L(u) at the LP's duals u, which holds however far the LP is from its optimum.
func (g *generator) generate(ctx context.Context) error {
	lp, err := newMaster(g.root, g.solution)
	if err != nil {
		return err
	}
	defer lp.close()
	for {
		if err := lp.solve(ctx); err != nil {
			return err
		}
		g.record(g.solver.Price(g.root, lp.prices(), lp.offer))
		if g.recorder.Infeasible() {
			g.solution = nil
			return nil
		}
		if err := ctx.Err(); err != nil {
			return err
		}
		g.solution = lp.solution()
		if lp.optimal(g.bound) {
			return nil
		}
		more, err := lp.grow()
		if !more || err != nil {
			return err
		}
	}
}

// bundleSolution returns the approximate solution that comes with the root's prices. Packings
// with no share are left out.
func bundleSolution(root *lagrange.Node) Solution {
	solution := make(Solution, len(root.Bins))
	for i := range root.Bins {
		bin := &root.Bins[i]
		for p, share := range bin.Bundle.Shares {
			if share > 0 {
				solution[i] = append(solution[i], Configuration{jobsOf(bin, slices.Collect(bin.Bundle.Items(p))), share})
			}
		}
		if len(solution[i]) == 0 {
			solution[i] = []Configuration{{Share: 1}}
		}
	}
	return solution
}

// jobsOf returns the jobs behind a bin's items, in increasing order.
func jobsOf(bin *lagrange.Bin, items []int) []int {
	jobs := make([]int, len(items))
	for k, item := range items {
		jobs[k] = int(bin.Job[item])
	}
	slices.Sort(jobs)
	return jobs
}
