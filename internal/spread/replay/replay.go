// Package replay runs a spread proof on simulated workers, for tests and benchmarks. Each task is
// really solved, one at a time, and then takes its CPU time on a simulated clock.
package replay

import (
	"cmp"
	"context"
	"errors"
	"slices"
	"time"

	"github.com/segmentio/encoding/json"

	"github.com/gapsweep/gapsweep/internal/cputime"
	"github.com/gapsweep/gapsweep/internal/outcome"
	"github.com/gapsweep/gapsweep/internal/outcome/fromsolver"
	"github.com/gapsweep/gapsweep/internal/spread"
	"github.com/gapsweep/gapsweep/internal/spread/piece"
	"github.com/gapsweep/gapsweep/shared/gap"
	"github.com/gapsweep/gapsweep/solvers"
)

// Cluster has alike workers of one slot, and a coordinator that takes no time.
type Cluster struct {
	Workers int
	// Latency is how long each task also holds its worker, for the way there and back.
	Latency time.Duration
	// ByWork takes a task's work for its CPU time, so that every run is the same.
	ByWork bool
	// StopAfter, if not 0, ends a run after so many results, and loses the running tasks.
	StopAfter int
}

// Record is what a run took.
type Record struct {
	Tasks int
	// Elapsed is by the simulated clock. CPU is that of all tasks until then.
	Elapsed, CPU time.Duration
}

type running struct {
	id     uint64
	result outcome.Outcome
	end    time.Duration
}

// Run goes on with the proof of the instance until it is closed.
func (c Cluster) Run(ctx context.Context, proof *spread.Proof, in *gap.Instance) (record Record, err error) {
	var busy []running
	for !proof.Closed() && (c.StopAfter == 0 || record.Tasks < c.StopAfter) {
		for len(busy) < c.Workers {
			id, task := proof.Next(c.Workers)
			if task == nil {
				break
			}
			result, err := solve(ctx, in, proof.Problem, task)
			if err := cmp.Or(ctx.Err(), err); err != nil {
				return record, err
			}
			if c.ByWork {
				result.CPU = time.Duration(result.Piece.Work)
			}
			busy = append(busy, running{id, result, record.Elapsed + result.CPU + c.Latency})
		}
		if len(busy) == 0 {
			return record, errors.New("the proof is open, and has no task")
		}
		slices.SortStableFunc(busy, func(a, b running) int { return cmp.Compare(a.end, b.end) })
		first := busy[0]
		busy, record = busy[1:], Record{Tasks: record.Tasks + 1, Elapsed: first.end, CPU: record.CPU + first.result.CPU}
		if err := proof.Enter(first.id, first.result); err != nil {
			return record, err
		}
	}
	for _, cut := range busy {
		record.CPU += max(0, cut.result.CPU-(cut.end-record.Elapsed))
	}
	return record, nil
}

// solve does a task as a worker would, with the JSON both ways. Nothing else may run in this
// process meanwhile, if the CPU time matters.
func solve(ctx context.Context, in *gap.Instance, problem gap.Problem, task *piece.Task) (result outcome.Outcome, err error) {
	var received piece.Task
	before := cputime.Self()
	if err := send(task, &received); err != nil {
		return result, err
	}
	solved, answer, err := solvers.SolvePiece(ctx, in, received, solvers.Options{Problem: problem})
	sent := fromsolver.Outcome(solved, 0, 0)
	sent.Piece = &answer
	err = cmp.Or(err, send(&sent, &result))
	result.CPU = cputime.Self() - before
	return result, err
}

func send[Message piece.Task | outcome.Outcome](from, to *Message) error {
	text, err := json.Marshal(from)
	if err != nil {
		return err
	}
	return json.Unmarshal(text, to)
}
