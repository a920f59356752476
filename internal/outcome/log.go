package outcome

import "github.com/gapsweep/gapsweep/shared/gap"

// LogLimit is the most bytes that are kept of each of a solver's two streams. Of a longer
// one, the start and the end are kept, and a line between them says how much is missing.
const LogLimit = 256 << 10

// Log is what a solver printed. It need not be text.
type Log struct {
	Stdout []byte `json:"stdout,omitempty"`
	Stderr []byte `json:"stderr,omitempty"`
}

// KeepLogs says which tasks keep their Log. The empty value keeps none, since a coordinator
// that does not ask for logs has no place for them.
type KeepLogs string

// The values of --keep-logs.
const (
	KeepFailed KeepLogs = "failed"
	KeepAll    KeepLogs = "all"
	KeepNone   KeepLogs = "none"
)

// Keeps reports whether a task with this status keeps its log. Here a task that a limit
// left without an answer counts as failed.
func (k KeepLogs) Keeps(status gap.Status) bool {
	failed := IsFailure(status) || status == gap.StatusTimeout || status == gap.StatusMemory
	return k == KeepAll || k == KeepFailed && failed
}
