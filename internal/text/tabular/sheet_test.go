package tabular

import (
	"bufio"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/gapsweep/gapsweep/internal/text/safetext"
	"github.com/gapsweep/gapsweep/internal/text/textfile"
)

func TestRowsKeepTheirLines(t *testing.T) {
	file, err := textfile.New(strings.NewReader("\ufeff# from \"the paper\r\nname; best\r\n\r\n;\r\n \"a;\r\n\"\"b\" ;1,5\r\n5\" pipe;2,5"), "")
	if err != nil {
		t.Fatal(err)
	}
	want := []Row{
		{Line: 1, Cells: []string{`# from "the paper`}, Remark: true},
		{Line: 2, Cells: []string{"name", "best"}},
		{Line: 5, Cells: []string{"a;\n\"b", "1,5"}},
		{Line: 7, Cells: []string{`5" pipe`, "2,5"}},
	}
	got, err := delimited(file).Rest()
	for k := range got {
		got[k].sheet, got[k].index = nil, 0
	}
	if err != nil || !reflect.DeepEqual(got, want) {
		t.Errorf("got %+v and %v, want %+v", got, err, want)
	}
}

// FuzzDelimited checks that any two texts come back from a file as they went in.
func FuzzDelimited(f *testing.F) {
	f.Add("# a", `"b",`)
	f.Add("=1", "two\nlines")
	f.Fuzz(func(t *testing.T, first, second string) {
		findSeparator([]byte(first + "\n" + second)) // must not crash
		cells := []string{strings.TrimSpace(first), strings.TrimSpace(second), "end"}
		var file strings.Builder
		if err := WriteDelimited(&file, ",", slices.Values([][]Cell{Texts(cells...)})); err != nil {
			t.Fatal(err)
		}
		sheet := &Sheet{}
		err := (&splitter{source: bufio.NewReader(strings.NewReader(file.String())), separator: ","}).addRow(sheet)
		if err != nil {
			t.Fatal(err)
		}
		row := sheet.Row(0)
		for k, cell := range row.Cells {
			row.Cells[k] = safetext.FromCell(cell)
		}
		if row.Remark || !slices.Equal(row.Cells, cells) {
			t.Fatalf("%q came back as %q", cells, row.Cells)
		}
	})
}

func TestSeparators(t *testing.T) {
	for text, want := range map[string]string{
		"name,skills\nAnn,weld;paint\nBo,saw;sand":                ",",
		"Crew\nname,zones,hours\nCy,4,8\nAnn,1;2;3;4;5;6;7;8;9,8": ",",
		"name;zones\nAnn;1,2,3,4\nBo;2,3,4,5":                     ";",
		"Plan, May\njob;hours\na;1,5\nb;2,5":                      ";",
		"# job, hours\na;1,5\nb;2,5":                              ";",
	} {
		if got := findSeparator([]byte(text)); got != want {
			t.Errorf("%q is split at %q", text, got)
		}
	}
}

func TestAnErrorIsNoRemark(t *testing.T) {
	for first, isRemark := range map[string]bool{"#REF!": false, "#DIV/0!": false, "#¡VALOR!": false, "#NV": false, "#ССЫЛКА!": false, "#TODO": true, "# NOTE!": true, "//": true} {
		file, err := textfile.New(strings.NewReader(first+",1\n"), "")
		if err != nil {
			t.Fatal(err)
		}
		if rows, err := delimited(file).Rest(); err != nil || rows[0].Remark != isRemark || (Fault(first) == nil) != isRemark {
			t.Errorf("%s: got %+v, %v", first, rows, err)
		}
	}
}
