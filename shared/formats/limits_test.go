package formats

import (
	"strings"
	"testing"

	"github.com/gapsweep/gapsweep/shared/gap"
)

func TestLimitsAndGoalsInFiles(t *testing.T) {
	const (
		object = `{"machines": ["M", "N"], "jobs": ["a", "b", "c"], "costs": [[1, 1, 1], [2, 2, 2]], "weights": [1, 2, 3], `
		sized  = object + `"capacities": 9, `
		tables = "Cost;M;N;Hours\na;1;2;1\nb;1;2;2\nc;1;2;3\nCapacity;9;9;\n\n"
		late   = `{"name": "Late", "of": "weight", "jobs": ["a", "c"], "machines": ["M"], "max": 2.5, "penalty": 4}`
	)
	for content, want := range map[string]string{
		sized + `"limits": [` + late + `]}`:                                         late,
		sized + `"limits": ["machines = 1"]}`:                                       `"of": "machines", "min": 1, "max": 1`,
		sized + `"limits": [{"each_machine": true, "min": null, "max": 2}]}`:        `"each_machine": true, "max": 2`,
		sized + `"goals": ["worst", "objective"]}`:                                  `"goals": ["worst", "objective"]`,
		object + `"limits": [7, 8]}`:                                                `"capacities": [7, 8]`,
		sized + `"limits": [{"jobs": ["a"], "maxx": 1}]}`:                           `did you mean "max"?`,
		sized + `"limits": [{"jobs": [], "max": 1}]}`:                               `covers no job`,
		sized + `"limits": [{"max": [1, 2]}]}`:                                      `one value under "max"`,
		sized + `"goals": ["wurst"]}`:                                               `did you mean "worst"?`,
		tables + "Limit;Of;Max;Penalty;Jobs;Machines\nLate;weight;2,5;4;a;M\n;;;;c": late,
		tables + "Limit;Of;Max\nLate;weight;soon":                                   `line 8: "soon" is not a number`,
		tables + "Limits\nmachines = 1\n\nGoals\nworst\nobjective":                  `"min": 1, "max": 1}` + "\n  ],\n" + `  "goals": ["worst", "objective"]`,
	} {
		read := readContent(content, Options{Strict: true})
		var got string
		if read.err != nil {
			got = read.err.Error()
		} else {
			got = written(t, read.only(t), JSON, gap.Min)
		}
		if !strings.Contains(got, want) {
			t.Errorf("%s gives %s, want %s", content, got, want)
		}
	}
}
