// Package stats holds the statistics that reports quote. Its tests pin each of them
// to the value that SciPy or NumPy gives.
package stats

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/stat"
)

// Description summarizes a sample. What the sample is too small to define is NaN.
type Description struct {
	Count                    int
	Min, Q1, Median, Q3, Max float64
	// StdDev divides by Count − 1.
	Mean, StdDev float64
}

// Describe sorts the values, and summarizes them.
func Describe(values []float64) Description {
	slices.Sort(values)
	d := Description{
		Count:  len(values),
		Min:    quantile(values, 0),
		Q1:     quantile(values, 0.25),
		Median: quantile(values, 0.5),
		Q3:     quantile(values, 0.75),
		Max:    quantile(values, 1),
		Mean:   stat.Mean(values, nil),
		StdDev: math.NaN(),
	}
	if d.Count > 1 {
		d.StdDev = stat.StdDev(values, nil)
	}
	return d
}

// quantile interpolates as NumPy, R and spreadsheets do by default (Hyndman and Fan's
// type 7). gonum offers only types 1 and 4, whose medians readers would not recognize.
func quantile(sorted []float64, p float64) float64 {
	if len(sorted) == 0 {
		return math.NaN()
	}
	position := p * float64(len(sorted)-1)
	below, above := sorted[int(position)], sorted[int(math.Ceil(position))]
	return below + (position-math.Floor(position))*(above-below)
}

// ShiftedGeometricMean returns the geometric mean of value + shift, less shift. The
// shift keeps values near zero from dominating. It is NaN for no values.
func ShiftedGeometricMean(values []float64, shift float64) float64 {
	sum := 0.0
	for _, value := range values {
		sum += math.Log1p(value / shift)
	}
	return shift * math.Expm1(sum/float64(len(values)))
}
