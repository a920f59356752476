package dataset

import (
	"cmp"
	"fmt"
	"math"
	"strconv"
	"strings"
	"unique"

	"github.com/gapsweep/gapsweep/internal/runfolder"
	"github.com/gapsweep/gapsweep/shared/gap"
)

// Row is a result without its assignment. Absent numbers are NaN.
type Row struct {
	// Instance, Algorithm, Folder and Build index the Dataset's lists.
	Instance, Algorithm, Folder, Build int32
	Seeded, Stopped                    bool
	Seed                               int64
	// Line counts the rows in the order they were read.
	Line   int
	Status gap.Status
	// ObjectiveText keeps the digits that a float64 would lose. It and ObjectiveBound are the problem's
	// objective's, whereas Objective, Bound and Trace are the first goal's.
	ObjectiveText  string
	ObjectiveBound float64
	// Goals lists an instance's goals with their values: "assigned=12 objective=40.5".
	Goals                       string
	Objective, Bound, LoadRatio float64
	CPUSeconds, WallSeconds     float64
	Worker, Message             string
	Trace                       []Improvement
	PeakMemoryBytes             int64
	OverrunSeconds              float64
	// Stats is a JSON object, and Logs has paths within the folder.
	Stats string
	Logs  []string
}

// Improvement is a solution's objective and the time at which it was found.
type Improvement struct{ Seconds, Objective float64 }

func newRow(r runfolder.Result) (*Row, error) {
	row := &Row{
		Seeded: r.Seed != nil, Stopped: r.Stopped, Status: r.Status,
		Objective: math.NaN(), Bound: math.NaN(), ObjectiveBound: math.NaN(), LoadRatio: math.NaN(),
		CPUSeconds: max(0, r.CPUSeconds), WallSeconds: max(0, r.WallSeconds),
		Worker: r.Worker, Message: r.Message,
		PeakMemoryBytes: r.PeakMemoryBytes, OverrunSeconds: r.OverrunSeconds, Stats: string(r.Stats), Logs: r.Logs,
	}
	if r.Seed != nil {
		row.Seed = *r.Seed
	}
	if r.Objective != nil {
		row.ObjectiveText = r.Objective.String()
	}
	if r.Bound != nil {
		row.ObjectiveBound = *r.Bound
	}
	if len(r.Goals) > 0 {
		row.Goals = listGoals(r.Goals)
		r, _ = r.OnFirstGoal()
	}
	if r.Bound != nil {
		row.Bound = *r.Bound
	}
	if r.Status == gap.StatusRelaxed {
		row.LoadRatio = r.LoadRatio
	}
	if r.Objective != nil {
		var err error
		if row.Objective, err = r.Objective.Float64(); err != nil {
			return nil, fmt.Errorf("the objective of %q on %q: %w", r.Algorithm, r.Instance, err)
		}
	}
	for _, point := range r.Trace {
		if point.Objective != nil && (len(row.Trace) == 0 || row.Trace[len(row.Trace)-1].Objective != *point.Objective) {
			row.Trace = append(row.Trace, Improvement{point.Seconds, *point.Objective})
		}
	}
	return row, nil
}

func listGoals(goals []runfolder.Goal) string {
	listed := make([]string, len(goals))
	for k, goal := range goals {
		if listed[k] = string(goal.Name) + "="; goal.Value != nil {
			listed[k] += goal.Value.String()
		}
	}
	return strings.Join(listed, " ")
}

// JudgedText is the value that α is taken of, with all its digits; empty if there is none.
func (r *Row) JudgedText() string {
	if r.Goals == "" {
		return r.ObjectiveText
	}
	first, _, _ := strings.Cut(r.Goals, " ")
	_, value, _ := strings.Cut(first, "=")
	return value
}

// SeedText is the seed, or empty for a deterministic algorithm.
func (r *Row) SeedText() string {
	if !r.Seeded {
		return ""
	}
	return strconv.FormatInt(r.Seed, 10)
}

// Assigned reports whether the row has an assignment that passed its check.
func (r *Row) Assigned() bool { return !math.IsNaN(r.Objective) }

// Feasible reports whether that assignment is within capacity.
func (r *Row) Feasible() bool { return r.Assigned() && r.Status != gap.StatusRelaxed }

// FailedLater reports whether a solver failed after it had written a solution, which counts.
func (r *Row) FailedLater() bool { return r.Feasible() && !r.Status.Solved() }

// provenBound reports whether the row has a bound that nothing casts doubt on.
func (r *Row) provenBound() bool {
	return !math.IsNaN(r.Bound) && r.Status != gap.StatusInvalid && r.Status != gap.StatusError
}

// CompareTasks orders rows by instance, algorithm and seed.
func CompareTasks(a, b *Row) int {
	if a.Instance != b.Instance {
		return cmp.Compare(a.Instance, b.Instance)
	}
	return cmp.Or(cmp.Compare(a.Algorithm, b.Algorithm), cmp.Compare(a.Seed, b.Seed))
}

func compareRows(a, b *Row) int { return cmp.Or(CompareTasks(a, b), cmp.Compare(a.Line, b.Line)) }

// shared returns one copy of a text that many instances repeat.
func shared(text string) string { return unique.Make(text).Value() }
