package load

import (
	"fmt"
	"strings"
	"testing"

	"github.com/gapsweep/gapsweep/shared/formats/internal/layout"
	"github.com/gapsweep/gapsweep/shared/formats/internal/table"
)

func column(header string, cells ...string) *table.Column {
	return &table.Column{Header: header, Label: header, Cells: table.Texts(len(cells), func(k int) string { return cells[k] }, table.Always(header))}
}

// The headers here say the opposite of the layout, and names are spelled and ordered in two ways.
func TestTheLoaderFollowsTheLayoutAlone(t *testing.T) {
	tables := []*table.Table{
		{Columns: []*table.Column{column("machine", "a", "a", "b"), column("job", "Mill", "Saw", "Saw"), column("capacity", "1", "good", "3")}},
		{Columns: []*table.Column{column("item", "SAW", "mill"), column("cost", "7", "8.5")}},
	}
	for role, want := range map[layout.Role]string{
		layout.Capacity: "Mill 8.5: a=1|Saw 7: a=2 b=3",
		layout.Value:    "cost cannot be the value, in a table with a row for each machine",
		layout.Pinned:   `cost: cost names "7", which is no job; --column gives a header another role`,
	} {
		l := &layout.Layout{Words: map[string]string{"Good": "2"}, Tables: []*layout.Table{
			{Columns: []*layout.Part{{Header: "machine", Role: layout.Job}, {Header: "job", Role: layout.Machine}, {Header: "capacity", Role: layout.Value}}},
			{Columns: []*layout.Part{{Header: "item", Role: layout.Machine}, {Header: "cost", Role: role}}},
		}}
		result, err := Load(tables, l.Tables, l, Extras{}, &table.Account{})
		var got []string
		for in, machine := result.Instance, 0; err == nil && machine < in.Machines(); machine++ {
			line := fmt.Sprintf("%s %s:", in.MachineName(machine), in.FormatWeight(in.Capacity(machine)))
			for pair := range in.Pairs(machine) {
				line += fmt.Sprintf(" %s=%d", in.JobName(pair.Job), pair.Value)
			}
			got = append(got, line)
		}
		if err != nil {
			got = []string{err.Error()}
		}
		if strings.Join(got, "|") != want {
			t.Errorf("as %s: got %q, want %s", role, got, want)
		}
	}
}
