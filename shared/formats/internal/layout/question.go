package layout

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"
)

// ErrNoInstance marks a file that is something else, as opposed to a faulty instance.
var ErrNoInstance = errors.New("not an instance")

// Question is the error for an input that can be read in several ways, or that lacks something.
type Question struct {
	Doubt   string
	Answers []Answer
	// Foreign says that the file may well be no instance at all.
	Foreign bool
}

// Answer is one reading, with the flag that chooses it.
type Answer struct {
	Reading, Flag string
	// Values has an entry for each time that the flag is given.
	Values []string
}

// Askf returns a question without answers.
func Askf(format string, args ...any) *Question {
	return &Question{Doubt: fmt.Sprintf(format, args...)}
}

// Or adds an answer.
func (q *Question) Or(reading, flag string, values ...string) *Question {
	q.Answers = append(q.Answers, Answer{reading, flag, values})
	return q
}

// OrRole adds the answer that a header has a role.
func (q *Question) OrRole(reading, header string, role Role) *Question {
	if header == "" {
		return q
	}
	return q.Or(reading, "--column", header+"="+string(role))
}

// OrIgnore adds the answer that some headers do not count.
func (q *Question) OrIgnore(reading string, headers ...string) *Question {
	var values []string
	for _, header := range headers {
		if value := header + "=" + string(Ignored); header == "" {
			return q
		} else if !slices.Contains(values, value) {
			values = append(values, value)
		}
	}
	return q.Or(reading, "--column", values...)
}

func (q *Question) Error() string { return q.Doubt }

// Is makes a foreign file's question an ErrNoInstance.
func (q *Question) Is(target error) bool { return q.Foreign && target == ErrNoInstance }

// Summary says in a line for each table what its parts are taken for.
func (l *Layout) Summary() (lines []string) {
	for _, t := range l.Tables {
		var used, unused []string
		for _, p := range t.Parts() {
			switch {
			case p.Names != "":
				used = append(used, fmt.Sprintf("a column for each %s as %s", p.Names, cmp.Or(p.Role, "unused")))
			case p.Header == Position, p.Header == EachRow:
			case p.Role == "":
				unused = append(unused, p.Header)
			default:
				used = append(used, fmt.Sprintf("%.40q as %s", p.Header, p.Role))
			}
		}
		if unused != nil {
			used = append(used, "no role for "+Some(unused))
		}
		lines = append(lines, t.Name()+": "+strings.Join(used, ", "))
	}
	return lines
}

// Name tells the table from others, for people.
func (t *Table) Name() string {
	name := t.File
	for _, part := range []string{t.Sheet, cmp.Or(t.Key, t.Title)} {
		if part != "" && !strings.Contains(name, part) {
			name += fmt.Sprintf(", %.60q", part)
		}
	}
	return name
}

// Some quotes the first few texts.
func Some(texts []string) string {
	const most = 12
	quoted := make([]string, min(len(texts), most))
	for k := range quoted {
		quoted[k] = fmt.Sprintf("%.40q", texts[k])
	}
	if len(texts) > most {
		quoted = append(quoted, fmt.Sprintf("and %d more", len(texts)-most))
	}
	return strings.Join(quoted, ", ")
}
