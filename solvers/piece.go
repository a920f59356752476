package solvers

import (
	"context"
	"errors"
	"fmt"
	"math"
	"math/rand/v2"

	"github.com/gapsweep/gapsweep/internal/spread/piece"
	"github.com/gapsweep/gapsweep/shared/gap"
	"github.com/gapsweep/gapsweep/solvers/internal/exact"
	"github.com/gapsweep/gapsweep/solvers/internal/model"
	"github.com/gapsweep/gapsweep/solvers/internal/portfolio"
	"github.com/gapsweep/gapsweep/solvers/internal/prooflog"
	"github.com/gapsweep/gapsweep/solvers/internal/schedule"
	"github.com/gapsweep/gapsweep/solvers/internal/work"
)

// SolvePiece does one task of a proof that coordinator.Prove has spread. It is for package
// worker: the task and its answer are messages of the queue, which no other program can make.
// Of the options, it uses Problem and TimeLimit.
func SolvePiece(ctx context.Context, in *gap.Instance, task piece.Task, options Options) (Result, piece.Answer, error) {
	options = options.withDefaults()
	if err := in.CheckProblem(options.Problem); err != nil {
		return Result{}, piece.Answer{}, err
	}
	if options.TimeLimit > 0 {
		var cancel context.CancelFunc
		ctx, cancel = context.WithTimeout(ctx, options.TimeLimit)
		defer cancel()
	}
	t := newTask(in, options, model.NewRecorder(nil))
	answer, err := t.answer(ctx, task)
	if err != nil && !errors.Is(err, ctx.Err()) {
		return Result{}, answer, err
	}
	return t.result(exactSearch, ctx.Err() != nil), answer, nil
}

func (t *Task) answer(ctx context.Context, task piece.Task) (answer piece.Answer, err error) {
	if task.Best != nil {
		t.Offer(task.Best)
	}
	run := func(m *model.Model, recorder *model.Recorder) (err error) {
		answer, err = answerOn(ctx, m, recorder, task)
		return err
	}
	if t.Instance.Uses() == nil { // onModel's would depend on whether a solution is known
		err = run(t.model(), t.recorder)
	} else {
		err = t.onModel(run)
	}
	switch bound := t.recorder.Bound(); {
	case math.IsInf(bound, -1), task.Certify && task.Kind != piece.FindRoot:
		answer.Bound = piece.NoBound
	case math.IsInf(bound, 1):
		answer.Bound = piece.NoSolution
	default:
		answer.Bound = int64(math.Ceil(bound))
	}
	return answer, err
}

func answerOn(ctx context.Context, m *model.Model, recorder *model.Recorder, task piece.Task) (answer piece.Answer, err error) {
	var log *prooflog.Log
	if task.Certify {
		log = new(prooflog.Log)
		defer func() { err = errors.Join(err, log.Close()) }()
	}
	task.Target -= m.Constant
	fromNodes := func() *exact.Proof { // which bring their own prices
		return exact.NewProof(ctx, m, recorder, make([]float64, m.Machines), log)
	}
	switch task.Kind {
	case piece.Search:
		if len(task.Nodes) > 0 && recorder.Cost() != model.NoSolution && exact.SuitsBeam(m) {
			return fromNodes().Join().Beam(rand.New(rand.NewPCG(task.Seed, 0))).Search(task)
		}
		schedule.Solve(ctx, m, recorder, schedule.Options{Methods: portfolio.Searches(), Seed: task.Seed}, work.Units(task.Budget))
		return piece.Answer{Work: task.Budget}, nil
	case piece.FindRoot:
		answer, err = exact.NewProof(ctx, m, recorder, nil, log).Join().FindRoot()
		if answer.Root != nil {
			answer.Root.Dearest += m.Constant
		}
		return answer, err
	case piece.Explore:
		return fromNodes().Join().Explore(task)
	}
	return answer, fmt.Errorf("this version knows no task of the kind %.40q", task.Kind)
}
