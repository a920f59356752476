package explain

import (
	"bytes"
	"encoding/json"
	"io"
	"slices"
	"unicode/utf8"

	"github.com/gapsweep/gapsweep/internal/runfolder"
	"github.com/gapsweep/gapsweep/internal/text/tabular"
	"github.com/gapsweep/gapsweep/shared/gap"
)

// jsonLoad is a machine, or one of its further resources.
type jsonLoad struct {
	Name string `json:"name"`
	// Resource names the machine's own load, where it is one of several.
	Resource  string       `json:"resource,omitempty"`
	Load      json.Number  `json:"load"`
	Capacity  *json.Number `json:"capacity"` // null for no limit
	Resources []jsonLoad   `json:"resources,omitempty"`
}

func (g gauge) json(name string) jsonLoad {
	load := jsonLoad{Name: name, Load: json.Number(g.load)}
	if g.capacity != "" {
		load.Capacity = new(json.Number(g.capacity))
	}
	return load
}

// gaugeCells returns each load and its capacity.
func gaugeCells(gauges []gauge) (cells []tabular.Cell) {
	for _, g := range gauges {
		cells = append(cells, tabular.Number(g.load), tabular.Number(g.capacity))
	}
	return cells
}

// resourceHeadings names the columns of the further resources.
func resourceHeadings(use machineUse) (headings []string) {
	for _, g := range use.gauges[1:] {
		headings = append(headings, g.headings("_")...)
	}
	return headings
}

// jsonAnswer is a result with what an answer adds to it.
type jsonAnswer struct {
	runfolder.Result
	Reading
	Exceeded []excess `json:"exceeded,omitempty"`
	Why      []Why    `json:"why,omitempty"`
}

func (a Answer) json() jsonAnswer { return jsonAnswer{a.Result, a.Reading, a.exceeded(), a.Why} }

// WriteLine writes the result as one line of JSON.
func (a Answer) WriteLine(w io.Writer) error {
	return json.NewEncoder(w).Encode(a.json())
}

// WriteJSON writes the result, with the names and loads that its numbers stand for.
func (a Answer) WriteJSON(w io.Writer) error {
	named := struct {
		jsonAnswer
		Jobs     []string   `json:"jobs"`
		Machines []jsonLoad `json:"machines"`
	}{jsonAnswer: a.json()}
	for job := range a.Instance.Jobs() {
		named.Jobs = append(named.Jobs, a.Instance.JobName(job))
	}
	for _, use := range uses(a.Instance, a.Result.Assignment) {
		machine := use.gauges[0].json(use.name)
		machine.Resource = use.gauges[0].resource
		for _, g := range use.gauges[1:] {
			machine.Resources = append(machine.Resources, g.json(g.resource))
		}
		named.Machines = append(named.Machines, machine)
	}
	return json.NewEncoder(w).Encode(named)
}

// WriteCSV writes a row for each job. It starts with a byte-order mark if a name needs
// one, as Excel otherwise reads UTF-8 in the local code page.
func (a Answer) WriteCSV(w io.Writer) error {
	var text bytes.Buffer
	if err := tabular.WriteDelimited(&text, ",", a.planRows); err != nil {
		return err
	}
	if utf8.RuneCount(text.Bytes()) != text.Len() {
		if _, err := io.WriteString(w, "\ufeff"); err != nil {
			return err
		}
	}
	_, err := text.WriteTo(w)
	return err
}

// planRows repeats the totals on every row, so that the file stays one plain table. The user's own
// columns come last.
func (a Answer) planRows(yield func([]tabular.Cell) bool) {
	in, machines := a.Instance.For(a.Result.Problem), uses(a.Instance, a.Result.Assignment)
	headings := append([]string{"job", "machine", a.valueWord(), "weight", "machine_load", "machine_capacity"}, resourceHeadings(machines[0])...)
	fixed := slices.Concat(headings, []string{"instance", "problem", "status", "objective", "bound", "gap"})
	own := ownColumnsOf(in).beside(fixed...)
	if !yield(tabular.Texts(append(fixed, own.headers()...)...)) {
		return
	}
	objective, bound, gapText := Standing(a.Result)
	totals := slices.Concat(tabular.Texts(in.Name(), string(a.Result.Problem), string(a.Result.Status)),
		[]tabular.Cell{tabular.Number(objective), tabular.Number(bound)}, tabular.Texts(gapText))
	for job, machine := range a.Result.Assignment {
		row := append(tabular.Texts(in.JobName(job)), tabular.Texts(make([]string, len(headings)-1)...)...)
		if machine != gap.Unassigned {
			use := machines[machine]
			row = append(tabular.Texts(in.JobName(job), use.name), tabular.Number(in.FormatValue(in.Value(machine, job))),
				tabular.Number(in.FormatWeight(in.Weight(machine, job))))
			row = append(row, gaugeCells(use.gauges)...)
		}
		if !yield(slices.Concat(row, totals, own.cells(job))) {
			return
		}
	}
}
