package find

import (
	"fmt"
	"strings"
	"testing"

	"github.com/gapsweep/gapsweep/internal/text/tabular"
	"github.com/gapsweep/gapsweep/shared/formats/internal/header"
)

func TestASheetIsCutIntoTables(t *testing.T) {
	for content, want := range map[string]string{
		"Week 3\njob|size\na|1\nb|2":                          "2 × 2 at line 2",
		"job|size\na|1\nmachine|capacity\nM|2\nN|3":           "1 × 2 at line 1, 2 × 2 at line 3",
		"job|size||bin|capacity\na|1||M|2\nb|2":               "2 × 2 at line 1, 1 × 2 at line 1",
		"Cost|a|b\nM|1|2\n\nHours\n|a|b\n|h|h\nM|1|2":         "1 × 3 at line 1, 1 × 3 at line 5",
		"Customer|North|South|Demand\na|1|2|3\nCapacity|4|5|": "2 × 4 at line 1",
		"Capacity\nM|2\nN|3":                                  "2 × 2 at line 2",
		"job|size\na|1\nb|2\nAll jobs|3":                      "2 × 2 at line 1, 1 left",
		"id|pref1|pref2\n1|Room 1|Van\n2|Van|Job\n3||":        "3 × 3 at line 1",
	} {
		sheet := tabular.NewSheet("", 0)
		for y, line := range strings.Split(content, "\n") {
			for cell := range strings.SplitSeq(line, "|") {
				sheet.Add(cell, false)
			}
			sheet.EndRow(y + 1)
		}
		r := &Reader{Words: &header.Glossary{}}
		if err := r.AddSheet(sheet, ""); err != nil {
			t.Fatal(err)
		}
		tables, err := r.Finish()
		var found []string
		for _, table := range tables {
			found = append(found, fmt.Sprintf("%d × %d at %s", table.Rows(), len(table.Columns), table.Label))
		}
		if r.Unused != nil {
			found = append(found, fmt.Sprint(len(r.Unused), " left"))
		}
		if got := strings.Join(found, ", "); err != nil || got != want {
			t.Errorf("%q gives %s and %v; want %s", content, got, err, want)
		}
	}
}
