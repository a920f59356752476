package dataset

import (
	"context"
	"math"
	"path/filepath"

	"github.com/gapsweep/gapsweep/coordinator/internal/report/usage"
	"github.com/gapsweep/gapsweep/internal/badinput"
	"github.com/gapsweep/gapsweep/internal/runfolder"
	"github.com/gapsweep/gapsweep/shared/gap"
)

func (d *Dataset) loadFolder(ctx context.Context, k int, places map[string]int32) error {
	folder := &d.Folders[k]
	reader := folderReader{d, int32(k), places, usage.NewRecorder(folder.Manifest.Hosts)}
	_, err := runfolder.ReadEvents(filepath.Join(folder.Dir, runfolder.EventsFile), func(event runfolder.Event) error {
		reader.usage.AddEvent(event)
		return ctx.Err()
	})
	if err != nil {
		return err
	}
	if _, err = reader.read(ctx, runfolder.ReferencesFile, reader.addReference); err != nil {
		return err
	}
	if folder.Torn, err = reader.read(ctx, runfolder.ResultsFile, reader.addResult); err != nil {
		return err
	}
	if !folder.recordsBuilds {
		d.renewFamilies(places)
	}
	folder.Usage = reader.usage.Usage()
	return nil
}

// folderReader adds one folder's journals to a Dataset.
type folderReader struct {
	data   *Dataset
	folder int32
	places map[string]int32
	usage  *usage.Recorder
}

func (f folderReader) read(ctx context.Context, file string, add func(*runfolder.Result, *Row) error) (torn bool, err error) {
	path := filepath.Join(f.data.Folders[f.folder].Dir, file)
	var result runfolder.Result // shared, or each line would be moved to the heap
	extent, err := runfolder.ReadResults(path, func(line runfolder.Result) error {
		result = line
		if result.Problem != f.data.Problem {
			return badinput.Errorf("%s: the result of %q on %q is for the problem %q, but the run is of %s",
				path, result.Algorithm, result.Instance, result.Problem, f.data.Problem)
		}
		row, err := newRow(result)
		if err != nil {
			return badinput.Errorf("%s: %w", path, err)
		}
		f.usage.AddResult(&result)
		row.Folder, row.Instance = f.folder, f.instancePlace(result.Instance)
		if err := add(&result, row); err != nil {
			return err
		}
		return ctx.Err()
	})
	return extent.Torn, err
}

// instancePlace returns an instance's index. A live run may have listed the instance after
// its list was read, so an unknown one is added by name.
func (f folderReader) instancePlace(name string) int32 {
	place, known := f.places[name]
	if !known {
		place = int32(len(f.data.Instances))
		f.places[name] = place
		f.data.Instances = append(f.data.Instances, f.data.newInstance(runfolder.Instance{Name: name}))
	}
	return place
}

func (f folderReader) addReference(result *runfolder.Result, row *Row) error {
	algorithm := result.Algorithm
	f.data.Folders[f.folder].References++
	in := f.data.Instances[row.Instance]
	in.observe(row, referenceBound)
	f.data.Certifying = f.data.Certifying || algorithm == runfolder.CertifyingAlgorithm
	origin := provedOptimum
	if runfolder.IsCertified(algorithm, row.Status) {
		in.Certified, origin = true, certifiedOptimum
	}
	if row.Status == gap.StatusOptimal && !math.IsNaN(row.Objective) {
		in.offer(Reference{row.Objective, origin})
	}
	return nil
}

func (f folderReader) addResult(result *runfolder.Result, row *Row) error {
	d := f.data
	if err := d.scaleTimes(row); err != nil {
		return err
	}
	d.lines++
	row.Algorithm, row.Line = d.algorithmPlace(&d.Folders[f.folder], result.Algorithm), d.lines
	d.Algorithms[row.Algorithm].noteStats(result.Stats)
	row.Build = d.buildPlace(d.Algorithms[row.Algorithm], result)
	d.Folders[f.folder].recordsBuilds = d.Folders[f.folder].recordsBuilds || result.SolverHash != ""
	d.HasGoals = d.HasGoals || row.Goals != ""
	d.longestSeconds = max(d.longestSeconds, row.WallSeconds)
	d.Algorithms[row.Algorithm].observe(row)
	d.Instances[row.Instance].observe(row, resultBound)
	return d.rows.add(row)
}
