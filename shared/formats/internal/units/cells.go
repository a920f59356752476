package units

import (
	"cmp"
	"fmt"
	"maps"
	"math/big"
	"regexp"
	"slices"

	"github.com/gapsweep/gapsweep/internal/text/decimal"
)

func ratio(from, to decimal.Unit) *big.Rat { return new(big.Rat).Quo(from.Size(), to.Size()) }

func (f Field) hasCellUnits() bool {
	return slices.ContainsFunc(f.Units, func(unit decimal.Unit) bool { return unit != "" })
}

// A cell is a number that a unit matters to: one that is finite, and not 0.
type cell struct {
	field  *Field
	record int
	number decimal.Number
	unit   decimal.Unit
}

func (c cell) text() string { return c.field.Text(c.record) }

// cellsOf gives each its own unit, or else its header's.
func cellsOf(group []Field) (cells []cell) {
	for k := range group {
		f := &group[k]
		ofHeader := decimal.UnitNamed(f.Unit)
		for record := range f.Numbers.Len() {
			c := cell{f, record, f.Numbers.At(record), ofHeader}
			if isDuration(c.number) {
				c.number.Kind, c.unit = decimal.Exact, "seconds"
				f.Numbers.Set(record, c.number)
			} else if f.Units != nil {
				c.unit = cmp.Or(f.Units[record], c.unit)
			}
			if c.number.Finite() && c.number.Digits != 0 {
				cells = append(cells, c)
			}
		}
	}
	return cells
}

var (
	saysCPU    = regexp.MustCompile(`(?i)cpu|core|gpu`)
	saysMemory = regexp.MustCompile(`(?i)(\b|_)(v?ram|mem)|memory|[kmgt]ib\b`)
	saysTime   = regexp.MustCompile(`(?i)time|duration|dauer|durée|effort|estimate`)
)

// meanings says what the symbols stand for that have several meanings, from the labels and the other units.
func meanings(labels string, present []decimal.Unit) map[decimal.Unit]decimal.Unit {
	has := func(d decimal.Dimension) bool {
		return slices.ContainsFunc(present, func(unit decimal.Unit) bool { return unit.Dimension() == d })
	}
	asKubernetes := slices.ContainsFunc(present, isBinary)
	switch memory := saysMemory.MatchString(labels); {
	case memory && !asKubernetes: // two times 512 MB of memory are 1 GB
		return map[decimal.Unit]decimal.Unit{"kB": "KiB", "MB": "MiB", "GB": "GiB", "TB": "TiB", "k": "KiB", "M": "MiB", "G": "GiB", "T": "TiB", "m": "MiB", "g": "GiB"}
	case memory:
		return map[decimal.Unit]decimal.Unit{"kB": "KiB", "MB": "MiB", "GB": "GiB", "TB": "TiB", "k": "kB", "M": "MB", "G": "GB", "T": "TB"}
	case has(decimal.Bytes):
		return map[decimal.Unit]decimal.Unit{"k": "kB", "M": "MB", "G": "GB", "T": "TB"}
	case has(decimal.Time), saysTime.MatchString(labels) && !has(decimal.Length):
		return map[decimal.Unit]decimal.Unit{"m": "minutes"}
	case has(decimal.Mass):
		return map[decimal.Unit]decimal.Unit{"T": "tonnes"}
	case has(decimal.Length):
		return map[decimal.Unit]decimal.Unit{"m": "metres"}
	case saysCPU.MatchString(labels), slices.Contains(present, "cores"):
		return map[decimal.Unit]decimal.Unit{"m": "millicores"}
	}
	return nil
}

func isBinary(unit decimal.Unit) bool {
	return slices.Contains([]decimal.Unit{"KiB", "MiB", "GiB", "TiB"}, unit)
}

// unitsOf returns the cells' units, the largest first.
func unitsOf(cells []cell) []decimal.Unit {
	present := map[decimal.Unit]bool{}
	for _, c := range cells {
		present[c.unit] = true
	}
	delete(present, "")
	return slices.SortedFunc(maps.Keys(present), func(a, b decimal.Unit) int { return cmp.Or(b.Size().Cmp(a.Size()), cmp.Compare(a, b)) })
}

// convertByCells takes the largest of the units in which all numbers are short decimals.
func convertByCells(group []Field) (note string, err error) {
	cells, labels := cellsOf(group), ""
	for _, f := range group {
		labels += f.Label + " "
	}
	meant := meanings(labels, unitsOf(cells))
	for k, c := range cells {
		cells[k].unit = cmp.Or(meant[c.unit], c.unit)
	}
	at := slices.IndexFunc(cells, func(c cell) bool { return c.unit != "" })
	if at < 0 {
		return "", nil
	}
	example := cells[at]
	for _, c := range cells {
		// An m that nothing explains may be minutes, metres or millions.
		if c.unit != "" && (c.unit.Dimension() != example.unit.Dimension() || (c.unit == "m") != (example.unit == "m")) {
			return "", c.field.errorf(c.record, "%.40q in %s cannot be converted to the unit of %.40q at %s: give both in one unit",
				c.text(), c.field.Label, example.text(), example.field.Place(example.record))
		}
	}
	targets, assumed := []decimal.Unit{""}, ""
	if example.unit.Dimension() != decimal.Multiple || example.unit == "m" {
		if assumed, err = giveUnits(cells, example); err != nil {
			return "", err
		}
		targets = unitsOf(cells)
	}
	target, err := convert(cells, targets)
	if target == "" {
		return fmt.Sprintf("%s in %s is read as %s", example.text(), example.field.Label, plain(example.field.Numbers.At(example.record))), err
	}
	return fmt.Sprintf("amounts such as %s in %s are shown in %s%s", example.text(), example.field.Label, target, assumed), err
}

func plain(n decimal.Number) string { return n.Rat().FloatString(int(n.Places)) }

// giveUnits settles the numbers that have no unit. A field without any has that of the others,
// if they have just one, and if a weight then fits.
func giveUnits(cells []cell, example cell) (assumed string, err error) {
	const manyBytes = 1 << 20 // no machine has so many MiB, and Kubernetes writes bytes without a unit
	present := unitsOf(cells)
	hasUnits, largest, leastWeight := map[*Field]bool{}, map[*Field]float64{}, 0.0
	for _, c := range cells {
		hasUnits[c.field], largest[c.field] = hasUnits[c.field] || c.unit != "", max(largest[c.field], c.number.Float())
		if c.field.IsWeight && (leastWeight == 0 || c.number.Float() < leastWeight) {
			leastWeight = c.number.Float()
		}
	}
	for k, c := range cells {
		switch {
		case c.unit != "":
		case example.unit.Dimension() == decimal.Bytes && c.number.Float() >= manyBytes:
			cells[k].unit, assumed = "bytes", fmt.Sprintf("; %s in %s is taken as bytes", c.text(), c.field.Label)
		case len(present) == 1 && !hasUnits[c.field] && largest[c.field] >= leastWeight && (present[0].Dimension() != decimal.Bytes || largest[c.field] < manyBytes):
			cells[k].unit, assumed = present[0], fmt.Sprintf("; %s has no unit, and is taken to be in the same", c.field.Label)
		default:
			return "", c.field.errorf(c.record, "%.40q in %s has no unit, but %.40q at %s has: write the unit after it, or in its header",
				c.text(), c.field.Label, example.text(), example.field.Place(example.record))
		}
	}
	return assumed, nil
}

// convert uses the first target that leaves few decimal places, or else the last. Failing
// that, it uses the base unit, in which both pounds and kilograms are decimals.
func convert(cells []cell, targets []decimal.Unit) (target decimal.Unit, err error) {
	const fewPlaces, mostPlaces = 3, 18
	base := map[decimal.Dimension]decimal.Unit{decimal.Mass: "kg", decimal.Length: "metres", decimal.Bytes: "bytes"}[targets[0].Dimension()]
	last := targets[len(targets)-1]
	for k, target := range append(targets, last, cmp.Or(base, last)) {
		places := fewPlaces
		if k >= len(targets) {
			places = mostPlaces
		}
		var numbers []decimal.Number
		if numbers, err = converted(cells, target, places); err == nil {
			for k, c := range cells {
				c.field.Numbers.Set(c.record, numbers[k])
			}
			return target, nil
		}
	}
	return "", err
}

func converted(cells []cell, target decimal.Unit, places int) ([]decimal.Number, error) {
	numbers, ratios := make([]decimal.Number, len(cells)), map[decimal.Unit]*big.Rat{}
	for k, c := range cells {
		if numbers[k] = c.number; c.unit == target {
			continue
		}
		if ratios[c.unit] == nil {
			ratios[c.unit] = ratio(c.unit, target)
		}
		var exact bool
		if numbers[k], exact = decimal.FromRat(new(big.Rat).Mul(c.number.Rat(), ratios[c.unit]), places); !exact {
			return nil, c.field.errorf(c.record, "%.40q has too many digits to be converted", c.text())
		}
	}
	return numbers, nil
}

// ForFormula returns a column's number in bytes, hours, days, kg, metres or litres, to 15 digits.
// present has the units of the column's cells. A number without a unit stays as it is.
func ForFormula(header string, present []decimal.Unit) func(decimal.Number, decimal.Unit) decimal.Number {
	meant := meanings(header, present)
	return func(n decimal.Number, unit decimal.Unit) decimal.Number {
		if unit = cmp.Or(meant[unit], unit); unit == "" || unit == "m" || isDuration(n) {
			return n
		}
		const digits = 14
		size, _ := new(big.Rat).Mul(n.Rat(), unit.Size()).Float64()
		inBase, _ := (&decimal.Notation{Mark: '.', Measures: true}).Parse(fmt.Sprintf("%.*e", digits, size), 0)
		return inBase
	}
}
