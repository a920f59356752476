package solvers

import (
	"io"
	"math/rand/v2"
	"sync"
	"time"

	"github.com/gapsweep/gapsweep/internal/parameter"
	"github.com/gapsweep/gapsweep/shared/gap"
	"github.com/gapsweep/gapsweep/solvers/internal/model"
)

// Task is one solve as an algorithm sees it: what to solve, and where to report.
// Its methods are safe for concurrent use.
type Task struct {
	Instance *gap.Instance
	Problem  gap.Problem
	Seed     int64
	// Threads is the number of goroutines that the algorithm may keep busy.
	Threads int

	start      gap.Assignment
	without    []string
	usages     usages
	epsilon    float64
	parameters func() parameter.Values
	cache      *Cache
	timeLimit  time.Duration
	model      func() *model.Model
	recorder   *model.Recorder
	// certificate, if set, takes the proof.
	certificate    io.Writer
	certificateErr error
	// overloaded is the answer of an algorithm that Relaxes, where it is over capacity.
	overloaded gap.Assignment
	// What the work taken from the cache had cost, and whether the time limit had ended it.
	reusedWall, reusedCPU time.Duration
	reusedStopped         bool
}

func newTask(in *gap.Instance, options Options, recorder *model.Recorder) *Task {
	if options.Start == nil && in.Uses() != nil {
		options.Start = in.Rules().Start
	}
	return &Task{
		Instance: in.For(options.Problem), Problem: options.Problem, Seed: options.Seed, Threads: options.Threads,
		certificate: options.Certificate, without: options.Without,
		start: options.Start, epsilon: options.Epsilon, cache: options.Cache, timeLimit: options.TimeLimit, recorder: recorder,
		model: sync.OnceValue(func() *model.Model { return model.New(in, options.Problem) }),
	}
}

// Parameter returns the value of one of the algorithm's Parameters. It panics on any other name.
func (t *Task) Parameter(name string) ParameterValue {
	if t.parameters != nil {
		if value, declared := t.parameters()[name]; declared {
			return value
		}
	}
	panic("the algorithm reads the parameter " + name + ", which its Parameters do not declare")
}

// Offer reports an assignment, which is copied if it is feasible and the best so far.
// It returns whether it was.
func (t *Task) Offer(assignment gap.Assignment) bool {
	verdict := gap.Check(t.Instance, t.Problem, assignment)
	return verdict.Feasible() && t.recorder.Offer(assignment, model.Sign(t.Problem)*verdict.Objective)
}

// ProveBound reports a proof that no solution has a better objective than bound.
func (t *Task) ProveBound(bound float64) {
	t.recorder.RaiseBound(float64(model.Sign(t.Problem)) * bound)
}

// ProveInfeasible reports a proof that the instance has no solution.
func (t *Task) ProveInfeasible() { t.recorder.ProveInfeasible() }

// random returns the generator that the task's seed stands for.
func (t *Task) random() *rand.Rand { return rand.New(rand.NewPCG(uint64(t.Seed), 0)) }
