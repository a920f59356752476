package report

import (
	"encoding/csv"
	"io"
	"slices"
	"strconv"
	"strings"

	"github.com/gapsweep/gapsweep/coordinator/internal/report/dataset"
	"github.com/gapsweep/gapsweep/internal/text/safetext"
)

// Scripts may take columns by their place, so those of a release come first, and stay as they are.
var (
	releasedResultColumns = []string{
		"instance", "problem", "algorithm", "seed", "status", "objective", "bound", "cpu_seconds", "wall_seconds",
		"worker", "reference", "reference_kind", "alpha", "load_ratio", "message",
	}
	laterResultColumns = []string{
		"solver_hash", "peak_memory_bytes", "overrun_seconds", "best_known", "gap_percent", "seconds_to_target", "primal_integral",
	}
)

// resultsFile writes results.csv.
type resultsFile struct {
	*csv.Writer
	data *dataset.Dataset
	// parameters and stats give the column of each.
	parameters, stats map[string]int
	// goals is 0 if there is no such column.
	goals  int
	record []string
	// The instance's values are formatted once for all its results.
	on                   *dataset.Instance
	reference, bestKnown string
}

func newResultsFile(w io.Writer, data *dataset.Dataset) (*resultsFile, error) {
	f := &resultsFile{Writer: csv.NewWriter(w), data: data}
	heads := slices.Concat(withScale(releasedResultColumns, data, scaleColumn), laterResultColumns)
	add := func(kind string, names []string) map[string]int {
		columns := map[string]int{}
		for _, name := range names {
			head := name
			for head == "" || head == scaleColumn || slices.ContainsFunc(heads, func(h string) bool { return strings.EqualFold(h, safetext.Cell(head)) }) {
				head = kind + "." + head
			}
			columns[name], heads = len(heads), append(heads, safetext.Cell(head))
		}
		return columns
	}
	if data.HasGoals {
		f.goals, heads = len(heads), append(heads, "goals")
	}
	stats, _ := data.StatNames()
	f.parameters = add("parameters", data.ParameterNames())
	f.stats = add("stats", stats)
	f.record = make([]string, len(heads))
	return f, f.Write(heads)
}

func (f *resultsFile) add(r dataset.Result) error {
	if r.On != f.on {
		best, _ := r.On.BestKnown()
		f.on, f.reference, f.bestKnown = r.On, exact(r.On.Reference.Value()), exact(best)
	}
	clear(f.record)
	build, memory, overrun := f.data.BuildOf(r.Row), "", ""
	if r.PeakMemoryBytes > 0 {
		memory = strconv.FormatInt(r.PeakMemoryBytes, 10)
	}
	if r.OverrunSeconds > 0 {
		overrun = exact(r.OverrunSeconds)
	}
	cells := f.record[:0]
	cells = append(cells,
		safetext.Cell(r.On.Name), string(f.data.Problem), safetext.Cell(r.By.Name), r.SeedText(), safetext.Cell(string(r.Status)),
		r.ObjectiveText, exact(r.ObjectiveBound), exact(r.CPUSeconds), exact(r.WallSeconds), safetext.Cell(r.Worker),
		f.reference, string(r.On.Reference.Kind()), exact(r.Alpha), exact(r.LoadRatio), safetext.Cell(r.Message))
	if f.data.ScaledTo != "" {
		cells = append(cells, safetext.Cell(f.data.ScaledTo))
	}
	copy(f.record[len(cells):], []string{
		safetext.Cell(build.Hash), memory, overrun, f.bestKnown, roughly(100 * r.Gap), exact(r.SecondsToTarget), roughly(r.PrimalIntegral),
	})
	if f.goals > 0 {
		f.record[f.goals] = safetext.Cell(r.Goals)
	}
	f.place(build.Parameters, f.parameters)
	f.place(dataset.Fields([]byte(r.Stats)), f.stats)
	return f.Write(f.record)
}

func (f *resultsFile) place(fields []dataset.Field, columns map[string]int) {
	for _, field := range fields {
		if column, has := columns[field.Name]; has && field.Number {
			f.record[column] = field.Value
		} else if has {
			f.record[column] = safetext.Cell(field.Value)
		}
	}
}
