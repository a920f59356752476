package generate

import (
	"slices"
	"strings"
)

type kind struct {
	name          string
	draw          func(*draft)
	knobs         []string
	leastJobsEach int
}

var kinds = []kind{
	{name: "a", draw: drawA},
	{name: "b", draw: drawB},
	{name: "c", draw: drawC, knobs: []string{"tightness"}},
	{name: "d", draw: drawD, knobs: []string{"tightness"}},
	{name: "e", draw: drawE, knobs: []string{"tightness"}},
	{name: "paper", draw: drawPaper, knobs: []string{"tightness"}},
	{name: "heavy-tail", draw: drawHeavyTail, knobs: []string{"tightness", "tail"}},
	{name: "big-jobs", draw: drawBigJobs},
	{name: "naive-trap", draw: drawNaiveTrap, knobs: []string{"scale"}, leastJobsEach: 2},
	{name: "rounding-trap", draw: drawRoundingTrap, knobs: []string{"scale"}, leastJobsEach: 3},
}

// Types lists the names that Spec.Type takes, in any case.
func Types() []string {
	names := make([]string, len(kinds))
	for k, kind := range kinds {
		names[k] = kind.name
	}
	return names
}

func findKind(name string) (kind, bool) {
	k := slices.Index(Types(), strings.ToLower(name))
	if k < 0 {
		return kind{}, false
	}
	return kinds[k], true
}

func (k kind) takes(knob string) bool { return slices.Contains(k.knobs, knob) }
