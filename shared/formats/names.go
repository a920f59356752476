package formats

import (
	"strings"
	"unicode"

	"golang.org/x/text/width"
)

// nameList numbers names in the order that they are met. The zero value is empty.
type nameList struct {
	names  []string
	index  map[string]int
	groups map[string][]int // made on demand
}

// add returns a name's number, and whether the name is new.
func (l *nameList) add(name string) (index int, added bool) {
	if index, known := l.index[name]; known {
		return index, false
	}
	if l.index == nil {
		l.index = map[string]int{}
	}
	name = strings.Clone(name) // or it would keep its whole line alive
	l.index[name] = len(l.names)
	l.names, l.groups = append(l.names, name), nil
	return len(l.names) - 1, true
}

// find returns the number of a name as another table spells it: exactly, or else as the
// one name that looks like it.
func (l *nameList) find(name string) (index int, found bool) {
	if index, found = l.index[name]; found {
		return index, true
	}
	if alike := l.lookalikes()[looks(name)]; len(alike) == 1 {
		return alike[0], true
	}
	return 0, false
}

func (l *nameList) has(name string) bool {
	_, found := l.find(name)
	return found
}

// lookalikes groups the names' numbers by their looks.
func (l *nameList) lookalikes() map[string][]int {
	if l.groups == nil {
		l.groups = make(map[string][]int, len(l.names))
		for index, name := range l.names {
			key := looks(name)
			l.groups[key] = append(l.groups[key], index)
		}
	}
	return l.groups
}

// looks is what is left of a name without case, spacing, invisible characters, letter
// width, a last full stop, and the ".0" that a program may add to a number.
func looks(name string) string {
	name = strings.Map(func(r rune) rune {
		if unicode.IsSpace(r) || unicode.Is(unicode.Cf, r) {
			return -1
		}
		return unicode.ToLower(r)
	}, width.Fold.String(name))
	if whole, found := strings.CutSuffix(name, ".0"); found && strings.Trim(whole, "0123456789") == "" {
		return whole
	}
	return strings.TrimSuffix(name, ".")
}
