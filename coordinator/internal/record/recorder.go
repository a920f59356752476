// Package record keeps a sweep in its run folder: it matches a plan against what the
// folder holds, and adds each new result.
package record

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"time"

	"github.com/rs/zerolog"

	"github.com/gapsweep/gapsweep/coordinator/internal/plan"
	"github.com/gapsweep/gapsweep/coordinator/internal/verify"
	"github.com/gapsweep/gapsweep/internal/cluster/queue"
	"github.com/gapsweep/gapsweep/internal/outcome"
	"github.com/gapsweep/gapsweep/internal/runfolder"
	"github.com/gapsweep/gapsweep/shared/gap"
)

const (
	syncInterval = time.Second
	// maxLogged keeps a sweep with a million failures from burying its log.
	maxLogged = 20
)

// Recorder writes a sweep to its run folder, which it holds locked.
type Recorder struct {
	// Log receives failures and contradictions.
	Log zerolog.Logger

	folder      *runfolder.Folder
	manifest    runfolder.Manifest
	manifestOld bool
	// earlier holds the settings that the folder's results were made with.
	earlier runfolder.Settings

	plan                *plan.Plan
	results, references *runfolder.Journal[runfolder.Result]
	events              *runfolder.Journal[runfolder.Event]
	ledger              *verify.Ledger
	identities          map[*plan.Step]identity
	synced              time.Time

	failures       int
	contradictions []error
	contradicted   int
}

// Started returns when the folder was first used.
func (r *Recorder) Started() time.Time { return r.manifest.Started }

// Record journals the one result of a task.
func (r *Recorder) Record(task plan.Task, name string, in *gap.Instance, claim queue.Result, host outcome.Host) error {
	result := runfolder.Result{
		Instance: name, Problem: r.manifest.Settings.Problem, Algorithm: task.Step.Algorithm,
		Worker: host.Worker, Finished: new(stamp(claim.Finished)), BusySeconds: max(claim.Busy, 0).Round(time.Microsecond).Seconds(),
	}
	if task.Step.Seeds > 0 {
		result.Seed = &task.Seed
	}
	result.SetAnswer(in, claim.Outcome)
	r.identify(&result, task.Step, claim)
	if claim.Log != nil {
		var err error
		if result.Logs, err = r.folder.WriteLog(result, *claim.Log); err != nil {
			return err
		}
	}

	if !slices.Contains(r.manifest.Hosts, host) {
		r.manifest.Hosts, r.manifestOld = append(r.manifest.Hosts, host), true
	}
	if r.countFailure(result) && r.failures <= maxLogged {
		r.Log.Error().Str("instance", name).Str("algorithm", result.Algorithm).Str("status", string(result.Status)).
			Str("reason", result.Message).Msg("a task failed")
	}
	r.crossCheck(task.Instance, result)
	if task.Step.Reference {
		return r.references.Append(result)
	}
	return r.results.Append(result)
}

// Note journals an event.
func (r *Recorder) Note(event runfolder.Event) error {
	event.Time = stamp(event.Time)
	return r.events.Append(event)
}

// stamp keeps a time as precise as a queue can tell it.
func stamp(t time.Time) time.Time { return t.UTC().Truncate(time.Millisecond) }

func (r *Recorder) countFailure(result runfolder.Result) bool {
	failed := outcome.IsFailure(result.Status)
	if failed {
		r.failures++
	}
	return failed
}

func (r *Recorder) crossCheck(instance int, result runfolder.Result) {
	_, decimals := r.plan.Catalog.Goal(instance, result.Problem)
	err := r.ledger.Note(instance, decimals, result)
	if err == nil {
		return
	}
	if r.contradicted++; r.contradicted <= maxLogged {
		r.contradictions = append(r.contradictions, err)
		r.Log.Error().Msg("CONTRADICTION: " + err.Error())
	}
}

// Flush makes the results outlast this process.
func (r *Recorder) Flush() error {
	return cmp.Or(r.results.Flush(), r.references.Flush(), r.events.Flush())
}

// Tick makes the results outlast a loss of power, if it is time to.
func (r *Recorder) Tick() error {
	if time.Since(r.synced) < syncInterval {
		return nil
	}
	err := errors.Join(r.results.Sync(), r.references.Sync(), r.events.Sync(), r.saveManifest())
	r.synced = time.Now()
	return err
}

func (r *Recorder) saveManifest() error {
	if !r.manifestOld {
		return nil
	}
	r.manifestOld = false
	return r.folder.WriteManifest(r.manifest)
}

// Finish closes the journals, and lets go of the plan. The folder stays locked.
func (r *Recorder) Finish() error {
	r.plan, r.ledger = nil, nil
	return errors.Join(r.results.Close(), r.references.Close(), r.events.Close(), r.saveManifest())
}

// Close unlocks the folder.
func (r *Recorder) Close() error { return r.folder.Close() }

// Verdict returns an error if the folder holds a failed task or a false claim, from this
// run or an earlier one.
func (r *Recorder) Verdict() error {
	var failed, contradicted error
	if r.failures > 0 {
		failed = fmt.Errorf("tasks that crashed, were invalid or gave an error: %d; the journals in the run folder "+
			"have the reasons, and --retry-failed runs them again", r.failures)
	}
	if r.contradicted > 0 {
		contradicted = fmt.Errorf("instances with a claim that a checked solution contradicts, so that α may be wrong: %d\n%w",
			r.contradicted, errors.Join(r.contradictions...))
	}
	return errors.Join(failed, contradicted)
}
