// Package dataset loads one or more run folders as one set of results: it matches
// instances by content, picks each one's reference, and streams the results in a fixed
// order. Its memory grows with the number of instances, not of results.
package dataset

import (
	"cmp"
	"context"

	"github.com/gapsweep/gapsweep/coordinator/internal/report/usage"
	"github.com/gapsweep/gapsweep/internal/badinput"
	"github.com/gapsweep/gapsweep/internal/runfolder"
	"github.com/gapsweep/gapsweep/shared/gap"
)

// Dataset is the content of some run folders.
type Dataset struct {
	Problem    gap.Problem
	Folders    []Folder
	Instances  []*Instance
	Algorithms []*Algorithm
	View       View
	// Shown lists the algorithms that the view covers, in its order. Baseline may be nil.
	Shown    []*Algorithm
	Baseline *Algorithm
	// Horizon is where primal integrals end: the longest time limit, or without one the longest task.
	Horizon float64
	// FirstGoals lists those that some instance puts before the objective. HasGoals is true if any result has goals.
	FirstGoals []gap.Goal
	HasGoals   bool
	// Hosts are the machines of all folders.
	Hosts []*usage.Host
	// Certifying is true if any reference task was to verify a certificate.
	Certifying bool
	// ScaledTo, if set, names the host to whose speed the rows' times are scaled.
	ScaledTo string

	rows           sorter
	lines          int
	builds         []encodedBuild
	arranged       bool
	longestSeconds float64
	// timeFactors has the factor for each worker's times, if they are scaled.
	timeFactors map[string]float64
}

// Folder is a run folder.
type Folder struct {
	Dir      string
	Manifest runfolder.Manifest
	// Torn is true if the journal's last line was incomplete.
	Torn bool
	// References counts the reference tasks.
	References int
	Usage      *usage.Usage
	// Label is empty unless some algorithm is named after the folder.
	Label string

	// labels has the label of each algorithm that needs one, unless Label is for all.
	labels                   map[string]string
	labelsAll, recordsBuilds bool
	algorithms               map[string]int32
	// hashes has the build of each algorithm that another folder has too.
	hashes map[string]string
}

// Open reads the folders' manifests, and refuses folders that cannot be set side by side.
func Open(dirs []string) (*Dataset, error) {
	if len(dirs) == 0 {
		return nil, badinput.Errorf("name at least one run folder")
	}
	d := &Dataset{rows: sorter{limit: batchBytes}}
	for _, dir := range dirs {
		manifest, err := runfolder.ReadManifest(dir)
		if err != nil {
			return nil, err
		}
		if d.Problem != "" && manifest.Settings.Problem != d.Problem {
			return nil, badinput.Errorf("%s is a run of %s and %s of %s: results of different problems cannot be compared",
				dirs[0], d.Problem, dir, manifest.Settings.Problem)
		}
		d.Problem = manifest.Settings.Problem
		d.Folders = append(d.Folders, Folder{Dir: dir, Manifest: manifest, labels: map[string]string{}, algorithms: map[string]int32{}})
	}
	return d, nil
}

// Load reads the folders' instances and results. Results that outgrow memory go to a
// nameless file in scratchDir ("" for the system's), which Close releases.
func (d *Dataset) Load(ctx context.Context, scratchDir string) (err error) {
	d.rows.scratchDir = scratchDir
	places := make([]map[string]int32, len(d.Folders))
	for k, folder := range d.Folders {
		if places[k], err = d.readInstances(ctx, folder.Dir); err != nil {
			return err
		}
	}
	if err := d.labelFolders(ctx, places); err != nil {
		return err
	}
	d.listAlgorithms()
	var usages []*usage.Usage
	for k := range d.Folders {
		if err := d.loadFolder(ctx, k, places[k]); err != nil {
			return err
		}
		usages, places[k] = append(usages, d.Folders[k].Usage), nil
	}
	for _, folder := range d.Folders {
		d.Horizon = max(d.Horizon, cmp.Or(folder.Manifest.Settings.TimeLimitSeconds, d.longestSeconds))
	}
	d.Hosts = usage.Hosts(usages...)
	d.settleInstances()
	return d.choose()
}

// Close releases the scratch file.
func (d *Dataset) Close() error { return d.rows.close() }

// EachTask visits the tasks by instance, algorithm and seed. It passes all rows of a task,
// by folder and then by line, in a slice that it reuses.
func (d *Dataset) EachTask(ctx context.Context, visit func(rows []*Row) error) error {
	var task []*Row
	err := d.rows.each(func(row *Row) error {
		if len(task) > 0 && CompareTasks(task[0], row) != 0 {
			if err := visit(task); err != nil {
				return err
			}
			task = task[:0]
		}
		task = append(task, row)
		return ctx.Err()
	})
	if err != nil || len(task) == 0 {
		return err
	}
	return visit(task)
}
