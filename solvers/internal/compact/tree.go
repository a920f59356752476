package compact

import (
	"context"
	"errors"
	"math"
	"slices"

	"github.com/gapsweep/gapsweep/shared/gap"
	"github.com/gapsweep/gapsweep/solvers/internal/bestfirst"
	"github.com/gapsweep/gapsweep/solvers/internal/clp"
	"github.com/gapsweep/gapsweep/solvers/internal/model"
	"github.com/gapsweep/gapsweep/solvers/internal/work"
)

type (
	node  = bestfirst.Node[int32]
	split = bestfirst.Split[int32]
)

// search bounds the tree's nodes. Its variables are the columns.
type search struct {
	*bestfirst.Tree[int32]
	*lp
	ctx      context.Context //nolint:containedctx // a search lives for one solve
	recorder *model.Recorder
	step     int64 // divides every cost
	// The root's dual narrows its box again whenever the cutoff falls.
	root     box
	rootDual dual
	last     *node // whose box the LP has
	splits   []split
}

// costedProgram makes costs up if all solutions cost the same, since the LP would otherwise have
// nothing to branch or fix by. A pair then costs its weight, and no solution more than all capacity.
func costedProgram(ctx context.Context, m *model.Model, kinds [][]int32) (*program, bestfirst.Costs) {
	var room, load int64
	for i, total := range m.Totals(func(i int) []int64 { return m.Rows[i].Weight }) {
		room, load = min(room+min(m.Capacity[i], total), gap.MaxValueSum), min(load+total, gap.MaxValueSum)
	}
	cost, flat := m.Flat()
	if !flat || load == gap.MaxValueSum {
		p := newProgram(ctx, m, kinds, true)
		return p, bestfirst.Costs{Constant: p.constant, Worst: p.worst}
	}
	p := newProgram(ctx, m.WithCosts(func(row *model.Row, item int) int64 { return row.Weight[item] }), kinds, true)
	p.model = m
	return p, bestfirst.Costs{Constant: cost, Worst: min(p.worst, room-p.constant), MadeUp: true}
}

// newSearch returns nil if CLP refuses the program.
func newSearch(ctx context.Context, m *model.Model, kinds [][]int32, recorder *model.Recorder) *search {
	p, costs := costedProgram(ctx, m, kinds)
	l, err := newLP(ctx, p)
	if err != nil {
		return nil
	}
	s := &search{lp: l, ctx: ctx, recorder: recorder}
	for _, c := range l.columns {
		s.step = model.GCD(s.step, c.cost)
	}
	s.step, s.work = max(s.step, 1), 50*work.Items(l.entries)
	s.Tree = bestfirst.New(ctx, recorder, s, costs)
	return s
}

func (s *search) close() {
	s.Close()
	s.simplex.Close()
}

// Work returns the work done so far.
func (s *search) Work() work.Units { return s.work }

// Visit bounds a node, and narrows its box for its first child.
func (s *search) Visit(n *node) []split {
	s.moveTo(n)
	var err error
	possible := s.propagate()
	if possible {
		err = s.relax(n)
	}
	if !possible || errors.Is(err, clp.ErrInfeasible) && s.refuted() {
		n.Bound, n.Value = math.MaxInt64, math.Inf(1)
	}
	if n.Bound >= s.Cutoff() || s.Pause() {
		return nil
	}
	if err != nil {
		return s.anySplit(n)
	}
	if n.Parent == nil {
		s.root.copyFrom(s.box)
		s.rootDual = dual{s.dual.value, slices.Clone(s.dual.reduced)}
	}
	values := s.simplex.Solution()
	if s.findFractions(values); len(s.splits) == 0 {
		s.offer(func(c int32) int64 { return int64(math.Round(values[c])) })
		return s.anySplit(n)
	}
	s.dual.fix(s.box, s.most())
	return s.splits
}

// most returns the greatest cost that is of use.
func (s *search) most() int64 { return (s.Cutoff() - 1) / s.step * s.step }

// moveTo sets the box to a node's. A child that follows its parent keeps what the parent has ruled out.
func (s *search) moveTo(n *node) {
	from := s.last
	if s.last = n; n.Parent != from {
		from = nil
		s.resetBox()
	}
	for ; n != from && n.Parent != nil; n = n.Parent {
		if c := n.Variable; n.Above {
			s.lower[c] = max(s.lower[c], n.Count)
		} else {
			s.upper[c] = min(s.upper[c], n.Count-1)
		}
	}
}

func (s *search) resetBox() {
	if s.root.lower == nil { // the root's LP failed
		for c, column := range s.columns {
			s.lower[c], s.upper[c] = 0, column.upper
		}
		return
	}
	s.copyFrom(s.root)
	s.rootDual.fix(s.box, s.most())
}

// relax solves the node's LP, with the lazy rows that it needs, and raises its bound.
func (s *search) relax(n *node) (err error) {
	for added := true; added && err == nil && n.Bound < s.Cutoff(); {
		if err = s.solve(s.ctx, s.Pause); err != nil {
			break
		}
		value := min(max(0, s.evaluate(s.simplex.Prices(), 1)), float64(s.worst+1)*2)
		n.Value, n.Bound = max(n.Value, value), max(n.Bound, (int64(math.Ceil(value))+s.step-1)/s.step*s.step)
		if n.Parent == nil {
			s.RaiseBound(n.Bound)
		}
		if s.Pause() {
			return context.Canceled
		}
		added, err = s.separate()
	}
	return err
}

// findFractions lists the splits of the lowest rank that has any.
func (s *search) findFractions(values []float64) {
	lowest := single
	s.splits = s.splits[:0]
	for c, value := range values {
		whole, rank := math.Floor(value), s.columns[c].rank
		if share := value - whole; rank <= lowest && min(share, 1-share) > noise && int64(whole) >= s.lower[c] && int64(whole) < s.upper[c] {
			if rank < lowest {
				lowest, s.splits = rank, s.splits[:0]
			}
			s.splits = append(s.splits, split{Variable: int32(c), Count: int64(whole) + 1, Share: share})
		}
	}
}

// anySplit halves a pair's range where the LP gives no fraction to branch on, and yet no proof. Once
// all pairs are fixed the model has the last word, so CLP's errors cost only time.
func (s *search) anySplit(n *node) []split {
	for _, pairs := range s.pairs {
		for _, x := range pairs {
			if c := x.column; s.lower[c] < s.upper[c] {
				return []split{{Variable: c, Count: (s.lower[c] + s.upper[c] + 1) / 2, Share: 0.5}}
			}
		}
	}
	s.offer(func(c int32) int64 { return s.lower[c] })
	n.Bound = math.MaxInt64
	return nil
}

func (s *search) offer(value func(column int32) int64) {
	assignment := s.assignment(value)
	if cost, feasible := s.model.Evaluate(assignment); feasible {
		s.recorder.Offer(assignment, cost)
	}
	s.work += 10 * work.Items(len(assignment))
}
