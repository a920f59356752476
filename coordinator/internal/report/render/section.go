package render

import (
	"slices"
	"strings"

	"github.com/gapsweep/gapsweep/coordinator/internal/report/figure"
	"github.com/gapsweep/gapsweep/coordinator/internal/report/readable"
	"github.com/gapsweep/gapsweep/coordinator/internal/report/study"
)

// Section is a part of report.html. Its tables and figures are also written for papers.
type Section struct {
	// ID is its anchor, and differs from the name of every table.
	ID, Title string
	// Text has a paragraph each.
	Text    []string
	Tables  []Table
	Figures []figure.Figure
	// Printed sends its tables and text to the terminal too, after all else.
	Printed bool
}

// Empty reports whether the section has nothing to show.
func (s Section) Empty() bool {
	return len(s.Text) == 0 && !slices.ContainsFunc(s.Tables, func(t Table) bool { return len(t.Rows) > 0 }) &&
		!slices.ContainsFunc(s.Figures, func(f figure.Figure) bool { return !f.Empty })
}

// Sections lays out a study, including the tables and figures that are empty.
func Sections(s *study.Study) []Section {
	return []Section{
		{ID: "grid", Title: "Parameters", Tables: []Table{ParametersTable(s)}, Figures: []figure.Figure{figure.Parameters(s)}},
		{ID: "by-instance", Title: "Instances", Tables: []Table{instancesTable(s)}},
		{ID: "figures", Title: "Figures", Figures: figure.Quality(s)},
		{ID: "over-time", Title: "Over time", Text: FindingsAt(s), Tables: []Table{AtTable(s), anytimeTable(s)}, Figures: figure.OverTime(s)},
		{ID: "statistics", Title: "Statistics", Tables: append([]Table{AlphaTable(s), PairsTable(s)}, groupTables(s)...)},
	}
}

// FindingsAt states the outcome under each of the view's time limits.
func FindingsAt(s *study.Study) (findings []string) {
	for _, at := range s.At {
		headline, support := at.Finding()
		findings = append(findings, strings.TrimSpace("At "+readable.TimeLimit(at.Limit)+": "+headline+" "+support))
	}
	return findings
}

// OtherTables lists the tables of a study that are in no section, including those that have no rows.
func OtherTables(s *study.Study) []Table {
	tables := append([]Table{rankingTable(s)}, UnrankedTables(s)...)
	for _, at := range s.At {
		tables = append(tables, rankingTable(at), PairsTable(at), instancesTable(at))
	}
	return tables
}
