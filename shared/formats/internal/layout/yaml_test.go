package layout

import (
	"bytes"
	"reflect"
	"strings"
	"testing"
	"unicode/utf8"

	"github.com/gapsweep/gapsweep/shared/gap"
)

const savedShop = `problem: min # it has costs
tables:
  - file: shop.csv
    declares: true
    columns:
      - {header: Cost, role: job} # it has the names
      - {header: '*', names: machine, role: value, cells: ordinals}
      - {header: null, role: unused}
      - {header: 'Wish, 2nd', role: choice, rank: 2}
all:
  - {role: max-jobs, number: 2}
words:
  maybe: 1
  no: forbidden
`

func TestALayoutIsSavedForPeople(t *testing.T) {
	l := &Layout{
		Problem: gap.Min, Why: "it has costs",
		Tables: []*Table{{File: "shop.csv", Declares: true, Columns: []*Part{
			{Header: "Cost", Role: Job, Why: "it has the names"}, {Header: "*", Names: Machine, Role: Value, Cells: Ordinals},
			{Header: "null"}, {Header: "Wish, 2nd", Role: Choice, Rank: 2},
		}}},
		All:   []*Part{{Role: MaxJobs, Number: "2"}},
		Words: map[string]string{"no": "forbidden", "maybe": "1"},
	}
	if saved := string(l.YAML()); !strings.HasSuffix(saved, savedShop) {
		t.Errorf("saved as\n%s", saved)
	}
	l.Why, l.Tables[0].Columns[0].Why = "", ""
	if read, err := Parse([]byte(savedShop)); err != nil || !reflect.DeepEqual(read, l) {
		t.Errorf("read as %+v, %v", read, err)
	}
}

func TestSlipsInALayoutAreNamed(t *testing.T) {
	for _, c := range [][3]string{
		{savedShop, "# nothing", "is empty"},
		{savedShop, "job,machine\na,b", "line 1: the layout must be keys with values"},
		{"problem: min", "problem: least", `line 1: unknown problem "least"`},
		{"role: job", "role: jobs", `line 6: unknown role "jobs": did you mean "job"?`},
		{"role: job", "rolle: job", `line 6: unknown key "rolle": did you mean "role"?`},
		{"role: job", "role: job, role: value", `"role" is there twice`},
		{"role: job", "role: [job, value]", "role must be one word"},
		{"names: machine", "names: value", "line 7: names must be job or machine"},
		{"ordinals", "ordinal", `did you mean "ordinals"?`},
		{"'Wish, 2nd'", "Wish, 2nd", "line 9: \"2nd\" is no key: text with a comma goes in quotes"},
		{"rank: 2", "rank: -2", "whole number"},
		{"declares: true", "declares: perhaps", "true or false"},
		{"- {role: max-jobs, number: 2}", "-", "line 11: an entry of all must be keys"},
		{"- {role: max-jobs, number: 2}", "- &a {role: job}\n  - *a", "no aliases"},
		{"'*'", "*", "is not YAML: line 7"},
		{"words:", "---\nwords:", "after its end"},
		{"words:", strings.Repeat(" ", MaxBytes), "limit"},
	} {
		if _, err := Parse([]byte(strings.Replace(savedShop, c[0], c[1], 1))); err == nil || !strings.Contains(err.Error(), c[2]) {
			t.Errorf("with %.40q: %v; want %q", c[1], err, c[2])
		}
	}
}

// FuzzLayout holds that whatever is read is read alike once it is saved again.
func FuzzLayout(f *testing.F) {
	f.Add([]byte(savedShop))
	f.Add([]byte("tables: [{rows: [{header: \"a\\nb\"}], columns: []}, {}]\nwords: {<<: ~, '': ''}"))
	f.Fuzz(func(t *testing.T, data []byte) {
		l, err := Parse(data)
		if err != nil {
			return
		}
		if again, err := Parse(l.YAML()); err != nil || !reflect.DeepEqual(l, again) {
			t.Fatalf("%v, or it changed, after it was saved as\n%s", err, l.YAML())
		}
	})
}

// FuzzTextInALayout holds that users' text stays text, wherever it stands.
func FuzzTextInALayout(f *testing.F) {
	for _, text := range []string{"a\nproblem: max", " # x", "}", "\x1b[2J", "\ufeff", "\u0085", "~", "- a", `"'`, strings.Repeat("long ", 300)} {
		f.Add(text)
	}
	f.Fuzz(func(t *testing.T, text string) {
		part := &Part{Header: text, Formula: text, Why: text}
		l := &Layout{Problem: gap.Min, Why: text, Tables: []*Table{{Title: text, Columns: []*Part{part}}}, Words: map[string]string{text: text}}
		saved := l.YAML()
		l.Why, part.Why = "", ""
		if read, err := Parse(saved); err != nil || utf8.ValidString(text) && !reflect.DeepEqual(read, l) || bytes.IndexByte(saved, '\x1b') >= 0 {
			t.Fatalf("%v, or it changed, after it was saved as\n%s", err, saved)
		}
	})
}
