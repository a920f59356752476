package find

import (
	"slices"
	"strings"

	"github.com/gapsweep/gapsweep/internal/text/decimal"
	"github.com/gapsweep/gapsweep/shared/formats/internal/header"
	"github.com/gapsweep/gapsweep/shared/formats/internal/layout"
	"github.com/gapsweep/gapsweep/shared/formats/internal/table"
)

// A block is a header and the rows below it.
type block struct {
	region
	header, units int // rows, or -1
	// title is what its titles or its sheet's name say.
	title    header.Meaning
	titles   []int
	captions []string
	declares bool
	// file and key say where it is from.
	file, key string
}

// A heading is what a row would say as a header.
type heading struct {
	first               header.Meaning
	choices             int
	sure, last          int // the cells that surely have a role, and the last filled column
	keyed, rule, limits bool
	// These are the columns of the first value, weight or capacity, of jobs and of machines, or -1.
	amount, job, machine int
}

func (h heading) isList() bool { return h.keyed && h.sure >= 2 }

// A finder goes down one panel.
type finder struct {
	*Reader
	region
	meaning header.Meaning
	open    *block
	heading heading // of the open block
	closed  *block  // the one before it
	// loose holds the rows of one cell since the last longer row: titles, notes, a list of
	// one column, or rows of the open block that hold only a name.
	loose []int
	atTop bool
}

func (r *Reader) read(g region, row int) heading {
	h := heading{amount: -1, job: -1, machine: -1}
	for k, column := range g.filled(row) {
		m := r.Words.Interpret(g.cell(row, column))
		if h.last = column; k == 0 {
			h.first = m
		}
		switch {
		case m.Rank > 0 && !strings.HasPrefix(strings.ToLower(m.Text), "option"):
			h.sure, h.choices, h.keyed = h.sure+1, h.choices+1, true
			continue
		case !m.Sure():
			continue
		case m.Role == layout.Job:
			h.job = column
		case m.Role == layout.Machine:
			h.machine = column
		case h.amount < 0 && (m.Role.IsAmount() || m.Role == layout.Capacity):
			h.amount = column
		}
		h.limits = h.limits || m.Role.IsNumber()
		h.sure, h.keyed, h.rule = h.sure+1, h.keyed || m.Role.IsKey(), h.rule || !m.Role.IsKey() && m.Certainty > header.Likely
	}
	return h
}

// follows reports whether no empty line stands between the open block and a row.
func (f *finder) follows(row int) bool {
	last := max(f.open.header, f.open.units)
	if n := len(f.open.rows); n > 0 {
		last = int(f.open.rows[n-1])
	}
	return f.sheet.Line(row) == f.sheet.Line(last)+1+f.breaks(last)
}

// breaks counts the line breaks inside a row's quoted cells.
func (f *finder) breaks(row int) (count int) {
	if !f.sheet.Delimited || row+1 < f.sheet.Len() && f.sheet.Line(row+1) == f.sheet.Line(row)+1 {
		return 0
	}
	return strings.Count(strings.Join(f.sheet.Row(row).Cells, ""), "\n")
}

func (f *finder) take(row int) {
	b := f.open
	if b != nil && f.heading.isList() && f.loose == nil && f.follows(row) {
		if cell := f.cell(row, f.heading.amount); cell != "" && cell[0]-'0' <= 9 { // as in nearly all rows of a large file
			b.rows = append(b.rows, int32(row))
			return
		}
	}
	switch filled := f.filled(row); {
	case len(filled) == 0:
	case len(filled) == 1:
		f.loose = append(f.loose, row)
	case f.takeSetting(row, filled):
	case b != nil && f.heading.isList() && f.heading.amount >= 0 && f.repeatsHeader(row, filled):
	case b != nil && len(b.rows) == 0 && b.units < 0 && f.isUnits(row, filled):
		b.units = row
	case b == nil || f.startsBlock(row, filled):
		f.close(false)
		f.begin(row, filled)
	default:
		for _, own := range append(f.loose, row) {
			b.rows = append(b.rows, int32(own))
		}
		f.loose = nil
	}
}

// repeatsHeader looks at the first cell first, since it may be asked of every row of a large file.
func (f *finder) repeatsHeader(row int, filled []int) bool {
	return f.cell(row, filled[0]) == f.cell(f.open.header, filled[0]) && slices.Equal(f.texts(row), f.texts(f.open.header))
}

// takeSetting takes a row such as "Capacity,50" that stands apart from any table.
func (f *finder) takeSetting(row int, filled []int) bool {
	b := f.open
	if len(filled) != 2 || !decimal.IsNumber(f.cell(row, filled[1])) {
		return false
	}
	headed := b != nil && len(b.rows) == 0 && f.heading.first.Role == "" && len(f.filled(b.header)) == 2 && f.heading.amount == filled[1]
	if b != nil && !headed && (!f.heading.isList() || f.follows(row) || f.heading.first.Role.IsAmount()) {
		return false
	}
	label := f.cell(row, filled[0])
	m := f.Words.Interpret(label)
	isCount := m.Role == layout.Machine && strings.HasSuffix(label, "s")
	if !m.Sure() || !m.Role.OfMachine() && !isCount && (!m.Role.OfJob() || m.Role == layout.Quantity) {
		return false
	}
	if headed {
		f.loose, f.open = nil, nil
	}
	c := &table.Column{Header: label, Label: layout.Some([]string{label}), Cells: cells(f.sheet, 1, func(int) (int, int) { return row, filled[1] })}
	f.Add(&table.Table{Sheet: f.sheet.Name, Label: f.placeOf(row), Columns: []*table.Column{c}, Shaped: true})
	return true
}

func (f *finder) isUnits(row int, filled []int) bool {
	texts := f.texts(row)
	unnamed := filled[0] > f.filled(f.open.header)[0] || f.startsLeftOf(row+1, filled[0])
	isEntry := func(text string) bool { return decimal.IsEntry(text) && (text != "-" || !unnamed) } // or it stands for "no unit"
	if slices.ContainsFunc(texts, isEntry) || filled[len(filled)-1] > f.heading.last {
		return false
	}
	return !slices.ContainsFunc(texts, func(text string) bool { return !header.IsUnit(text) }) && (unnamed || f.heading.amount >= 0) ||
		unnamed && (f.heading.isList() && f.heading.sure > 2 || len(slices.Compact(texts)) == 1)
}

func (f *finder) startsLeftOf(row, column int) bool {
	return row < f.sheet.Len() && f.cell(row, column-1) != ""
}

// count returns how many of a row's cells after the first are numbers, and how many are words.
func (f *finder) count(row int, filled []int) (numbers, texts int) {
	for _, column := range filled[1:] {
		cell := f.cell(row, column)
		if _, isMark := table.Mark(cell); decimal.IsNumber(cell) {
			numbers++
		} else if !isMark && !decimal.IsEntry(cell) {
			texts++
		}
	}
	return numbers, texts
}

// startsBlock tells a header from a row of the open block.
func (f *finder) startsBlock(row int, filled []int) bool {
	numbers, texts := f.count(row, filled)
	list, follows := f.heading.isList(), f.follows(row)
	if list && follows && len(f.open.rows) > 0 && (numbers > 0 || texts == 0 || f.heading.amount < 0) {
		return false
	}
	if numbers > 0 && f.continuesMatrix(row, filled) {
		return false
	}
	h := f.read(f.region, row)
	if f.ranksLikeNeighbour(row, h) || follows && f.loose == nil && f.isAnswer(row, filled, h) {
		return false
	}
	corner := h.first.Role.IsAmount() && h.first.Certainty > header.Likely
	switch {
	case len(f.open.rows) == 0 && numbers == 0 && texts > 0:
		return f.outranks(row, h)
	case len(f.open.rows) == 0:
		return !list && (f.titled(f.loose).Role != "" || corner && h.last > f.heading.last)
	case list && (numbers > 0 || texts == 0):
		return texts == 0 && (corner || f.titled(f.loose).Sure()) || h.rule && h.keyed && texts > numbers
	case numbers > 0 || texts == 0 || decimal.IsNumber(f.cell(row, filled[0])):
		return f.titled(f.loose).Role != "" || (corner || filled[0] > f.labelColumn()) && f.repeatsNames(row, filled) ||
			corner && texts > 0 || slices.Equal(f.texts(row), f.texts(f.open.header))
	case list:
		shifted := !decimal.IsEntry(f.cell(row, f.heading.amount)) || f.sheet.Width(row) != f.sheet.Width(f.open.header) || f.loose != nil
		return h.rule || !follows && (h.sure >= 2 || shifted && !f.echoes(row, filled))
	}
	return f.leavesMatrix(row, filled, h)
}

// continuesMatrix spares most rows of a large matrix the work of reading each number as a header.
func (f *finder) continuesMatrix(row int, filled []int) bool {
	return len(f.open.rows) > 0 && f.loose == nil && !f.heading.isList() && filled[0] == f.labelColumn() &&
		!f.Words.Interpret(f.cell(row, filled[0])).Role.IsAmount() && !f.repeatsHeader(row, filled)
}

// ranksLikeNeighbour recognizes a row of a survey's grid, whose cells say "1st choice" as those of the
// row before it do, wherever its name stands and whatever empty lines lie between.
func (f *finder) ranksLikeNeighbour(row int, h heading) bool {
	neighbour := row + 1
	if n := len(f.open.rows); n > 0 {
		neighbour = int(f.open.rows[n-1])
	}
	return h.choices > 0 && f.loose == nil && neighbour < f.sheet.Len() && f.read(f.region, neighbour).choices > 0
}

// isAnswer recognizes a row whose cells only happen to be usual words, such as "conflict" or "1st choice".
// It starts with a name, and repeats itself or its neighbours, or has no word for jobs, machines or numbers.
func (f *finder) isAnswer(row int, filled []int, h heading) bool {
	const leastWidth = 3 // of a header that no title has
	above, isFirst := f.filled(f.open.header), len(f.open.rows) == 0
	if h.first.Sure() || above == nil || filled[0] != above[0] || isFirst && len(filled) > len(above) {
		return false
	}
	neighbour := row - 1
	if isFirst {
		neighbour = row + 1
	}
	if neighbour < f.sheet.Len() && slices.ContainsFunc(f.texts(row), func(text string) bool { return slices.Contains(f.texts(neighbour), text) }) {
		return true
	}
	if isFirst && decimal.IsNumber(h.first.Text) {
		return true
	}
	wordless := !h.keyed && (isFirst || !h.limits) && (f.heading.isList() || len(above) >= leastWidth)
	return wordless || f.hasTwins(row) || f.echoes(row, filled) || table.IsDate(h.first.Text) || h.choices > 0 && !isFirst && len(above) >= len(filled)
}

// outranks reports whether a row of names is the header, so that the one above it was a title.
func (f *finder) outranks(row int, h heading) bool {
	const sureList = 3
	switch above := f.heading; {
	case f.sheet.Remark(f.open.header) && h.sure > 0, h.sure > max(above.sure, 1):
		return true
	case above.sure >= sureList || above.isList() && h.last <= above.last:
		return false
	}
	next := row + 1
	return h.last > f.heading.last || f.loose != nil || next < f.sheet.Len() && f.sheet.Row(next).Numbers() > 0 && !f.hasTwins(row)
}

// leavesMatrix keeps rows such as "Valve,?,?,?" in the matrix. Taken as a header, one would
// cut itself and all rows below it out.
func (f *finder) leavesMatrix(row int, filled []int, h heading) bool {
	if f.follows(row) && (h.first.Role.IsLink() || !slices.ContainsFunc(f.open.rows[:1], func(first int32) bool { return f.sheet.Row(int(first)).Numbers() > 0 }) && h.sure < 2) {
		return false
	}
	return !f.follows(row) && !f.echoes(row, filled) || h.sure > 0 || f.repeatsNames(row, filled) ||
		filled[0] != f.labelColumn() || 2*len(filled) <= len(f.filled(f.open.header))
}

func (f *finder) labelColumn() int { return f.filled(int(f.open.rows[0]))[0] }

func (f *finder) hasTwins(row int) bool {
	texts := f.texts(row)
	slices.Sort(texts)
	return len(slices.Compact(texts)) < len(f.filled(row))
}

// echoes reports whether a row has a cell that is also in the rows just above it.
func (f *finder) echoes(row int, filled []int) bool {
	const recent = 50
	return slices.ContainsFunc(f.open.rows[max(0, len(f.open.rows)-recent):], func(above int32) bool {
		return slices.ContainsFunc(filled, func(column int) bool { return f.cell(int(above), column) == f.cell(row, column) })
	})
}

// repeatsNames reports whether most of a row's cells name the open block's rows or columns, each once.
func (f *finder) repeatsNames(row int, filled []int) bool {
	var names table.Names
	for _, text := range f.texts(f.open.header) {
		names.Add(text)
	}
	label, strangers := f.labelColumn(), 0
	for _, above := range f.open.rows {
		names.Add(f.cell(int(above), label))
	}
	for _, column := range filled[1:] {
		if cell := f.cell(row, column); !names.Has(cell) && decimal.IsNumber(cell) {
			return false
		} else if !names.Has(cell) {
			strangers++
		}
	}
	return 2*strangers < len(filled) && !f.hasTwins(row)
}
