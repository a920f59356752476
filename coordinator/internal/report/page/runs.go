package page

import (
	"maps"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"github.com/gapsweep/gapsweep/coordinator/internal/report/dataset"
	"github.com/gapsweep/gapsweep/coordinator/internal/report/table"
	"github.com/gapsweep/gapsweep/coordinator/internal/report/words"
	"github.com/gapsweep/gapsweep/internal/runfolder"
)

// maxHosts keeps a long sweep on short-lived workers from filling the page.
const maxHosts = 200

// run says how one folder's results were made.
type run struct {
	// Name is empty if the page is of one folder, which may be moved or renamed.
	Name  string
	Facts []fact
	Hosts table.Table
}

type fact struct{ Name, Value string }

func runs(folders []dataset.Folder) []run {
	all := make([]run, len(folders))
	for k, folder := range folders {
		all[k] = run{Facts: facts(folder.Manifest), Hosts: hosts(folder.Manifest.Hosts)}
		if len(folders) > 1 {
			all[k].Name = filepath.Clean(folder.Dir)
		}
	}
	return all
}

func facts(manifest runfolder.Manifest) []fact {
	settings := manifest.Settings
	all := []fact{
		{"started", manifest.Started.UTC().Format("2006-01-02 15:04 UTC")},
		{"problem", string(settings.Problem)},
		{"algorithms", strings.Join(settings.Algorithms, ", ")},
		{"seeds", strconv.Itoa(settings.Seeds)},
		{"tasks", words.Integer(manifest.Tasks)},
		{"time limit", words.TimeLimit(settings.TimeLimitSeconds)},
		{"time limit for references", words.TimeLimit(settings.ReferenceTimeLimitSeconds)},
		{"memory limit", words.MemoryLimit(settings.MemoryLimitBytes)},
		{"ε of local search", words.Fixed(settings.Epsilon, -1)},
	}
	for _, name := range slices.Sorted(maps.Keys(manifest.Versions)) {
		all = append(all, fact{name + " version", manifest.Versions[name]})
	}
	return all
}

func hosts(all []runfolder.Host) table.Table {
	type host = runfolder.Host
	t := table.Table{Title: "Workers"}
	if len(all) > maxHosts {
		t.Caption = "The first " + words.Integer(maxHosts) + " of " + words.Integer(len(all)) + "; run.json lists them all."
		all = all[:maxHosts]
	}
	return table.Fill(t, all,
		table.Text("worker", func(h host) string { return shortName(h.Worker) }),
		table.Text("host", func(h host) string { return shortName(h.Hostname) }),
		table.Text("processor", func(h host) string { return shortName(h.Processor) }),
		table.Text("platform", func(h host) string { return shortName(h.Platform) }),
		table.Number("slots", func(h host) string { return strconv.Itoa(h.Slots) }),
		table.Text("version", func(h host) string { return shortName(h.Version) }))
}
