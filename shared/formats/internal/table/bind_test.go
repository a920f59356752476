package table

import (
	"fmt"
	"strings"
	"testing"

	"github.com/gapsweep/gapsweep/shared/formats/internal/layout"
)

func TestEveryShapeBecomesRecords(t *testing.T) {
	job := func(header string) *layout.Part { return &layout.Part{Header: header, Role: layout.Job} }
	for _, c := range []struct {
		content string
		plan    layout.Table
		want    string
	}{
		{"id,M,N\na,1,2\nRoom,5,6", layout.Table{
			Columns: []*layout.Part{job("id"), {Header: "*", Names: layout.Machine, Role: layout.Value}},
			Rows:    []*layout.Part{{Header: "room", Role: layout.Capacity}},
		}, `job "a" on machine "M": value 1|job "a" on machine "N": value 2|machine "M": capacity 5|machine "N": capacity 6`},
		{"id,Like [M]\na,3", layout.Table{Columns: []*layout.Part{job("id"), {Header: "Like [*]", Names: layout.Machine, Role: layout.Value}}},
			`job "a" on machine "M": value 3`},
		{"id,wishes\na,N;M;N", layout.Table{Columns: []*layout.Part{job("id"), {Header: "wishes", Role: layout.Choice}}},
			`job "a" on machine "N": value 1|job "a" on machine "M": value 2|job "a": choice N;M;N`},
		{"id,size\na,1", layout.Table{Columns: []*layout.Part{job("id"), {Header: "hours", Role: layout.Weight}}},
			`here: it has changed: the column "hours" is gone, which the layout has as the weight; new are "size"`},
	} {
		views, _, err := Bind(parse(c.content), &c.plan, "", &Account{})
		var got []string
		for _, v := range views {
			for _, f := range v.Fields {
				for record := 0; record < v.Records && !f.Role.IsKey(); record++ {
					got = append(got, fmt.Sprintf("%s: %s %s", v.Subject(record), f.Role, f.Text(record)))
				}
			}
		}
		if err != nil {
			got = []string{err.Error()}
		}
		if strings.Join(got, "|") != c.want {
			t.Errorf("%q gives %q, want %s", c.content, got, c.want)
		}
	}
}

func TestCellsHaveTypes(t *testing.T) {
	got := parse("a\n700 MB\n2\nyes\nNA\n2026-09-01\nChess").Columns[0].Profile()
	if want := (Profile{Numbers: 2, Marks: 1, Texts: 2, Dates: 1, Unmarked: 5, Least: 2, Most: 700}); got != want {
		t.Errorf("got %+v, want %+v", got, want)
	}
}

func parse(content string) *Table {
	lines, t := strings.Split(content, "\n"), &Table{Label: "here"}
	for at, header := range strings.Split(lines[0], ",") {
		text := func(row int) string { return strings.Split(lines[row+1], ",")[at] }
		t.Columns = append(t.Columns, &Column{Header: header, Label: header, At: at, Cells: Texts(len(lines)-1, text, Always("here"))})
	}
	return t
}
