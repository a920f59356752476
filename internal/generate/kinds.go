package generate

import (
	"cmp"
	"slices"
	"strings"
)

type kind struct {
	name          string
	draw          func(*draft)
	knobs         []string
	leastJobsEach int
	tightness     float64 // if not DefaultTightness
	// pairsEach, if not nil, gives the pairs stored for a job, where that is not one a machine.
	pairsEach func(Spec) int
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
	{name: "unit", draw: drawUnit, knobs: []string{"tightness"}, tightness: 1},
	{name: "knapsacks", draw: drawKnapsacks, knobs: []string{"tightness"}, tightness: 0.5, pairsEach: oneRow},
	{name: "bins", draw: drawBins, knobs: []string{"tightness"}, tightness: 1, leastJobsEach: 1, pairsEach: oneRow},
	{name: "copies", draw: drawCopies, knobs: []string{"tightness", "kinds"}},
	{name: "crowded", draw: drawCrowded, knobs: []string{"tightness"}, tightness: 1.015},
	{name: "depots", draw: drawDepots, knobs: []string{"tightness"}, tightness: 1.03},
	{name: "sparse", draw: drawSparse, knobs: []string{"tightness", "choices"}, pairsEach: choices},
	{name: "resources", draw: drawResources, knobs: []string{"tightness", "resources"}, tightness: 0.9},
	{name: "conflicts", draw: drawConflicts, knobs: []string{"tightness"}, leastJobsEach: 2},
	{name: "minimums", draw: drawMinimums, knobs: []string{"tightness"}, tightness: 1.1},
	{name: "counts", draw: drawCounts, knobs: []string{"tightness"}},
	{name: "facilities", draw: drawFacilities, knobs: []string{"tightness"}, tightness: 3},
	{name: "reviewers", draw: drawReviewers},
	{name: "fewest", draw: drawFewest, knobs: []string{"resources"}, pairsEach: oneRow},
	{name: "replan", draw: drawReplan, pairsEach: oneRow},
	{name: "drain", draw: drawDrain, pairsEach: oneRow},
	{name: "zones", draw: drawZones, pairsEach: oneRow},
	{name: "supervisors", draw: drawSupervisors, knobs: []string{"tightness", "choices"}, tightness: 1.15, pairsEach: choices},
	{name: "mixed", draw: drawMixed},
}

func oneRow(Spec) int { return 1 }

func choices(s Spec) int { return min(max(1, cmp.Or(s.Choices, DefaultChoices)), s.Machines) }

func (k kind) storedPairsEach(s Spec) int {
	if k.pairsEach == nil {
		return s.Machines
	}
	return k.pairsEach(s)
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
