package slot

import (
	"time"

	"github.com/gapsweep/gapsweep/shared/gap"
	"github.com/gapsweep/gapsweep/solvers"
)

// The worker and its child are one binary, and talk in gob over pipes of their own,
// because CLP may print to stdout. These are the child's file descriptors.
const (
	requestsFD = 3 + iota
	repliesFD
	// Nothing is written to the lifeline. It closes when the worker ends, however it ends.
	lifelineFD
)

// childArgument is the only argument of a child.
const childArgument = "gapsweep-solver-process"

type request struct {
	// Instance is the encoded instance, or empty for the same as before.
	Instance    []byte
	Algorithm   string
	Command     []string
	Scratch     string
	Problem     gap.Problem
	Seed        int64
	Epsilon     float64
	TimeLimit   time.Duration
	MemoryLimit int64
}

// slowToLoad says whether the child sends an empty reply once it has loaded the
// instance, so that loading does not count against the time limit.
func (r *request) slowToLoad() bool { return len(r.Instance) > 1<<16 }

// reply is an Outcome without pointers, as gob would turn a pointer to 0 into nil.
type reply struct {
	Status     gap.Status
	Assignment []int
	Final      point
	Trace      []point
	Stopped    bool
	CPU, Wall  time.Duration
	Message    string
	// TotalCPU is all that the child has used so far.
	TotalCPU time.Duration
}

type point struct {
	Elapsed                time.Duration
	Objective              int64
	Bound                  float64
	HasObjective, HasBound bool
}

func newReply(outcome Outcome, totalCPU time.Duration) *reply {
	r := &reply{
		Status: outcome.Status, Assignment: outcome.Assignment, Stopped: outcome.Stopped,
		Final: newPoint(solvers.Progress{Objective: outcome.Objective, Bound: outcome.Bound}),
		CPU:   outcome.CPU, Wall: outcome.Wall, Message: outcome.Message,
		TotalCPU: totalCPU,
	}
	for _, progress := range outcome.Trace {
		r.Trace = append(r.Trace, newPoint(progress))
	}
	return r
}

func (r *reply) outcome() Outcome {
	final := r.Final.progress()
	result := solvers.Result{
		Status: r.Status, Assignment: r.Assignment, Objective: final.Objective, Bound: final.Bound,
		Stopped: r.Stopped,
	}
	for _, p := range r.Trace {
		result.Trace = append(result.Trace, p.progress())
	}
	return Outcome{Result: result, CPU: r.CPU, Wall: r.Wall, Message: r.Message}
}

func newPoint(progress solvers.Progress) point {
	p := point{Elapsed: progress.Elapsed}
	if progress.Objective != nil {
		p.Objective, p.HasObjective = *progress.Objective, true
	}
	if progress.Bound != nil {
		p.Bound, p.HasBound = *progress.Bound, true
	}
	return p
}

func (p point) progress() solvers.Progress {
	progress := solvers.Progress{Elapsed: p.Elapsed}
	if p.HasObjective {
		progress.Objective = new(p.Objective)
	}
	if p.HasBound {
		progress.Bound = new(p.Bound)
	}
	return progress
}
