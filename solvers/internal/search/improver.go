package search

import (
	"context"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/gapsweep/gapsweep/shared/gap"
	"github.com/gapsweep/gapsweep/solvers/internal/exact"
	"github.com/gapsweep/gapsweep/solvers/internal/model"
	"github.com/gapsweep/gapsweep/solvers/internal/work"
)

// improver is one thread's large neighborhood search. Each step draws a solution from
// its pool, solves a part of it anew, and offers the pool the outcome.
type improver struct {
	graph    *graph
	recorder *model.Recorder
	random   *rand.Rand
	moves    []*move
	pool     pool
	beliefs  beliefs
}

func newImprover(g *graph, recorder *model.Recorder, random *rand.Rand) *improver {
	return &improver{graph: g, recorder: recorder, random: random, moves: newMoves(g.model)}
}

// step makes one move and returns its work. The recorder must hold a solution.
func (im *improver) step(ctx context.Context) work.Units {
	if len(im.pool) == 0 || im.recorder.Cost() < im.pool[0].cost {
		assignment, cost := im.recorder.Best()
		im.pool.add(solution{assignment, cost})
	}
	next := nextMove(im.moves)
	parent := im.pool.draw(im.random)
	n := newNeighborhood(im.graph, parent.assignment, next.machines, next.jobs, im.random)
	spent := n.work(im.graph.model)
	found := model.NewRecorder(nil)
	if len(n.jobs) > 0 {
		spent += im.solve(ctx, next, n, found)
	}
	part, cost := found.Best()
	unchanged := slices.Equal(part, n.held)
	next.learn(spent, cost < n.cost, unchanged)
	if n.model.Rules != nil {
		next.adaptHeat(part != nil)
	}
	if part != nil && !unchanged {
		child := solution{n.apply(part, parent.assignment), parent.cost + cost - n.cost}
		im.pool.add(child)
		im.recorder.Offer(child.assignment, child.cost)
	}
	return spent
}

const (
	// exactMoveWork closes most neighborhoods of exactJobs, and cuts off the few that would take long.
	exactMoveWork = 4_000_000
	// A walk that is a move of its own gets this much work for each job: about what a run of
	// belief propagation takes.
	walkWorkPerJob = 100_000
)

// solve reports what the move finds in the neighborhood, and returns its work.
func (im *improver) solve(ctx context.Context, mv *move, n *neighborhood, found *model.Recorder) work.Units {
	if mv.method == branchAndBound {
		found.Offer(n.held, n.cost)
		search := exact.New(ctx, n.model, found, n.prices)
		search.Advance(exactMoveWork)
		return search.Work()
	}
	g := newGraph(n.model, n.prices, candidates, im.random)
	if mv.method == ejection {
		w := newWalk(g, n.held, found, im.random)
		w.run(ctx, walkWorkPerJob*work.Units(len(n.jobs))*work.Units(burden(n.model)), math.MaxInt)
		return g.work + w.work
	}
	s := drawPacing(im.random)
	s.pull, s.heat = math.Exp2(mv.pullBits), mv.heat
	if mv.method != fresh {
		s.guides = []gap.Assignment{n.held}
	}
	if mv.method == relinked {
		s.guides = append(s.guides, n.partOf(im.pool[im.random.IntN(len(im.pool))].assignment))
	}
	return g.work + im.beliefs.build(ctx, g, s, found, im.random)
}

// After belief propagation, a walk mends what is left: with this share of its work, and
// up to this many feasible local optima. The first is often reached by costly moves, which
// the second undoes; later ones have lost what the run had found.
const (
	mendingShare  = 0.3
	mendingOptima = 2
)

// build reports the solutions that come of one run, and returns its work.
func (b *beliefs) build(ctx context.Context, g *graph, s pacing, found *model.Recorder, random *rand.Rand) work.Units {
	b.work = 0
	w := newWalk(g, b.settle(ctx, g, s, random), found, random)
	w.run(ctx, work.Units(mendingShare*float64(b.work)), g.optima(mendingOptima))
	return b.work + w.work
}
