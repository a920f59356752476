package dataset

import (
	"context"
	"errors"
	"fmt"
	"path/filepath"
	"slices"
	"strings"

	"github.com/gapsweep/gapsweep/coordinator/internal/report/readable"
	"github.com/gapsweep/gapsweep/internal/outcome"
	"github.com/gapsweep/gapsweep/internal/runfolder"
)

// Limits says what a folder gave each task, in words: "time limit 10 s".
func (f Folder) Limits() string {
	settings := f.Manifest.Settings
	limits := "time limit " + readable.TimeLimit(settings.TimeLimitSeconds)
	if settings.CPULimitSeconds > 0 {
		limits += ", CPU limit " + readable.TimeLimit(settings.CPULimitSeconds)
	}
	if settings.CoresPerTask > 0 {
		limits += ", " + readable.Count(settings.CoresPerTask, "core")
	}
	if settings.GraceSeconds != nil && *settings.GraceSeconds != outcome.DefaultGrace.Seconds() {
		limits += ", grace " + readable.Fixed(*settings.GraceSeconds, -1) + " s"
	}
	if settings.MemoryLimitBytes > 0 {
		limits += ", memory limit " + readable.MemoryLimit(settings.MemoryLimitBytes)
	}
	return limits
}

// limitsOf adds to Limits what else the folder set for one algorithm.
func (f Folder) limitsOf(algorithm string) string {
	if strings.HasPrefix(algorithm, "local-search") {
		return fmt.Sprint(f.Limits(), f.Manifest.Settings.Epsilon)
	}
	return f.Limits()
}

var errSeenAll = errors.New("every algorithm has been seen")

// readHashes reads the journal until it has seen a result of each algorithm that is wanted.
func (f *Folder) readHashes(ctx context.Context, wanted func(algorithm string) bool) error {
	unseen := map[string]bool{}
	for _, name := range f.Manifest.Settings.Algorithms {
		if wanted(name) {
			unseen[name] = true
		}
	}
	f.hashes = map[string]string{}
	_, err := runfolder.ReadResults(filepath.Join(f.Dir, runfolder.ResultsFile), func(result runfolder.Result) error {
		if unseen[result.Algorithm] {
			f.hashes[result.Algorithm] = result.SolverHash
			delete(unseen, result.Algorithm)
		}
		if len(unseen) == 0 {
			return errSeenAll
		}
		return ctx.Err()
	})
	if errors.Is(err, errSeenAll) {
		return nil
	}
	return err
}

// labelFolders decides under which label each folder's results of each algorithm go.
func (d *Dataset) labelFolders(ctx context.Context, places []map[string]int32) error {
	if !d.arranged || len(d.Folders) == 1 {
		return nil
	}
	if given := d.View.Labels; len(given) > 0 {
		if slices.ContainsFunc(given, func(label string) bool { return label != given[0] }) {
			for k := range d.Folders {
				d.Folders[k].Label, d.Folders[k].labelsAll = given[k], true
			}
		}
		return nil
	}
	planners := map[string][]int{}
	for k, folder := range d.Folders {
		for _, name := range folder.Manifest.Settings.Algorithms {
			planners[name] = append(planners[name], k)
		}
	}
	for k := range d.Folders {
		if err := d.Folders[k].readHashes(ctx, func(algorithm string) bool { return len(planners[algorithm]) > 1 }); err != nil {
			return err
		}
	}
	overlaps, names := d.overlaps(places), d.folderNames()
	for algorithm, folders := range planners {
		if d.mustPart(algorithm, folders, overlaps) {
			d.part(algorithm, folders, names)
		}
	}
	return nil
}

// part names each folder's results after the first folder that ran the algorithm in the same way.
func (d *Dataset) part(algorithm string, folders []int, names []string) {
	for _, k := range folders {
		own := &d.Folders[k]
		first := folders[slices.IndexFunc(folders, func(l int) bool {
			return d.Folders[l].limitsOf(algorithm) == own.limitsOf(algorithm) && d.Folders[l].hashes[algorithm] == own.hashes[algorithm]
		})]
		d.Folders[first].Label, own.labels[algorithm] = names[first], names[first]
	}
}

// mustPart reports whether the folders' results of an algorithm are not of one experiment.
// Limits may differ between disjoint sets of instances, as when larger ones get more time.
func (d *Dataset) mustPart(algorithm string, folders []int, overlaps map[[2]int]bool) bool {
	for place, k := range folders {
		for _, l := range folders[place+1:] {
			a, b := d.Folders[k], d.Folders[l]
			x, y := a.hashes[algorithm], b.hashes[algorithm]
			if x != y && x != "" && y != "" || overlaps[[2]int{k, l}] && a.limitsOf(algorithm) != b.limitsOf(algorithm) {
				return true
			}
		}
	}
	return false
}

// overlaps holds the pairs of folders, the earlier first, that have an instance in common.
func (d *Dataset) overlaps(places []map[string]int32) map[[2]int]bool {
	pairs, holders := map[[2]int]bool{}, make([][]int, len(d.Instances))
	for k := range places {
		for _, instance := range places[k] {
			for _, earlier := range holders[instance] {
				pairs[[2]int{earlier, k}] = true
			}
			holders[instance] = append(holders[instance], k)
		}
	}
	return pairs
}

// folderNames gives the folders' last names, with as many parents as it takes to tell them apart.
func (d *Dataset) folderNames() []string {
	names := make([]string, len(d.Folders))
	for depth, whole := 1, false; !whole; depth++ {
		whole = true
		for k, folder := range d.Folders {
			path, err := filepath.Abs(folder.Dir)
			if err != nil {
				path = folder.Dir
			}
			parts := strings.Split(filepath.ToSlash(path), "/")
			names[k], whole = strings.Join(parts[max(0, len(parts)-depth):], "/"), whole && depth >= len(parts)
		}
		if len(slices.Compact(slices.Sorted(slices.Values(names)))) == len(names) {
			break
		}
	}
	return names
}

func (f Folder) labelOf(algorithm string) string {
	if f.labelsAll {
		return f.Label
	}
	return f.labels[algorithm]
}
