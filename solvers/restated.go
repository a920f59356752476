package solvers

import (
	"context"

	"github.com/gapsweep/gapsweep/shared/gap"
	"github.com/gapsweep/gapsweep/solvers/internal/makespan"
	"github.com/gapsweep/gapsweep/solvers/internal/model"
	"github.com/gapsweep/gapsweep/solvers/internal/portfolio"
	"github.com/gapsweep/gapsweep/solvers/internal/restate"
	"github.com/gapsweep/gapsweep/solvers/internal/schedule"
	"github.com/gapsweep/gapsweep/solvers/internal/work"
)

// everyProblem is what the algorithms solve that work through onModel.
func everyProblem() []gap.Problem { return append(gap.Problems(), gap.Makespan) }

// onModel runs a solver on the task's model, with the rules restated and the best solution
// so far in its recorder. The problem must not be gap.Makespan, which has a model for each limit.
func (t *Task) onModel(solver func(*model.Model, *model.Recorder) error) error {
	known, _ := t.recorder.Best()
	if known == nil {
		known = t.start
	}
	if t.Instance.Uses() == nil && known == nil {
		return solver(t.model(), t.recorder)
	}
	return restate.Question{
		Instance: t.Instance, Problem: t.Problem, LoadLimit: gap.Unlimited, Known: known,
		OnSolution: func(assignment gap.Assignment) { t.Offer(assignment) }, OnBound: t.recorder.RaiseBound,
	}.Solve(solver)
}

// scheduling returns the scheduler's options, with so much emphasis on the methods that prove.
func (t *Task) scheduling(emphasis float64) schedule.Options {
	return schedule.Options{
		Methods: schedule.Without(portfolio.Methods(), t.without...), Report: t.usages.add,
		Seed: uint64(t.Seed), Threads: t.Threads, Emphasis: emphasis,
	}
}

// search runs the engine of "auto" and "exact", from the task's plan if it has one.
func (t *Task) search(ctx context.Context, options schedule.Options) error {
	if t.start != nil {
		t.Offer(t.start)
	}
	if t.certificate != nil {
		t.certificateErr = t.certify(ctx, t.recorder, options, t.certificate)
		return nil
	}
	if t.Problem == gap.Makespan {
		options.Leads = map[string]float64{}
		makespan.Search(ctx, t.Instance, t.recorder, options.Emphasis/(2+options.Emphasis), func(m *model.Model, recorder *model.Recorder, budget work.Units) {
			options.Seed++ // a probe that is repeated takes other steps
			schedule.Solve(ctx, m, recorder, options, budget*work.Units(options.Threads))
		})
		return nil
	}
	return t.onModel(func(m *model.Model, recorder *model.Recorder) error {
		schedule.Solve(ctx, m, recorder, options, schedule.Forever)
		return nil
	})
}

// bound runs a relaxation that gives its recorder a bound.
func (t *Task) bound(ctx context.Context, relaxation func(*model.Model, *model.Recorder) error) error {
	if t.Problem != gap.Makespan {
		return t.onModel(relaxation)
	}
	return makespan.Bound(ctx, t.Instance, t.recorder, func(m *model.Model, recorder *model.Recorder) (bool, error) {
		err := relaxation(m, recorder)
		return !recorder.Infeasible(), err
	})
}
