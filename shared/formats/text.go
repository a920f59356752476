package formats

import (
	"bytes"
	"errors"
	"fmt"
	"strconv"
	"strings"

	"github.com/gapsweep/gapsweep/internal/text/decimal"
	"github.com/gapsweep/gapsweep/shared/formats/internal/find"
	"github.com/gapsweep/gapsweep/shared/formats/internal/table"
	"github.com/gapsweep/gapsweep/shared/gap"
)

// An OR-Library file is numbers alone, in one of three forms: an instance; a count and
// that many instances; or an instance with its optimum after "m n". How many numbers
// there are tells the forms apart. Line breaks serve only where that would let a
// damaged file of one form pass for a whole file of another.

// The numbers that come before an instance's values.
const (
	plainHeader   = 2 // m n
	optimumHeader = 3 // m n optimum
)

// sniffText reports whether a file is OR-Library text, and how many lines its title takes.
func sniffText(head []byte) (titleLines int, isText bool) {
	const maxTitles, sampleSize = 3, 200
	line, titles, started := 0, 0, false
	for text := range bytes.Lines(head) {
		line++
		sample := string(text[:min(len(text), sampleSize)])
		words, numbers := countWords(sample)
		switch {
		case words == 0:
		case started: // unless that number was the title of a table
			return titleLines, numbers == words || titles == 0 && (numbers > 1 || !strings.ContainsAny(sample, ",;|\t"))
		case numbers == words && (titles == 0 || words <= optimumHeader), numbers > optimumHeader && titles == 0 && line == 1:
			started = true
		case titles == maxTitles || strings.Contains(sample, "\t") && words > 1:
			return 0, false
		default:
			titles, titleLines = titles+1, line
		}
	}
	return titleLines, started && titles == 0
}

// countWords counts the words before any comment, and the numbers that they start with.
func countWords(line string) (words, numbers int) {
	for word := range strings.FieldsSeq(line) {
		if startsComment(word) {
			break
		}
		if numbers == words && (decimal.IsNumber(word) || words > 0 && decimal.IsEntry(word)) {
			numbers++
		}
		words++
	}
	return words, numbers
}

type textReader struct {
	*source
	scanner *scanner
}

func (s *source) readText(titleLines int) error {
	for range titleLines {
		if _, err := s.text.ReadSlice('\n'); err != nil {
			return err
		}
	}
	if titleLines > 0 {
		s.notify("line %d and what is above it are taken as a title", titleLines)
	}
	r := textReader{s, &scanner{text: s.text, notation: decimal.Notation{Mark: s.mark(), Usual: '.', Measures: true}, line: titleLines + 1}}
	const twoLinesOfHeader = 2*optimumHeader + 1
	if _, err := r.scanner.fill(twoLinesOfHeader); err != nil {
		return err
	}
	if r.scanner.numbers.Len() == 0 {
		return errNoInstance
	}
	return r.readForm()
}

func (r textReader) readForm() error {
	first, second := r.scanner.countOnLine(0), r.scanner.countOnLine(1)
	if first == 1 && second == plainHeader {
		return r.readCounted()
	}
	leading := plainHeader
	if first == optimumHeader && !r.wrappedInThrees() {
		leading = optimumHeader
	}
	alone, aloneErr := r.measure(0, leading)
	if aloneErr == nil {
		aloneErr = r.checkEnd(alone.end(), alone.String())
	}
	if aloneErr == nil && first == leading {
		return r.emitAt(alone, 0)
	}
	countedErr := r.checkCounted()
	switch {
	case aloneErr == nil && countedErr == nil:
		return fmt.Errorf("line %d: ambiguous: the numbers make one instance, and also a count and that many instances: "+
			`put "m n", or else the count and then "m n", on lines of their own`, r.scanner.lineOf(0))
	case aloneErr == nil:
		return r.emitAt(alone, 0)
	case countedErr == nil:
		return r.readCounted()
	case first == 1 && second != 1:
		return countedErr
	}
	return aloneErr
}

// wrappedInThrees reports whether the first line has three numbers only because all
// lines do, in a file whose length shows no optimum.
func (r textReader) wrappedInThrees() bool {
	plain, err := r.measure(0, plainHeader)
	return err == nil && r.scanner.countOnLine(1) == 3 && plain.jobs != 3 && r.checkEnd(plain.end(), "") == nil
}

// extent says where an instance lies among the scanner's numbers.
type extent struct{ start, machines, jobs int }

func (e extent) pairs() int { return e.machines * e.jobs }
func (e extent) end() int   { return e.start + 2*e.pairs() + e.machines }

func (e extent) String() string {
	return fmt.Sprintf("an instance of %d × %d (machines × jobs)", e.machines, e.jobs)
}

// maxHeld is enough numbers for the largest instance.
const maxHeld = 3*gap.MaxPairs + optimumHeader

// measure reads the header at an index, and the instance that it announces.
func (r textReader) measure(at, leading int) (extent, error) {
	machines, err := r.size(at, "number of machines")
	if err != nil {
		return extent{}, err
	}
	jobs, err := r.size(at+1, "number of jobs")
	if err != nil {
		return extent{}, err
	}
	if jobs > gap.MaxPairs/machines {
		return extent{}, fmt.Errorf("line %d: %d machines × %d jobs is more than the limit of %d pairs", r.scanner.lineOf(at), machines, jobs, gap.MaxPairs)
	}
	e := extent{at + leading, int(machines), int(jobs)}
	if e.end() > maxHeld {
		return extent{}, errors.New("a file this large needs its count of instances on a line of its own")
	}
	whole, err := r.scanner.fill(e.end())
	if err == nil && !whole {
		err = fmt.Errorf("line %d: the file is cut off: %s, announced on line %d, lacks %d of its %d numbers",
			r.scanner.lastLine(), e, r.scanner.lineOf(at), e.end()-r.scanner.numbers.Len(), e.end()-at)
	}
	return e, err
}

func (r textReader) size(at int, what string) (int64, error) {
	present, err := r.scanner.fill(at + 1)
	if err != nil {
		return 0, err
	}
	if !present {
		return 0, fmt.Errorf("line %d: the file is cut off before the %s", r.scanner.lastLine(), what)
	}
	n := r.scanner.numbers.At(at)
	if n.Kind != decimal.Exact || n.Places > 0 || n.Digits < 1 {
		return 0, fmt.Errorf("line %d: the %s must be a whole number, 1 or more", r.scanner.lineOf(at), what)
	}
	return n.Digits, nil
}

func (r textReader) checkEnd(end int, content string) error {
	more, err := r.scanner.fill(end + 1)
	if more {
		return fmt.Errorf("line %d: extra numbers after the end of %s", r.scanner.lineOf(end), content)
	}
	return err
}

// eachCounted measures the instances after a count. visit returns where the next one starts.
func (r textReader) eachCounted(visit func(e extent, number int) (next int, err error)) error {
	count, err := r.size(0, "count of instances")
	if err != nil {
		return err
	}
	at := 1
	for number := 1; int64(number) <= count; number++ {
		e, err := r.measure(at, plainHeader)
		if err != nil {
			return fmt.Errorf("%w (instance %d of %d)", err, number, count)
		}
		if int64(number) == count {
			if err := r.checkEnd(e.end(), fmt.Sprintf("the last of %d instances", count)); err != nil {
				return err
			}
		}
		if at, err = visit(e, number); err != nil {
			return err
		}
	}
	return nil
}

func (r textReader) checkCounted() error {
	return r.eachCounted(func(e extent, _ int) (int, error) { return e.end(), nil })
}

func (r textReader) readCounted() error {
	return r.eachCounted(func(e extent, number int) (int, error) {
		err := r.emitAt(e, number)
		r.scanner.drop(e.end())
		return 0, err
	})
}

// emitAt hands on an instance's numbers as the tables that JSON would have.
func (r textReader) emitAt(e extent, number int) error {
	machines, jobs := &table.Axis{Count: e.machines}, &table.Axis{Count: e.jobs}
	byPair, byMachine := []table.Key{{Axis: machines, Stride: e.jobs}, {Axis: jobs, Stride: 1}}, []table.Key{{Axis: machines, Stride: 1}}
	return r.emit(func(found *find.Reader) error {
		start := e.start
		for k, key := range []string{"values", "weights", "capacities"} {
			cells := r.cells(start, []int{e.pairs(), e.pairs(), e.machines}[k])
			t := find.Keyed(&table.Column{Header: key, Label: "the numbers", Cells: cells}, [][]table.Key{byPair, byPair, byMachine}[k]...)
			t.Key, t.Title, t.Label, t.Grid, start = key, "machines", cells.Place(0), k < 2, start+cells.Len
			found.Add(t)
		}
		if e.start == optimumHeader && number == 0 {
			found.Used = append(found.Used, fmt.Sprintf("line %d: the third number: a known optimum, which no solver sees", r.scanner.lineOf(0)))
		}
		return nil
	}, number)
}

func (r textReader) cells(start, count int) table.Cells {
	numbers := r.scanner.numbers.Slice(start, start+count)
	return table.Cells{
		Len: count, Numbers: numbers, Settle: r.scanner.notation.Settle,
		Text:  func(record int) string { return strconv.FormatFloat(numbers.At(record).Float(), 'f', -1, 64) },
		Place: func(record int) string { return "line " + strconv.Itoa(r.scanner.lineOf(start+record)) },
	}
}
