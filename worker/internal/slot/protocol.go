package slot

import (
	"encoding/gob"
	"time"

	fastjson "github.com/segmentio/encoding/json"

	"github.com/gapsweep/gapsweep/internal/outcome"
	"github.com/gapsweep/gapsweep/internal/spread/piece"
	"github.com/gapsweep/gapsweep/shared/gap"
)

// The worker and its child are one binary, and talk in gob over pipes of their own,
// because CLP may print to stdout. These are the child's file descriptors.
const (
	requestsFD = 3 + iota
	repliesFD
	// Nothing is written to the lifeline. It closes when the worker ends, however it ends.
	lifelineFD
	// The child tells of the signals that it gets. See relaySignals.
	signalsFD
)

// childArgument is the only argument of a child.
const childArgument = "gapsweep-solver-process"

type request struct {
	// Instance is the encoded instance, or empty for the same as before.
	Instance    []byte
	Algorithm   string
	Piece       *piece.Task
	Problem     gap.Problem
	Seed        int64
	Epsilon     float64
	TimeLimit   time.Duration
	CPULimit    time.Duration
	MemoryLimit int64
	// SlowToLoad makes the child send an empty reply once it has loaded the instance, so
	// that loading does not count against the time limit.
	SlowToLoad bool

	// The rest is for a command.
	Command                    *Command
	Grace                      time.Duration
	Scratch                    string
	KeepLogs                   outcome.KeepLogs
	KeepScratch, Show, MayStop bool
}

func newRequest(job *Job) *request {
	next := &request{
		Algorithm: job.Algorithm, Problem: job.Problem, Seed: job.Seed, Piece: job.Piece,
		Epsilon: job.Epsilon, TimeLimit: job.TimeLimit, CPULimit: job.CPULimit, MemoryLimit: job.MemoryLimit,
	}
	if job.Command != nil {
		next.Command, next.Grace, next.KeepLogs = job.Command, job.grace(), job.KeepLogs
		next.Scratch, next.KeepScratch, next.MayStop = job.Scratch, job.Scratch != "", job.MayStop
	}
	return next
}

type reply struct {
	// Outcome is in JSON, as on the queue: gob would turn a pointer to 0 into nil.
	Outcome []byte
	// HostFault, if set, stands in place of the outcome.
	HostFault hostFault
	// TotalCPU is all that the child has used so far. Wall is an algorithm's, without reused work.
	TotalCPU, Wall time.Duration
	// These say what the child saw of a command.
	Suspended, Alone bool
	Exposure         exposure
}

func (r *reply) send(replies *gob.Encoder, answer outcome.Outcome) (err error) {
	if r.Outcome, err = fastjson.Marshal(&answer); err != nil {
		return err
	}
	return replies.Encode(r)
}

func (r *reply) outcome() (answer outcome.Outcome, err error) {
	if r.HostFault != "" {
		return answer, r.HostFault
	}
	if r.Suspended {
		return answer, suspension(r.Alone)
	}
	err = fastjson.Unmarshal(r.Outcome, &answer)
	return answer, err
}
