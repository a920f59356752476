package render

import (
	"slices"
	"strings"
	"unicode/utf8"
)

// span is a run of columns that stay together: a group, or one column that has none.
type span struct {
	group      string
	start, end int
}

func (t Table) grouped() bool {
	return slices.ContainsFunc(t.Columns, func(c Column) bool { return c.Group != "" })
}

func (t Table) spans() (spans []span) {
	for k, column := range t.Columns {
		if last := len(spans) - 1; last >= 0 && column.Group != "" && column.Group == spans[last].group {
			spans[last].end++
		} else {
			spans = append(spans, span{column.Group, k, k + 1})
		}
	}
	return spans
}

// width is in characters.
func (t Table) width(s span) (width int) {
	const between = 2
	for k := s.start; k < s.end; k++ {
		widest := utf8.RuneCountInString(t.Columns[k].Head)
		for _, row := range t.Rows {
			widest = max(widest, utf8.RuneCountInString(row[k]))
		}
		width += widest + between
	}
	for _, line := range s.heading() {
		width = max(width, utf8.RuneCountInString(line)+between)
	}
	return width
}

// heading breaks a group's name into lines, at its spaces.
func (s span) heading() (lines []string) {
	const longestLine = 32
	for word := range strings.FieldsSeq(s.group) {
		if last := len(lines) - 1; last >= 0 && utf8.RuneCountInString(lines[last]+" "+word) <= longestLine {
			lines[last] += " " + word
		} else {
			lines = append(lines, word)
		}
	}
	return lines
}

// panels cuts a table that is wider than so many characters into parts of like width, each
// with the key columns. A table without keys stays whole.
func (t Table) panels(widest int) []Table {
	spans := t.spans()
	if t.keys == 0 || len(spans) <= t.keys {
		return []Table{t}
	}
	rest, room, each := spans[t.keys:], widest-t.width(span{end: t.keys}), 0
	for _, s := range rest {
		each += t.width(s)
	}
	fit := max(1, room*len(rest)/each)
	count := (len(rest) + fit - 1) / fit
	var panels []Table
	for chunk := range slices.Chunk(rest, (len(rest)+count-1)/count) {
		panels = append(panels, t.columns(chunk[0].start, chunk[len(chunk)-1].end))
	}
	return panels
}

// columns keeps the keys and the columns from start to end.
func (t Table) columns(start, end int) Table {
	part := t
	part.Columns, part.Rows, part.bold = slices.Concat(t.Columns[:t.keys], t.Columns[start:end]), nil, map[place]bool{}
	for number, row := range t.Rows {
		part.Rows = append(part.Rows, slices.Concat(row[:t.keys], row[start:end]))
		for k := start; k < end; k++ {
			if t.bold[place{number, k}] {
				part.bold[place{number, k - start + t.keys}] = true
			}
		}
	}
	return part
}
