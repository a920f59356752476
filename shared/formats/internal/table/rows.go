package table

import (
	"fmt"
	"slices"
	"strings"

	"github.com/gapsweep/gapsweep/internal/text/tabular"
	"github.com/gapsweep/gapsweep/shared/formats/internal/layout"
)

// checkRows leaves in the body the rows that have every name, and returns those that tell only
// of a machine. It is strict with any other that might be a damaged one.
func (b *binding) checkRows() (ofMachines []int32, err error) {
	needed, says := 0, false
	for _, c := range b.own {
		if c.part.Role.IsAmount() {
			needed = c.At + 1
		}
		says = says || c.part.Role.IsNumber() || c.part.Role == layout.Choice || c.part.Role.IsLink() && c.Label != ""
	}
	for _, f := range b.families {
		if isNeeded(f.part) {
			needed, says = max(needed, f.columns[len(f.columns)-1].At+1), true
		}
	}
	gaps := slices.DeleteFunc(slices.Clone(b.keys), func(c bound) bool {
		names := c.Key().Names
		return names == nil || !slices.Contains(names.list, "")
	})
	if b.families == nil {
		err = b.Hashed
	}
	b.keep(func(row int) bool {
		lacking := slices.IndexFunc(gaps, func(c bound) bool { return c.Text(row) == "" })
		if lacking >= 0 && b.isOfMachine(row) {
			ofMachines = append(ofMachines, int32(row))
			return false
		}
		if err == nil && says {
			err = b.checkWidth(row, needed)
		}
		switch {
		case lacking < 0, err != nil:
		case says:
			err = gaps[lacking].Errorf(row, "the row names no %s: write the name on each of its rows; "+
				"tables side by side need an empty column between them", gaps[lacking].part.Role)
		default:
			b.Leavef("%s: a row that lacks a name", gaps[lacking].Place(row))
		}
		return lacking < 0
	})
	return ofMachines, err
}

func (b *binding) isOfMachine(row int) bool {
	filled := func(is func(layout.Role) bool) bool {
		return slices.ContainsFunc(b.own, func(c bound) bool { return is(c.part.Role) && c.Text(row) != "" })
	}
	return filled(func(r layout.Role) bool { return r == layout.Machine }) && filled(layout.Role.OfMachine) && !filled(layout.Role.IsAmount)
}

// checkWidth catches a text file that was cut off, and cells that a stray separator has shifted.
func (b *binding) checkWidth(row, needed int) error {
	if b.Width == nil {
		return nil
	}
	switch width := b.Width(row); {
	case width < needed && b.families != nil:
		return b.Columns[0].Errorf(row, "the row has fewer cells than the header: is the file cut off?")
	case width < needed:
		return b.Columns[0].Errorf(row, "%d cells where the header has %d: is the file cut off?", width, b.HeaderWidth)
	case width > b.HeaderWidth && b.families == nil && slices.ContainsFunc(b.Columns, func(c *Column) bool {
		return c.At >= b.HeaderWidth && c.Text(row) != "" && !strings.HasPrefix(c.Text(row), "#")
	}):
		return b.Columns[0].Errorf(row, "%d cells where the header has %d: a name or a number that holds the separator needs quotes", width, b.HeaderWidth)
	}
	return nil
}

// dropDuplicates keeps the first or the last of the rows that have the same names, unless each may add a tie.
func (b *binding) dropDuplicates(which string) {
	if which == "" || b.keys == nil || !slices.ContainsFunc(b.plan.Columns, func(p *layout.Part) bool {
		return p.Role.IsNumber() || p.Role == layout.Choice || p.Names != ""
	}) {
		return
	}
	first, last, kept := b.keys[0].Key(), b.keys[len(b.keys)-1].Key(), map[[2]int]int{}
	names := func(row int) [2]int { return [2]int{first.Entry(row), last.Entry(row)} }
	b.eachRow(func(row int) {
		if _, met := kept[names(row)]; !met || which == "last" {
			kept[names(row)] = row
		}
	})
	b.keep(func(row int) bool {
		if c, own := b.keys[0], kept[names(row)]; own != row {
			b.Used = append(b.Used, c.Place(row)+": "+layout.Some([]string{c.Text(row)})+": a duplicate, which yields to "+c.Place(own))
			b.Notef("%s: of rows with the same names, the %s counts", b.Label, which)
		}
		return kept[names(row)] == row
	})
}

// checkFaults refuses a spreadsheet's error, such as #REF!, in place of a name.
func (b *binding) checkFaults(views []*View) error {
	for _, v := range views {
		for _, key := range v.Keys {
			for entry := 0; key.Names != nil && entry < key.Len(); entry++ {
				if err := tabular.Fault(key.Name(entry)); err != nil && key.Of != nil {
					return fmt.Errorf("%s: %w", v.Place(slices.Index(key.Of, int32(entry))), err)
				}
			}
		}
	}
	for _, f := range b.families {
		for _, c := range f.columns {
			if err := tabular.Fault(c.Header); err != nil {
				return fmt.Errorf("%s: %w", b.Label, err)
			}
		}
	}
	return nil
}
