package explain

import (
	"cmp"
	"io"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/gapsweep/gapsweep/internal/text/prose"
	"github.com/gapsweep/gapsweep/internal/text/tabular"
	"github.com/gapsweep/gapsweep/shared/gap"
)

type sheetRows = [][]tabular.Cell

// WriteWorkbook writes the plan, the loads and the summary, and then the sheets to hand out. It
// opens at the user's own table.
func (a Answer) WriteWorkbook(w io.Writer) error {
	all := uses(a.Instance, a.Result.Assignment)
	machines := sheetRows{tabular.Texts(append([]string{"machine", "jobs", "load", "capacity"}, resourceHeadings(all[0])...)...)}
	for _, use := range all {
		machines = append(machines, slices.Concat(tabular.Texts(use.name), []tabular.Cell{tabular.Number(strconv.Itoa(use.jobs))}, gaugeCells(use.gauges)))
	}
	summary := sheetRows{tabular.Texts("instance", a.Instance.Name())}
	for _, row := range slices.Concat(a.summary(nil), a.highlights()) {
		cells := tabular.Texts(row...)
		if row[0] == "objective" || row[0] == "bound" {
			cells[1] = tabular.Number(row[1])
		}
		summary = append(summary, cells)
	}
	own := ownColumnsOf(a.Instance)
	sheets := []tabular.Output{
		{Name: "plan", Rows: a.planRows}, {Name: "loads", Rows: slices.Values(machines)}, {Name: "summary", Rows: slices.Values(summary)},
		{Name: "your table", Rows: slices.Values(a.ownTable(own)), Active: true}, {Name: "by machine", Rows: slices.Values(a.byMachine(own))},
	}
	for _, sheet := range []struct {
		name string
		rows sheetRows
	}{{"moves", a.moveRows()}, {"left out", a.leftOutRows(own)}, {"exceeded", a.excessRows()}} {
		if sheet.rows != nil {
			sheets = append(sheets, tabular.Output{Name: sheet.name, Rows: slices.Values(sheet.rows)})
		}
	}
	return tabular.WriteWorkbook(w, sheets...)
}

// ownColumns are those of the user's table of jobs.
type ownColumns struct {
	in      *gap.Instance
	columns []gap.Attribute
}

// ownColumnsOf puts the jobs' names first unless a column has them.
func ownColumnsOf(in *gap.Instance) ownColumns {
	own := ownColumns{in, in.JobAttributes()}
	if !slices.ContainsFunc(own.columns, own.holdsNames) {
		names := gap.Attribute{Name: "job", Cells: make([]string, in.Origin(in.Jobs()-1)+1)}
		for job := range in.Jobs() {
			names.Cells[in.Origin(job)] = in.JobName(job)
		}
		own.columns = slices.Insert(own.columns, 0, names)
	}
	return own
}

func (o ownColumns) holdsNames(column gap.Attribute) bool {
	for job := range o.in.Jobs() {
		if column.Cells[o.in.Origin(job)] != o.in.JobName(job) {
			return false
		}
	}
	return true
}

// beside returns the columns for a table that has the given headers too. One that only repeats
// the column "job" is dropped, and any other whose header is taken is marked.
func (o ownColumns) beside(taken ...string) ownColumns {
	var columns []gap.Attribute
	for _, column := range o.columns {
		if slices.ContainsFunc(taken, func(header string) bool { return strings.EqualFold(header, column.Name) }) {
			if o.holdsNames(column) {
				continue
			}
			column.Name += " (input)"
		}
		columns = append(columns, column)
	}
	return ownColumns{o.in, columns}
}

func (o ownColumns) headers() (headers []string) {
	for _, column := range o.columns {
		headers = append(headers, column.Name)
	}
	return headers
}

// plainNumber leaves as text what a spreadsheet would change, such as 007 and 1.10.
var plainNumber = regexp.MustCompile(`^-?(0|[1-9]\d*)(\.\d*[1-9])?$`)

func asTyped(text string) tabular.Cell {
	if plainNumber.MatchString(text) {
		return tabular.Number(text)
	}
	return tabular.Texts(text)[0]
}

func (o ownColumns) cells(job int) (cells []tabular.Cell) {
	for _, column := range o.columns {
		cells = append(cells, asTyped(column.Cells[o.in.Origin(job)]))
	}
	return cells
}

func (a Answer) machineName(machine int) string {
	if machine == gap.Unassigned {
		return "(none)"
	}
	return a.Instance.MachineName(machine)
}

// ownTable has a row for each of the user's, with the machines of its copies in one cell.
func (a Answer) ownTable(own ownColumns) sheetRows {
	in, plan := a.posed()
	added := []string{"assigned to"}
	if a.hasRanks() {
		added = append(added, "choice")
	}
	own = own.beside(added...)
	rows := sheetRows{tabular.Texts(append(own.headers(), added...)...)}
	var names, ranks []string
	for job, machine := range plan {
		if machine != gap.Unassigned {
			names, ranks = append(names, in.MachineName(machine)), append(ranks, in.FormatValue(in.Value(machine, job)))
		}
		if job+1 == len(plan) || in.Origin(job+1) != in.Origin(job) {
			cells := append(tabular.Texts(strings.Join(names, "; ")), asTyped(strings.Join(ranks, "; ")))
			rows, names, ranks = append(rows, append(own.cells(job), cells[:len(added)]...)), nil, nil
		}
	}
	return rows
}

// byMachine gives each machine that has jobs a heading with its loads, and the user's rows of those jobs.
func (a Answer) byMachine(own ownColumns) (rows sheetRows) {
	in, plan := a.posed()
	jobs := make([][]int, in.Machines())
	for job, machine := range plan {
		if machine != gap.Unassigned {
			jobs[machine] = append(jobs[machine], job)
		}
	}
	for machine, use := range uses(in, plan) {
		if use.jobs == 0 {
			continue
		}
		facts := []string{prose.Count(use.jobs, "job")}
		for _, g := range use.gauges {
			if countsJobs := g.resource == "" && g.load == strconv.Itoa(use.jobs); g.capacity != "" && countsJobs {
				facts[0] += " of " + g.capacity
			} else if g.capacity != "" {
				facts = append(facts, cmp.Or(g.resource, "load")+" "+g.load+" of "+g.capacity)
			}
		}
		rows = append(rows, tabular.Bold(use.name, strings.Join(facts, ", ")), tabular.Bold(own.headers()...))
		for _, job := range jobs[machine] {
			rows = append(rows, own.cells(job))
		}
		rows = append(rows, nil)
	}
	return rows
}

// moveRows also has the jobs that had no machine at the start, as they too must be placed.
func (a Answer) moveRows() sheetRows {
	start := a.start()
	if start == nil {
		return nil
	}
	rows := sheetRows{tabular.Texts("job", "from", "to")}
	_, plan := a.posed()
	for job, machine := range plan {
		if machine != start[job] {
			rows = append(rows, tabular.Texts(a.Instance.JobName(job), a.machineName(start[job]), a.machineName(machine)))
		}
	}
	return rows
}

func (a Answer) leftOutRows(own ownColumns) sheetRows {
	jobs, reasons := a.leftOut()
	if jobs == nil {
		return nil
	}
	own = own.beside("why")
	rows := sheetRows{tabular.Texts(append(own.headers(), "why")...)}
	for k, job := range jobs {
		rows = append(rows, append(own.cells(job), tabular.Texts(reasons[k])...))
	}
	return rows
}

func (a Answer) excessRows() (rows sheetRows) {
	for _, e := range a.exceeded() {
		if rows == nil {
			rows = sheetRows{tabular.Texts("limit", "machine", "sum", "amount", "cost")}
		}
		rows = append(rows, append(tabular.Texts(e.Limit, e.Machine),
			tabular.Number(e.Sum.String()), tabular.Number(e.Amount.String()), tabular.Number(e.Cost.String())))
	}
	return rows
}
