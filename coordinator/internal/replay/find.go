// Package replay finds one task of a run folder, with its instance and its solver, and
// compares a new answer with the recorded one. The folder may be anyone's.
package replay

import (
	"cmp"
	"encoding/json"
	"fmt"
	"maps"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"github.com/gapsweep/gapsweep/internal/badinput"
	"github.com/gapsweep/gapsweep/internal/cluster/queue"
	"github.com/gapsweep/gapsweep/internal/parameter"
	"github.com/gapsweep/gapsweep/internal/runfolder"
	"github.com/gapsweep/gapsweep/internal/text/suggest"
)

// Task is a task as a run folder records it.
type Task struct {
	Dir      string
	Manifest runfolder.Manifest
	Instance runfolder.Instance
	Result   runfolder.Result
	Values   parameter.Values
	// reference is true for a task that was run only to find a reference.
	reference bool
}

// Find returns the task of one setting on an instance. Without a seed, it takes the lowest.
func Find(dir, instance, algorithm string, seed *int64) (t Task, err error) {
	if _, _, err := parameter.Parse(algorithm); err != nil {
		return t, badinput.Mark(err)
	}
	t.Dir = dir
	if t.Manifest, err = runfolder.ReadManifest(dir); err != nil {
		return t, err
	}
	if t.Instance, err = findInstance(dir, instance); err != nil {
		return t, err
	}
	var names []string
	for _, journal := range []string{runfolder.ResultsFile, runfolder.ReferencesFile} {
		var matches []runfolder.Result
		_, err := runfolder.ReadResults(filepath.Join(dir, journal), func(result runfolder.Result) error {
			if result.Instance != instance {
				return nil
			}
			if names = append(names, result.Algorithm); parameter.Matches(algorithm, result.Algorithm, result.Values()) {
				matches = append(matches, result)
			}
			return nil
		})
		if err != nil {
			return t, err
		}
		if len(matches) > 0 {
			t.Result, err = choose(matches, algorithm, seed)
			t.Values, t.reference = t.Result.Values(), journal == runfolder.ReferencesFile
			return t, badinput.Mark(err)
		}
	}
	if len(names) == 0 {
		return t, badinput.Errorf("%s has no result on the instance %q yet", dir, instance)
	}
	slices.Sort(names)
	return t, badinput.Errorf("no such result on %q: %w", instance, suggest.Unknown("algorithm", algorithm, slices.Compact(names)))
}

func findInstance(dir, name string) (found runfolder.Instance, err error) {
	const mostOffered = 10_000
	var names []string
	_, err = runfolder.ReadInstances(filepath.Join(dir, runfolder.InstancesFile), func(in runfolder.Instance) error {
		if in.Name == name {
			found = in
		} else if len(names) < mostOffered {
			names = append(names, in.Name)
		}
		return nil
	})
	if err == nil && found.Name == "" {
		err = badinput.Errorf("%.400s (%s lists them)", suggest.Unknown("instance", name, names), runfolder.InstancesFile)
	}
	return found, err
}

func choose(matches []runfolder.Result, algorithm string, seed *int64) (runfolder.Result, error) {
	bySetting := map[string][]runfolder.Result{}
	for _, result := range matches {
		bySetting[result.Algorithm] = append(bySetting[result.Algorithm], result)
	}
	if exact := bySetting[algorithm]; exact != nil {
		matches = exact
	} else if len(bySetting) > 1 {
		return runfolder.Result{}, fmt.Errorf("%s has %d settings: name one of %.1000s",
			algorithm, len(bySetting), strings.Join(slices.Sorted(maps.Keys(bySetting)), ", "))
	}
	slices.SortFunc(matches, func(a, b runfolder.Result) int { return cmp.Compare(seedOf(a), seedOf(b)) })
	first, last := matches[0], matches[len(matches)-1]
	if seed == nil {
		return first, nil
	}
	if first.Seed == nil {
		return first, fmt.Errorf("%s takes no seed: leave out --seed", first.Algorithm)
	}
	if k := slices.IndexFunc(matches, func(r runfolder.Result) bool { return seedOf(r) == *seed }); k >= 0 {
		return matches[k], nil
	}
	return first, fmt.Errorf("%s has no result with the seed %d there: its seeds are from %d to %d", first.Algorithm, *seed, seedOf(first), seedOf(last))
}

func seedOf(result runfolder.Result) int64 { return *cmp.Or(result.Seed, new(int64)) }

func duration(seconds float64) time.Duration {
	return time.Duration(seconds*float64(time.Second) + 0.5)
}

// Messages returns the task as a worker would be given it, with the folder's limits.
func (t Task) Messages() (queue.Description, queue.Task) {
	settings := t.Manifest.Settings
	sweep := queue.Description{Problem: settings.Problem, Epsilon: settings.Epsilon, MemoryLimit: settings.MemoryLimitBytes}
	if settings.GraceSeconds != nil {
		sweep.Grace = new(duration(*settings.GraceSeconds))
	}
	task := queue.Task{
		Algorithm: parameter.Solver(t.Result.Algorithm), Parameters: t.Values, Seed: seedOf(t.Result),
		TimeLimit: duration(settings.TimeLimitSeconds), CPULimit: duration(settings.CPULimitSeconds),
	}
	if t.reference {
		task.TimeLimit, task.CPULimit = duration(settings.ReferenceTimeLimitSeconds), 0
	}
	return sweep, task
}

func (t Task) source() (source runfolder.Source, err error) {
	if len(t.Instance.Source) == 0 {
		return source, badinput.Errorf("an earlier release wrote %s, and did not record where %q came from: "+
			"give its file after the run folder, or the --config that has it", t.Dir, t.Instance.Name)
	}
	return source, badinput.Mark(json.Unmarshal(t.Instance.Source, &source))
}
