package tabular

import (
	"bufio"
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/gapsweep/gapsweep/internal/text/decimal"
	"github.com/gapsweep/gapsweep/internal/text/textfile"
)

// splitter reads delimited text. encoding/csv does not serve: strict, it refuses the
// quote in 5" pipe; lenient, it lets an unclosed quote swallow the rest of the file.
type splitter struct {
	source    *bufio.Reader
	separator string
	line      int
}

func delimited(file *textfile.Reader) *Sheet {
	s := &splitter{source: file.Reader, separator: findSeparator(file.Head())}
	sheet := &Sheet{Delimited: true, size: int(file.StoredSize), notation: decimal.Notation{Usual: '.'}}
	if s.separator == ";" {
		sheet.notation.Usual = ','
	}
	sheet.more = func() error {
		err := s.addRow(sheet)
		if err == nil && !sheet.Remark(sheet.Len()-1) {
			file.Advance()
		}
		return err
	}
	return sheet
}

// findSeparator picks the separator that sets the most numbers apart, which tells a
// comma between cells from a decimal comma. It must split a fair share of the rows.
func findSeparator(head []byte) string {
	var samples []sample
	for _, separator := range []string{"\t", ";", ",", "|"} {
		if bytes.HasPrefix(head, []byte("sep="+separator)) {
			return separator
		}
		samples = append(samples, takeSample(head, separator))
	}
	best := sample{separator: ",", numbers: -1}
	for _, s := range samples {
		if s.numbers > best.numbers && (s.numbers > 0 || 2*s.split > s.rows) && !slices.ContainsFunc(samples, s.isInside) {
			best = s
		}
	}
	return best.separator
}

// A sample is the start of a file, split by one separator.
type sample struct {
	separator            string
	rows, split, numbers int
	// widths has the number of cells of each line that is split, remarks aside. first is the first of those.
	widths map[int]int
	first  int
}

func takeSample(head []byte, separator string) sample {
	const sampleRows = 200
	s, lines, sheet := sample{separator: separator, widths: map[int]int{}}, &splitter{source: bufio.NewReader(bytes.NewReader(head)), separator: separator}, &Sheet{}
	// The sample may end anywhere; a real fault shows when the file is read.
	for ; s.rows < sampleRows && lines.addRow(sheet) == nil; s.rows++ {
		if row := sheet.Row(s.rows); len(row.Cells) > 1 {
			if s.split, s.numbers = s.split+1, s.numbers+row.Numbers(); !row.Remark {
				s.widths[row.Line], s.first = len(row.Cells), cmp.Or(s.first, row.Line)
			}
		}
	}
	return s
}

// isInside reports whether s only splits lists in the cells of another, as in Ann,weld;paint.
// The other then splits each of its lines, and a header above them into as many cells.
func (s sample) isInside(other sample) bool {
	for line := range s.widths {
		if other.widths[line] == 0 {
			return false
		}
	}
	return s.first > 1 && other.widths[s.first-1] == other.widths[s.first]
}

// addRow adds the next row that is not empty to a sheet, or returns io.EOF.
func (s *splitter) addRow(sheet *Sheet) error {
	for rows := sheet.Len(); sheet.Len() == rows; {
		text, err := s.readLine()
		if err != nil {
			return err
		}
		if len(text) == 0 || s.line == 1 && string(text) == "sep="+s.separator {
			continue
		}
		start := bytes.TrimLeft(text, " ")
		line, remark := s.line, len(start) > 0 && (start[0] == '#' || start[0] == '/')
		if remark {
			first, _, _ := bytes.Cut(start, []byte(s.separator))
			remark = startsRemark(string(bytes.TrimSpace(first)))
		}
		if bytes.IndexByte(text, '"') < 0 {
			sheet.addLine(text, s.separator[0])
		} else if err := s.split(sheet, string(text), remark); err != nil {
			return err
		}
		sheet.endRow(line, remark)
	}
	return nil
}

// readLine returns a line that is valid until the next call.
func (s *splitter) readLine() ([]byte, error) {
	text, err := s.source.ReadSlice('\n')
	if errors.Is(err, bufio.ErrBufferFull) {
		start := bytes.Clone(text)
		text, err = s.source.ReadBytes('\n')
		text = append(start, text...)
	}
	s.line++
	if err != nil && !errors.Is(err, io.EOF) {
		return nil, fmt.Errorf("line %d: %w", s.line, err)
	}
	if len(text) == 0 {
		return nil, io.EOF
	}
	return bytes.TrimSuffix(text, []byte{'\n'}), nil
}

// split cuts a line into cells. A quoted cell may go on over more lines, but not in a remark.
func (s *splitter) split(sheet *Sheet, text string, remark bool) error {
	for more := true; more; {
		var quoted, plain string
		inside, opens := strings.CutPrefix(strings.TrimLeft(text, " "), `"`)
		if opens && (!remark || strings.Count(inside, `"`)%2 == 1) {
			var err error
			if quoted, text, err = s.readQuoted(inside); err != nil {
				return err
			}
		}
		plain, text, more = strings.Cut(text, s.separator)
		sheet.addCell(quoted + plain)
	}
	return nil
}

// readQuoted reads up to the closing quote, and returns what follows that on its line.
func (s *splitter) readQuoted(text string) (quoted, rest string, err error) {
	if before, after, found := strings.Cut(text, `"`); found && !strings.HasPrefix(after, `"`) {
		return before, after, nil
	}
	var cell strings.Builder
	for opened := s.line; ; {
		before, after, found := strings.Cut(text, `"`)
		cell.WriteString(before)
		switch {
		case !found:
			cell.WriteByte('\n')
			line, err := s.readLine()
			if errors.Is(err, io.EOF) {
				err = fmt.Errorf("line %d: a quote opens and never closes: is the file cut off?", opened)
			}
			if err != nil {
				return "", "", err
			}
			text = string(line)
		case strings.HasPrefix(after, `"`):
			cell.WriteByte('"')
			text = after[1:]
		default:
			if stray, _, _ := strings.Cut(after, s.separator); s.line > opened && strings.TrimSpace(stray) != "" {
				return "", "", fmt.Errorf("line %d: a quote opens and is not closed before the next one, on line %d", opened, s.line)
			}
			return cell.String(), after, nil
		}
	}
}
