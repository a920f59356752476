package render

import (
	"maps"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"github.com/gapsweep/gapsweep/coordinator/internal/report/dataset"
	"github.com/gapsweep/gapsweep/coordinator/internal/report/figure"
	"github.com/gapsweep/gapsweep/coordinator/internal/report/readable"
	"github.com/gapsweep/gapsweep/coordinator/internal/report/study"
	"github.com/gapsweep/gapsweep/internal/outcome"
	"github.com/gapsweep/gapsweep/internal/parameter"
	"github.com/gapsweep/gapsweep/internal/runfolder"
)

// maxHosts keeps a long sweep on short-lived workers from filling the page.
const maxHosts = 200

// run says how one folder's results were made.
type run struct {
	// Name is empty if the page is of one folder, which may be moved or renamed.
	Name  string
	Facts []fact
	Hosts Table
	// Usage has sentences on how the run used its machines.
	Usage       []string
	Timeline    figure.Figure
	UsageTables []Table
}

type fact struct{ Name, Value string }

func runs(folders []dataset.Folder) []run {
	all := make([]run, len(folders))
	for k, folder := range folders {
		all[k] = run{
			Facts: facts(folder.Manifest), Hosts: hosts(folder.Manifest.Hosts),
			Usage: study.DescribeUsage(folder.Usage), Timeline: figure.Timeline(folder.Usage), UsageTables: UsageTables(folder.Usage),
		}
		if len(folders) > 1 {
			all[k].Name = filepath.Clean(folder.Dir)
			if folder.Label != "" {
				all[k].Facts = slices.Insert(all[k].Facts, 0, fact{"label", folder.Label})
			}
			for t := range all[k].UsageTables {
				all[k].UsageTables[t].Name = "" // a page may use an id only once
			}
		}
	}
	return all
}

func facts(manifest runfolder.Manifest) []fact {
	settings := manifest.Settings
	all := []fact{
		{"started", manifest.Started.UTC().Format("2006-01-02 15:04 UTC")},
		{"problem", string(settings.Problem)},
		{"algorithms", algorithmList(settings.Algorithms)},
		{"seeds", strconv.Itoa(settings.Seeds)},
		{"tasks", readable.Integer(manifest.Tasks)},
		{"time limit", readable.TimeLimit(settings.TimeLimitSeconds)},
		{"time limit for references", readable.TimeLimit(settings.ReferenceTimeLimitSeconds)},
		{"memory limit", readable.MemoryLimit(settings.MemoryLimitBytes)},
		{"ε of local search", readable.Fixed(settings.Epsilon, -1)},
	}
	if settings.CPULimitSeconds > 0 {
		all = append(all, fact{"CPU limit", readable.TimeLimit(settings.CPULimitSeconds)})
	}
	if settings.CoresPerTask > 0 {
		all = append(all, fact{"cores for a task", strconv.Itoa(settings.CoresPerTask)})
	}
	if settings.GraceSeconds != nil {
		all = append(all, fact{"grace", readable.Fixed(*settings.GraceSeconds, -1) + " s"})
	}
	for _, name := range slices.Sorted(maps.Keys(manifest.Versions)) {
		all = append(all, fact{name + " version", manifest.Versions[name]})
	}
	return all
}

// algorithmList counts a solver's settings in place of naming them.
func algorithmList(names []string) string {
	var solvers []string
	settings := map[string][]string{}
	for _, name := range names {
		solver := parameter.Solver(name)
		if settings[solver] = append(settings[solver], name); len(settings[solver]) == 1 {
			solvers = append(solvers, solver)
		}
	}
	for k, solver := range solvers {
		if solvers[k] = settings[solver][0]; len(settings[solver]) > 1 {
			solvers[k] = solver + " (" + readable.Count(len(settings[solver]), "setting") + ")"
		}
	}
	return strings.Join(solvers, ", ")
}

func hosts(all []outcome.Host) Table {
	type host = outcome.Host
	t := Table{Title: "Workers"}
	if len(all) > maxHosts {
		t.Caption = "The first " + readable.Integer(maxHosts) + " of " + readable.Integer(len(all)) + "; run.json lists them all."
		all = all[:maxHosts]
	}
	return fill(t, all,
		textField("worker", func(h host) string { return shortName(h.Worker) }),
		textField("host", func(h host) string { return shortName(h.Hostname) }),
		textField("processor", func(h host) string { return shortName(h.Processor) }),
		textField("platform", func(h host) string { return shortName(h.Platform) }),
		numberField("slots", func(h host) string { return strconv.Itoa(h.Slots) }),
		textField("version", func(h host) string { return shortName(h.Version) }))
}
