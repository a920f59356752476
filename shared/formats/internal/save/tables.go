package save

import (
	"maps"
	"slices"
	"strings"

	"github.com/gapsweep/gapsweep/internal/text/tabular"
	"github.com/gapsweep/gapsweep/shared/gap"
)

// A column has a cell for each job, or one for each machine.
type column struct {
	header string
	cells  []string
}

// Tables returns the tables that hold an instance. Plain GAP takes one, with a row for each
// pair. The values are headed cost or profit after the problem, if that is not empty.
func Tables(in *gap.Instance, problem gap.Problem) []tabular.Output {
	s := newInstance(in, problem)
	byMachine, byJob := s.machineColumns(), ruleColumns(s.jobRules(""))
	if s.shape != onceForAll {
		return append([]tabular.Output{s.pairTable(byJob, byMachine)}, s.linkTables(in)...)
	}
	var shared []column
	for _, q := range s.quantities() {
		shared = append(shared, column{q.name, s.row(q, 0, "")})
	}
	return append([]tabular.Output{listTable("job", s.jobs, append(shared, byJob...)), listTable("machine", s.machines, byMachine)},
		s.linkTables(in)...)
}

// quantities lists the numbers of a pair, named by their headers.
func (s instance) quantities() (all []quantity) {
	values, weights := s.values(), s.weights()
	switch weights.name = "weight"; {
	case s.problem == "":
		values.name = "value"
	case s.problem.Maximizes():
		values.name = "profit"
	default:
		values.name = "cost"
	}
	if s.Values != nil {
		all = append(all, values)
	}
	all = append(all, weights)
	for _, q := range s.resources() {
		q.name = "weight: " + q.name
		all = append(all, q)
	}
	return all
}

func (s instance) machineColumns() []column {
	columns := []column{{"capacity", s.capacities("inf")}}
	for _, q := range s.resources() {
		columns = append(columns, column{"capacity: " + q.name, limits(q.capacities, q.format, "inf")})
	}
	columns = append(columns, ruleColumns(s.machineRules(""))...)
	if s.Rules.MinimumsIfUsed {
		columns = append(columns, column{"minimums if used", slices.Repeat([]string{"1"}, len(s.machines))})
	}
	if s.Rules.MoveCost != 0 {
		columns = append(columns, column{"move cost", slices.Repeat([]string{s.moveCost()}, len(s.machines))})
	}
	return columns
}

func ruleColumns(rules []ruleList) (columns []column) {
	for _, rule := range rules {
		columns = append(columns, column{strings.ReplaceAll(string(rule.key), "_", " "), rule.entries})
	}
	return columns
}

func appendHeaders(row []tabular.Cell, columns []column) []tabular.Cell {
	for _, c := range columns {
		row = append(row, tabular.Texts(c.header)...)
	}
	return row
}

func appendCells(row []tabular.Cell, columns []column, index int) []tabular.Cell {
	for _, c := range columns {
		row = append(row, tabular.Number(c.cells[index]))
	}
	return row
}

func listTable(kind string, names []string, columns []column) tabular.Output {
	rows := [][]tabular.Cell{appendHeaders(tabular.Texts(kind), columns)}
	for k, name := range names {
		rows = append(rows, appendCells(tabular.Texts(name), columns, k))
	}
	return tabular.Output{Name: kind + "s", Rows: slices.Values(rows)}
}

func (s instance) pairTable(byJob, byMachine []column) tabular.Output {
	quantities, header := s.quantities(), tabular.Texts("job", "machine")
	for _, q := range quantities {
		header = append(header, tabular.Texts(q.name)...)
	}
	header = appendHeaders(appendHeaders(header, byMachine), byJob)
	return tabular.Output{Name: "pairs", Rows: func(yield func([]tabular.Cell) bool) {
		open := yield(header)
		for machine := 0; open && machine < len(s.machines); machine++ {
			s.eachPair(machine, func(job, k int) {
				row := append(make([]tabular.Cell, 0, len(header)), tabular.Texts(s.jobs[job], s.machines[machine])...)
				for _, q := range quantities {
					if row = append(row, tabular.Number("")); k >= 0 {
						row[len(row)-1] = tabular.Number(q.format(q.rows[machine][k]))
					}
				}
				open = open && yield(appendCells(appendCells(row, byMachine, machine), byJob, job))
			})
		}
	}}
}

// eachPair visits the jobs that get a row on a machine, with their place among its allowed
// pairs, or -1. Even a sparse table has every job on the first machine, and a row for every
// machine, so that none is lost and their order is kept.
func (s instance) eachPair(machine int, visit func(job, k int)) {
	allowed := len(s.Weights[machine])
	switch {
	case s.shape == everyPair || machine == 0:
		for job, k := 0, 0; job < s.Jobs; job++ {
			if k < allowed && s.job(machine, k) == job {
				visit(job, k)
				k++
			} else {
				visit(job, -1)
			}
		}
	case allowed == 0:
		visit(0, -1)
	default:
		for k := range allowed {
			visit(s.job(machine, k), k)
		}
	}
}

// linkTables holds the rules that tie a job to a machine or to a group, a row for each tie.
func (s instance) linkTables(in *gap.Instance) (tables []tabular.Output) {
	add := func(header string, rows [][]tabular.Cell) {
		if rows != nil {
			tables = append(tables, tabular.Output{Name: header, Rows: slices.Values(slices.Insert(rows, 0, tabular.Texts("job", header)))})
		}
	}
	var pins, start [][]tabular.Cell
	for _, job := range slices.Sorted(maps.Keys(s.Rules.Pinned)) {
		pins = append(pins, tabular.Texts(s.jobs[job], s.machines[s.Rules.Pinned[job]]))
	}
	for job, machine := range pick(s.machines, s.Rules.Start, "") {
		start = append(start, tabular.Texts(in.JobName(job), machine))
	}
	add("pinned to", pins)
	add("together group", s.members(s.Rules.Together))
	add("apart group", s.members(s.Rules.Apart))
	add("current machine", start)
	return append(tables, s.limitAndGoalTables()...)
}

func (s instance) members(groups [][]int) (rows [][]tabular.Cell) {
	for k, group := range groups {
		for _, job := range group {
			rows = append(rows, append(tabular.Texts(s.jobs[job]), tabular.Number(whole(int64(k+1)))))
		}
	}
	return rows
}
