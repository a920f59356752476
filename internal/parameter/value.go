package parameter

import (
	"encoding/json"
	"errors"
	"math"
	"regexp"
	"strconv"
)

// Value is a number, true, false or a word, as it is written on a command line. In JSON it
// has the type that it looks like.
type Value string

// Values maps parameters' names to their values.
type Values map[string]Value

var jsonNumber = regexp.MustCompile(`^-?(0|[1-9][0-9]*)(\.[0-9]+)?([eE][+-]?[0-9]+)?$`)

// Number returns the shortest value that reads back as x. A whole number has no point or exponent.
func Number(x float64) Value {
	if x == math.Trunc(x) && math.Abs(x) <= largestInteger {
		return Value(strconv.FormatInt(int64(x), 10))
	}
	return Value(strconv.FormatFloat(x, 'g', -1, 64))
}

// Float returns the value as a number, or NaN if it is none.
func (v Value) Float() float64 {
	x, err := strconv.ParseFloat(string(v), 64)
	if err != nil || math.IsInf(x, 0) {
		return math.NaN()
	}
	return x
}

// Int returns the nearest whole number, or 0 if the value is no number.
func (v Value) Int() int {
	if x := v.Float(); !math.IsNaN(x) {
		return int(math.Round(x))
	}
	return 0
}

// Bool reports whether the value is true.
func (v Value) Bool() bool { return v == "true" }

// same takes 0.90 for 0.9.
func (v Value) same(other Value) bool { return v == other || v.Float() == other.Float() }

// MarshalJSON implements json.Marshaler.
func (v Value) MarshalJSON() ([]byte, error) {
	if v == "true" || v == "false" || jsonNumber.MatchString(string(v)) && !math.IsNaN(v.Float()) {
		return []byte(v), nil
	}
	return json.Marshal(string(v))
}

// UnmarshalJSON implements json.Unmarshaler.
func (v *Value) UnmarshalJSON(data []byte) error {
	switch data[0] {
	case '"':
		return json.Unmarshal(data, (*string)(v))
	case '{', '[', 'n':
		return errors.New("a parameter's value is a number, true, false or text")
	}
	*v = Value(data)
	return nil
}
