package study

import (
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/gapsweep/gapsweep/coordinator/internal/report/dataset"
	"github.com/gapsweep/gapsweep/coordinator/internal/report/readable"
)

// provenance gathers what the results say of the builds and limits that they ran under.
type provenance struct {
	unknown int
	// hashes has the first hash of each algorithm, and mixed those that have another too.
	hashes map[*dataset.Algorithm]string
	mixed  map[*dataset.Algorithm]bool

	overruns     int
	overrunning  map[*dataset.Algorithm]bool
	worstOverrun dataset.Result
}

func newProvenance() provenance {
	return provenance{hashes: map[*dataset.Algorithm]string{}, mixed: map[*dataset.Algorithm]bool{}, overrunning: map[*dataset.Algorithm]bool{}}
}

func (p *provenance) add(data *dataset.Dataset, r dataset.Result) {
	if hash := data.BuildOf(r.Row).Hash; hash == "" {
		p.unknown++
	} else if first, known := p.hashes[r.By]; !known {
		p.hashes[r.By] = hash
	} else if first != hash {
		p.mixed[r.By] = true
	}
	if r.OverrunSeconds > 0 {
		if p.overruns == 0 || r.OverrunSeconds > p.worstOverrun.OverrunSeconds {
			p.worstOverrun = r
		}
		p.overruns++
		p.overrunning[r.By] = true
	}
}

func (p *provenance) warnings(data *dataset.Dataset) (w warnings) {
	among := func(set map[*dataset.Algorithm]bool) string {
		var names []string
		for _, a := range data.Algorithms {
			if set[a] {
				names = append(names, a.Name)
			}
		}
		return fewNames(names)
	}
	if len(p.mixed) > 0 {
		w = append(w, "Different builds are averaged under one name: "+among(p.mixed)+". solver_hash in results.csv tells them apart.")
	}
	if worst := p.worstOverrun; p.overruns > 0 {
		w = append(w, fmt.Sprintf("In %s of %s, the answer that counts was written after the time limit. The longest overrun is %s s "+
			"on a limit of %s, on %s; results.csv has overrun_seconds, and a shorter --grace allows less.",
			readable.Count(p.overruns, "task"), among(p.overrunning), readable.Seconds(worst.OverrunSeconds),
			readable.TimeLimit(data.Folders[worst.Folder].Manifest.Settings.TimeLimitSeconds), worst.On.Name))
	}
	w.count(p.unknown, "result", "The builds are unknown for %s from an earlier release of gapsweep, which did not record them.")
	if _, complete := data.StatNames(); !complete {
		w.count(dataset.MostStats, "column", "The solvers' stats have too many names, and results.csv gives them only %s. The journal has them all.")
	}
	return w
}

// unlikeBuilds warns of programs that were not the same on every host.
func unlikeBuilds(data *dataset.Dataset) (w warnings) {
	versions, programs := variants{}, map[string]variants{}
	for _, folder := range data.Folders {
		hostOf := map[string]string{}
		for _, host := range folder.Manifest.Hosts {
			if hostOf[host.Worker] = host.Hostname; host.Hostname == "" {
				hostOf[host.Worker] = host.Worker
			}
			versions.add(host.Version, hostOf[host.Worker])
		}
		for _, program := range folder.Manifest.Programs {
			const shortHash = 8
			if programs[program.Solver] == nil {
				programs[program.Solver] = variants{}
			}
			host, known := hostOf[program.Worker]
			if !known {
				host = program.Worker
			}
			programs[program.Solver].add(program.Hash[:min(len(program.Hash), shortHash)], host+" ("+program.Path+")")
		}
	}
	for _, solver := range slices.Sorted(maps.Keys(programs)) {
		if len(programs[solver]) > 1 && slices.ContainsFunc(data.Shown, func(a *dataset.Algorithm) bool { return a.Base == solver }) {
			w = append(w, fmt.Sprintf("The program that %s runs differs between workers: %s.", solver, programs[solver]))
		}
	}
	if w = w.first("other solver"); len(versions) > 1 {
		w = append(w, fmt.Sprintf("The version of gapsweep differs between workers: %s.", versions))
	}
	return w
}

// variants lists the places that had each version of something.
type variants map[string][]string

func (v variants) add(version, place string) {
	if version != "" && !slices.Contains(v[version], place) {
		v[version] = append(v[version], place)
	}
}

func (v variants) String() string {
	var parts []string
	for _, version := range slices.Sorted(maps.Keys(v)) {
		if len(parts) == mostNamed {
			parts = append(parts, "and others")
			break
		}
		parts = append(parts, version+" on "+fewNames(slices.Sorted(slices.Values(v[version]))))
	}
	return strings.Join(parts, "; ")
}
