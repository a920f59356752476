// Package outcome says how a solve ended, and on which host. An outcome keeps this one
// form from the solver process, over the queue, to the journal, which writes it in the
// user's units.
package outcome

import (
	"encoding/json"
	"time"

	"github.com/gapsweep/gapsweep/internal/spread/piece"
	"github.com/gapsweep/gapsweep/shared/gap"
)

// DefaultGrace is how long a solver has to stop after its time limit, unless a sweep says otherwise.
const DefaultGrace = 700 * time.Millisecond

// Outcome is how a solve ended, in the instance's integer units. A crash, a limit and a
// solver's error are statuses. The JSON keys are part of the queue's protocol.
type Outcome struct {
	Status gap.Status `json:"status"`
	// Assignment is the best that passed the checker. A user's solver keeps it under any
	// status, if it had renamed it into place before it failed.
	Assignment gap.Assignment `json:"assignment,omitempty"`
	Objective  *int64         `json:"objective,omitempty"`
	Bound      *float64       `json:"bound,omitempty"`
	Stopped    bool           `json:"stopped,omitempty"`
	// GoalBounds has a bound or nil for each goal, if the instance has goals. Trace then follows the first.
	GoalBounds []*int64 `json:"goal_bounds,omitempty"`
	// CPU and Wall include the time first spent on work that came from the cache.
	CPU  time.Duration `json:"cpu"`
	Wall time.Duration `json:"wall"`
	// PeakMemory is the most resident bytes of all its processes, with shared pages counted once.
	PeakMemory int64 `json:"peak_memory_bytes,omitempty"`
	// Overrun is how long after the time limit the answer that counts was written.
	Overrun time.Duration `json:"overrun,omitempty"`
	// Stats is the JSON object of that name in a user's solution file.
	Stats json.RawMessage `json:"stats,omitempty"`
	// Log is what a user's solver printed, if it printed anything and that is to be kept.
	Log *Log `json:"log,omitempty"`
	// Message gives the reason for a failure.
	Message string `json:"message,omitempty"`
	// Trace holds the improvements over time. An algorithm's is left out if it says no more than the rest.
	Trace []Point `json:"trace,omitempty"`
	// Piece answers a task that is a piece of a proof.
	Piece *piece.Answer `json:"piece,omitempty"`
}

// Point is the state of a solve just after an improvement.
type Point struct {
	Elapsed   time.Duration `json:"elapsed"`
	Objective *int64        `json:"objective,omitempty"`
	Bound     *float64      `json:"bound,omitempty"`
}

// Failure returns the outcome of a solve that gave no answer.
func Failure(status gap.Status, message string) Outcome {
	return Outcome{Status: status, Message: message}
}

// IsFailure reports whether a status fails a sweep. A limit that was reached does not.
func IsFailure(status gap.Status) bool {
	return status == gap.StatusCrashed || status == gap.StatusInvalid || status == gap.StatusError
}
