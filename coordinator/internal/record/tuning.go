package record

import (
	"fmt"
	"reflect"
	"slices"
	"strings"

	"github.com/gapsweep/gapsweep/internal/badinput"
	"github.com/gapsweep/gapsweep/internal/parameter"
	"github.com/gapsweep/gapsweep/internal/runfolder"
)

// AdmitRace comes before Resume. It refuses a folder that holds a sweep or another race, and
// returns the budgets that the race goes through. A race plans its settings as it goes, so it
// takes --redo and --retry-failed to be for all of them.
func (r *Recorder) AdmitRace(now runfolder.Tuning, with Additions) (budgets []int, err error) {
	was, dir := r.manifest.Tuning, r.folder.Path("")
	redo := slices.Contains(with.Redo, now.Algorithm)
	switch {
	case len(with.Redo) > 0 && !slices.Equal(with.Redo, []string{now.Algorithm}):
		return nil, badinput.Errorf("a race is redone whole: give --redo %s", now.Algorithm)
	case !r.folder.HasResults():
		return now.Budgets, nil
	case was == nil:
		return nil, badinput.Errorf("%s holds a sweep, and a race needs a folder of its own: choose another --out", dir)
	case was.Algorithm != now.Algorithm:
		return nil, badinput.Errorf("%s holds a race of %q: choose another --out", dir, was.Algorithm)
	}
	if budgets = now.Budgets; !redo {
		if changes := describeRaces(*was, now); len(changes) > 0 {
			return nil, badinput.Errorf("%s holds another race (%s): repeat that, add --redo %s to replace it, or choose another --out",
				dir, strings.Join(changes, "; "), now.Algorithm)
		}
		budgets = slices.Compact(slices.Concat(was.Budgets, now.Budgets))
	}
	if !redo && !with.RetryFailed {
		return budgets, nil
	}
	return budgets, r.folder.DropResults(runfolder.ResultsFile, func(result runfolder.Result) bool {
		return parameter.Solver(result.Algorithm) == now.Algorithm && (redo || isRetryable(result.Status))
	})
}

func describeRaces(was, now runfolder.Tuning) (changes []string) {
	note := func(changed bool, format string, value string) {
		if changed {
			changes = append(changes, fmt.Sprintf(format, value))
		}
	}
	target, ahead := "not given", "not given"
	if was.Ahead > 0 {
		ahead = fmt.Sprint(was.Ahead)
	}
	if was.Target != nil {
		target = fmt.Sprintf("%.10g%%", 100**was.Target)
	}
	budget := slices.Max(append([]int{0}, was.Budgets...))
	note(now.Budgets[0] < budget, "--budget was %s, and can only grow", fmt.Sprint(budget))
	note(now.Seed != was.Seed, "--seed was %s", fmt.Sprint(was.Seed))
	note(now.Ahead != was.Ahead, "--ahead was %s", ahead)
	note(!reflect.DeepEqual(now.Target, was.Target), "--target was %s", target)
	note(!slices.Equal(now.Instances, was.Instances), "its %s instances were others", fmt.Sprint(len(was.Instances)))
	note(!slices.EqualFunc(now.Parameters, was.Parameters, sameDomain), "the lists or ranges of its parameters (%s) were others", strings.Join(was.Parameters.Names(), ", "))
	note(now.Default != was.Default, "its default was %q", was.Default)
	return changes
}

func sameDomain(a, b parameter.Parameter) bool {
	a.Summary = b.Summary
	return reflect.DeepEqual(a, b)
}

// NoteRace writes the race to the manifest, with the number of results that the folder will have in the end.
func (r *Recorder) NoteRace(tuning runfolder.Tuning, tasks int) (runfolder.Manifest, error) {
	r.manifest.Tuning, r.manifest.Tasks = &tuning, tasks
	listed := &r.manifest.Settings.Algorithms
	if tuning.Winner != "" && !slices.Contains(*listed, tuning.Winner) {
		*listed = append(*listed, tuning.Winner)
	}
	return r.manifest, r.folder.WriteManifest(r.manifest)
}

// Contradictions is Verdict for a race, in which failures only count against their settings.
func (r *Recorder) Contradictions() error {
	r.failures = 0
	return r.Verdict()
}
