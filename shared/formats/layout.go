package formats

import (
	"cmp"
	"errors"
	"fmt"
	"maps"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/gapsweep/gapsweep/internal/badinput"
	"github.com/gapsweep/gapsweep/internal/text/safetext"
	"github.com/gapsweep/gapsweep/shared/formats/internal/header"
	"github.com/gapsweep/gapsweep/shared/formats/internal/infer"
	"github.com/gapsweep/gapsweep/shared/formats/internal/layout"
)

// Layout says what an input means: which tables it has, what each column is, the units and the
// direction. Entry.Layout returns the one that was inferred, and Options.Layout follows one.
type Layout struct{ own *layout.Layout }

// ParseLayout reads what YAML wrote, as a person may have edited it.
func ParseLayout(data []byte) (*Layout, error) {
	own, err := layout.Parse(data)
	if err != nil {
		return nil, badinput.Mark(err)
	}
	return &Layout{own}, nil
}

func (l *Layout) held() *layout.Layout {
	if l.own == nil {
		l.own = &layout.Layout{}
	}
	return l.own
}

// YAML returns the layout for a person to edit, with the reason for each choice as a comment.
func (l *Layout) YAML() []byte { return l.held().YAML() }

// Part is a column of a table, a row such as the capacities below a matrix, or a JSON key.
type Part struct {
	// Table names its table. Header has a * in it for all the columns that each stand for a job or a machine.
	Table, Header string
	// Role is one of Roles, or empty if the part is not used. Why is the reason.
	Role, Why string
}

// Parts lists the parts of all tables.
func (l *Layout) Parts() (parts []Part) {
	for _, t := range l.held().Tables {
		for _, p := range t.Parts() {
			parts = append(parts, Part{Table: t.Name(), Header: p.Header, Role: string(p.Role), Why: p.Why})
		}
	}
	return parts
}

// SetRole gives the part with an index in Parts a role, spelled as in Options.Roles.
func (l *Layout) SetRole(index int, role string) error {
	var parts []*layout.Part
	for _, t := range l.held().Tables {
		parts = append(parts, t.Parts()...)
	}
	if index < 0 || index >= len(parts) {
		return badinput.Errorf("the layout has %d parts, and so none with the index %d", len(parts), index)
	}
	var words header.Glossary
	text := cmp.Or(parts[index].Header, "*")
	if err := words.Give(text, role, "the layout"); err != nil {
		return badinput.Mark(err)
	}
	infer.Edit(l.own, parts[index], words.Interpret(text))
	return nil
}

// Question is the error for an input that can be read in several ways, or that lacks something.
// Its texts are safe to print.
type Question struct {
	Doubt   string
	Answers []Answer
	// Understood has a line for each table. Layout is the same, to be corrected and given back.
	Understood []string
	Layout     *Layout

	foreign bool
}

// Answer is one reading, with the flag that chooses it.
type Answer struct {
	Reading, Flag string
	// Values has an entry for each time that the flag is given. A last N stands for a number that the user must put in.
	Values []string
}

func newQuestion(q *layout.Question, l *layout.Layout) *Question {
	question := &Question{Doubt: safetext.Terminal(q.Doubt), Layout: &Layout{l}, foreign: q.Foreign}
	for _, a := range q.Answers {
		question.Answers = append(question.Answers, Answer{safetext.Terminal(a.Reading), a.Flag, a.Values})
	}
	for _, line := range l.Summary() {
		question.Understood = append(question.Understood, safetext.Terminal(line))
	}
	return question
}

// Error returns the question in one line.
func (q *Question) Error() string {
	text := q.Doubt
	for _, a := range q.Answers {
		text += fmt.Sprintf("; if %s: %s", a.Reading, a)
	}
	return text
}

// Is lets a folder skip a file that may well be no instance at all.
func (q *Question) Is(target error) bool { return q.foreign && target == errNoInstance }

var shellWord = regexp.MustCompile(`^[\w.,:=/+-]+$`)

// String returns the flags as they are typed in a shell.
func (a Answer) String() string {
	var words []string
	for _, value := range a.Values {
		if !shellWord.MatchString(value) {
			value = "'" + strings.ReplaceAll(safetext.Terminal(value), "'", `'\''`) + "'"
		}
		words = append(words, a.Flag, value)
	}
	return strings.Join(words, " ")
}

// Answer returns the options with the answer's flag.
func (o Options) Answer(a Answer) (Options, error) {
	texts := map[string]*string{
		"--sheet": &o.Sheet, "--rows": &o.Rows, "--capacity": &o.Capacity, "--max-jobs": &o.MaxJobs, "--value": &o.Value, "--allowed": &o.Allowed,
		"--unanswered": &o.Unanswered, "--duplicates": &o.Duplicates, "--unassigned-cost": &o.UnassignedCost, "--problem": (*string)(&o.Problem),
	}
	keyed := map[string]*map[string]string{"--column": &o.Roles, "--word": &o.Words}
	var err error
	for _, value := range a.Values {
		switch at := strings.LastIndex(value, "="); {
		case texts[a.Flag] != nil:
			*texts[a.Flag] = value
		case keyed[a.Flag] != nil && at >= 0:
			entries := map[string]string{}
			maps.Copy(entries, *keyed[a.Flag])
			entries[value[:at]], *keyed[a.Flag] = value[at+1:], entries
		case a.Flag == "--limit":
			o.Limits = append(slices.Clip(o.Limits), value)
		case a.Flag == "--machines":
			o.Machines, err = strconv.Atoi(value)
		default:
			err = errors.New("no question has that answer")
		}
	}
	if err != nil {
		return o, badinput.Errorf("%s: %w", a, err)
	}
	return o, nil
}
