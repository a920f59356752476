package render

import (
	"cmp"
	_ "embed" // for the script
	"fmt"
	"html/template"
	"io"
	"slices"
	"strconv"
	"time"

	"github.com/gapsweep/gapsweep/coordinator/internal/report/readable"
	"github.com/gapsweep/gapsweep/coordinator/internal/report/study"
)

//go:embed assets/live.js
var liveScript string

// Live is the state of a sweep that is running.
type Live struct {
	Name string
	// Done and Total count the tasks of this coordinator, which has run for Elapsed.
	// Total is 0 until it has planned them.
	Done, Total int
	Elapsed     time.Duration
	Workers     []LiveWorker
	Warnings    []string
	// Snapshot is nil until the run folder has been read.
	Snapshot *Snapshot
}

// LiveWorker is a worker that is connected now.
type LiveWorker struct {
	Name, Processor, State string
	Slots                  int
	Running                []LiveTask
}

// LiveTask is a task that occupies a slot.
type LiveTask struct {
	Instance, Algorithm, Worker string
	Elapsed                     time.Duration
}

// Snapshot is what the live page keeps of a study, which is far larger.
type Snapshot struct {
	Taken    time.Time
	Results  int
	Headline string
	Tables   []Table
	Failures []failure
	Warnings []string

	tasksByWorker map[string]int
}

// NewSnapshot lays out a study of the results so far.
func NewSnapshot(s *study.Study) *Snapshot {
	snapshot := &Snapshot{
		Taken: time.Now(), Results: s.Results, Tables: append([]Table{AlphaTable(s)}, UnrankedTables(s)...),
		Failures: logLinker{}.failures(s.Failures), Warnings: s.LiveWarnings(), tasksByWorker: map[string]int{},
	}
	snapshot.Headline, _ = s.Finding()
	for _, worker := range s.Data.Folders[0].Usage.Workers {
		snapshot.tasksByWorker[worker.Worker] = worker.Tasks
	}
	return snapshot
}

// WriteLivePage writes the page, whose script asks for it again every second.
func WriteLivePage(w io.Writer, live Live) error {
	if live.Snapshot != nil {
		live.Warnings = slices.Concat(live.Warnings, live.Snapshot.Warnings)
	}
	return page[Live]{body: "live.html", Title: live.Headline(), Content: live, Script: template.JS(liveScript), Polls: true}.write(w)
}

// Headline says how far the sweep has come.
func (l Live) Headline() string {
	if l.Total == 0 {
		return "Preparing the sweep"
	}
	return fmt.Sprintf("%s of %s done (%d%%)", readable.Integer(l.Done), readable.Count(l.Total, "task"), 100*l.Done/l.Total)
}

// Times gives the time spent, and the time left at the pace so far.
func (l Live) Times() string {
	spent := "Running for " + readable.Duration(l.Elapsed) + ". "
	switch l.Done {
	case l.Total:
		return spent + "No time is left: the report is being written."
	case 0:
		return spent + "The time left is not known until a task is done."
	}
	left := time.Duration(float64(l.Elapsed) * float64(l.Total-l.Done) / float64(l.Done))
	return spent + "About " + readable.Duration(left) + " left, at the pace so far."
}

// SnapshotAge says how long ago the run folder was read.
func (l Live) SnapshotAge() string {
	return readable.Fixed(time.Since(l.Snapshot.Taken).Seconds(), 0) + " s"
}

// WorkersTable lists the workers.
func (l Live) WorkersTable() Table {
	t := Table{Name: "connected", Title: "Connected"}
	workers := firstRows(&t, l.Workers, maxHosts)
	return fill(t, workers,
		textField("worker", func(w LiveWorker) string { return shortName(w.Name) }),
		textField("processor", func(w LiveWorker) string { return shortName(w.Processor) }),
		numberField("slots", func(w LiveWorker) string { return strconv.Itoa(w.Slots) }),
		numberField("running", func(w LiveWorker) string { return strconv.Itoa(len(w.Running)) }),
		numberField("done", func(w LiveWorker) string {
			if l.Snapshot == nil {
				return readable.Missing
			}
			return readable.Integer(l.Snapshot.tasksByWorker[w.Name])
		}),
		reasonField("state", func(w LiveWorker) string { return w.State }))
}

// RunningTable lists the tasks that have run the longest.
func (l Live) RunningTable() Table {
	var tasks []LiveTask
	for _, worker := range l.Workers {
		tasks = append(tasks, worker.Running...)
	}
	slices.SortStableFunc(tasks, func(a, b LiveTask) int { return cmp.Compare(b.Elapsed, a.Elapsed) })
	t := Table{Name: "running", Title: "Running tasks", Caption: "Workers report these every two seconds. The longest comes first."}
	tasks = firstRows(&t, tasks, mostTasksListed)
	return fill(t, tasks,
		textField("instance", func(t LiveTask) string { return shortName(t.Instance) }),
		textField("algorithm", func(t LiveTask) string { return shortName(t.Algorithm) }),
		textField("worker", func(t LiveTask) string { return shortName(t.Worker) }),
		numberField("for", func(t LiveTask) string { return readable.Duration(t.Elapsed) }))
}
