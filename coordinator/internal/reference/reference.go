// Package reference reads a user's table of best known values and proved bounds.
package reference

import (
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/gapsweep/gapsweep/internal/decimal"
	"github.com/gapsweep/gapsweep/internal/fault"
	"github.com/gapsweep/gapsweep/internal/safetext"
	"github.com/gapsweep/gapsweep/internal/table"
	"github.com/gapsweep/gapsweep/shared/gap"
)

// Values are what the table knows of an instance, in the user's units. One may be nil.
type Values struct{ Best, Bound *float64 }

// Equal reports whether both say the same.
func (v Values) Equal(other Values) bool {
	same := func(a, b *float64) bool { return a == b || a != nil && b != nil && *a == *b }
	return same(v.Best, other.Best) && same(v.Bound, other.Bound)
}

// Read returns the rows for a problem, by instance name. Its errors are the user's to mend.
func Read(path string, problem gap.Problem) (map[string]Values, error) {
	rows, err := table.ReadFile(path)
	if err != nil {
		return nil, fault.Input(fmt.Errorf("--reference: %w", err))
	}
	values, err := parse(rows, problem)
	if err != nil {
		return nil, fault.Input(fmt.Errorf("%s: %w", path, err))
	}
	return values, nil
}

// columns holds positions; an absent column is −1.
type columns struct{ instance, problem, best, bound, width int }

// roles maps a header, in lower case and without separators, to what its column holds.
var roles = map[string]string{
	"instance": "instance", "problem": "problem", "best": "best", "bestknown": "best", "bound": "bound",
	"optimum": "optimum", "optimal": "optimum", "opt": "optimum",
}

func findHeader(rows []table.Row) (columns, []table.Row, error) {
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
		c := columns{find("instance"), find("problem"), find("best"), find("bound"), len(held)}
		if c.best < 0 && c.bound < 0 {
			c.best, c.bound = find("optimum"), find("optimum")
		}
		if c.instance >= 0 && max(c.best, c.bound) >= 0 {
			return c, rows[k+1:], nil
		}
	}
	return columns{}, nil, errors.New(`no header: a reference table needs the column "instance", and "best", "bound" or "optimum"`)
}

func parse(rows []table.Row, problem gap.Problem) (map[string]Values, error) {
	c, rows, err := findHeader(rows)
	if err != nil {
		return nil, err
	}
	numbers, err := c.numbers(rows)
	if err != nil {
		return nil, err
	}
	byName := map[string]Values{}
	for k, row := range rows {
		values := Values{Best: toFloat(numbers.At(2 * k)), Bound: toFloat(numbers.At(2*k + 1))}
		if err := c.add(byName, row, values, problem); err != nil {
			return nil, fmt.Errorf("line %d: %w", row.Line, err)
		}
	}
	return byName, nil
}

// numbers returns each row's best and bound in turn.
func (c columns) numbers(rows []table.Row) (*decimal.List, error) {
	notation := decimal.Notation{}
	var numbers decimal.List
	for _, row := range rows {
		if filled := row.Filled(); len(filled) > 0 && filled[len(filled)-1] >= c.width {
			return nil, fmt.Errorf("line %d: it has more cells than the header", row.Line)
		}
		for _, column := range []int{c.best, c.bound} {
			number, err := notation.Parse(cell(row, column), row.Line)
			if err != nil {
				return nil, fmt.Errorf("line %d: %w", row.Line, err)
			}
			numbers.Append(number)
		}
	}
	if err := notation.Settle(&numbers); err != nil {
		cause, _, _ := strings.Cut(err.Error(), ": add --") // that flag is for instances
		return nil, fmt.Errorf("%s: write it with no grouping, or with a fourth decimal", cause)
	}
	return &numbers, nil
}

func (c columns) add(byName map[string]Values, row table.Row, values Values, problem gap.Problem) error {
	if stated := cell(row, c.problem); stated != "" {
		if rowProblem, err := gap.ParseProblem(strings.ToLower(stated)); err != nil || rowProblem != problem {
			return err
		}
	}
	name := safetext.FromCell(row.Cell(c.instance))
	earlier, repeated := byName[name]
	switch {
	case values == Values{}:
		return nil
	case name == "":
		return errors.New("it names no instance")
	case repeated && !earlier.Equal(values):
		return fmt.Errorf("%q has an earlier row with other values", name)
	case values.Best != nil && values.Bound != nil && *values.Best != *values.Bound &&
		(*values.Best > *values.Bound) == problem.Maximizes():
		return fmt.Errorf("best %v is beyond the bound %v under %s", *values.Best, *values.Bound, problem)
	}
	byName[name] = values
	return nil
}

func cell(row table.Row, column int) string {
	if column < 0 {
		return ""
	}
	return row.Cell(column)
}

func toFloat(number decimal.Number) *float64 {
	if !number.Finite() {
		return nil
	}
	value, _ := strconv.ParseFloat(fmt.Sprintf("%de-%d", number.Digits, number.Places), 64) // well formed, and in range
	return &value
}
