package search

import (
	"context"
	"math"
	"slices"

	"github.com/gapsweep/gapsweep/shared/gap"
	"github.com/gapsweep/gapsweep/solvers/internal/evaluator"
	"github.com/gapsweep/gapsweep/solvers/internal/model"
	"github.com/gapsweep/gapsweep/solvers/internal/relax"
	"github.com/gapsweep/gapsweep/solvers/internal/schedule"
	"github.com/gapsweep/gapsweep/solvers/internal/work"
)

// FirstFit gives some plan at once, where room is not tight.
var FirstFit = schedule.Method{
	Name: "first-fit", Summary: "each job that must be placed on the first machine with room", First: true,
	Start: func(s *schedule.State) *schedule.Run {
		if s.Recorder.Cost() != model.NoSolution {
			return nil
		}
		return schedule.Once(0, func() work.Units {
			plan, spent := firstFit(s.Ctx, s.Model)
			if cost, feasible := s.Model.Evaluate(plan); feasible {
				s.Recorder.Offer(plan, cost)
			}
			return spent
		})
	},
}

func emptyPlan(m *model.Model) *evaluator.Evaluator {
	return evaluator.New(m, make([]float64, m.Resources()*m.Machines), slices.Repeat([]pair{evaluator.Out(m)}, m.Jobs))
}

// mostMisfits, over all machines, bounds the time of first fit where alike machines share long rows.
const mostMisfits = 1 << 26

// firstFit fills one machine after another, which gives the same plan as placing one job after another,
// and reads the rows as they lie. It heeds every most, and no least.
func firstFit(ctx context.Context, m *model.Model) (gap.Assignment, work.Units) {
	plan := gap.NewAssignment(m.Jobs)
	if m.Optional && m.Required == nil {
		return plan, 0
	}
	e, settled := emptyPlan(m), map[*model.Row]int{} // the items at the start of a row that need no place
	for i, row := range m.Rows {
		misfits, k := 0, settled[row]
		for ; k < len(row.Job) && misfits < max(mostMisfits/m.Machines, 1000) && (k%1024 > 0 || ctx.Err() == nil); k++ {
			job, p := int(row.Job[k]), pair{Weight: row.Weight[k], Machine: int32(i), Item: int32(k)}
			switch {
			case plan[job] != gap.Unassigned || m.MaySkip(job):
			case e.Fits(job, p):
				e.Move(job, p)
				plan[job] = i
			default:
				if misfits++; misfits == 1 {
					settled[row] = k
				}
			}
		}
		if e.Work += work.Items(k - settled[row]); misfits == 0 {
			settled[row] = k
		}
	}
	return plan, e.Work
}

// Greedy stands in while a large model waits for its prices.
var Greedy = schedule.Method{
	Name: "greedy", Summary: "each job on its cheapest machine with room, at one price for all capacity",
	Start: func(s *schedule.State) *schedule.Run {
		m := s.Model
		if m.Start != nil && s.Recorder.Cost() != model.NoSolution {
			return nil // the given plan stands in
		}
		pass := workPerPair * work.Units(min(m.Pairs(), m.Pairs()-m.Repeats()+greedyWidth*m.Jobs))
		run := schedule.Once(pass, func() work.Units { return 5*pass + greedy(s.Ctx, m, s.Recorder) })
		run.Share = schedule.Fixed(s.Emphasis())
		return run
	},
}

// greedyWidth alike machines are enough for a job to find room while there is much of it.
const greedyWidth = 16

// greedy first puts each job where it takes the least share of the room left. Passes then move each to its
// cheapest machine with room. They start above the common price, so that the first jobs do not take all
// the room, and end at 0, to use what is left.
func greedy(ctx context.Context, m *model.Model, recorder *model.Recorder) work.Units {
	e, columns := emptyPlan(m), m.SampledColumns(greedyWidth)
	price := commonPrice(m, columns)
	for _, markup := range []float64{math.Inf(1), 1.2, 1.03, 0.9, 0} {
		for job := 0; job < m.Jobs && (job%256 > 0 || ctx.Err() == nil); job++ {
			best, least := evaluator.Out(m), math.Inf(1)
			if e.Move(job, best); m.MaySkip(job) && !math.IsInf(markup, 1) {
				least = 0
			}
			for _, usable := range columns.Of(job) {
				p := pair{Weight: usable.Weight, Machine: usable.Machine, Item: usable.Item}
				cost := float64(usable.Cost) + float64(markup*price*float64(p.Weight))
				if math.IsInf(markup, 1) {
					cost = float64(p.Weight) / float64(max(0, e.Room(p.Machine))+1)
				}
				if cost < least && e.Fits(job, p) {
					best, least = p, cost
				}
			}
			e.Move(job, best)
		}
		e.Offer(recorder)
	}
	if ctx.Err() == nil {
		prices := make([]float64, m.Resources()*m.Machines)
		copy(prices, slices.Repeat([]float64{price}, m.Machines))
		recorder.RaiseBound(math.Ceil(relax.Bound(m, prices)))
	}
	return e.Work
}

// commonPrice returns about the least price of capacity, the same on all machines, at which a sample of
// the jobs asks for no more than its share of all capacity. If there is none, it returns 0.
func commonPrice(m *model.Model, columns *model.Columns) (price float64) {
	// So many doublings either way span any ratio of a cost to a weight. The halvings leave an error of 0.5%.
	const doublings, halvings = 64, 14
	var supply float64
	for _, capacity := range m.Capacity {
		supply += float64(capacity) / float64(m.Jobs)
	}
	low, high := -float64(doublings), float64(doublings)
	for range halvings {
		middle, excess := (low+high)/2, 0.0
		trial := math.Exp2(middle)
		for j := 0; j < m.Jobs; j += 1 + m.Jobs/sampledJobs {
			weight, least := int64(0), math.Inf(1)
			if m.MaySkip(j) {
				least = 0
			}
			for _, p := range columns.Of(j) {
				if cost := float64(p.Cost) + float64(trial*float64(p.Weight)); cost < least {
					weight, least = p.Weight, cost
				}
			}
			excess += float64(weight) - supply
		}
		if excess > 0 {
			low = middle
		} else {
			high, price = middle, trial
		}
	}
	return price
}
