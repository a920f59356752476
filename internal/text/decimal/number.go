// Package decimal reads numbers as people write them, without floating point, and
// scales them to integers.
package decimal

import (
	"math"
	"math/big"
	"slices"
)

// Kind says what a Number stands for.
type Kind uint8

// The kinds of Number.
const (
	Exact    Kind = iota
	Cut           // had more digits than an int64 holds, so its size is a little more than Digits says
	Missing       // an empty cell, NA or the like
	Infinite      // Digits holds the sign
	Duration      // such as 3:30, in hours and minutes; Digits holds the seconds
	// The mark in 1.234 or 1,234 may be a decimal mark or group thousands. Digits
	// holds 1234 until Notation.Settle decides.
	unsettledPoint
	unsettledComma
)

// Number is Digits / 10^Places. Places is as small as it can be, so equal numbers are ==.
type Number struct {
	Digits int64
	Places uint16
	Kind   Kind
}

// Finite reports whether n is a number at all.
func (n Number) Finite() bool { return n.Kind != Missing && n.Kind != Infinite }

// Float returns the nearest float64 to a finite number, or nearly.
func (n Number) Float() float64 { return float64(n.Digits) / math.Pow10(int(n.Places)) }

// Rat returns a finite number exactly.
func (n Number) Rat() *big.Rat {
	return new(big.Rat).SetFrac(big.NewInt(n.Digits), new(big.Int).Exp(big.NewInt(10), big.NewInt(int64(n.Places)), nil))
}

// New returns digits / 10^places.
func New(digits int64, places int) Number {
	return Number{Digits: digits, Places: uint16(places)}.reduced()
}

// Hundredths returns the number that is so many hundredths.
func Hundredths(count int64) Number { return New(count, 2) }

// Times returns a multiple of an exact number, and whether that fits.
func (n Number) Times(factor int64) (product Number, fits bool) {
	fits = max(n.Digits, -n.Digits) < math.MaxInt64/factor
	n.Digits *= factor
	return n.reduced(), fits
}

func (n Number) reduced() Number {
	for n.Kind == Exact && n.Places > 0 && n.Digits%10 == 0 {
		n.Digits /= 10
		n.Places--
	}
	return n
}

// Rounding says where digits that do not fit send a number's size.
type Rounding uint8

// The directions of rounding.
const (
	Nearest Rounding = iota
	AwayFromZero
	TowardZero
)

// Scale returns n × 10^places as an integer, and whether that fits in an int64.
func (n Number) Scale(places int, rounding Rounding) (scaled int64, fits bool) {
	size, dropped, firstDropped := max(n.Digits, -n.Digits), n.Kind == Cut, int64(0)
	for range int(n.Places) - places {
		size, firstDropped = size/10, size%10
		dropped = dropped || firstDropped != 0
	}
	if rounding == AwayFromZero && dropped || rounding == Nearest && firstDropped >= 5 {
		size++
	}
	for range places - int(n.Places) {
		if size > math.MaxInt64/10 {
			return 0, false
		}
		size *= 10
	}
	if n.Digits < 0 {
		return -size, true
	}
	return size, true
}

// List holds numbers in 8 bytes each while all are integers. The zero value is empty.
type List struct {
	digits []int64
	forms  []form // nil while all are integers
}

type form struct {
	places uint16
	kind   Kind
}

// Len returns the length of the list.
func (l *List) Len() int { return len(l.digits) }

// At returns the number at an index.
func (l *List) At(index int) Number {
	if l.forms == nil {
		return Number{Digits: l.digits[index]}
	}
	return Number{l.digits[index], l.forms[index].places, l.forms[index].kind}
}

// IndexFunc returns the index of the first number that matches, or -1.
func (l *List) IndexFunc(matches func(Number) bool) int {
	for index := range l.digits {
		if matches(l.At(index)) {
			return index
		}
	}
	return -1
}

// FirstNegative is a faster IndexFunc for a negative number.
func (l *List) FirstNegative() int {
	return slices.IndexFunc(l.digits, func(digits int64) bool { return digits < 0 })
}

// Set replaces the number at an index.
func (l *List) Set(index int, n Number) {
	l.digits[index] = n.Digits
	f := form{n.Places, n.Kind}
	if l.forms == nil {
		if f == (form{}) {
			return
		}
		l.forms = make([]form, len(l.digits), cap(l.digits))
	}
	l.forms[index] = f
}

// Append adds a number.
func (l *List) Append(n Number) {
	l.AppendInteger(0)
	l.Set(len(l.digits)-1, n)
}

// AppendInteger is a faster Append for an integer.
func (l *List) AppendInteger(integer int64) {
	l.digits = append(l.digits, integer)
	if l.forms != nil {
		l.forms = append(l.forms, form{})
	}
}

// Room returns how many more numbers fit without growing.
func (l *List) Room() int { return cap(l.digits) - len(l.digits) }

// Grow makes room for count more numbers.
func (l *List) Grow(count int) { l.digits = slices.Grow(l.digits, count) }

// Slice returns a part of the list, which shares its memory.
func (l *List) Slice(from, to int) List {
	part := List{digits: l.digits[from:to]}
	if l.forms != nil {
		part.forms = l.forms[from:to]
	}
	return part
}

// Integers returns the list's own memory if it has only ever held integers, else nil.
func (l *List) Integers() []int64 {
	if l.forms != nil {
		return nil
	}
	return l.digits
}

// Places returns the most decimal places that a number has, and whether any is Cut.
func (l *List) Places() (places int, cut bool) {
	for _, f := range l.forms {
		places, cut = max(places, int(f.places)), cut || f.kind == Cut
	}
	return places, cut
}
