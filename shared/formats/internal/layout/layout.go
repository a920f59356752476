// Package layout holds what the tables of an input mean: which there are, and what each
// column is. Inference makes a layout, a person may edit it, and the loader follows it.
package layout

import (
	"slices"

	"github.com/gapsweep/gapsweep/shared/gap"
)

// Layout says what an input means.
type Layout struct {
	// Problem is empty where nothing tells it. Why is the reason for it.
	Problem gap.Problem `yaml:"problem,omitempty"`
	Why     string      `yaml:"-"`

	Encoding    string `yaml:"encoding,omitempty"`
	DecimalMark string `yaml:"decimal-mark,omitempty"`

	Tables []*Table `yaml:"tables"`
	// All holds what no table does: a number for all jobs or all machines, or a formula.
	All []*Part `yaml:"all,omitempty"`

	// Words gives a number, or "forbidden", for each word that stands where a number belongs.
	Words map[string]string `yaml:"words,omitempty"`
	// Forbidden is a value or weight that stands for a forbidden pair.
	Forbidden string `yaml:"forbidden,omitempty"`
	// Unlisted is the value of a pair that has none, and Unanswered that of each pair of a job
	// that has none at all. Each is a number, or "forbidden", which is the default. Unanswered may be Refuse.
	Unlisted   string `yaml:"unlisted,omitempty"`
	Unanswered string `yaml:"unanswered,omitempty"`
	// Duplicates is "first" or "last": the row that counts, of those with the same names. Default: they are an error.
	Duplicates string `yaml:"duplicates,omitempty"`
}

// Refuse, as Layout.Unanswered, makes a job without any value a question.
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
	// Resource joins a weight to its capacities. It is empty for the first resource, whose Name is for people.
	Resource string `yaml:"resource,omitempty"`
	Name     string `yaml:"name,omitempty"`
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
