// Package parameter describes the parameters of a solver, and names their settings.
package parameter

import (
	"errors"
	"fmt"
	"maps"
	"math"
	"regexp"
	"slices"
	"strings"

	"github.com/gapsweep/gapsweep/internal/text/suggest"
)

// largestInteger is where a float64 begins to skip whole numbers.
const largestInteger = 1 << 53

// Parameter is a list of Values, or else the range from Min to Max, both included.
type Parameter struct {
	Name    string  `json:"name"`
	Summary string  `json:"summary,omitempty"`
	Values  []Value `json:"values,omitempty"`
	Min     float64 `json:"min,omitempty"`
	Max     float64 `json:"max,omitempty"`
	// Integer keeps a range to whole numbers, and Log has it searched on a logarithmic scale.
	Integer bool `json:"integer,omitempty"`
	Log     bool `json:"log,omitempty"`
	// Default is what a sweep takes. Of a list that has none, it takes each value.
	Default Value `json:"default,omitempty"`
}

// Space is a solver's parameters, in the order in which a setting's name has them.
type Space []Parameter

// IsList tells a list from a range.
func IsList(p Parameter) bool { return len(p.Values) > 0 }

// usual is the default, and without one a list's first value or a range's middle.
func (p Parameter) usual() Value {
	middle := p.Min/2 + p.Max/2
	switch {
	case p.Default != "":
		if value, err := p.admit(p.Default); err == nil {
			return value
		}
		return p.Default
	case IsList(p):
		return p.Values[0]
	case p.Log:
		middle = math.Sqrt(p.Min) * math.Sqrt(p.Max)
	}
	if p.Integer {
		middle = math.Round(middle)
	}
	return Number(min(max(middle, p.Min), p.Max))
}

// admit returns the value in the one spelling that settings use, or says why it is not allowed.
func (p Parameter) admit(value Value) (Value, error) {
	if IsList(p) {
		k := slices.Index(p.Values, value)
		if k < 0 {
			k = slices.IndexFunc(p.Values, value.same)
		}
		if k >= 0 {
			return p.Values[k], nil
		}
	} else if x := value.Float(); x >= p.Min && x <= p.Max && (!p.Integer || x == math.Trunc(x)) {
		return Number(x), nil
	}
	return "", fmt.Errorf("%s is %.80s: it must be %s", p.Name, quoted(value), Domain(p))
}

// Domain says in words which values a parameter allows.
func Domain(p Parameter) string {
	switch {
	case IsList(p):
		words := make([]string, len(p.Values))
		for k, value := range p.Values {
			words[k] = quoted(value)
		}
		return "one of " + strings.Join(words, ", ")
	case p.Integer:
		return fmt.Sprintf("a whole number from %s to %s", Number(p.Min), Number(p.Max))
	}
	return fmt.Sprintf("a number from %s to %s", Number(p.Min), Number(p.Max))
}

// NamePattern is the regular expression of a parameter's name.
const NamePattern = `[A-Za-z][A-Za-z0-9_.-]{0,63}`

var validName = regexp.MustCompile(`^` + NamePattern + `$`)

func (p Parameter) validate() error {
	switch {
	case !validName.MatchString(p.Name):
		return errors.New("a name has up to 64 letters, digits, hyphens, underscores and dots, and starts with a letter")
	case IsList(p):
		for k, value := range p.Values {
			if slices.Contains(p.Values[:k], value) {
				return fmt.Errorf("its list has %s twice", quoted(value))
			}
		}
	case !(p.Min < p.Max) || math.IsInf(p.Max-p.Min, 0):
		return fmt.Errorf("its range is from %g to %g: give a list of values, or a min below a max", p.Min, p.Max)
	case p.Log && p.Min <= 0:
		return fmt.Errorf("its min is %g: on a log scale, it must be above 0", p.Min)
	case p.Integer && (p.Min != math.Trunc(p.Min) || p.Max != math.Trunc(p.Max) || max(-p.Min, p.Max) > largestInteger):
		return fmt.Errorf("it is an integer, so its min and max must be whole numbers within ±%d", largestInteger)
	}
	if _, err := p.admit(p.Default); err != nil && p.Default != "" {
		return fmt.Errorf("its default is %.80s: it must be %s", quoted(p.Default), Domain(p))
	}
	return nil
}

// Validate refuses a parameter that is named twice, or whose values make no sense.
func (s Space) Validate() error {
	for k, p := range s {
		err := p.validate()
		if s.index(p.Name) < k {
			err = errors.New("it is named twice")
		}
		if err != nil {
			return fmt.Errorf("parameter %.80q: %w", p.Name, err)
		}
	}
	return nil
}

// Names lists the parameters.
func (s Space) Names() []string {
	names := make([]string, len(s))
	for k, p := range s {
		names[k] = p.Name
	}
	return names
}

func (s Space) index(name string) int {
	return slices.IndexFunc(s, func(p Parameter) bool { return p.Name == name })
}

func (s Space) find(name string) (Parameter, error) {
	if k := s.index(name); k >= 0 {
		return s[k], nil
	}
	if len(s) == 0 {
		return Parameter{}, fmt.Errorf("unknown parameter %.80q: it has no parameters", name)
	}
	return Parameter{}, suggest.Unknown("parameter", name, s.Names())
}

// Defaults gives each parameter its default, and without one a list's first value or a range's middle.
func (s Space) Defaults() Values {
	if len(s) == 0 {
		return nil
	}
	values := make(Values, len(s))
	for _, p := range s {
		values[p.Name] = p.usual()
	}
	return values
}

// Complete adds the defaults to the given values. It refuses one that is unknown or out of range.
func (s Space) Complete(given Values) (Values, error) {
	values := s.Defaults()
	for _, name := range slices.Sorted(maps.Keys(given)) {
		p, err := s.find(name)
		if err == nil {
			values[name], err = p.admit(given[name])
		}
		if err != nil {
			return nil, err
		}
	}
	return values, nil
}

// Narrow checks a config's lists and ranges against the parameters that an algorithm declares.
// It returns them, with what they leave unsaid taken from the declaration.
func (s Space) Narrow(chosen Space) (Space, error) {
	narrowed := slices.Clone(chosen)
	for k, p := range chosen {
		declared, err := s.find(p.Name)
		if err != nil {
			return nil, err
		}
		if narrowed[k], err = declared.narrow(p); err != nil {
			return nil, err
		}
	}
	return narrowed, narrowed.Validate()
}

func (p Parameter) narrow(chosen Parameter) (Parameter, error) {
	extremes := chosen.Values
	if !IsList(chosen) {
		if IsList(p) {
			return chosen, fmt.Errorf("%s has no range: it must be %s", p.Name, Domain(p))
		}
		extremes, chosen.Integer = []Value{Number(chosen.Min), Number(chosen.Max)}, chosen.Integer || p.Integer
		if _, err := chosen.admit(p.Default); err == nil && chosen.Default == "" {
			chosen.Default = p.Default
		}
	}
	for _, value := range extremes {
		if _, err := p.admit(value); err != nil {
			return chosen, err
		}
	}
	return chosen, nil
}
