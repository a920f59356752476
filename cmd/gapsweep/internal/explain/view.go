package explain

import (
	"slices"
	"strconv"
	"strings"

	"github.com/gapsweep/gapsweep/internal/text/tabular"
	"github.com/gapsweep/gapsweep/shared/gap"
)

// View is an answer as plain texts, for a page to lay out.
type View struct {
	Status gap.Status `json:"status"`
	// Summary has pairs of a label and a text.
	Summary [][]string `json:"summary"`
	// Remarks say why there is no plan, and what to try.
	Remarks []string `json:"remarks"`
	// Tables is empty if there is no plan. The first has a row for each job, which starts with it and its machine.
	Tables []ViewTable `json:"tables"`
}

// ViewTable has its headings in its first row.
type ViewTable struct {
	Name string     `json:"name"`
	Rows [][]string `json:"rows"`
	// Shares lists the columns that hold a percentage of a capacity.
	Shares []int `json:"shares"`
}

// View returns what WriteText prints and the workbook holds.
func (a Answer) View() View {
	view := View{Status: a.Result.Status, Summary: a.Summary()}
	view.Remarks = slices.DeleteFunc([]string{a.Result.Message, a.advice()}, func(remark string) bool { return remark == "" })
	if a.Result.Assignment == nil {
		return view
	}
	own := ownColumnsOf(a.Instance)
	view.Tables = []ViewTable{a.jobsView(own), a.loadsView()}
	add := func(name string, rows sheetRows) {
		if len(rows) > 1 {
			table := ViewTable{Name: name}
			for _, row := range rows {
				table.Rows = append(table.Rows, cellTexts(row))
			}
			view.Tables = append(view.Tables, table)
		}
	}
	add("moves", a.moveRows())
	add("left out", a.leftOutRows(own))
	add("exceeded", a.excessRows())
	return view
}

func cellTexts(cells []tabular.Cell) []string {
	texts := make([]string, len(cells))
	for k, cell := range cells {
		texts[k] = cell.String()
	}
	return texts
}

func (a Answer) jobsView(own ownColumns) ViewTable {
	in, headings := a.Instance.For(a.Result.Problem), []string{"job", "assigned to", a.valueWord()}
	if a.Result.Problem == gap.Makespan { // which has no use for values
		headings = headings[:2]
	}
	if names := slices.IndexFunc(own.columns, own.holdsNames); names >= 0 {
		headings[0] = own.columns[names].Name
		own.columns = slices.Concat(own.columns[:names], own.columns[names+1:])
	}
	own = own.beside(headings...)
	table := ViewTable{Name: "plan", Rows: [][]string{slices.Concat(headings, own.headers())}}
	for job, machine := range a.Result.Assignment {
		row := []string{in.JobName(job), a.machineName(machine), ""}
		if machine != gap.Unassigned {
			row[2] = in.FormatValue(in.Value(machine, job))
		}
		table.Rows = append(table.Rows, slices.Concat(row[:len(headings)], cellTexts(own.cells(job))))
	}
	return table
}

// loadsView measures the jobs too against their limit, which is all that a list of places has.
func (a Answer) loadsView() ViewTable {
	in, plan := a.posed()
	machines, mostJobs := uses(in, plan), in.Rules().MaxJobs
	table := ViewTable{Name: "loads", Rows: [][]string{{"machine"}}}
	for _, use := range machines {
		table.Rows = append(table.Rows, []string{use.name})
	}
	add := func(headings []string, of func(machineUse) gauge) {
		width := 1
		if slices.ContainsFunc(machines, func(use machineUse) bool { return of(use).capacity != "" }) {
			width, table.Shares = 3, append(table.Shares, len(table.Rows[0])+2)
		}
		table.Rows[0] = append(table.Rows[0], append(headings, "used")[:width]...)
		for k, use := range machines {
			g := of(use)
			table.Rows[k+1] = append(table.Rows[k+1], []string{g.load, g.capacity, g.share()}[:width]...)
		}
	}
	add([]string{"jobs", "most jobs"}, func(use machineUse) gauge {
		most := gap.Unlimited
		if mostJobs != nil {
			most = mostJobs[use.number]
		}
		return newGauge("", int64(use.jobs), most, func(n int64) string { return strconv.FormatInt(n, 10) })
	})
	for k, first := range machines[0].gauges {
		saysMore := func(use machineUse) bool {
			g := use.gauges[k]
			return g.capacity != "" || g.loadSize > 0 && g.load != strconv.Itoa(use.jobs)
		}
		if slices.ContainsFunc(machines, saysMore) {
			add(first.headings(" "), func(use machineUse) gauge { return use.gauges[k] })
		}
	}
	return table
}

// Heading says how large an instance is, and on a second line which rules it has.
func Heading(in *gap.Instance) string { return strings.TrimSpace(heading(in)) }
