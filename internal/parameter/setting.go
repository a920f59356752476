package parameter

import (
	"encoding/json"
	"fmt"
	"maps"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"unicode"
)

// mostSettings is far more than a report can show, and stops a grid that would fill the memory.
const mostSettings = 10_000

// Grid returns every combination of the lists, the last parameter changing fastest. A
// parameter that is fixed, or has a default, keeps that value.
func (s Space) Grid(fixed Values) ([]Values, error) {
	first, err := s.Complete(fixed)
	if err != nil {
		return nil, err
	}
	grid := []Values{first}
	for _, p := range s {
		if _, isFixed := fixed[p.Name]; isFixed || p.Default != "" {
			continue
		}
		if !IsList(p) {
			return nil, fmt.Errorf("the range of %s has no default for a sweep to take: give one, or list the values to try", p.Name)
		}
		if len(grid)*len(p.Values) > mostSettings {
			return nil, fmt.Errorf("the lists make more than %d settings: shorten them, or let gapsweep tune choose", mostSettings)
		}
		var wider []Values
		for _, values := range grid {
			for _, value := range p.Values {
				values = maps.Clone(values)
				values[p.Name] = value
				wider = append(wider, values)
			}
		}
		grid = wider
	}
	return grid, nil
}

// Name returns the name of a setting, such as anneal[cooling=0.9 moves=70]. It has the
// parameters whose lists a sweep goes through, and any other that is not at its default.
func (s Space) Name(solver string, values Values) string {
	var named []string
	for _, p := range s {
		if value, has := values[p.Name]; has && (p.Default == "" || value != p.usual()) {
			named = append(named, p.Name)
		}
	}
	return join(solver, named, values)
}

// FullName returns a name that has all the values, and so means the same under any defaults.
func FullName(solver string, values Values) string {
	return join(solver, slices.Sorted(maps.Keys(values)), values)
}

func join(solver string, names []string, values Values) string {
	if len(names) == 0 {
		return solver
	}
	pairs := make([]string, len(names))
	for k, name := range names {
		pairs[k] = name + "=" + quoted(values[name])
	}
	return solver + "[" + strings.Join(pairs, " ") + "]"
}

func quoted(value Value) string {
	special := func(r rune) bool { return !unicode.IsPrint(r) || strings.ContainsRune(` ,"[]`, r) }
	if value == "" || strings.ContainsFunc(string(value), special) {
		return strconv.Quote(string(value))
	}
	return string(value)
}

// Solver returns a setting's name without its parameters.
func Solver(setting string) string {
	solver, _, _ := strings.Cut(setting, "[")
	return solver
}

const quotedPattern = `"(?:[^"\\]|\\.)*"`

var (
	firstPair = regexp.MustCompile(`^[\s,]*(` + NamePattern + `)=(` + quotedPattern + `|[^\s,"\[\]]+)(?:[\s,]+|$)`)
	listItem  = regexp.MustCompile(`(?:\[(?:` + quotedPattern + `|[^\]])*\]?|[^\s,])+`)
)

// Parse splits a setting's name into its solver and the values that it gives.
func Parse(setting string) (solver string, values Values, err error) {
	solver, rest, hasValues := strings.Cut(setting, "[")
	if !hasValues {
		return solver, nil, nil
	}
	malformed := fmt.Errorf("%.200q is not the name of a setting: write it as %.80s[name=value name=value]", setting, solver)
	rest, closed := strings.CutSuffix(rest, "]")
	if !closed {
		return "", nil, malformed
	}
	for values = (Values{}); rest != ""; {
		match := firstPair.FindStringSubmatch(rest)
		if match == nil {
			return "", nil, malformed
		}
		name, text := match[1], match[2]
		if _, twice := values[name]; twice {
			return "", nil, fmt.Errorf("%.200q gives %s twice", setting, name)
		}
		if text[0] == '"' {
			if text, err = strconv.Unquote(text); err != nil {
				return "", nil, malformed
			}
		}
		values[name], rest = Value(text), rest[len(match[0]):]
	}
	return solver, values, nil
}

// SplitNames splits a list of settings at the commas and spaces that are outside brackets.
func SplitNames(list string) []string { return listItem.FindAllString(list, -1) }

// Matches reports whether a setting is among those that a user's name for it stands for:
// anneal stands for all its settings, and anneal[cooling=0.9] for those with that value.
// The values are the setting's, if they are known; its name gives the rest.
func Matches(asked, setting string, values Values) bool {
	if Solver(asked) != Solver(setting) {
		return false
	}
	_, wanted, err := Parse(asked)
	_, named, _ := Parse(setting) // a name that does not parse gives no values
	for name, want := range wanted {
		value, has := values[name]
		if !has {
			value, has = named[name]
		}
		if !has || !value.same(want) {
			return false
		}
	}
	return err == nil
}

// JSON returns the values as an object, in the order of the parameters; nil if there are none.
func (s Space) JSON(values Values) json.RawMessage {
	var members []string
	for _, p := range s {
		if value, has := values[p.Name]; has {
			encoded, _ := value.MarshalJSON() // any text can be encoded
			members = append(members, `"`+p.Name+`":`+string(encoded))
		}
	}
	if members == nil {
		return nil
	}
	return json.RawMessage("{" + strings.Join(members, ",") + "}")
}
