package load

import (
	"math"
	"slices"
	"strings"

	"github.com/gapsweep/gapsweep/internal/text/decimal"
	"github.com/gapsweep/gapsweep/shared/formats/internal/layout"
	"github.com/gapsweep/gapsweep/shared/formats/internal/table"
	"github.com/gapsweep/gapsweep/shared/formats/internal/units"
	"github.com/gapsweep/gapsweep/shared/gap"
)

var missing = decimal.Number{Kind: decimal.Missing}

// parse reads the numbers of the fields that are used, and of no others, since those could
// mislead about the decimal mark.
func (d *loader) parse() (err error) {
	fields := d.fields(func(f *table.Field) bool { return f.Role.IsNumber() && d.isUsed(f) && f.Formula == "" })
	cellUnits := map[*table.Field][]decimal.Unit{}
	for _, f := range fields {
		if cellUnits[f], err = d.parseField(f); err != nil {
			return err
		}
	}
	for _, f := range fields {
		if f.Settle != nil {
			if err := f.Settle(&f.Numbers); err != nil {
				return err
			}
		}
	}
	if err := d.forbidNumber(fields); err != nil {
		return err
	}
	for _, f := range fields {
		if err := d.checkSigns(f); err != nil {
			return err
		}
	}
	for _, group := range d.measures() {
		if err := d.reconcile(group, cellUnits); err != nil {
			return err
		}
	}
	for _, f := range fields {
		if at := slices.IndexFunc(cellUnits[f], func(unit decimal.Unit) bool { return unit != "" }); at >= 0 {
			return f.Errorf(at, "%.40q has a unit, but %s are plain numbers", f.Text(at), plural(f.Role))
		}
	}
	return nil
}

// reconcile brings fields that are compared with each other to one unit, and takes their cells' units out of the map.
func (d *loader) reconcile(group []*table.Field, cellUnits map[*table.Field][]decimal.Unit) error {
	var fields []units.Field
	for _, f := range group {
		own := units.Field{Label: f.Label, Unit: f.Unit, IsWeight: f.Role == layout.Weight, Numbers: &f.Numbers, Units: cellUnits[f], Text: f.Text, Place: f.Place}
		if delete(cellUnits, f); group[0].Formula != "" && own.Units != nil { // a formula counts bytes, hours and so on
			convert := units.ForFormula(f.Header, own.Units)
			for record, unit := range own.Units {
				f.Numbers.Set(record, convert(f.Numbers.At(record), unit))
			}
			own.Units = nil
		}
		if f.Numbers.Len() > 0 {
			fields = append(fields, own)
		}
	}
	if fields == nil {
		return nil
	}
	notes, err := units.Reconcile(fields)
	for _, note := range notes {
		d.Notef("%s", note)
	}
	return err
}

// forbid blanks the numbers that match, and returns the first record that did, or -1.
func forbid(f *table.Field, matches func(decimal.Number) bool) (first int) {
	first = -1
	for record := f.Numbers.Len() - 1; record >= 0; record-- {
		if n := f.Numbers.At(record); n.Finite() && matches(n) {
			f.Numbers.Set(record, missing)
			first = record
		}
	}
	return first
}

func (d *loader) forbidNumber(fields []*table.Field) error {
	if d.Forbidden == "" || d.metForbidden { // it is a word, and was met
		return nil
	}
	standIn, err := d.number(d.Forbidden, "--forbidden")
	found, ofPairs := false, slices.ContainsFunc(fields, func(f *table.Field) bool { return f.Role.IsAmount() && f.View.Scope() == table.ByPair })
	for _, f := range fields {
		found = f.Role.IsAmount() && (f.View.Scope() == table.ByPair || !ofPairs) && forbid(f, func(n decimal.Number) bool { return n == standIn }) >= 0 || found
	}
	if d.hasStandIns = d.hasStandIns || found; !found {
		d.Notef("no value and no weight is %s, which --forbidden names", d.Forbidden)
	}
	return err
}

func (d *loader) checkSigns(f *table.Field) error {
	first := f.Numbers.FirstNegative()
	if first < 0 {
		return nil
	}
	minusOne := decimal.Number{Digits: -1}
	const hint = "if that stands for a forbidden pair, add --forbidden -1"
	switch lone := f.Numbers.IndexFunc(func(n decimal.Number) bool { return n.Digits < 0 && n.Finite() && n != minusOne }) < 0; {
	case f.Role == layout.Weight && lone:
		return f.Errorf(first, "negative weight for %s: %s", f.View.Subject(first), hint)
	case f.Role != layout.Value && f.Role != layout.UnassignedCost:
		return f.Errorf(first, "negative %s for %s", f.Role, f.View.Subject(first))
	case lone && f.Numbers.IndexFunc(func(n decimal.Number) bool { return n == minusOne }) >= 0:
		d.Notef("%s: the only negative value is -1: %s", f.Place(first), hint)
	}
	return nil
}

// measures returns the groups of fields that share a unit: the objective's, then each resource's.
func (d *loader) measures() [][]*table.Field {
	groups := [][]*table.Field{slices.Concat([]*table.Field{d.value}, d.rules[layout.Opening], d.rules[layout.UnassignedCost])}
	for _, r := range d.resources {
		groups = append(groups, append([]*table.Field{r.weight}, r.capacities...))
	}
	groups[1] = append(groups[1], d.rules[layout.MinLoad]...)
	groups[d.objectiveGroup()] = append(groups[d.objectiveGroup()], d.rules[layout.MoveCost]...)
	for k, group := range groups {
		groups[k] = slices.DeleteFunc(group, func(f *table.Field) bool { return f == nil })
	}
	return groups
}

func (d *loader) objectiveGroup() int {
	if d.Problem == gap.Makespan {
		return 1
	}
	return 0
}

// forbidStandIns blanks numbers that programs write for "never", such as 1e15 or the largest
// integer: those a million times past all others. It is for when they leave the others no
// digits. It reports whether there were any.
func (d *loader) forbidStandIns(f *table.Field, floor float64) bool {
	const gapDecades, leastDecade, decades = 6, 9, 20
	var held [decades]bool
	decade := func(n decimal.Number) int { return int(math.Log10(max(1, math.Abs(n.Float())))) }
	f.Numbers.IndexFunc(func(n decimal.Number) bool {
		held[decade(n)] = held[decade(n)] || n.Finite()
		return false
	})
	from := leastDecade
	for from < decades && (!held[from] || slices.Contains(held[from-gapDecades+1:from], true) || !slices.Contains(held[:from], true)) {
		from++
	}
	problem := d.direction()
	first := forbid(f, func(n decimal.Number) bool {
		unwelcome := f.Role == layout.Weight || n.Kind == decimal.Cut && n.Places == 0 || (n.Digits > 0) != problem.Maximizes()
		return decade(n) >= from && unwelcome && math.Abs(n.Float()) > floor
	})
	if first >= 0 {
		d.hasStandIns = true
		d.Notef("%s: %ss of 1e%d and more, such as this one for %s, stand for forbidden pairs", f.Place(first), f.Role, from, f.View.Subject(first))
	}
	return first >= 0
}

// gather returns what fields give to each job or machine. Those that give it twice must agree.
func (d *loader) gather(fields []*table.Field, r *roster) (numbers decimal.List, err error) {
	type source struct {
		field  *table.Field
		record int
	}
	sources := make([]source, r.count)
	for range r.count {
		numbers.Append(missing)
	}
	for _, f := range fields {
		key, keyed := d.key(f.View, r.kind)
		for record := range f.Len {
			n, from, to := f.Numbers.At(record), 0, r.count
			if keyed {
				from = key.at(record)
				to = from + 1
			} else if record > 0 && n == f.Numbers.At(record-1) {
				continue
			}
			for index := from; index < to && n != missing; index++ {
				if s := sources[index]; s.field == nil {
					sources[index] = source{f, record}
					numbers.Set(index, n)
				} else if numbers.At(index) != n {
					return numbers, f.Errorf(record, "conflicting %s for %s: %.40s here, but %.40s at %s",
						plural(f.Role), r.name(index), f.Text(record), s.field.Text(s.record), s.field.Place(s.record))
				}
			}
		}
	}
	return numbers, nil
}

func plural(role layout.Role) string {
	text := strings.ReplaceAll(string(role), "-", " ")
	if stem, found := strings.CutSuffix(text, "y"); found {
		return stem + "ies"
	}
	return strings.TrimSuffix(text, "s") + "s"
}

// counts gathers a rule of whole numbers; nil if there is none.
func (d *loader) counts(role layout.Role, r *roster, absent int64) ([]int64, error) {
	for _, f := range d.rules[role] {
		if at := f.Numbers.IndexFunc(func(n decimal.Number) bool {
			return n.Places > 0 || n.Kind == decimal.Duration || n.Kind == decimal.Infinite && absent != gap.Unlimited
		}); at >= 0 {
			return nil, f.Errorf(at, "%.40q is not a whole number, as %s must be", f.Text(at), plural(role))
		}
	}
	if d.rules[role] == nil {
		return nil, nil
	}
	numbers, err := d.gather(d.rules[role], r)
	return scaled(&numbers, 0, decimal.Nearest, absent), err
}
