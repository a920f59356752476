package race

import (
	"encoding/json"
	"math"
	"testing"

	"github.com/gapsweep/gapsweep/internal/runfolder"
)

// The data are from numpy.random.default_rng(7). The expected values are SciPy 1.10's: the p-value of
// ttest_rel(a, b, alternative="greater"), and ttest_rel(a, b).confidence_interval().
func TestTheComparisonMatchesSciPy(t *testing.T) {
	for _, c := range []struct {
		a, b         []float64
		p, low, high float64
	}{
		{[]float64{0.825, 1.097, 0.976}, []float64{0.225, 0.3, 0.874}, 0.0684853245315676, -0.3901483178173322, 1.3894816511506654},
		{[]float64{0.205, 1.021, 0.997, 0.668, 0.503, 0.478, 0.455, 0.645, 0.705, 0.753, 1.196, 0.993}, []float64{0.622, 0.989, 0.215, 0.16, 0.613, 0.044, 0.036, 0.515, 0.466, 0.917, 0.629, 0.514}, 0.018589160460935013, 0.01719019876085484, 0.4659764679058118},
	} {
		got := Compare(append(c.a, 99), c.b)
		if math.Abs(got.P()-c.p)+math.Abs(got.Mean-got.Margin()-c.low)+math.Abs(got.Mean+got.Margin()-c.high) > 1e-8 || got.Loses() != (c.p < Level) {
			t.Errorf("got %+v with p = %g and the margin %g, want %+v", got, got.P(), got.Margin(), c)
		}
	}
	if same := []float64{1, 2}; !Compare([]float64{2, 3}, same).Loses() || Compare(same, same).Loses() || Compare([]float64{9}, same).Loses() {
		t.Error("a constant difference must lose, and neither none nor a single one")
	}
}

func TestALossIsTheGapOrTheTimeToTheTarget(t *testing.T) {
	const limit, miss = 2, MissFactor * 2
	for _, c := range []struct {
		line            string
		best, gap, time float64
	}{
		{`"problem":"min","status":"feasible","objective":125,"wall_seconds":1`, 100, 0.2, 1.2 * miss},
		{`"problem":"max","status":"feasible","objective":95,"wall_seconds":1`, -100, 0.05, 1},
		{`"problem":"max","status":"optimal","objective":100,"wall_seconds":1,"trace":[{"seconds":0.1,"objective":80},{"seconds":0.3,"objective":90}]`, -100, 0, 0.3},
		{`"problem":"min","status":"feasible","objective":-50,"wall_seconds":1`, -100, 0.5, 1.5 * miss},
		{`"problem":"min","status":"optimal","objective":0,"wall_seconds":1`, 0, 0, 1},
		{`"problem":"min","status":"crashed","objective":100`, 100, 1, 2 * miss},
		{`"problem":"min","status":"relaxed","objective":90`, 100, 1, 2 * miss},
		{`"problem":"min","status":"feasible","objective":7,"goals":[{"name":"assigned","value":3}]`, -4, 0.25, 1.25 * miss},
	} {
		var result runfolder.Result
		if err := json.Unmarshal([]byte("{"+c.line+"}"), &result); err != nil {
			t.Fatal(err)
		}
		judge := Judge{Best: []float64{c.best}, Limit: limit}
		gap := judge.Loss(0, RunOf(result))
		judge.Target = new(0.1)
		if time := judge.Loss(0, RunOf(result)); !(math.Abs(gap-c.gap)+math.Abs(time-c.time) < 1e-12) {
			t.Errorf("got %g and %g s, want %+v", gap, time, c)
		}
	}
}
