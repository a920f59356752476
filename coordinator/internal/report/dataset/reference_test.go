package dataset

import (
	"math"
	"testing"

	"github.com/gapsweep/gapsweep/shared/gap"
)

func TestAlphaIsOneAtBestAndEmptyWhereSignsMislead(t *testing.T) {
	empty := math.NaN()
	for _, c := range []struct {
		problem                     gap.Problem
		objective, reference, alpha float64
	}{
		{gap.Max, 80, 100, 0.8}, {gap.MaxAll, 80, 100, 0.8}, {gap.Min, 100, 80, 0.8},
		{gap.Max, 0, 0, 1}, {gap.Min, 0, 0, 1}, {gap.Max, 0, 5, 0}, {gap.Min, 5, 0, 0},
		{gap.Max, 5, 0, empty}, {gap.Min, 0, 5, empty}, {gap.MaxAll, -5, 0, empty},
		{gap.MaxAll, -5, 10, empty}, {gap.MaxAll, -10, -5, empty}, {gap.Min, 5, -5, empty}, {gap.Min, -5, -10, empty},
	} {
		got := Alpha(c.problem, c.objective, c.reference)
		if got != c.alpha && (!math.IsNaN(got) || !math.IsNaN(c.alpha)) {
			t.Errorf("%+v: got %v", c, got)
		}
	}
	if got := new(Instance).Alpha(0); !math.IsNaN(got) {
		t.Errorf("no reference: got %v", got)
	}
}
