package formats

import "strings"

// nameList numbers names in the order that they are met. The zero value is empty.
type nameList struct {
	names []string
	index map[string]int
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
	l.names = append(l.names, name)
	return len(l.names) - 1, true
}

func (l *nameList) has(name string) bool {
	_, known := l.index[name]
	return known
}

// lookalikes returns two names that differ only in case or spacing, which is often a slip.
func (l *nameList) lookalikes() (first, second string, found bool) {
	seen := make(map[string]string, len(l.names))
	for _, name := range l.names {
		key := strings.ToLower(strings.Join(strings.Fields(name), ""))
		if other, clash := seen[key]; clash {
			return other, name, true
		}
		seen[key] = name
	}
	return "", "", false
}
