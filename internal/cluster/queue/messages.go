// Package queue is the protocol between coordinators and workers: its messages, and the
// JetStream streams that carry them.
//
// Each sweep has a work-queue stream for batches and reports, and an object store for
// instances. Workers find sweeps by listing streams, so a sweep exists exactly as long
// as its stream does.
package queue

import (
	"fmt"
	"time"

	"github.com/segmentio/encoding/json"

	"github.com/gapsweep/gapsweep/internal/builds"
	"github.com/gapsweep/gapsweep/internal/outcome"
	"github.com/gapsweep/gapsweep/internal/parameter"
	"github.com/gapsweep/gapsweep/internal/spread/piece"
	"github.com/gapsweep/gapsweep/shared/gap"
)

// Protocol is the version of the messages, which are JSON with times written as "1.5s".
// Both sides must speak the same one. A version may gain fields that its readers can ignore.
const Protocol = 1

// Header opens every message.
type Header struct {
	Protocol int `json:"protocol"`
}

func (h *Header) stamp() { h.Protocol = Protocol }

type message interface{ stamp() }

// MismatchError reports a peer that speaks another version of the protocol.
type MismatchError struct{ Protocol int }

func (e MismatchError) Error() string {
	return fmt.Sprintf("the other side speaks protocol version %d, and this gapsweep speaks version %d: "+
		"releases that share a protocol version work together, so upgrade the side with the lower one", e.Protocol, Protocol)
}

func encode(m message) ([]byte, error) {
	m.stamp()
	return json.Marshal(m)
}

func decode(data []byte, m message, header *Header) error {
	err := json.Unmarshal(data, m)
	// Another version may reshape any field but the header.
	if err != nil && json.Unmarshal(data, header) != nil {
		return err
	}
	if header.Protocol != Protocol && (err == nil || header.Protocol != 0) {
		return MismatchError{header.Protocol}
	}
	return err
}

// Description is what workers learn of a sweep from its stream.
type Description struct {
	Header
	ID string `json:"id"`
	// Name is the run folder's name, for people to read.
	Name        string        `json:"name"`
	Problem     gap.Problem   `json:"problem"`
	Epsilon     float64       `json:"epsilon"`
	MemoryLimit int64         `json:"memory_limit_bytes"`
	AckWait     time.Duration `json:"ack_wait"`
	Lanes       []string      `json:"lanes"`
	// Draining asks workers to finish their running tasks and to start no more.
	Draining bool `json:"draining"`

	// Grace, if set, is how long a solver may go on after its limit. The tasks of algorithms are then of Level3.
	Grace    *time.Duration   `json:"grace,omitempty"`
	KeepLogs outcome.KeepLogs `json:"keep_logs,omitempty"`
	// Parcel, if set, names the object that is the label of the solvers which the coordinator sends.
	Parcel string `json:"parcel,omitempty"`
}

// Batch is the message that a worker's slot pulls: one long task, or many short ones.
type Batch struct {
	Header
	Tasks []Task `json:"tasks"`
}

// Task is one solve.
type Task struct {
	Ticket
	Instance  string        `json:"instance"`
	Place     Place         `json:"place"`
	Algorithm string        `json:"algorithm"`
	Seed      int64         `json:"seed,omitempty"`
	TimeLimit time.Duration `json:"time_limit"`
	// Follows marks a task that reuses the work of the one before it, and should stay with it.
	Follows bool `json:"follows,omitempty"`
	// Compact, if set, stands in for Place, which then serves only workers that are not
	// Extended. Its object is stored once one of them has found it Unreadable.
	Compact *Place `json:"compact,omitempty"`
	// Avoid names the workers on which the task has failed. They hand it back.
	Avoid []string `json:"avoid,omitempty"`
	// Piece is set if Algorithm is piece.Algorithm.
	Piece *piece.Task `json:"piece,omitempty"`
	// A task with Parameters or a CPULimit travels in a lane of Level3.
	Parameters parameter.Values `json:"parameters,omitempty"`
	CPULimit   time.Duration    `json:"cpu_limit,omitempty"`
	// Build, for a command, is the one that the task is for. A worker with another hands the task back.
	Build *builds.Digest `json:"build,omitempty"`
}

// Ticket identifies one try of a task within a sweep.
type Ticket struct {
	ID  uint64 `json:"id"`
	Try int    `json:"try,omitempty"`
}

// Place locates an encoded instance. Small instances share an object, because fetching
// an object costs far more than solving one of them.
type Place struct {
	// Object is the SHA-256 of the object's content.
	Object string `json:"object"`
	Offset int    `json:"offset,omitempty"`
	Size   int    `json:"size"`
}

// Report is a worker's answer to a batch, or to part of one.
type Report struct {
	Header
	Sweep   string       `json:"sweep"`
	Host    outcome.Host `json:"host"`
	Results []Result     `json:"results,omitempty"`
	// Returned are tasks that the worker did not run, for the coordinator to publish again.
	Returned []Ticket `json:"returned,omitempty"`
	// Unreadable names an object that the worker could not fetch.
	Unreadable string `json:"unreadable,omitempty"`
	// Redelivered is true if another worker held the batch before, and may have run part of it.
	Redelivered bool `json:"redelivered,omitempty"`
	// Overflow, if set, names the object that holds a report too large for a message.
	Overflow string `json:"overflow,omitempty"`
}

// Result is what a worker claims of a task.
type Result struct {
	Ticket
	outcome.Outcome
	// Busy is how long the task held its slot. It is under Wall if cached work was reused.
	Busy time.Duration `json:"busy"`
	// Finished is by this side's clock. It travels as Age, since two hosts' clocks may differ.
	Finished time.Time     `json:"-"`
	Age      time.Duration `json:"age,omitempty"`
	// Build is the one that ran. It is empty for a registered algorithm, and absent from a worker below Level3.
	Build   *builds.Digest  `json:"build,omitempty"`
	Program *builds.Program `json:"program,omitempty"`
}

func (r *Report) noteAges(now time.Time) {
	for k := range r.Results {
		if result := &r.Results[k]; !result.Finished.IsZero() {
			result.Age = now.Sub(result.Finished).Round(time.Millisecond)
		}
	}
}

func (r *Report) noteFinishes(now time.Time) {
	for k := range r.Results {
		r.Results[k].Finished = now.Add(-max(r.Results[k].Age, 0))
	}
}

// Presence is what a worker says of itself, every PresenceInterval and at a roll call.
type Presence struct {
	Header
	Host outcome.Host `json:"host"`
	// Solvers lists what the worker has beyond the built-in algorithms.
	Solvers []Solver  `json:"solvers,omitempty"`
	Running []Running `json:"running,omitempty"`
	// Leaving is set by a worker that takes no more tasks.
	Leaving bool `json:"leaving,omitempty"`

	// Extended is set by every worker since the first release. It takes the tasks of an
	// ExtendedLane, heeds Notice, Task.Compact and Task.Avoid, and fills the fields below.
	Extended bool `json:"extended,omitempty"`
	// Level is the highest of the lanes that it takes, if that is Level3 or later.
	Level Level `json:"level,omitempty"`
	// Sent has an entry for each joined sweep that has a Parcel.
	Sent []Sent `json:"sent,omitempty"`
	// Sweeps has the IDs of those that it has joined.
	Sweeps []string `json:"sweeps,omitempty"`
	// Sick says why it takes no tasks for now.
	Sick string `json:"sick,omitempty"`
	// Trouble says what else keeps going wrong there.
	Trouble string `json:"trouble,omitempty"`
}

// Notice is what a coordinator tells all workers, every PresenceInterval. It needs no
// JetStream, so it also reaches workers that cannot see the sweep.
type Notice struct {
	Header
	Sweep string `json:"sweep"`
	// Domain is the JetStream domain that holds the sweep.
	Domain string  `json:"domain,omitempty"`
	Aside  []Aside `json:"aside,omitempty"`
}

// Aside bars a worker from a lane of a sweep.
type Aside struct {
	Worker string `json:"worker"`
	Lane   string `json:"lane"`
	Reason string `json:"reason"`
}

// Running is a task that occupies a slot.
type Running struct {
	Sweep     string        `json:"sweep"`
	Instance  string        `json:"instance"`
	Algorithm string        `json:"algorithm"`
	Seed      int64         `json:"seed,omitempty"`
	Elapsed   time.Duration `json:"elapsed"`
	// Fetching is set until the worker has the instance.
	Fetching bool `json:"fetching,omitempty"`
}

// Progress is a coordinator's answer to a question about its sweep.
type Progress struct {
	Header
	Done  int `json:"done"`
	Total int `json:"total"`
	// Stalled says why no task is running, though some wait.
	Stalled string `json:"stalled,omitempty"`
}
