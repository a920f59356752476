package lagrange

import (
	"context"

	"github.com/gapsweep/gapsweep/solvers/internal/knapsack"
	"github.com/gapsweep/gapsweep/solvers/internal/work"
)

const (
	// maxResidual is the |g|² up to which the bundles count as a solution: no job's cover is
	// then off by a third. A small expected gain alone may only mean that the step is short.
	maxResidual = 0.1
	// minProximalStep, in units, keeps a step from vanishing when prices are rounded.
	minProximalStep = 64
)

// Solver improves the prices of nodes. It holds only scratch memory, and serves one goroutine.
type Solver struct {
	ctx       context.Context //nolint:containedctx // a solver lives for one search
	knapsack  knapsack.Solver
	problem   knapsack.Problem
	items     []int
	trial     []int64
	taken     []bool
	master    master
	narrowing narrowing
	rounding  rounding
	work      work.Units
	// Rounds counts those of all ascents.
	Rounds int
}

// sparseBudget is a few milliseconds. Huge weights that follow the values can make one
// knapsack outlast any time limit, and a search does better with a slightly weaker bound.
const sparseBudget = 4_000_000

// NewSolver returns a solver that stops early once ctx ends.
func NewSolver(ctx context.Context) *Solver {
	return &Solver{ctx: ctx, knapsack: knapsack.Solver{Done: ctx.Done(), SparseBudget: sparseBudget}}
}

// NewExactSolver returns one that solves every knapsack without rules exactly, however long that takes.
func NewExactSolver(ctx context.Context) *Solver {
	s := NewSolver(ctx)
	s.knapsack.SparseBudget = 0
	return s
}

// Work returns the effort spent so far.
func (s *Solver) Work() work.Units { return s.work + s.knapsack.Work() + s.master.work }

// Effort says how hard Ascend tries.
type Effort struct {
	// Rounds limits how often each knapsack is solved.
	Rounds int
	// Work, if not 0, ends the ascent sooner, but not before its third round.
	Work work.Units
	// Sweeps is the number of passes over the bundles that solve one master problem.
	Sweeps int
	// Patience is the number of rounds for which an unused packing is kept.
	Patience int32
	// Ascend stops when the gain that it expects is less than Tolerance, in units, or
	// less than GapShare of the gap from the bound to the limit.
	Tolerance, GapShare float64
	// FirstStep is the least proximal step to start with, in units. It then stays above half of that.
	FirstStep float64
}

// Ascend raises n.Bound, until it is above limit or the effort is spent. It reports
// whether the prices converged. Throughout, n.Bound is what n.Prices prove.
//
// It is a proximal bundle method with one bundle for each machine. The bundles give a model
// M(u) ≥ L(u), in which a machine may choose only among the packings met so far. Each round
// takes the trial prices u that maximize M(u) − |u − û|²/2t, where û are the best prices,
// and solves the knapsacks there. If L(u) > L(û), u becomes û (a serious step). Otherwise
// the new packings only improve the model (a null step).
func (s *Solver) Ascend(n *Node, limit int64, effort Effort) (converged bool) {
	start := s.Work()
	n.Bound = s.evaluate(n, n.Prices)
	if n.Bound > limit {
		return false
	}
	n.proximalStep = max(n.proximalStep, effort.FirstStep)
	s.master.start(n)
	s.trial = resized(s.trial, len(n.Prices))
	for round := range effort.Rounds {
		if s.ctx.Err() != nil || n.Bound > limit || round > 2 && effort.Work > 0 && s.Work()-start > effort.Work {
			return false
		}
		s.Rounds++
		predicted, residual := s.master.propose(n, effort, s.trial)
		expected := max(1, predicted-float64(n.Bound))
		if residual < maxResidual && (expected <= effort.Tolerance || expected < effort.GapShare*float64(limit-n.Bound)) {
			return true
		}
		bound := s.evaluate(n, s.trial)
		step := n.proximalStep * stepFactor(float64(bound-n.Bound)/expected)
		n.proximalStep = min(max(step, minProximalStep, effort.FirstStep/2), float64(n.Units.MaxPrice))
		if bound > n.Bound {
			n.Bound = bound
			copy(n.Prices, s.trial)
		}
	}
	return false
}

// stepFactor adapts t to the ratio (L(u) − L(û)) / (M(u) − L(û)), as a trust region would. Near
// 1 the model holds well beyond the step, which can triple. A small loss leaves t alone: that
// says the bundles lacked a packing, which they now have. Since most rounds are null steps,
// t shrinks far more gently than it grows.
func stepFactor(gained float64) float64 {
	switch {
	case gained > 0.8:
		return 3
	case gained > 0.3:
		return 1.3
	case gained < -0.4:
		return 0.85
	}
	return 1
}
