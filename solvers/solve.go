package solvers

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"math"
	"time"

	"github.com/gapsweep/gapsweep/internal/certificate"
	"github.com/gapsweep/gapsweep/shared/gap"
	"github.com/gapsweep/gapsweep/solvers/internal/model"
	"github.com/gapsweep/gapsweep/solvers/internal/yield"
)

// DefaultEpsilon is the ε that the paper gives local search.
const DefaultEpsilon = 0.001

// The errors of Solve hold one of these, for errors.Is, if the call is at fault.
var (
	// ErrOptions is for options that suit no instance.
	ErrOptions = errors.New("the options are not valid")
	// ErrUnsupported is for a problem, a rule or a certificate that the algorithm or the instance lacks.
	ErrUnsupported = errors.New("the algorithm does not support this")
	// ErrStart is for an Options.Start that is no assignment of the instance.
	ErrStart = errors.New("the plan to start from does not suit the instance")
)

// A kindedError has its cause's message, and is also of a kind.
type kindedError struct {
	error
	kind error
}

func (e kindedError) Unwrap() []error { return []error{e.error, e.kind} }

func ofKind(kind, err error) error {
	if err == nil {
		return nil
	}
	return kindedError{err, kind}
}

var (
	errTimeLimit  = errors.New("the time limit has passed")
	errGapReached = errors.New("the gap is small enough")
)

// Options says how to solve. The zero value is ready to use.
type Options struct {
	// Algorithm is a name that Lookup accepts. Default: "auto".
	Algorithm string
	// Problem defaults to gap.Max.
	Problem gap.Problem
	// Seed drives a randomized algorithm.
	Seed int64
	// TimeLimit stops the solve, as the end of its context does. Default: none,
	// but 10 s for "auto" under a context with no deadline.
	TimeLimit time.Duration
	// Threads is how many cores "auto" and "exact" may use. Default: 1.
	Threads int
	// Epsilon is local search's ε, between 0 and 1. Default: DefaultEpsilon.
	Epsilon float64
	// Start, if set, is a plan that "auto" and "exact" begin from, and repair if it breaks
	// rules. It defaults to the plan in the instance's rules.
	Start gap.Assignment
	// Gap, if above 0, ends the solve once its objective is within that fraction of itself from its bound.
	Gap float64
	// Lottery, if set, seeds a draw among equally good plans, so that a job's number gives no advantage.
	Lottery *int64
	// Without names Methods that "auto" and "exact" do without.
	Without []string
	// Certificate, if set, is sent a proof of the result's bound or infeasibility, with its
	// solution, as the solve ends. Only "auto" and "exact" write one, and only for plain GAP.
	// If it cannot be written, Solve returns the result together with that error.
	Certificate io.Writer
	// OnProgress, if set, is called with each improvement, one call at a time.
	OnProgress func(Progress)
	// Cache, if set, shares work between solves of one instance.
	Cache *Cache
}

// Result is the answer of a solve, in the instance's integer units.
type Result struct {
	Status gap.Status
	// Assignment and Objective are nil when there is no solution.
	Assignment gap.Assignment
	Objective  *int64
	// Bound is a proved limit on the optimum, or nil.
	Bound *float64
	// Stopped is true if the time limit or the context ended the solve.
	Stopped bool
	// Trace holds the improvements over time, thinned to at most a few hundred.
	Trace []Progress
	// Goals is nil unless the instance has goals. Trace and OnProgress then follow the first.
	Goals []GoalResult
	// Methods says what each method of "auto" or "exact" did.
	Methods []MethodUsage
	// ReusedWall and ReusedCPU are the times first spent on work that this solve took from
	// the Cache. Add them to the measured times to get the solve's full cost.
	ReusedWall, ReusedCPU time.Duration
}

// Solve runs one algorithm on an instance. When ctx ends or the time limit passes, it
// returns the best answer so far, with no error.
func Solve(ctx context.Context, in *gap.Instance, options Options) (Result, error) {
	options = options.withDefaults()
	algorithm, err := options.validate()
	if err != nil {
		return Result{}, err
	}
	if err := cmp.Or(ofKind(ErrUnsupported, cmp.Or(in.CheckProblem(options.Problem), algorithm.CheckRules(in))), checkStart(in, options.Start)); err != nil {
		return Result{}, err
	}
	if options.Certificate != nil {
		if err := certificate.Covers(in, options.Problem); err != nil {
			return Result{}, ofKind(ErrUnsupported, err)
		}
	}
	options.TimeLimit = algorithm.timeLimit(ctx, options.TimeLimit)
	if options.TimeLimit > 0 {
		var cancel context.CancelFunc
		ctx, cancel = context.WithTimeoutCause(ctx, options.TimeLimit, errTimeLimit)
		defer cancel()
	}
	return byLottery(ctx, in, options, byGoals(algorithm.solve))
}

// solve runs the algorithm with valid options. It never looks at goals.
func (a Algorithm) solve(ctx context.Context, in *gap.Instance, options Options) (Result, error) {
	trace := newTrace(options.Problem, options.OnProgress)
	ctx, stop := context.WithCancelCause(ctx)
	defer stop(nil)
	ctx = yield.InBrowser(ctx)
	task := newTask(in, options, model.NewRecorder(func(cost int64, bound float64) {
		trace.note(cost, bound)
		if options.Gap > 0 && cost != model.NoSolution && float64(cost)-bound <= options.Gap*math.Abs(float64(cost)) {
			stop(errGapReached)
		}
	}))
	if err := a.Run(ctx, task); err != nil && !errors.Is(err, ctx.Err()) && !task.reusedStopped {
		return Result{}, fmt.Errorf("%s: %w", a.Name, err)
	}
	result := task.result(a, ctx.Err() != nil && !errors.Is(context.Cause(ctx), errGapReached) || task.reusedStopped)
	result.Trace, result.Methods = trace.points, task.usages
	return result, task.certificateErr
}

func checkStart(in *gap.Instance, start gap.Assignment) error {
	if start != nil && len(start) != in.Jobs() {
		return fmt.Errorf("%w: it lists %d jobs, but the instance has %d", ErrStart, len(start), in.Jobs())
	}
	for job, machine := range start {
		if machine < gap.Unassigned || machine >= in.Machines() {
			return fmt.Errorf("%w: it has job %q on machine %d, but machines go from 0 to %d", ErrStart, in.JobName(job), machine, in.Machines()-1)
		}
	}
	return nil
}

func (o Options) withDefaults() Options {
	o.Algorithm = cmp.Or(o.Algorithm, "auto")
	o.Problem = cmp.Or(o.Problem, gap.Max)
	o.Threads = cmp.Or(o.Threads, 1)
	o.Epsilon = cmp.Or(o.Epsilon, DefaultEpsilon)
	return o
}

// Validate returns the error that Solve would give for these options on any instance.
func (o Options) Validate() error {
	_, err := o.withDefaults().validate()
	return err
}

func (o Options) validate() (Algorithm, error) {
	algorithm, err := o.check()
	return algorithm, ofKind(ErrOptions, err)
}

func (o Options) check() (Algorithm, error) {
	algorithm, err := Lookup(o.Algorithm)
	if err != nil {
		return algorithm, err
	}
	if err := checkCLP(algorithm); err != nil {
		return algorithm, err
	}
	if _, err := gap.ParseProblem(string(o.Problem)); err != nil {
		return algorithm, err
	}
	switch {
	case !algorithm.Supports(o.Problem):
		return algorithm, ofKind(ErrUnsupported, fmt.Errorf("%s does not solve the problem %s, only %s",
			algorithm.Name, o.Problem, join(algorithm.Problems)))
	case o.Certificate != nil && !algorithm.certifies:
		return algorithm, fmt.Errorf("%s writes no certificate: exact and auto do", algorithm.Name)
	case !(o.Epsilon > 0 && o.Epsilon < 1):
		return algorithm, fmt.Errorf("epsilon is %g: it must be between 0 and 1", o.Epsilon)
	case o.Threads < 0:
		return algorithm, fmt.Errorf("threads is %d: it must be at least 1", o.Threads)
	case !(o.Gap >= 0):
		return algorithm, fmt.Errorf("the gap is %g: it cannot be negative", o.Gap)
	case len(o.Without) > 0 && !algorithm.searches:
		return algorithm, fmt.Errorf("%s has no methods to switch off: exact and auto do", algorithm.Name)
	case o.TimeLimit < 0:
		return algorithm, fmt.Errorf("the time limit is %s: it cannot be negative", o.TimeLimit)
	}
	return algorithm, checkMethods(o.Without)
}

func (t *Task) result(algorithm Algorithm, stopped bool) Result {
	assignment, cost := t.recorder.Best()
	now := progressOf(t.Problem, cost, t.recorder.Bound())
	result := Result{
		Assignment: assignment, Objective: now.Objective, Bound: now.Bound,
		Stopped: stopped && !t.recorder.Closed(), ReusedWall: t.reusedWall, ReusedCPU: t.reusedCPU,
	}
	switch {
	case assignment != nil && t.recorder.Closed():
		result.Status = gap.StatusOptimal
	case assignment != nil:
		result.Status = gap.StatusFeasible
	case t.overloaded != nil:
		result.Status, result.Assignment = gap.StatusRelaxed, t.overloaded
		result.Objective = new(gap.Check(t.Instance, t.Problem, t.overloaded).Objective)
	case t.recorder.Infeasible():
		result.Status = gap.StatusInfeasible
	case stopped && math.IsInf(t.recorder.Bound(), -1):
		result.Status = gap.StatusTimeout
	case algorithm.BoundOnly && result.Bound != nil:
		result.Status = gap.StatusBound
	default:
		result.Status = gap.StatusUnknown
	}
	return result
}
