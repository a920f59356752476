// Package layout holds what the tables of an input mean: which there are, and what each
// column is. Inference makes a layout, a person may edit it, and the loader follows it.
package layout

import (
	"maps"
	"slices"
	"strings"

	"github.com/gapsweep/gapsweep/shared/gap"
)

// Layout says what an input means.
type Layout struct {
	// Problem is empty where nothing tells it. Why is the reason for it.
	Problem gap.Problem `yaml:"problem,omitempty"`
	Why     string      `yaml:"-"`

	Encoding    string `yaml:"encoding,omitempty"`
	DecimalMark string `yaml:"decimal-mark,omitempty"`

	// Resources names the resources in order. The first is the one that a part without a resource is about.
	Resources []string `yaml:"resources,omitempty,flow"`

	Tables []*Table `yaml:"tables"`
	// All holds what no table does: a number for all jobs or all machines, or a formula.
	All []*Part `yaml:"all,omitempty"`

	// Words gives a number, or "forbidden", for each word that stands where a number belongs.
	Words map[string]string `yaml:"words,omitempty"`
	// Limits are as --limit spells them, and Goals are in order.
	Limits []string `yaml:"limits,omitempty"`
	Goals  []string `yaml:"goals,omitempty,flow"`
	// Forbidden is a value or weight that stands for a forbidden pair.
	Forbidden string `yaml:"forbidden,omitempty"`
	// Unlisted is the value of a pair that has none, and Unanswered that of each pair of a job
	// that has none at all. Each is a number, or "forbidden", which is the default. Unanswered may be Refuse.
	Unlisted   string `yaml:"unlisted,omitempty"`
	Unanswered string `yaml:"unanswered,omitempty"`
	// Duplicates is "first" or "last": the row that counts, of those with the same names. Default: they are an error.
	Duplicates string `yaml:"duplicates,omitempty"`
}

// Refuse is the Layout.Unanswered that makes a job without any value a question.
const Refuse = "refuse"

// Table says what one table means.
type Table struct {
	// These find it again: its file's name, its sheet, its title, and its key in JSON.
	File  string `yaml:"file,omitempty"`
	Sheet string `yaml:"sheet,omitempty"`
	Title string `yaml:"title,omitempty"`
	Key   string `yaml:"key,omitempty"`
	// Declares marks a list that sets the names and their order, even if it says no more of them.
	Declares bool `yaml:"declares,omitempty"`

	Columns []*Part `yaml:"columns"`
	// Rows are those that are not about one job or machine, such as the capacities below a matrix.
	Rows []*Part `yaml:"rows,omitempty"`
	// Names lists the jobs and machines of a matrix that sound like roles. Any other such is taken for a change.
	Names []string `yaml:"names,omitempty,flow"`
}

// Headers that stand for no column of the file.
const (
	// Position numbers the rows of a table that has no names.
	Position = "(position)"
	// EachRow says yes in every row, for a list whose rows say something by being there.
	EachRow = "(each row)"
)

// Part says what a column or a row means, or gives an entry of Layout.All.
type Part struct {
	// Header is the column's header, or the row's first cell. With Names, it is a pattern.
	Header string `yaml:"header"`
	// Names, if set, is Job or Machine. The part is then all the columns that no other part
	// has and that fit Header, in which the last * stands for such a name.
	Names Role `yaml:"names,omitempty"`
	Role  Role `yaml:"role,omitempty"`
	// Resource joins a weight to its capacities. It is empty for the first resource.
	Resource string `yaml:"resource,omitempty"`
	Unit     string `yaml:"unit,omitempty"`
	Cells    Form   `yaml:"cells,omitempty"`
	// Rank is that of a choice. If it is 0, each cell lists the choices, the best first.
	Rank int `yaml:"rank,omitempty"`
	// AlsoValue makes a weight the value too.
	AlsoValue bool `yaml:"also-value,omitempty"`
	// An entry of Layout.All has one of these.
	Number  string `yaml:"number,omitempty"`
	Formula string `yaml:"formula,omitempty"`
	// Why is the reason for the role, or for having none.
	Why string `yaml:"-"`
}

// Parts returns the table's columns and rows.
func (t *Table) Parts() []*Part { return slices.Concat(t.Columns, t.Rows) }

// The reasons that are so usual that only a saved layout shows them.
const (
	ByHeader = "by its header"
	ByFlag   = "by a flag"
)

// Word returns the number that a cell's word stands for, which may be "forbidden". Case does not matter.
func (l *Layout) Word(cell string) (number string, known bool) {
	if number, known = l.Words[cell]; known {
		return number, true
	}
	for _, word := range slices.Sorted(maps.Keys(l.Words)) {
		if strings.EqualFold(strings.TrimSpace(word), cell) {
			return l.Words[word], true
		}
	}
	return "", false
}
