package infer

import (
	"strings"
	"testing"

	"github.com/gapsweep/gapsweep/internal/text/tabular"
	"github.com/gapsweep/gapsweep/shared/formats/internal/find"
	"github.com/gapsweep/gapsweep/shared/formats/internal/header"
	"github.com/gapsweep/gapsweep/shared/formats/internal/layout"
)

func TestStructureCountsBeforeWordsAndEachRoleHasItsReason(t *testing.T) {
	for content, want := range map[string]string{
		"pod|cpu\na|1\n\nvm|cpu capacity\nM|2":                      "pod=job cpu=weight vm=machine cpu capacity=capacity",
		"Name|Choice 1\na|M\n\nRoom|Project|Places\nR|M|2":          "Name=job Choice 1=choice Room= Project=machine Places=capacity",
		"Cost|M|N|Size\na|1|2|3\nCapacity|4|5|":                     "Cost=job Size=weight *=value Capacity=capacity",
		"Note|task|hours\nx|a|1\n\nworker|hours\nM|2":               "Note= task=job hours=weight worker=machine hours=capacity",
		"Name|Like [M]|Like [N]\na|1st|2nd\n\nclub|seats\nM|1\nN|1": "Name=job Like [*]=value club=machine seats=capacity",
	} {
		sheet, r := tabular.NewSheet("", 0), &find.Reader{Words: &header.Glossary{}}
		for y, line := range strings.Split(content, "\n") {
			for cell := range strings.SplitSeq(line, "|") {
				sheet.Add(cell, false)
			}
			sheet.EndRow(y + 1)
		}
		if err := r.AddSheet(sheet, ""); err != nil {
			t.Fatal(err)
		}
		tables, err := r.Finish()
		l := &layout.Layout{}
		if err == nil {
			_, err = Infer(tables, l, Hints{Glossary: r.Words}, &r.Account)
		}
		var got []string
		for _, table := range l.Tables {
			for _, part := range table.Parts() {
				if got = append(got, part.Header+"="+string(part.Role)); part.Role != "" && part.Why == "" {
					t.Errorf("%q: %q has no reason", content, part.Header)
				}
			}
		}
		if err != nil || strings.Join(got, " ") != want {
			t.Errorf("%q gives %s and %v, want %s", content, got, err, want)
		}
	}
}
