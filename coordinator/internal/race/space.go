package race

import (
	"cmp"
	"math"
	"slices"
	"strconv"

	"github.com/gapsweep/gapsweep/internal/parameter"
)

// A point has a coordinate from 0 to 1 for each parameter. Each value of a list, and each whole
// number of a range, has a stretch of its own there.
type point []float64

// isOrdered reports whether a parameter's values are numbers, so that some are nearer than others.
func isOrdered(p parameter.Parameter) bool {
	return !slices.ContainsFunc(p.Values, func(v parameter.Value) bool { return math.IsNaN(v.Float()) })
}

// Listed returns a list's values, in rising order if they are numbers.
func Listed(p parameter.Parameter) []parameter.Value {
	if !isOrdered(p) {
		return p.Values
	}
	return slices.SortedStableFunc(slices.Values(p.Values), func(a, b parameter.Value) int { return cmp.Compare(a.Float(), b.Float()) })
}

// ends returns those of a range, on the scale on which it is searched.
func ends(p parameter.Parameter) (low, high float64) {
	low, high = p.Min, p.Max
	if p.Integer {
		low, high = low-0.5, high+0.5
	}
	if p.Log {
		return math.Log(low), math.Log(high)
	}
	return low, high
}

// Place returns a value's coordinate, which is from 0 to 1 if the parameter allows it.
func Place(p parameter.Parameter, value parameter.Value) float64 {
	if parameter.IsList(p) {
		return (float64(slices.Index(Listed(p), value)) + 0.5) / float64(len(p.Values))
	}
	x := value.Float()
	if p.Log {
		x = math.Log(x)
	}
	low, high := ends(p)
	return (x - low) / (high - low)
}

func pointOf(space parameter.Space, values parameter.Values) point {
	at := make(point, len(space))
	for k, p := range space {
		at[k] = Place(p, values[p.Name])
	}
	return at
}

func valuesAt(space parameter.Space, at point) parameter.Values {
	values := make(parameter.Values, len(space))
	for k, p := range space {
		values[p.Name] = valueAt(p, at[k])
	}
	return values
}

// valueAt keeps only the digits that tell a thousandth of the range, so that names stay readable.
func valueAt(p parameter.Parameter, at float64) parameter.Value {
	if parameter.IsList(p) {
		return Listed(p)[min(int(at*float64(len(p.Values))), len(p.Values)-1)]
	}
	const resolution = 1e-3
	low, high := ends(p)
	x, step := low+at*(high-low), resolution*(high-low)
	if p.Log {
		x = math.Exp(x)
		step *= x
	}
	exponent := math.Floor(math.Log10(step))
	if p.Integer {
		exponent = max(exponent, 0)
	}
	digits := strconv.FormatFloat(math.Round(x/math.Pow(10, exponent)), 'f', 0, 64)
	if rounded, err := strconv.ParseFloat(digits+"e"+strconv.Itoa(int(exponent)), 64); err == nil {
		x = rounded
	}
	return parameter.Number(min(max(x, p.Min), p.Max))
}
