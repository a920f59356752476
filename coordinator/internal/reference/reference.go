// Package reference reads a user's table of best known values, proved bounds and families.
package reference

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/gapsweep/gapsweep/coordinator/internal/catalog"
	"github.com/gapsweep/gapsweep/internal/badinput"
	"github.com/gapsweep/gapsweep/internal/text/decimal"
	"github.com/gapsweep/gapsweep/internal/text/tabular"
	"github.com/gapsweep/gapsweep/internal/text/textfile"
	"github.com/gapsweep/gapsweep/shared/gap"
)

// Values are what the table knows of an instance, in the user's units. Any may be absent.
type Values struct {
	Best, Bound *float64
	Family      string
}

// HasNumber reports whether there is a value to take α against.
func (v Values) HasNumber() bool { return v.Best != nil || v.Bound != nil }

// Equal reports whether both say the same.
func (v Values) Equal(other Values) bool {
	same := func(a, b *float64) bool { return a == b || a != nil && b != nil && *a == *b }
	return same(v.Best, other.Best) && same(v.Bound, other.Bound) && v.Family == other.Family
}

// Read returns the rows for a problem, by instance name. Its errors are the user's to mend.
// A row's values are of its instance's first goal, which the catalog knows.
func Read(path string, problem gap.Problem, instances *catalog.Catalog) (map[string]Values, error) {
	values, err := readFile(path, sweep{problem, instances})
	if err != nil {
		return nil, badinput.Errorf("--reference %s: %w", path, err)
	}
	return values, nil
}

// sweep is what a table is read for.
type sweep struct {
	problem   gap.Problem
	instances *catalog.Catalog
}

// goalOf returns an instance's first goal, or the objective for one that the sweep lacks.
func (s sweep) goalOf(name string) (gap.Goal, error) {
	index, found := s.instances.Find(name)
	if !found {
		return gap.GoalObjective, nil
	}
	record, err := s.instances.Record(index)
	return cmp.Or(record.Goal, gap.GoalObjective), err
}

func readFile(path string, s sweep) (_ map[string]Values, err error) {
	file, err := textfile.Open(path, "")
	if err != nil {
		return nil, err
	}
	defer func() { err = errors.Join(err, file.Close()) }()
	sheets, err := tabular.Sheets(file, 0)
	if err != nil {
		return nil, err
	}
	for _, sheet := range sheets {
		if values, err := parse(sheet, s); !errors.Is(err, errNoHeader) {
			return values, err
		}
	}
	return nil, errNoHeader
}

var errNoHeader = errors.New(`no header: the table needs the column "instance", and "best", "bound", "optimum" or "family"`)

// columns holds positions; an absent column is −1.
type columns struct{ instance, problem, best, bound, family, label, width int }

// roles maps a header, in lower case and without separators, to what its column holds.
var roles = map[string]string{
	"instance": "instance", "problem": "problem", "best": "best", "bestknown": "best", "bound": "bound",
	"optimum": "optimum", "optimal": "optimum", "opt": "optimum",
}

func findHeader(rows []tabular.Row) (columns, []tabular.Row, error) {
	plain := strings.NewReplacer(" ", "", "_", "", "-", "")
	for k, row := range rows {
		held := make([]string, len(row.Cells))
		for column, header := range row.Cells {
			role := roles[plain.Replace(strings.ToLower(header))]
			if role != "" && slices.Contains(held, role) {
				return columns{}, nil, fmt.Errorf("line %d: two columns stand for %q", row.Line, role)
			}
			held[column] = role
		}
		find := func(role string) int { return slices.Index(held, role) }
		c := columns{find("instance"), find("problem"), find("best"), find("bound"), headed(row, "family"), headed(row, "label"), len(held)}
		if c.best < 0 && c.bound < 0 {
			c.best, c.bound = find("optimum"), find("optimum")
		}
		if c.instance >= 0 && max(c.best, c.bound, c.family) >= 0 {
			return c, rows[k+1:], nil
		}
	}
	return columns{}, nil, errNoHeader
}

func headed(header tabular.Row, name string) int {
	return slices.IndexFunc(header.Cells, func(cell string) bool { return strings.EqualFold(cell, name) })
}

// familyOf takes the family that a row states, or else that of its label, which is the
// instance's name in the literature.
func (c columns) familyOf(row tabular.Row) string {
	switch {
	case row.Cell(c.family) != "":
		return row.Name(c.family)
	case row.Cell(c.label) != "":
		return catalog.Family(row.Name(c.label))
	}
	return ""
}

func parse(sheet *tabular.Sheet, s sweep) (map[string]Values, error) {
	rows, err := sheet.Rest()
	if err != nil {
		return nil, err
	}
	c, rows, err := findHeader(slices.DeleteFunc(rows, func(row tabular.Row) bool { return row.Remark }))
	if err != nil {
		return nil, err
	}
	numbers, err := c.numbers(sheet, rows)
	if err != nil {
		return nil, err
	}
	byName := map[string]Values{}
	for k, row := range rows {
		values := Values{Best: toFloat(numbers.At(2 * k)), Bound: toFloat(numbers.At(2*k + 1)), Family: c.familyOf(row)}
		if err := c.add(byName, row, values, s); err != nil {
			return nil, sheet.Errorf(row.Line, "%w", err)
		}
	}
	return byName, nil
}

// numbers returns each row's best and bound in turn.
func (c columns) numbers(sheet *tabular.Sheet, rows []tabular.Row) (*decimal.List, error) {
	var numbers decimal.List
	for _, row := range rows {
		if filled := row.Filled(); len(filled) > 0 && filled[len(filled)-1] >= c.width {
			return nil, sheet.Errorf(row.Line, "it has more cells than the header")
		}
		for _, column := range []int{c.best, c.bound} {
			number, err := sheet.Number(row, column)
			if err != nil {
				return nil, err
			}
			numbers.Append(number)
		}
	}
	if err := sheet.Settle(&numbers); err != nil {
		cause, _, _ := strings.Cut(err.Error(), ": add --") // that flag is for instances
		return nil, fmt.Errorf("%s: write it with no grouping, or with a fourth decimal", cause)
	}
	return &numbers, nil
}

func (c columns) add(byName map[string]Values, row tabular.Row, values Values, s sweep) error {
	if stated := row.Cell(c.problem); stated != "" {
		if rowProblem, err := gap.ParseProblem(strings.ToLower(stated)); err != nil || rowProblem != s.problem {
			return err
		}
	}
	name := row.Name(c.instance)
	earlier, repeated := byName[name]
	if repeated { // rows of one instance may fill each other in
		values.Family = cmp.Or(earlier.Family, values.Family)
		if earlier.Family = values.Family; !values.HasNumber() {
			values = earlier
		}
	}
	switch {
	case values == Values{} || name == "" && !values.HasNumber():
		return nil
	case name == "":
		return errors.New("it names no instance")
	case earlier.HasNumber() && !earlier.Equal(values):
		return fmt.Errorf("%q has an earlier row with other values", name)
	case values.Best != nil && values.Bound != nil && *values.Best != *values.Bound:
		goal, err := s.goalOf(name)
		if err != nil {
			return err
		}
		if under := string(s.problem); (*values.Best > *values.Bound) == goal.Maximizes(s.problem) {
			if goal != gap.GoalObjective {
				under = "the goal " + string(goal)
			}
			return fmt.Errorf("best %v is beyond the bound %v under %s", *values.Best, *values.Bound, under)
		}
	}
	byName[name] = values
	return nil
}

func toFloat(number decimal.Number) *float64 {
	if !number.Finite() {
		return nil
	}
	value, _ := strconv.ParseFloat(fmt.Sprintf("%de-%d", number.Digits, number.Places), 64) // well formed, and in range
	return &value
}
