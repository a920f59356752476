package decimal

import (
	"math/big"
	"regexp"
	"strconv"
	"strings"
	"unicode"
)

// Unit is the usual symbol of the unit that follows a number, or "" for none.
type Unit string

// Dimension is what a unit measures.
type Dimension string

// The dimensions. Multiples are those of a plain number, such as 10k. Days are apart from
// Time, as a day may have 8 hours or 24.
const (
	Multiple Dimension = "a plain number"
	Bytes    Dimension = "an amount of data"
	Time     Dimension = "a time"
	Days     Dimension = "a number of days"
	Mass     Dimension = "a mass"
	Length   Dimension = "a length"
	Volume   Dimension = "a volume"
)

// unitTable gives each unit's size in bytes, hours, days, kg, metres or litres, and its other
// spellings, in any case and also in the plural. "m" alone is a thousandth; its readers may know better.
var unitTable = map[Unit]struct {
	dimension       Dimension
	size, spellings string
}{
	"": {Multiple, "1", ""}, "cores": {Multiple, "1", "core cpu vcpu"}, "m": {Multiple, "1e-3", ""},
	"millicores": {Multiple, "1e-3", "millicore mcpu"}, "u": {Multiple, "1e-6", ""}, "n": {Multiple, "1e-9", ""},
	"k": {Multiple, "1e3", "k"}, "M": {Multiple, "1e6", ""}, "G": {Multiple, "1e9", ""}, "T": {Multiple, "1e12", ""},

	"bytes": {Bytes, "1", "b byte"}, "kB": {Bytes, "1e3", "kb ko"}, "MB": {Bytes, "1e6", "mb mo"}, "GB": {Bytes, "1e9", "gb go"}, "TB": {Bytes, "1e12", "tb"},
	"KiB": {Bytes, "0x1p10", "ki kib"}, "MiB": {Bytes, "0x1p20", "mib"}, "GiB": {Bytes, "0x1p30", "gi gib"}, "TiB": {Bytes, "0x1p40", "ti tib"},

	"µs": {Time, "1/3600000000", "µs μs us"}, "ms": {Time, "1/3600000", "ms msec millisecond"}, "seconds": {Time, "1/3600", "s sec second sek"},
	"minutes": {Time, "1/60", "min minute minuten minuto"}, "hours": {Time, "1", "h hr hour std stunde stunden heure hora"},
	"days": {Days, "1", "d day tag tage jour día"},

	"mg": {Mass, "1e-6", "mg"}, "g": {Mass, "1e-3", "gram"}, "kg": {Mass, "1", "kg kilo kilogram"}, "tonnes": {Mass, "1e3", "ton tonne"},
	"lb": {Mass, "0.45359237", "lb pound"}, "oz": {Mass, "0.028349523125", "oz ounce"},

	"mm": {Length, "1e-3", "mm"}, "cm": {Length, "1e-2", "cm"}, "metres": {Length, "1", "metre meter"}, "km": {Length, "1e3", "km"},
	"inches": {Length, "0.0254", "in inch inches"}, "feet": {Length, "0.3048", "ft feet foot"}, "miles": {Length, "1609.344", "mile"},

	"ml": {Volume, "1e-3", "ml"}, "litres": {Volume, "1", "l litre liter"}, "m³": {Volume, "1e3", "m3 m³ cbm"},
}

// bySymbol has the spellings whose case matters, and bySpelling the others.
var (
	bySymbol   = map[string]Unit{"m": "m", "u": "u", "n": "n", "M": "M", "G": "G", "T": "T", "g": "g", "t": "tonnes", "Mi": "MiB", "mi": "miles"}
	bySpelling = func() map[string]Unit {
		units := map[string]Unit{}
		for unit, entry := range unitTable {
			for spelling := range strings.FieldsSeq(entry.spellings) {
				units[spelling] = unit
			}
		}
		return units
	}()
)

// UnitNamed returns the unit with a symbol or a name, or "".
func UnitNamed(name string) Unit {
	lower := strings.ToLower(name)
	if unit := bySymbol[name] + bySpelling[lower]; unit != "" || len(name) <= len("ms") {
		return unit
	}
	return bySpelling[strings.TrimSuffix(lower, "s")]
}

// Dimension returns what the unit measures.
func (u Unit) Dimension() Dimension { return unitTable[u].dimension }

// Size returns the unit in bytes, hours, days, kg, metres or litres.
func (u Unit) Size() *big.Rat {
	size, _ := new(big.Rat).SetString(unitTable[u].size)
	return size
}

// IsQuantity reports whether text is a number with a unit, such as 500m, 700 MB or 1h30m.
func IsQuantity(text string) bool {
	number, unit := cutUnit(text)
	return unit != "" && IsNumber(number)
}

// Quantity is Parse for text that may end in a unit. The number counts that unit.
func (n *Notation) Quantity(text string, line int) (Number, Unit, error) {
	number, unit := cutUnit(text)
	if unit == "" || !IsNumber(number) || strings.ContainsAny(number, "%:") && unit != "hours" {
		number, unit = text, ""
	}
	parsed, err := n.Parse(number, line)
	return parsed, unit, err
}

// timeInParts matches 1h30m, 1 h 30 min, 2m 5s and 1h30.
var timeInParts = regexp.MustCompile(`^(?:(\d{1,9}) ?h(?:rs?|ours?)?,? ?)?(?:(\d{1,9}) ?m(?:ins?|inutes?)?,? ?)?(?:(\d{1,9})([.,]\d+)? ?s(?:ecs?|econds?)?)?$|^(\d{1,9})h([0-5]\d)$`)

func cutUnit(text string) (number string, unit Unit) {
	text = tidy(text)
	number = strings.TrimRightFunc(strings.TrimSuffix(strings.TrimSuffix(text, "m3"), "m³"), unicode.IsLetter)
	if number == "" {
		return text, ""
	}
	if strings.ContainsAny(number, "hm") {
		return cutTimeInParts(text)
	}
	return strings.TrimSpace(number), UnitNamed(text[len(number):])
}

func cutTimeInParts(text string) (number string, unit Unit) {
	parts := timeInParts.FindStringSubmatch(text)
	if parts == nil {
		return text, ""
	}
	hours, _ := parseInteger(parts[1] + parts[5])
	minutes, _ := parseInteger(parts[2] + parts[6])
	seconds, hasSeconds := parseInteger(parts[3])
	if !hasSeconds {
		return strconv.FormatInt(60*hours+minutes, 10), "minutes"
	}
	return strconv.FormatInt(3600*hours+60*minutes+seconds, 10) + parts[4], "seconds"
}

// FromRat returns a fraction as a number, if that takes at most so many decimal places, and fits.
func FromRat(fraction *big.Rat, mostPlaces int) (n Number, exact bool) {
	places, exact := fraction.FloatPrec()
	if !exact || places > mostPlaces {
		return Number{}, false
	}
	digits := new(big.Int).Exp(big.NewInt(10), big.NewInt(int64(places)), nil)
	digits.Mul(digits, fraction.Num()).Quo(digits, fraction.Denom())
	return Number{Digits: digits.Int64(), Places: uint16(places)}, digits.IsInt64()
}
