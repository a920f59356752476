package limit

import (
	"fmt"
	"slices"
	"strings"

	"golang.org/x/text/unicode/norm"

	"github.com/gapsweep/gapsweep/internal/text/decimal"
	"github.com/gapsweep/gapsweep/internal/text/suggest"
	"github.com/gapsweep/gapsweep/shared/gap"
)

// key overlooks case and spacing, as the readers do in names.
func key(name string) string {
	return strings.ToLower(norm.NFC.String(strings.Join(strings.Fields(name), " ")))
}

// A side is the jobs or the machines, with their columns.
type side struct {
	kind    string
	names   []string
	columns []gap.Attribute
	// byName and byKey are built for the first name that is looked up.
	byName, byKey map[string][]int
}

func newSide(kind string, count int, names []string, columns []gap.Attribute) *side {
	for k := len(names); k < count; k++ {
		names = append(names, fmt.Sprint(k))
	}
	return &side{kind: kind, names: names, columns: columns}
}

// numbers returns nil for nil, which stands for all.
func (s *side) numbers(names []string) (numbers []int, err error) {
	if names != nil && len(names) == 0 {
		return nil, fmt.Errorf("it covers no %s", s.kind)
	}
	if s.byName == nil && names != nil {
		s.byName, s.byKey = map[string][]int{}, map[string][]int{}
		for k, name := range s.names {
			s.byName[name], s.byKey[key(name)] = append(s.byName[name], k), append(s.byKey[key(name)], k)
		}
	}
	for _, name := range names {
		found := s.byName[name]
		if found == nil {
			found = s.byKey[key(name)]
		}
		if found == nil {
			return nil, unknown(s.kind, name, s.names)
		}
		numbers = append(numbers, found...)
	}
	return numbers, nil
}

// unknown offers the nearest name, and never lists thousands.
func unknown(kind, name string, known []string) error {
	const mostListed = 20
	err := suggest.Unknown(kind, name, known)
	if len(known) > mostListed && !strings.HasSuffix(err.Error(), "?") {
		return suggest.Unknown(kind, name, append(slices.Clip(known[:mostListed]), "…"))
	}
	return err
}

// A column has a cell for each member of its side.
type column struct {
	side *side
	gap.Attribute
}

// column finds a column in either table. "job" and "machine" are the names, and a prefix such
// as "machine." tells two columns of one name apart.
func (b *builder) column(name string) (column, error) {
	var found []column
	var known []string
	for _, s := range []*side{b.jobs, b.machines} {
		if key(name) == s.kind {
			return column{s, gap.Attribute{Name: s.kind, Cells: s.names}}, nil
		}
		for _, c := range s.columns {
			if known = append(known, c.Name); key(name) == key(c.Name) || key(name) == s.kind+"."+key(c.Name) {
				found = append(found, column{s, c})
				break
			}
		}
	}
	switch len(found) {
	case 0:
		return column{}, unknown("column", name, append(known, "machine"))
	case 1:
		return found[0], nil
	}
	return column{}, fmt.Errorf("both the jobs and the machines have a column %q: write job.%s or machine.%[2]s", name, name)
}

// numbers reads the cells. An empty one is decimal.Missing.
func (c column) numbers() (*decimal.List, error) {
	notation, list := decimal.Notation{Usual: '.', Place: c.place}, &decimal.List{}
	for k, cell := range c.Cells {
		number, err := notation.Parse(strings.TrimSpace(cell), k)
		if err != nil {
			return nil, fmt.Errorf("%s: %w", c.place(k), err)
		}
		list.Append(number)
	}
	return list, notation.Settle(list)
}

func (c column) place(member int) string {
	return fmt.Sprintf("the column %q, at %s %q", c.Name, c.side.kind, c.side.names[member])
}

// A group is the members of a side that agree in some columns. Without members, it is all of them.
type group struct {
	label   []string
	members []int
}

// groupBy leaves out the members that have an empty cell.
func groupBy(s *side, columns []column) (groups []group, err error) {
	columns = slices.DeleteFunc(slices.Clone(columns), func(c column) bool { return c.side != s })
	if len(columns) == 0 {
		return []group{{}}, nil
	}
	places := map[string]int{}
	for member := range s.names {
		var label, keys []string
		for _, c := range columns {
			label, keys = append(label, c.Cells[member]), append(keys, key(c.Cells[member]))
		}
		if slices.Contains(keys, "") {
			continue
		}
		joined := strings.Join(keys, "\n")
		if _, known := places[joined]; !known {
			places[joined], groups = len(groups), append(groups, group{label: label})
		}
		groups[places[joined]].members = append(groups[places[joined]].members, member)
	}
	if groups == nil {
		return nil, fmt.Errorf("it covers no %s: the column %q is empty", s.kind, columns[0].Name)
	}
	return groups, nil
}
