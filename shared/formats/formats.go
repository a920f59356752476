// Package formats reads and writes instances. It reads OR-Library text, JSON, and tables
// in CSV, TSV or xlsx, plain or gzipped, and tells them apart by content. It writes
// those, and LP and MPS models.
package formats

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"strconv"
	"strings"

	"github.com/gapsweep/gapsweep/internal/text/safetext"
	"github.com/gapsweep/gapsweep/shared/formats/internal/header"
	"github.com/gapsweep/gapsweep/shared/formats/internal/layout"
	"github.com/gapsweep/gapsweep/shared/gap"
)

// Options says how to read. The zero value is ready to use.
type Options struct {
	// Layout, if set, says what the input means, so that nothing is inferred. The other options are edits of it.
	Layout *Layout
	// Columns names the columns whose headers are not among the usual words.
	Columns Columns
	// Roles gives any header, title, sheet's name or JSON key a role, such as "max-jobs",
	// "weight:memory" or "ignore".
	Roles map[string]string
	// Capacities is the path of a table of machines and capacities, for tables that have none.
	Capacities string
	// With holds the paths of more tables of the instance, such as a list of pinned jobs.
	With []string
	// Sheet picks the sheet of pairs in a workbook that has several.
	Sheet string
	// Rows is "jobs" or "machines": what the rows of a matrix are, where nothing else tells.
	// Default: machines, with a note.
	Rows string
	// Encoding is that of text without a byte-order mark, such as "windows-1251".
	// Default: UTF-8, and Windows-1252 with a notice where the text is not UTF-8.
	Encoding string
	// DecimalMark is "point" or "comma". Default: what the file's numbers show.
	DecimalMark string

	// Problem is the one that will be posed, if that is known. gap.Makespan needs no capacities.
	Problem gap.Problem
	// These give one number to all machines or all jobs, in place of the file's. They are
	// decimals in the user's units, or empty.
	Capacity, MaxJobs, MinJobs, MinLoad, OpeningCost, MachinesPerJob, UnassignedCost string
	// MinimumsIfUsed exempts a machine without a job from the two minimums.
	MinimumsIfUsed bool
	// Machines is the number of alike machines, for a file that has only jobs.
	Machines int
	// Start, if set, gives the plan to start from, in place of the file's, and names the parts
	// of it that the instance has no use for. MoveCost is paid for each job that leaves its machine in that plan.
	Start    func(*gap.Instance) (start gap.Assignment, unused []string, err error)
	MoveCost string
	// Forbidden is a value or weight that stands for a forbidden pair, such as "-1".
	Forbidden string
	// Words gives a number, or "forbidden", for each word that stands where a number belongs.
	Words map[string]string
	// Unlisted is the value of each pair that has none, and Unanswered that of each pair of a job
	// that has none at all. Each is a number, or "forbidden".
	Unlisted, Unanswered string
	// Duplicates is "first" or "last": the row that counts, of those with the same names.
	Duplicates string
	// Value, Weight and Allowed are formulas over the columns of a pair's job and machine,
	// such as "job.hours * machine.rate".
	Value, Weight, Allowed string
	// Limits are such as "jobs per Supervisor <= 3". Goals are names of gap.Goal, in order.
	Limits, Goals []string

	// Strict refuses input of which any part is not used.
	Strict bool
	// Notice, if set, is told of each thing that was skipped, assumed or rounded, in
	// one line that is safe to print.
	Notice func(message string)
}

// Roles lists the roles that Options.Roles can give.
func Roles() []string { return layout.Roles() }

// Columns holds a table's own header for each role. An empty field is found by its usual words.
type Columns struct {
	Job, Machine, Value, Weight, Capacity string
}

func (o Options) notify(path, format string, args ...any) {
	if o.Notice != nil {
		o.Notice(safetext.Terminal(path + ": " + fmt.Sprintf(format, args...)))
	}
}

var (
	decimalMarks = map[string]byte{"": 0, "point": '.', ".": '.', "comma": ',', ",": ','}
	rowKinds     = map[string]layout.Role{"": "", "jobs": layout.Job, "job": layout.Job, "machines": layout.Machine, "machine": layout.Machine}
)

// edits returns the layout that holds only what the options say.
func (o Options) edits() *layout.Layout {
	l := &layout.Layout{
		Problem: o.Problem, Encoding: o.Encoding, DecimalMark: o.DecimalMark, Words: o.Words, Limits: o.Limits, Goals: o.Goals,
		Forbidden: o.Forbidden, Unlisted: o.Unlisted, Unanswered: o.Unanswered, Duplicates: o.Duplicates,
	}
	for _, part := range []layout.Part{
		{Role: layout.Capacity, Number: o.Capacity}, {Role: layout.MaxJobs, Number: o.MaxJobs}, {Role: layout.MinJobs, Number: o.MinJobs},
		{Role: layout.MinLoad, Number: o.MinLoad}, {Role: layout.Opening, Number: o.OpeningCost}, {Role: layout.PerJob, Number: o.MachinesPerJob},
		{Role: layout.MoveCost, Number: o.MoveCost}, {Role: layout.UnassignedCost, Number: o.UnassignedCost},
		{Role: layout.IfUsed, Number: map[bool]string{true: "yes"}[o.MinimumsIfUsed]},
		{Role: layout.Count, Number: strings.TrimPrefix(strconv.Itoa(o.Machines), "0")},
		{Role: layout.Value, Formula: o.Value}, {Role: layout.Weight, Formula: o.Weight}, {Role: layout.Allowed, Formula: o.Allowed},
	} {
		if part.Number+part.Formula != "" {
			l.All = append(l.All, &part)
		}
	}
	return l
}

// settings returns the saved layout, if there is one, with the options laid over it.
func (o Options) settings() *layout.Layout {
	if o.Layout == nil {
		return o.edits()
	}
	l := o.Layout.held().Clone()
	l.Overlay(o.edits())
	return l
}

func (o Options) check() error {
	l := o.settings()
	_, isMark := decimalMarks[l.DecimalMark]
	switch _, isKind := rowKinds[o.Rows]; {
	case !isMark:
		return fmt.Errorf("unknown decimal mark %q: use point or comma", l.DecimalMark)
	case !isKind:
		return fmt.Errorf("--rows is %q: use jobs or machines", o.Rows)
	case o.Machines < 0:
		return fmt.Errorf("--machines is %d: it must be more than 0", o.Machines)
	case !slices.Contains([]string{"", "first", "last"}, l.Duplicates):
		return fmt.Errorf("--duplicates is %q: use first or last", l.Duplicates)
	}
	_, err := o.glossary()
	return err
}

// glossary returns the usual words with the roles that the options give.
func (o Options) glossary() (words *header.Glossary, err error) {
	words, c := &header.Glossary{}, o.Columns
	for k, text := range []string{c.Job, c.Machine, c.Value, c.Weight, c.Capacity} {
		if role := layout.Roles()[k]; text != "" {
			err = cmp.Or(err, words.Give(text, role, "--"+role+"-column"))
		}
	}
	for _, text := range slices.Sorted(maps.Keys(o.Roles)) {
		err = cmp.Or(err, words.Give(text, o.Roles[text], "--column"))
	}
	return words, err
}
