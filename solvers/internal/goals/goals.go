// Package goals optimizes an instance's goals in order, by successive solves of instances that
// have one objective. All values here are costs: a goal that is maximized is negated.
//
// An earlier goal is held by a restriction: a limit, lower capacities or fewer pairs. The
// problem's own objective has no such form, and is held in one of two ways.
//
//   - A goal that is a sum, g with 0 ≤ g < K, minimizes K × objective + g. A bound B of that
//     gives g ≥ B − K z for all plans whose objective is at most z.
//   - Any other goal is found by bisection: each probe restricts the goal to a value, and asks
//     whether the objective can still reach z.
package goals

import (
	"context"
	"math"
	"slices"
	"sync"
	"time"

	"github.com/gapsweep/gapsweep/shared/gap"
)

// NoBound stands for a bound that is not known.
const NoBound = math.MinInt64

// Stage is one solve. Goals of its instance only say whether jobs may stay out.
type Stage struct {
	Instance *gap.Instance
	// Problem is gap.Min or gap.Makespan.
	Problem gap.Problem
	Start   gap.Assignment
	// OnProgress takes the best objective and bound so far, either of which may be nil.
	OnProgress func(objective *int64, bound *float64)
}

// Answer is how a stage ended.
type Answer struct {
	Plan                gap.Assignment
	Bound               *float64
	Infeasible, Stopped bool
}

// Solver solves a stage until its context ends.
type Solver func(context.Context, Stage) (Answer, error)

// Outcome is the best plan, with each goal's cost and bound. Costs is nil without a plan.
type Outcome struct {
	Plan                gap.Assignment
	Costs, Bounds       []int64
	Infeasible, Stopped bool
}

type pursuit struct {
	Outcome
	in      *gap.Instance
	problem gap.Problem
	goals   []gap.Goal
	start   gap.Assignment
	solve   Solver
	// report takes the first goal's cost, or math.MaxInt64, and its bound.
	report func(cost, bound int64)
}

// Pursue shares the context's time evenly between the goals that are not proved yet. Time that
// later goals leave over goes back to earlier ones.
func Pursue(ctx context.Context, in *gap.Instance, problem gap.Problem, start gap.Assignment, solve Solver, report func(cost, bound int64)) (Outcome, error) {
	p := pursuit{in: in.For(problem), problem: problem, goals: in.Goals(), start: start, solve: solve, report: report}
	p.Bounds = slices.Repeat([]int64{NoBound}, len(p.goals))
	if p.start == nil {
		p.start = in.Rules().Start
	}
	p.consider(p.start)
	for again := true; again && ctx.Err() == nil; again = p.Stopped {
		p.Stopped = false
		for k := range p.goals {
			if p.proved(k) {
				continue
			}
			if err := p.optimize(ctx, k, p.shareFor(ctx, k)); err != nil || p.Plan == nil {
				return p.Outcome, err
			}
		}
	}
	p.Stopped = ctx.Err() != nil && !p.Infeasible && !slices.Equal(p.Costs, p.Bounds)
	return p.Outcome, nil
}

func (p *pursuit) proved(k int) bool { return p.Plan != nil && p.Costs[k] == p.Bounds[k] }

// shareFor returns when a goal's turn ends, or the zero time if there is no limit.
func (p *pursuit) shareFor(ctx context.Context, k int) time.Time {
	deadline, _ := ctx.Deadline()
	open := 0
	for later := k; later < len(p.goals); later++ {
		if !p.proved(later) {
			open++
		}
	}
	return partOf(deadline, open)
}

func partOf(until time.Time, parts int) time.Time {
	if until.IsZero() {
		return until
	}
	return time.Now().Add(time.Until(until) / time.Duration(parts))
}

// consider keeps a plan that is feasible and better in the goals' order.
func (p *pursuit) consider(plan gap.Assignment) {
	verdict := gap.Check(p.in, p.problem, plan)
	if !verdict.Feasible() {
		return
	}
	for k, goal := range p.goals {
		if goal.Maximizes(p.problem) {
			verdict.Goals[k] *= -1
		}
	}
	if p.Plan == nil || slices.Compare(verdict.Goals, p.Costs) < 0 {
		p.Plan, p.Costs, p.start = plan, verdict.Goals, plan
		p.report(p.Costs[0], p.Bounds[0])
	}
}

func (p *pursuit) raiseBound(k int, bound int64) {
	if bound > p.Bounds[k] {
		if p.Bounds[k] = bound; k == 0 && p.Plan != nil {
			p.report(p.Costs[0], bound)
		}
	}
}

// outOfTime notes that the context has ended or a goal's turn is over, which is no error.
func (p *pursuit) outOfTime(ctx context.Context, until time.Time) bool {
	over := ctx.Err() != nil || !until.IsZero() && time.Now().After(until)
	p.Stopped = p.Stopped || over
	return over
}

func (p *pursuit) optimize(ctx context.Context, k int, until time.Time) error {
	if p.outOfTime(ctx, time.Time{}) {
		return nil
	}
	q := p.holding(k)
	stage, offset, direct := q.minimizing(p.goals[k])
	if !direct {
		return p.bisect(ctx, k, until)
	}
	answer, err := p.run(ctx, stage, until, func(objective *int64, bound *float64) bool {
		if k == 0 && objective != nil && (p.Plan == nil || *objective-offset < p.Costs[0]) {
			p.report(*objective-offset, max(p.Bounds[0], wholeBound(bound, offset)))
		}
		return false
	})
	p.raiseBound(k, wholeBound(answer.Bound, offset))
	return err
}

func wholeBound(bound *float64, offset int64) int64 {
	if bound == nil {
		return NoBound
	}
	return int64(math.Ceil(*bound)) - offset
}

// holding returns the question in which no goal before the kth is worse than in the best plan.
func (p *pursuit) holding(k int) question {
	q := newQuestion(p.in, p.problem)
	for earlier, goal := range p.goals[:k] {
		q.restrict(goal, p.Costs[earlier])
	}
	return q
}

// run solves a stage until the given time, or until it is settled. While there is no plan at
// all, it goes on past that time.
func (p *pursuit) run(ctx context.Context, stage Stage, until time.Time, settled func(*int64, *float64) bool) (Answer, error) {
	ctx, stop := context.WithCancel(ctx)
	defer stop()
	planned := make(chan struct{})
	hasPlan, isSettled := sync.OnceFunc(func() { close(planned) }), false
	if p.Plan != nil {
		hasPlan()
	}
	if !until.IsZero() {
		timer := time.AfterFunc(time.Until(until), func() {
			select {
			case <-planned:
				stop()
			case <-ctx.Done():
			}
		})
		defer timer.Stop()
	}
	stage.Start, stage.OnProgress = p.start, func(objective *int64, bound *float64) {
		if objective != nil {
			hasPlan()
		}
		if isSettled = settled(objective, bound); isSettled {
			stop()
		}
	}
	answer, err := p.solve(ctx, stage)
	p.Stopped = p.Stopped || answer.Stopped && !isSettled
	p.Infeasible = answer.Infeasible && p.Plan == nil
	p.consider(answer.Plan)
	return answer, err
}
