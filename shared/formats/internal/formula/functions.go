package formula

import (
	"cmp"
	"fmt"
	"math"
	"regexp"
	"slices"
	"strings"

	"github.com/expr-lang/expr"
)

// The functions that the binder calls. No formula can spell their names.
const (
	cellFunction      = "the cell"
	stepFunction      = "one step"
	sameFunction      = "is same"
	orderFunction     = "in order"
	allInFunction     = "all in"
	anyInFunction     = "any in"
	forbiddenFunction = "is forbidden"
)

var ownFunctions = []string{cellFunction, stepFunction, sameFunction, orderFunction, allInFunction, anyInFunction, forbiddenFunction}

// forbidden is the result that rules a pair out. It is not nil, which a slip can give too.
type forbidden struct{}

// operands has room for the arguments of any function, with 0 for those left out.
type operands [4]float64

type function struct {
	parameters  string
	least, most int
	of          func(x operands) (float64, error)
}

var mathematics = map[string]function{
	"km":    {"latitude, longitude, latitude, longitude", 4, 4, kilometres},
	"hypot": {"x, y", 2, 2, func(x operands) (float64, error) { return math.Hypot(x[0], x[1]), nil }},
	"sqrt":  {"x", 1, 1, func(x operands) (float64, error) { return math.Sqrt(x[0]), nil }},
	"exp":   {"x", 1, 1, func(x operands) (float64, error) { return math.Exp(x[0]), nil }},
	"ln":    {"x", 1, 1, func(x operands) (float64, error) { return math.Log(x[0]), nil }},
	"pow":   {"x, y", 2, 2, func(x operands) (float64, error) { return math.Pow(x[0], x[1]), nil }},
	"mod":   {"x, y", 2, 2, func(x operands) (float64, error) { return math.Mod(x[0], x[1]), nil }},
	"round": {"x, places", 1, 2, func(x operands) (float64, error) {
		scale := math.Pow(10, x[1])
		return math.Round(denoised(x[0]*scale)) / scale, nil
	}},
	"ceil":  {"x", 1, 1, func(x operands) (float64, error) { return math.Ceil(denoised(x[0])), nil }},
	"floor": {"x", 1, 1, func(x operands) (float64, error) { return math.Floor(denoised(x[0])), nil }},
}

// denoised rounds as a result is rounded, so that ceil(1.1 * 100) is 110.
func denoised(x float64) float64 {
	if math.Abs(x) < 1<<53 {
		return rounded(x).Float()
	}
	return x
}

// kilometres is the great-circle distance on a sphere of the earth's mean radius R, by the haversine formula:
//
//	d = 2R asin √(sin²(Δφ/2) + cos φ₁ cos φ₂ sin²(Δλ/2))
func kilometres(degrees operands) (float64, error) {
	const radius, radians = 6371.0088, math.Pi / 180
	for k, x := range degrees {
		if k%2 == 0 && math.Abs(x) > 90 || math.Abs(x) > 360 {
			return 0, fmt.Errorf("km takes degrees, in the order latitude, longitude, latitude, longitude, and %g is out of range", x)
		}
	}
	north, east := math.Sin((degrees[2]-degrees[0])*radians/2), math.Sin((degrees[3]-degrees[1])*radians/2)
	haversine := north*north + math.Cos(degrees[0]*radians)*math.Cos(degrees[2]*radians)*east*east
	return 2 * radius * math.Asin(math.Sqrt(min(haversine, 1))), nil
}

func (f *Formula) functions() []expr.Option {
	options := []expr.Option{
		expr.Function(cellFunction, f.cell),
		expr.Function(stepFunction, f.step),
		expr.Function(sameFunction, func(pair ...any) (any, error) { return same(pair[0], pair[1]), nil }),
		expr.Function(orderFunction, func(pair ...any) (any, error) { return order(pair[0], pair[1]) }),
		expr.Function(allInFunction, func(pair ...any) (any, error) { return among(pair[0], pair[1], true) }),
		expr.Function(anyInFunction, func(pair ...any) (any, error) { return among(pair[0], pair[1], false) }),
		expr.Function(forbiddenFunction, func(...any) (any, error) { return forbidden{}, nil }),
	}
	for name, function := range mathematics {
		options = append(options, expr.Function(name, func(arguments ...any) (any, error) {
			var x operands
			for k, argument := range arguments {
				var isNumber bool
				if x[k], isNumber = asFloat(argument); !isNumber {
					return nil, fmt.Errorf("%s takes numbers, not %s", name, describe(argument))
				}
			}
			return function.of(x)
		}))
	}
	return options
}

func (f *Formula) cell(arguments ...any) (any, error) {
	index, _ := arguments[0].(int)
	r := f.references[index]
	value := r.values[r.side.row]
	if fault, is := value.(cellError); is {
		return nil, fault
	}
	return value, nil
}

// step passes on the result of one turn over a list, and charges for it. Text costs by its
// length, since each turn could double it.
func (f *Formula) step(arguments ...any) (any, error) {
	const bytesPerStep = 16
	text, _ := arguments[0].(string)
	if f.steps -= 1 + len(text)/bytesPerStep; f.steps < 0 {
		return nil, errTooMuchWork
	}
	return arguments[0], nil
}

func asFloat(value any) (float64, bool) {
	switch value := value.(type) {
	case float64:
		return value, true
	case int:
		return float64(value), true
	}
	return 0, false
}

// same compares as people do: text in any case, 7 with "7", yes with true, and an empty cell with "".
func same(a, b any) bool {
	if _, isText := b.(string); isText {
		a, b = b, a
	}
	x, isNumber := asFloat(a)
	text, isText := a.(string)
	switch b := b.(type) {
	case string:
		return strings.EqualFold(text, b)
	case nil:
		return a == nil || isText && text == "" || a == false
	case bool:
		holds, known := truthOf(fmt.Sprint(a))
		return known && holds == b || a == nil && !b
	}
	if _, isTruth := a.(bool); isTruth {
		return same(b, a)
	}
	if isText {
		x, isNumber = plainNumber(text)
	}
	y, bothNumbers := asFloat(b)
	return isNumber && bothNumbers && compare(x, y) == 0
}

// compare takes numbers for equal if they differ only by the noise of binary fractions.
func compare(x, y float64) int {
	const noise = 1e-15
	if math.Abs(x-y) < noise*min(math.Abs(x), math.Abs(y)) && (x != math.Trunc(x) || y != math.Trunc(y)) {
		return 0
	}
	return cmp.Compare(x, y)
}

// order compares numbers or dates. Other text has an order too, but there high comes before low.
func order(a, b any) (any, error) {
	x, xIsNumber := asFloat(a)
	y, yIsNumber := asFloat(b)
	first, firstIsText := a.(string)
	second, secondIsText := b.(string)
	switch {
	case xIsNumber && yIsNumber && !math.IsNaN(x) && !math.IsNaN(y):
		return compare(x, y), nil
	case firstIsText && secondIsText && isoDate.MatchString(first) && isoDate.MatchString(second):
		return strings.Compare(first, second), nil
	}
	return nil, fmt.Errorf("only numbers, and dates such as 2026-03-01, have an order, not %s and %s", describe(a), describe(b))
}

var isoDate = regexp.MustCompile(`^\d{4}-\d\d-\d\d`)

// among reports whether all, or else any, of what is wanted is in a list.
func among(wanted, list any, all bool) (any, error) {
	if text, isText := list.(string); isText {
		list = items(text)
	}
	offered, isList := listOf(list)
	if !isList {
		return nil, fmt.Errorf("in needs a list to its right, not %s", describe(list))
	}
	each, isList := listOf(wanted)
	if !isList {
		each = []any{wanted}
	}
	for _, item := range each {
		if slices.ContainsFunc(offered, func(other any) bool { return same(item, other) }) != all {
			return !all, nil
		}
	}
	return all, nil
}

func listOf(value any) (list []any, isList bool) {
	if parts, fromSplit := value.([]string); fromSplit {
		for _, part := range parts {
			list = append(list, strings.TrimSpace(part))
		}
		return list, true
	}
	list, isList = value.([]any)
	return list, isList
}
