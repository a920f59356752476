package stats

import (
	"math"
	"math/bits"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/stat"
	"gonum.org/v1/gonum/stat/distuv"
)

const (
	tailShare = 0.025 // on each side of a 95% interval
	resamples = 9999
	// largestResampled is the sample size past which the bootstrap distribution of a
	// mean is replaced by its limit, the normal one.
	largestResampled = 1000
)

// Interval is a 95% confidence interval.
type Interval struct{ Low, High float64 }

// MeanInterval returns the percentile bootstrap interval of the mean, or NaNs for fewer
// than two values. Its seed is fixed, so equal values give equal intervals.
func MeanInterval(values []float64) Interval {
	n := len(values)
	if n < 2 {
		return Interval{math.NaN(), math.NaN()}
	}
	if n > largestResampled {
		mean, deviation := stat.PopMeanStdDev(values, nil)
		reach := distuv.UnitNormal.Quantile(1-tailShare) * deviation / math.Sqrt(float64(n))
		return Interval{mean - reach, mean + reach}
	}
	random := rand.NewPCG(1, 1)
	means := make([]float64, resamples)
	for k := range means {
		sum := 0.0
		for range n {
			index, _ := bits.Mul64(random.Uint64(), uint64(n))
			sum += values[index]
		}
		means[k] = sum / float64(n)
	}
	slices.Sort(means)
	return Interval{quantile(means, tailShare), quantile(means, 1-tailShare)}
}
