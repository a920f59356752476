package record

import (
	"bytes"
	"cmp"
	"errors"
	"slices"

	"golang.org/x/text/unicode/norm"

	"github.com/gapsweep/gapsweep/coordinator/internal/plan"
	"github.com/gapsweep/gapsweep/coordinator/internal/reference"
	"github.com/gapsweep/gapsweep/coordinator/internal/verify"
	"github.com/gapsweep/gapsweep/internal/badinput"
	"github.com/gapsweep/gapsweep/internal/runfolder"
	"github.com/gapsweep/gapsweep/shared/gap"
)

// Additions are what a run brings to its folder besides the plan.
type Additions struct {
	// Table has the reference values, if any.
	Table map[string]reference.Values
	// RetryFailed and Redo, which names algorithms or settings, pick results to replace.
	RetryFailed bool
	Redo        []string
	// Config is the text of the config file, if any.
	Config []byte
}

// Resume enters the plan in the folder, settles the tasks that have results, and returns
// how many are left. An instance that the table lacks keeps the reference values that it had. Unless
// there is an error, Finish must follow.
func (r *Recorder) Resume(p *plan.Plan, with Additions) (missing int, err error) {
	r.plan, r.ledger = p, verify.NewLedger(r.manifest.Settings.Problem, p.Catalog.Len())
	if err := r.admit(with); err != nil {
		return 0, err
	}
	kept, resultsExtent, err := r.replay(runfolder.ResultsFile)
	if err != nil {
		return 0, err
	}
	_, referencesExtent, err := r.replay(runfolder.ReferencesFile)
	if err != nil {
		return 0, err
	}
	results, references := p.CountMissing()
	r.manifest.Tasks = kept + results
	for _, step := range p.Steps {
		if listed := &r.manifest.Settings.Algorithms; !step.Reference && !slices.Contains(*listed, step.Algorithm) {
			*listed = append(*listed, step.Algorithm)
		}
	}
	if err := r.folder.WriteManifest(r.manifest); err != nil {
		return 0, err
	}
	r.Log.Info().Int("instances", p.Catalog.Len()).Str("problem", string(r.manifest.Settings.Problem)).
		Int("tasks", results).Int("references", references).Int("done_before", kept).Msg("planned the sweep")
	return results + references, r.openJournals(resultsExtent, referencesExtent)
}

// admit removes no result unless the plan's solvers and instances may stand beside the rest.
func (r *Recorder) admit(with Additions) error {
	check, err := r.newBuildCheck(with.Redo)
	if err != nil {
		return err
	}
	if err := check.run(); err != nil {
		return err
	}
	if err := r.enterInstances(with.Table); err != nil {
		return err
	}
	if err := r.dropForRerun(with.RetryFailed, check); err != nil {
		return err
	}
	return r.keep(with.Config)
}

func (r *Recorder) openJournals(results, references runfolder.Extent) (err error) {
	if r.results, err = runfolder.OpenJournal[runfolder.Result](r.folder.Path(runfolder.ResultsFile), results); err != nil {
		return err
	}
	if r.references, err = runfolder.OpenJournal[runfolder.Result](r.folder.Path(runfolder.ReferencesFile), references); err != nil {
		return errors.Join(err, r.results.Close())
	}
	if r.events, err = openEvents(r.folder.Path(runfolder.EventsFile)); err != nil {
		return errors.Join(err, r.results.Close(), r.references.Close())
	}
	return nil
}

func openEvents(path string) (*runfolder.Journal[runfolder.Event], error) {
	sound, err := runfolder.ReadEvents(path, func(runfolder.Event) error { return nil })
	if err != nil {
		return nil, err
	}
	return runfolder.OpenJournal[runfolder.Event](path, sound)
}

// listed is what the folder says of the plan's instances.
type listed struct {
	present []bool
	values  map[int]reference.Values
	extent  runfolder.Extent
}

func (r *Recorder) readInstances() (listed, error) {
	instances := r.plan.Catalog
	l := listed{present: make([]bool, instances.Len()), values: map[int]reference.Values{}}
	var err error
	l.extent, err = runfolder.ReadInstances(r.folder.Path(runfolder.InstancesFile), func(old runfolder.Instance) error {
		index, planned := instances.Find(old.Name)
		if !planned {
			return nil
		}
		now, err := instances.Record(index)
		if err == nil && now.Hash != old.Hash {
			err = badinput.Errorf("the instance %q has changed since this run folder was begun: "+
				"rename its file, or choose another --out", old.Name)
		}
		l.present[index] = bytes.Equal(old.Source, now.Source) // else its line is written anew
		if delete(l.values, index); old.Best != nil || old.Bound != nil || old.Family != now.Family {
			l.values[index] = reference.Values{Best: old.Best, Bound: old.Bound, Family: old.Family}
		}
		return err
	})
	return l, err
}

func (r *Recorder) enterInstances(table map[string]reference.Values) (err error) {
	old, err := r.readInstances()
	if err != nil {
		return err
	}
	journal, err := runfolder.OpenJournal[runfolder.Instance](r.folder.Path(runfolder.InstancesFile), old.extent)
	if err != nil {
		return err
	}
	defer func() { err = cmp.Or(err, journal.Close()) }()
	unmatched := 0
	for index := range r.plan.Catalog.Len() {
		record, err := r.plan.Catalog.Record(index)
		if err != nil {
			return err
		}
		values, before := table[norm.NFC.String(record.Name)], old.values[index] // as the table's reader spells names
		if !values.HasNumber() {
			values.Best, values.Bound = before.Best, before.Bound
			unmatched++
		}
		before.Family = cmp.Or(before.Family, record.Family)
		values.Family = cmp.Or(values.Family, before.Family)
		r.noteReference(index, values)
		if record.Best, record.Bound, record.Family = values.Best, values.Bound, values.Family; !old.present[index] || !values.Equal(before) {
			if err := journal.Append(record); err != nil {
				return err
			}
		}
	}
	if table != nil && unmatched > 0 {
		r.Log.Warn().Int("instances", unmatched).Str("problem", string(r.manifest.Settings.Problem)).
			Msg("the --reference table has no row for some instances")
	}
	return nil
}

func (r *Recorder) noteReference(instance int, values reference.Values) {
	if values.HasNumber() && !r.certifies() { // to a certificate, the table is one more claim
		r.plan.SkipReference(instance)
	}
	if values.Bound != nil {
		goal, _ := r.plan.Catalog.Goal(instance, r.manifest.Settings.Problem)
		r.ledger.NoteReference(instance, goal, *values.Bound)
	}
}

func (r *Recorder) certifies() bool {
	return slices.ContainsFunc(r.plan.Steps, func(s *plan.Step) bool { return s.Reference && s.Algorithm == runfolder.CertifyingAlgorithm })
}

// dropForRerun removes the results that this run is to replace: failures and whole algorithms
// if asked, and references that a clock stopped, if they now have more time.
func (r *Recorder) dropForRerun(retryFailed bool, check *buildCheck) error {
	limit := r.manifest.Settings.ReferenceTimeLimitSeconds
	moreTime := limit > r.earlier.ReferenceTimeLimitSeconds
	if redoStopped := moreTime || r.certifies(); retryFailed || redoStopped {
		err := r.folder.DropResults(runfolder.ReferencesFile, func(result runfolder.Result) bool {
			// A run without certificates may have raised the folder's limit, and left their tasks as they were.
			hasMoreTime := moreTime || result.WallSeconds < 0.9*limit
			return r.isPlanned(result, true) && (retryFailed && isRetryable(result.Status) || redoStopped && result.Stopped && hasMoreTime)
		})
		if err != nil {
			return err
		}
	}
	if !retryFailed && len(check.redo) == 0 {
		return nil
	}
	kept := map[string]bool{}
	defer check.forget(kept)
	return r.folder.DropResults(runfolder.ResultsFile, func(result runfolder.Result) bool {
		planned := r.isPlanned(result, false)
		drop := planned && retryFailed && isRetryable(result.Status) || check.replaces(result, planned)
		kept[result.Algorithm] = kept[result.Algorithm] || !drop
		return drop
	})
}

// isPlanned reports whether the plan would run a result's task, if the folder lacked the result.
func (r *Recorder) isPlanned(result runfolder.Result, reference bool) bool {
	instance, planned := r.plan.Catalog.Find(result.Instance)
	if !planned {
		return false
	}
	task, planned := r.plan.Find(instance, result, reference)
	return planned && r.plan.IsMissing(task)
}

func isRetryable(status gap.Status) bool {
	return slices.Contains([]gap.Status{
		gap.StatusTimeout, gap.StatusMemory, gap.StatusCrashed, gap.StatusInvalid, gap.StatusError,
	}, status)
}

// replay returns how many tasks the journal has results for, in the plan or not.
func (r *Recorder) replay(name string) (tasks int, extent runfolder.Extent, err error) {
	extent, err = runfolder.ReadResults(r.folder.Path(name), func(result runfolder.Result) error {
		if instance, planned := r.plan.Catalog.Find(result.Instance); planned {
			r.crossCheck(instance, result)
			if task, planned := r.plan.Find(instance, result, name == runfolder.ReferencesFile); planned && !r.plan.Settle(task) {
				return nil
			}
			if name == runfolder.ReferencesFile && runfolder.IsCertified(result.Algorithm, result.Status) {
				r.plan.SkipReference(instance) // no other task could better it
			}
		}
		tasks++
		r.countFailure(result)
		return nil
	})
	if extent.Torn {
		r.Log.Warn().Str("file", name).Msg("the journal's last line was cut off; that task runs again")
	}
	return tasks, extent, err
}
