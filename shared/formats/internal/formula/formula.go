// Package formula works out a number, or a yes or no, for each pair of a job and a machine
// from their columns, as in job.hours * machine.rate.
//
// The language is that of expr-lang/expr, less whatever could run long or tell the time.
// It reaches nothing but the two tables.
package formula

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/expr-lang/expr"
	"github.com/expr-lang/expr/file"
	"github.com/expr-lang/expr/vm"

	"github.com/gapsweep/gapsweep/internal/text/decimal"
)

const (
	maxLength = 10_000
	maxNodes  = 1000
	// A step is one turn of a function over a list, such as any. Pairs share their allowance,
	// so a few long lists pass, and a formula that is slow on every pair stops early.
	spareSteps   = 1_000_000
	stepsPerPair = 200
)

var errTooMuchWork = errors.New("it passes the limit on work: go through fewer lists inside one another")

// Column is one column of the jobs or of the machines.
type Column struct {
	Header string
	Text   func(row int) string
	// Number fails for a cell that is no number.
	Number func(row int) (decimal.Number, error)
	// Place names the cell's line, for a message.
	Place func(row int) string
}

// Table has a row for each job, or for each machine.
type Table struct {
	Names   []string
	Columns []Column
}

// Formula is ready to be worked out for any pair, by one goroutine at a time.
type Formula struct {
	// JobColumns and MachineColumns are the indexes of the columns that it uses.
	JobColumns, MachineColumns []int

	jobs, machines side
	references     []*reference
	condition      bool
	program        *vm.Program
	vm             vm.VM
	steps          int // that are left
}

// Number prepares a formula that gives a number, or the word forbidden.
func Number(text string, jobs, machines Table) (*Formula, error) {
	return compile(text, jobs, machines, false)
}

// Condition prepares a formula that says whether a pair is allowed.
func Condition(text string, jobs, machines Table) (*Formula, error) {
	return compile(text, jobs, machines, true)
}

func newFormula(jobs, machines Table) *Formula {
	return &Formula{jobs: side{Table: jobs, word: "job"}, machines: side{Table: machines, word: "machine"}, steps: spareSteps}
}

func checkLength(text string) error {
	switch {
	case strings.TrimSpace(text) == "":
		return errors.New("the formula is empty")
	case len(text) > maxLength:
		return fmt.Errorf("the formula is longer than the limit of %d bytes", maxLength)
	}
	return nil
}

func compile(text string, jobs, machines Table, condition bool) (*Formula, error) {
	if err := checkLength(text); err != nil {
		return nil, err
	}
	f := newFormula(jobs, machines)
	f.condition = condition
	b := newBinder(f)
	program, err := expr.Compile(f.quoteHeaders(text), append(f.functions(), expr.MaxNodes(maxNodes), expr.Patch(b))...)
	if fault := b.finish(); fault != nil {
		return nil, fault
	}
	if err != nil {
		return nil, syntaxError(err)
	}
	f.program = program
	for _, r := range f.references {
		r.load()
	}
	f.JobColumns, f.MachineColumns = f.columnsOf(&f.jobs), f.columnsOf(&f.machines)
	return f, nil
}

func (f *Formula) columnsOf(s *side) (columns []int) {
	for _, r := range f.references {
		if r.side == s && r.column != nameColumn {
			columns = append(columns, r.column)
		}
	}
	slices.Sort(columns)
	return slices.Compact(columns)
}

// ByMachine reports whether the result may differ from one machine to another.
func (f *Formula) ByMachine() bool {
	return slices.ContainsFunc(f.references, func(r *reference) bool { return r.side == &f.machines })
}

// At returns a pair's number, which is 1 for a condition that holds. That of a forbidden pair is Missing.
func (f *Formula) At(job, machine int) (decimal.Number, error) {
	f.jobs.row, f.machines.row = job, machine
	f.steps += stepsPerPair
	result, err := f.vm.Run(f.program, nil)
	if err != nil {
		if fault, isCell := errors.AsType[cellError](err); isCell {
			return decimal.Number{}, fault
		}
		return decimal.Number{}, f.errorf("%s", message(err))
	}
	if _, is := result.(forbidden); is {
		return decimal.Number{Kind: decimal.Missing}, nil
	}
	holds, isTruth := result.(bool)
	x, isNumber := asFloat(result)
	switch {
	case f.condition && !isTruth:
		return decimal.Number{}, f.errorf("it gives %s, not true or false: compare, as in job.size <= machine.size", describe(result))
	case f.condition && holds:
		return decimal.Number{Digits: 1}, nil
	case f.condition:
		return decimal.Number{Kind: decimal.Missing}, nil
	case isTruth:
		return decimal.Number{}, f.errorf("it gives %t, not a number: write CONDITION ? 1 : 0", holds)
	case !isNumber:
		return decimal.Number{}, f.errorf("it gives %s, not a number", describe(result))
	case math.IsNaN(x) || math.IsInf(x, 0):
		return decimal.Number{}, f.errorf("it gives no finite number: does it divide by zero?")
	case math.Abs(x) > 1<<53:
		return decimal.Number{}, f.errorf("it gives %g, which is too large to be exact", x)
	}
	return rounded(x), nil
}

// rounded keeps 9 decimal places, but from 6 to 15 significant digits. That drops the noise
// of binary fractions, so that 0.1 * 3 fits in 0.3.
func rounded(x float64) decimal.Number {
	const usualPlaces, leastDigits, mostDigits, mostPlaces = 9, 6, 15, 15
	if x == math.Trunc(x) {
		return decimal.Number{Digits: int64(x)}
	}
	wholeDigits := int(math.Floor(math.Log10(math.Abs(x)))) + 1
	places := max(0, min(max(usualPlaces, leastDigits-wholeDigits), mostDigits-wholeDigits, mostPlaces))
	return decimal.New(int64(math.Round(x*math.Pow10(places))), places)
}

// errorf names the current pair, and the cells that the formula reads for it.
func (f *Formula) errorf(format string, args ...any) error {
	var names, cells []string
	for _, r := range f.references {
		if name := fmt.Sprintf("%s %.40q", r.side.word, r.side.Names[r.side.row]); !slices.Contains(names, name) {
			names = append(names, name)
		}
		if r.column == nameColumn {
			continue
		}
		column := r.side.Columns[r.column]
		if cell := fmt.Sprintf("%.40q is %.40q at %s", column.Header, column.Text(r.side.row), column.Place(r.side.row)); !slices.Contains(cells, cell) {
			cells = append(cells, cell)
		}
	}
	text := fmt.Sprintf(format, args...)
	if len(cells) > 0 {
		text += " (" + strings.Join(cells, "; ") + ")"
	}
	if len(names) > 0 {
		slices.Sort(names)
		text = "for " + strings.Join(names, " and ") + ": " + text
	}
	return errors.New(text)
}

var plainWords = strings.NewReplacer("float64", "number", "<nil>", "an empty cell", "interface {}", "value", "string", "text", "formula.forbidden", "forbidden",
	"memory budget exceeded", errTooMuchWork.Error())

// message leaves out expr's picture of the formula, which would show the headers rewritten.
func message(err error) string {
	if fault, found := errors.AsType[*file.Error](err); found {
		if fault.Prev != nil {
			return fault.Message
		}
		return plainWords.Replace(fault.Message)
	}
	return err.Error()
}

func syntaxError(err error) error {
	text := message(err)
	switch {
	case strings.Contains(text, `Operator("=")`):
		text = "write == to compare"
	case strings.Contains(text, "token EOF"):
		text = "it ends too early: is a bracket or an operand missing?"
	case strings.Contains(text, "token Identifier"):
		text += `: is an operator missing, or a header mistyped? One with spaces may be written as job["Max hours"]`
	}
	return errors.New("the formula cannot be read: " + text)
}

func describe(value any) string {
	switch value := value.(type) {
	case nil:
		return "nothing"
	case string:
		return fmt.Sprintf("the text %.40q", value)
	case int, float64, bool:
		return fmt.Sprint(value)
	}
	return "a list"
}
