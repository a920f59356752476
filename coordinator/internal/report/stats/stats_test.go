package stats

import (
	"math"
	"slices"
	"testing"
)

// The expected values come from SciPy 1.10.1 and NumPy, by the calls named beside them.

func near(got, want float64) bool { return math.Abs(got-want) <= 1e-11*math.Abs(want) }

// residues gives (7k² + 3k) mod modulus − offset for k below n: many ties, and zeros.
func residues(n, modulus, offset int) []float64 {
	values := make([]float64, n)
	for k := range values {
		values[k] = float64((7*k*k+3*k)%modulus - offset)
	}
	return values
}

// everyThirdNegative gives −1, 2, 3, −4, 5, … with no ties.
func everyThirdNegative(n int) []float64 {
	values := make([]float64, n)
	for k := range values {
		if values[k] = float64(k + 1); k%3 == 0 {
			values[k] *= -1
		}
	}
	return values
}

func TestWilcoxonMatchesSciPy(t *testing.T) {
	for name, c := range map[string]struct {
		differences        []float64
		wins, ties, losses int
		p                  float64
	}{
		// wilcoxon(d, method="exact"), after dropping zeros
		"Darwin's maize":   {[]float64{6, 8, 14, 16, 23, 24, 28, 29, 41, -48, 49, 56, 60, -67, 75}, 13, 0, 2, 0.041259765625},
		"largest exact":    {everyThirdNegative(50), 33, 0, 17, 0.03996834652842374},
		"exact with zeros": {append(make([]float64, 70), 1, 2, -3, 4, 5, 6, 7), 6, 70, 1, 0.078125},
		// permutation_test of the signed ranks' sum, over all signs
		"exact with ties": {[]float64{1, 1, -1, 2, 2, 0, 3, -3, 3, 4, 0, 5, 5, -2}, 9, 2, 3, 0.064453125},
		"all tied":        {[]float64{1, 1, 1, 1, 1, 0, 0}, 5, 2, 0, 0.0625},
		"balanced":        {[]float64{1, -1, 2, -2}, 2, 0, 2, 1},
		// wilcoxon(d, method="approx")
		"smallest normal": {everyThirdNegative(51), 34, 0, 17, 0.02568873999366418},
		"ties and zeros":  {residues(90, 11, 4), 33, 8, 49, 0.8109059300335446},
		"ties":            {residues(400, 13, 6), 247, 0, 153, 0.7108943161430157},
		"far in the tail": {residues(3000, 17, 5), 1587, 353, 1060, 6.137084865298402e-136},
		// SciPy refuses this one.
		"nothing but zeros": {[]float64{0, 0}, 0, 2, 0, 1},
	} {
		got := Wilcoxon(c.differences)
		if got.Wins != c.wins || got.Ties != c.ties || got.Losses != c.losses || !near(got.P, c.p) {
			t.Errorf("%s: got %+v, want %d/%d/%d and p = %g", name, got, c.wins, c.ties, c.losses, c.p)
		}
	}
}

func TestHolmStepsDownAndNeverFalls(t *testing.T) {
	got := Holm([]float64{0.04, 0.001, 0.6, 0.03, 0.03, 0.7})
	if want := []float64{0.15, 0.006, 1, 0.15, 0.15, 1}; !slices.EqualFunc(got, want, near) {
		t.Errorf("got %v, want %v", got, want)
	}
}

func TestLeastPIsThatOfWinningEverywhere(t *testing.T) {
	// wilcoxon(abs(d)), by the methods above
	for want, differences := range map[float64][]float64{
		1: {0, 0}, 0.0625: everyThirdNegative(5), 6.103515625e-05: append(everyThirdNegative(15), 0), 1.7763568394002505e-15: everyThirdNegative(50),
		2.6838876118083078e-15: residues(90, 11, 4), 3.7467028070585275e-68: residues(400, 13, 6),
	} {
		if got := Wilcoxon(differences).LeastP; !near(got, want) {
			t.Errorf("got %g, want %g", got, want)
		}
	}
}

func TestWhatHolmAsksMatchesR(t *testing.T) {
	// The least n with p.adjust(c(wilcox.test(1:n)$p.value, rep(1, tests - 1)), "holm")[1] < 0.05
	for tests, want := range map[int]int{1: 6, 2: 7, 17: 10, 153: 13, 1225: 16} {
		if got := FewestDifferences(tests, 0.05); got != want {
			t.Errorf("%d tests: got %d, want %d", tests, got, want)
		}
	}
	// p.adjust(c(0.002, 0.001), "holm", n = 10)
	if got := HolmAmong([]float64{0.002, 0.001}, 10); !slices.EqualFunc(got, []float64{0.018, 0.01}, near) {
		t.Errorf("got %v", got)
	}
	// In place of 0.3, p.adjust takes 0.0166 to 0.0498, and 0.0167 to 0.0501.
	if got := HolmThreshold(Holm([]float64{0.001, 0.004, 0.02, 0.3, 0.6, 0.011}), 6, 0.05); got <= 0.0166 || got > 0.0167 {
		t.Errorf("the threshold is %g", got)
	}
}

func TestDescribeMatchesNumPy(t *testing.T) {
	d := Describe([]float64{0.91, 0.85, 1, 0.97, 0, 0.88, 0.97, 0.79})
	got := []float64{d.Min, d.Q1, d.Median, d.Q3, d.Max, d.Mean, d.StdDev}
	// quantile(x, [0, .25, .5, .75, 1]), mean(x), std(x, ddof=1)
	if want := []float64{0, 0.835, 0.895, 0.97, 1, 0.79625, 0.3292388407914751}; !slices.EqualFunc(got, want, near) {
		t.Errorf("got %v, want %v", got, want)
	}
	if one, none := Describe([]float64{3}), Describe(nil); one.Median != 3 || !math.IsNaN(one.StdDev) || !math.IsNaN(none.Mean) {
		t.Errorf("one value: %+v; none: %+v", one, none)
	}
}

func TestShiftedGeometricMeanMatchesSciPy(t *testing.T) {
	// gmean(t + 0.01) − 0.01
	if got := ShiftedGeometricMean([]float64{0, 0.002, 0.03, 1.5, 10}, 0.01); !near(got, 0.13863820514379122) {
		t.Errorf("got %v", got)
	}
}

func TestMeanIntervalMatchesSciPy(t *testing.T) {
	// bootstrap((d,), mean, method="percentile", n_resamples=40000), on skewed values
	for n, want := range map[int]Interval{
		20: {0.110725, 0.357769}, 60: {0.167785, 0.317220}, 1500: {0.226706, 0.256788}, 3000: {0.230065, 0.251471},
	} {
		values := residues(n, 101, 0)
		for k, value := range values {
			values[k] = value * value * value / 1e6
		}
		// Both are random draws. A 90% interval would be off by 8% of the width.
		got, tolerance := MeanInterval(values), 0.03*(want.High-want.Low)
		if !(math.Abs(got.Low-want.Low) <= tolerance && math.Abs(got.High-want.High) <= tolerance) {
			t.Errorf("%d values: got %v, want %v", n, got, want)
		}
	}
}
