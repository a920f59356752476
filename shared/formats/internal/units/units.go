// Package units brings a weight and its limits to one unit, whether their headers or their cells name it.
package units

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/gapsweep/gapsweep/internal/text/decimal"
)

// Field is a column of numbers, or the one number of a flag.
type Field struct {
	// Label names it in messages. Unit is that of its header, if any.
	Label, Unit string
	IsWeight    bool
	Numbers     *decimal.List
	// Units has each record's unit, or is nil if no cell has one.
	Units       []decimal.Unit
	Text, Place func(record int) string
}

// Reconcile converts the numbers of fields that are compared with each other, and says what
// it did. The first is the weight or the value, if there is one.
func Reconcile(group []Field) (notes []string, err error) {
	if err := checkPercentages(group); err != nil {
		return nil, err
	}
	steps := []func([]Field) (string, error){convertByHeaders, convertDurations}
	if slices.ContainsFunc(group, Field.hasCellUnits) {
		steps = []func([]Field) (string, error){convertByCells}
	}
	for _, step := range steps {
		note, err := step(group)
		if err != nil {
			return nil, err
		}
		if note != "" {
			notes = append(notes, note)
		}
	}
	return notes, nil
}

func (f Field) errorf(record int, format string, args ...any) error {
	return fmt.Errorf("%s: %s", f.Place(record), fmt.Sprintf(format, args...))
}

func checkPercentages(group []Field) error {
	const wholes = 10 // more is likelier to be a percentage that lacks its sign
	isShare := func(f Field) bool { return f.Numbers.Len() > 0 && strings.HasSuffix(f.Text(0), "%") }
	isLarge := func(n decimal.Number) bool { return n.Finite() && max(n.Float(), -n.Float()) > wholes }
	for _, f := range group {
		if isShare(group[0]) && !isShare(f) && f.Numbers.IndexFunc(isLarge) >= 0 {
			return f.errorf(0, "ambiguous: %s has percentages, and 100%% is 1: write %% in %s too", group[0].Label, f.Label)
		}
	}
	return nil
}

// exactUnits leaves out days, pounds and gigabytes, which are not the same to everyone.
var exactUnits = []decimal.Unit{"ms", "seconds", "minutes", "hours", "g", "kg", "tonnes", "mm", "cm", "metres", "km", "ml", "litres", "m³"}

// convertByHeaders brings a weight and its limits to the smallest of their units. A limit without one has the weight's.
func convertByHeaders(group []Field) (note string, err error) {
	at := slices.IndexFunc(group, func(f Field) bool { return f.Unit != "" && f.Unit != group[0].Unit })
	if at < 0 || !group[0].IsWeight || group[0].Unit == "" {
		return "", nil
	}
	unitOf := func(f Field) decimal.Unit { return decimal.UnitNamed(cmp.Or(f.Unit, group[0].Unit)) }
	least, differ := unitOf(group[0]), fmt.Sprintf("the weights seem to be in %s and the capacities in %s", group[0].Unit, group[at].Unit)
	for _, f := range group {
		unit := unitOf(f)
		if !slices.Contains(exactUnits, unit) || unit.Dimension() != least.Dimension() || f.hasDurations() {
			return differ + ", but no unit is converted: give both in one", nil
		}
		if unit.Size().Cmp(least.Size()) < 0 {
			least = unit
		}
	}
	for _, f := range group {
		factor := ratio(unitOf(f), least).Num().Int64()
		for record := range f.Numbers.Len() {
			product, fits := f.Numbers.At(record).Times(factor)
			if product.Finite() && !fits {
				return "", f.errorf(record, "%.40q has too many digits to be converted to %s", f.Text(record), least)
			} else if product.Finite() {
				f.Numbers.Set(record, product)
			}
		}
	}
	return fmt.Sprintf("%s, so both are converted to %s", differ, least), nil
}

func isDuration(n decimal.Number) bool { return n.Kind == decimal.Duration }

func (f Field) hasDurations() bool {
	return f.Numbers.Integers() == nil && f.Numbers.IndexFunc(isDuration) >= 0
}

// convertDurations takes the largest of hours, minutes and seconds in which all are short decimals.
func convertDurations(group []Field) (note string, err error) {
	at := slices.IndexFunc(group, Field.hasDurations)
	if at < 0 {
		return "", nil
	}
	timed := group[at]
	example := timed.Numbers.IndexFunc(isDuration)
	for _, f := range group {
		if f.Unit == "hours" && (timed.Unit == "" || timed.Unit == f.Unit) {
			f.hoursToDurations()
		}
		if at := f.Numbers.IndexFunc(func(n decimal.Number) bool { return n.Finite() && n.Digits != 0 && !isDuration(n) }); at >= 0 {
			return "", f.errorf(at, "%.40q is a plain number, but %.40q at %s is a time: give both as times, such as 3:00, or both as numbers",
				f.Text(at), timed.Text(example), timed.Place(example))
		}
	}
	for _, unit := range []decimal.Unit{"hours", "minutes", "seconds"} {
		seconds := ratio(unit, "seconds").Num().Int64()
		uneven := func(n decimal.Number) bool { return isDuration(n) && 100*n.Digits%seconds != 0 }
		if slices.ContainsFunc(group, func(f Field) bool { return f.Numbers.IndexFunc(uneven) >= 0 }) {
			continue
		}
		for _, f := range group {
			for record := range f.Numbers.Len() {
				if n := f.Numbers.At(record); isDuration(n) {
					f.Numbers.Set(record, decimal.Hundredths(100*n.Digits/seconds))
				}
			}
		}
		return fmt.Sprintf("times such as %s are read as hours and minutes, and shown in %s", timed.Text(example), unit), nil
	}
	return "", nil
}

// hoursToDurations converts the plain numbers that have at most two decimal places.
func (f Field) hoursToDurations() {
	const secondsPerHundredth, mostHours = 36, 1e9
	for record := range f.Numbers.Len() {
		if n := f.Numbers.At(record); n.Kind == decimal.Exact && n.Places <= 2 && max(n.Float(), -n.Float()) < mostHours {
			hundredths, _ := n.Scale(2, decimal.Nearest)
			f.Numbers.Set(record, decimal.Number{Digits: hundredths * secondsPerHundredth, Kind: decimal.Duration})
		}
	}
}
