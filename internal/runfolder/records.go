// Package runfolder defines the files of a run folder, and reads and writes them.
package runfolder

import (
	"encoding/json"
	"slices"
	"time"

	"github.com/gapsweep/gapsweep/internal/builds"
	"github.com/gapsweep/gapsweep/internal/outcome"
	"github.com/gapsweep/gapsweep/internal/parameter"
	"github.com/gapsweep/gapsweep/shared/gap"
)

// FormatVersion is the version of the folder's layout that this release writes.
const FormatVersion = 1

// The files that hold a run. Every other file in the folder is derived from them.
const (
	ManifestFile   = "run.json"         // a Manifest
	InstancesFile  = "instances.jsonl"  // an Instance a line; of two with one name, the later counts
	ResultsFile    = "results.jsonl"    // a Result a line, one for each task
	ReferencesFile = "references.jsonl" // a Result a line, for solves made only to find a reference
	EventsFile     = "events.jsonl"     // an Event a line; older folders lack it
)

// CertifyingAlgorithm says optimal or infeasible only once its certificate has passed the checker.
const CertifyingAlgorithm = "exact-certified"

// IsCertified reports whether a reference task's answer rests on a verified certificate.
func IsCertified(algorithm string, status gap.Status) bool {
	return algorithm == CertifyingAlgorithm && (status == gap.StatusOptimal || status == gap.StatusInfeasible)
}

// Manifest says how a run was made.
type Manifest struct {
	FormatVersion int       `json:"format_version"`
	Started       time.Time `json:"started"`
	Settings      Settings  `json:"settings"`
	// Tasks is the number of results that the finished run has.
	Tasks int `json:"tasks"`
	// Versions maps gapsweep, go, clp and nats-server to their versions.
	Versions map[string]string `json:"versions"`
	Hosts    []outcome.Host    `json:"hosts"`
	// Solvers has the own solvers, and the algorithms that were given parameters.
	Solvers []Solver `json:"solvers,omitempty"`
	// Programs has what each worker ran for a solver whose program is its host's own.
	Programs []Program `json:"programs,omitempty"`
	// Tuning is set in the folder of a race.
	Tuning *Tuning `json:"tuning,omitempty"`
}

// Solver returns the entry of the given name, or nil.
func (m *Manifest) Solver(name string) *Solver {
	if k := slices.IndexFunc(m.Solvers, func(s Solver) bool { return s.Name == name }); k >= 0 {
		return &m.Solvers[k]
	}
	return nil
}

// Solver says what a solver was when it last ran.
type Solver struct {
	Name       string          `json:"name"`
	Parameters parameter.Space `json:"parameters,omitempty"`
	// Digest is set for a command, and Build too if the coordinator's config had that.
	Digest *builds.Digest `json:"digest,omitempty"`
	Build  *builds.Build  `json:"build,omitempty"`
	// Kept is the path, within the folder, of a copy of its files.
	Kept string `json:"kept,omitempty"`
	// Here is true while a sweep has the files on this host.
	Here bool `json:"-"`
}

// Program is one that was found on a worker's PATH, or the worker's own for an algorithm that
// it registered. It is no part of a solver's hash, and may differ by host.
type Program struct {
	Solver string `json:"solver"`
	Worker string `json:"worker"`
	builds.Program
}

// Settings are the choices that results depend on.
type Settings struct {
	Problem                   gap.Problem `json:"problem"`
	Algorithms                []string    `json:"algorithms"`
	Seeds                     int         `json:"seeds"`
	TimeLimitSeconds          float64     `json:"time_limit_seconds"`
	ReferenceTimeLimitSeconds float64     `json:"reference_time_limit_seconds"`
	MemoryLimitBytes          int64       `json:"memory_limit_bytes"`
	Epsilon                   float64     `json:"epsilon"`
	// These are absent unless they were given.
	CPULimitSeconds float64  `json:"cpu_limit_seconds,omitempty"`
	GraceSeconds    *float64 `json:"grace_seconds,omitempty"`
	CoresPerTask    int      `json:"cores_per_task,omitempty"`
}

// Instance describes an instance of the run.
type Instance struct {
	Name string `json:"instance"`
	Hash string `json:"hash"`
	// Family groups instances in reports: the generator's type, or the name's stem.
	Family   string `json:"family"`
	Machines int    `json:"machines"`
	Jobs     int    `json:"jobs"`
	// Goal is its first, unless that is the problem's objective. Best and Bound are then of that goal.
	Goal gap.Goal `json:"goal,omitempty"`
	// Best and Bound come from the user's reference table, in the user's units.
	Best  *float64 `json:"best"`
	Bound *float64 `json:"bound"`
	// Source is a Source, kept as text since many instances share one; older folders lack it.
	Source json.RawMessage `json:"source,omitempty"`
}

// Source says where an instance came from: a file, or a generator.
type Source struct {
	// Path is absolute. Reading has the fields of formats.Options that were set, but for the Layout, which is in YAML.
	Path    string          `json:"path,omitempty"`
	Reading json.RawMessage `json:"reading,omitempty"`
	Layout  string          `json:"layout,omitempty"`
	// Generate is the entry of the config's list.
	Generate json.RawMessage `json:"generate,omitempty"`
}

// Result is a line of a journal, and the output of solve --json. Objectives and
// bounds are in the user's units.
type Result struct {
	Instance  string      `json:"instance"`
	Problem   gap.Problem `json:"problem"`
	Algorithm string      `json:"algorithm"`
	// Seed is nil for a deterministic algorithm.
	Seed        *int64         `json:"seed"`
	Status      gap.Status     `json:"status"`
	Objective   *json.Number   `json:"objective"`
	Bound       *float64       `json:"bound"`
	Assignment  gap.Assignment `json:"assignment"`
	CPUSeconds  float64        `json:"cpu_seconds"`
	WallSeconds float64        `json:"wall_seconds"`
	Worker      string         `json:"worker,omitempty"`
	// Finished is when a sweep's task ended, by the coordinator's clock; nil in older folders.
	Finished *time.Time `json:"finished,omitempty"`
	// BusySeconds is how long that task held its slot. It leaves out work that was reused.
	BusySeconds float64 `json:"busy_seconds,omitempty"`
	// Stopped is true if a clock ended the solve, so that another run may differ.
	Stopped bool `json:"stopped,omitempty"`
	// LoadRatio is the worst load over capacity of a relaxed result.
	LoadRatio float64 `json:"load_ratio,omitempty"`
	// Message gives the reason for a failure.
	Message string `json:"message,omitempty"`
	// Trace holds the improvements over time, if there was more than one.
	Trace []TracePoint `json:"trace,omitempty"`
	// Goals is set if the instance has goals. Trace then follows the first, and Bound holds only
	// among the solutions that are as good in the goals before the objective.
	Goals []Goal `json:"goals,omitempty"`
	// SolverHash covers the solver's command, files and parameters. It is empty if the build is
	// unknown, as in a folder, or from a worker, of an earlier release.
	SolverHash string `json:"solver_hash,omitempty"`
	// Parameters is an object with all the setting's values, in the config's order. It reads as parameter.Values.
	Parameters json.RawMessage `json:"parameters,omitempty"`
	// Stats is the object of that name in an own solver's solution file.
	Stats           json.RawMessage `json:"stats,omitempty"`
	PeakMemoryBytes int64           `json:"peak_memory_bytes,omitempty"`
	// OverrunSeconds is how long after the time limit the answer was written.
	OverrunSeconds float64 `json:"overrun_seconds,omitempty"`
	// Logs has the paths, within the folder, of what the solver printed. They end in .stdout and .stderr.
	Logs []string `json:"logs,omitempty"`
}

// Goal is how a result did in one of its instance's goals, in the user's units.
type Goal struct {
	Name  gap.Goal     `json:"name"`
	Value *json.Number `json:"value"`
	Bound *json.Number `json:"bound"`
}

// TracePoint is the state of a solve just after an improvement.
type TracePoint struct {
	Seconds   float64  `json:"seconds"`
	Objective *float64 `json:"objective"`
	Bound     *float64 `json:"bound"`
}
