package find

import (
	"fmt"
	"strings"
	"testing"

	"github.com/gapsweep/gapsweep/internal/text/tabular"
	"github.com/gapsweep/gapsweep/shared/formats/internal/draft"
	"github.com/gapsweep/gapsweep/shared/formats/internal/header"
)

func TestASheetIsCutIntoListsAndMatrices(t *testing.T) {
	for content, want := range map[string]string{
		"Week 3\njob|size\na|1\nb|2":                          "list of 2 at line 2",
		"job|size\na|1\nmachine|capacity\nM|2\nN|3":           "list of 1 at line 1, list of 2 at line 3",
		"job|size||bin|capacity\na|1||M|2\nb|2":               "list of 2 at line 1, list of 1 at line 1",
		"Cost|a|b\nM|1|2\n\nHours\n|a|b\n|h|h\nM|1|2":         "matrix of 1 at line 1, matrix of 1 at line 5",
		"Customer|North|South|Demand\na|1|2|3\nCapacity|4|5|": "matrix of 2 at line 1",
		"Capacity\nM|2\nN|3":                                  "list of 2 at line 2",
	} {
		sheet := tabular.NewSheet("", 0)
		for y, line := range strings.Split(content, "\n") {
			for cell := range strings.SplitSeq(line, "|") {
				sheet.Add(cell, false)
			}
			sheet.EndRow(y + 1)
		}
		r := &Reader{Draft: &draft.Draft{}, Words: &header.Glossary{}}
		err := r.AddSheet(sheet, header.Meaning{})
		var found []string
		for _, b := range r.blocks {
			b.describe(r.Words)
		}
		for _, b := range r.blocks {
			found = append(found, fmt.Sprintf("%s of %d at %s", map[bool]string{true: "matrix", false: "list"}[r.isMatrix(b)], len(b.rows), b.place()))
		}
		if got := strings.Join(found, ", "); err != nil || got != want || r.Draft.Unused != nil {
			t.Errorf("%q gives %s, %q and %v; want %s", content, got, r.Draft.Unused, err, want)
		}
	}
}
