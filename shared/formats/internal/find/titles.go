package find

import (
	"cmp"
	"slices"

	"github.com/gapsweep/gapsweep/internal/text/decimal"
	"github.com/gapsweep/gapsweep/shared/formats/internal/header"
	"github.com/gapsweep/gapsweep/shared/formats/internal/layout"
)

// mostTitles is how many rows above a header may be its titles.
const mostTitles = 5

// titled returns the surest meaning among titles, and of equals the last. A word for jobs
// or machines yields to any other.
func (f *finder) titled(titles []int) (best header.Meaning) {
	for _, row := range titles[max(0, len(titles)-mostTitles):] {
		m := f.Words.Interpret(f.texts(row)[0])
		if m.Role != "" && !m.Role.IsKey() && m.Certainty >= best.Certainty {
			best = m
		}
	}
	return best
}

func (f *finder) begin(row int, filled []int) {
	b := &block{region: region{sheet: f.sheet, from: f.from, to: f.to}, header: row, units: -1, title: f.titled(f.loose), titles: f.loose}
	if b.title.Role == "" || f.meaning.Certainty > b.title.Certainty && !f.meaning.Role.IsKey() && !b.title.Sure() {
		b.title = f.meaning
	}
	if n := len(f.loose); n > 0 && (b.title.Role == "" || b.title.Role.IsKey()) && header.IsPlain(f.cell(row, filled[0])) {
		if m := f.Words.Interpret(f.texts(f.loose[n-1])[0]); m.Role.IsKey() && m.Sure() { // "Machines" above "Name"
			b.title = m
		}
	}
	f.open, f.heading, f.loose = b, f.read(f.region, row), nil
	cornered := f.heading.first.Role.IsAmount() || f.startsLeftOf(row+1, filled[0])
	if len(filled) == 2 && decimal.IsNumber(f.cell(row, filled[1])) && !cornered && b.title.Role != "" && !b.title.Role.IsKey() {
		b.header, b.rows, f.heading = -1, []int32{int32(row)}, heading{amount: -1, last: filled[1]}
	}
}

// close ends the open block, and leaves in loose what may be titles of the next.
func (f *finder) close(atEnd bool) {
	if b := f.open; b != nil {
		for len(f.loose) > 0 && f.follows(f.loose[0]) && (len(b.rows) > 0 || f.heading.isList() && atEnd) &&
			(f.titled(f.loose[:1]).Certainty < header.Qualified || atEnd || f.heading.isList() && f.heading.amount < 0) {
			b.rows, f.loose = append(b.rows, int32(f.loose[0])), f.loose[1:]
		}
		f.open = nil
		switch {
		case len(b.rows) > 0:
			f.keep(b)
		case f.closed != nil && f.heading.first.Role.IsAmount() && f.sheet.Row(b.header).Numbers() > 0: // a last row of weights
			f.closed.rows = append(f.closed.rows, int32(b.header))
			f.loose = slices.Concat(b.titles, f.loose)
		case (atEnd || f.titled(b.titles).Sure()) && b.title.Role.IsLink() && f.heading.sure == 0: // a single tie, with no header
			b.header, b.rows = -1, []int32{int32(b.header)}
			f.keep(b)
		case atEnd && f.heading.isList() && f.closed == nil && f.sheet.Name == "" && f.heading.amount >= 0:
			f.Fault = f.errorf(b.header, "no pairs follow the header")
		default: // a title of several cells
			f.loose = slices.Concat(b.titles, []int{b.header}, slices.DeleteFunc([]int{b.units}, func(row int) bool { return row < 0 }), f.loose)
		}
	}
	f.takeColumn(atEnd)
}

// takeColumn makes a block of loose rows that are a list of one column.
func (f *finder) takeColumn(atEnd bool) {
	for k, row := range f.loose[:min(len(f.loose), mostTitles)] {
		m, below := f.Words.Interpret(f.texts(row)[0]), f.loose[k+1:]
		end := slices.IndexFunc(below, func(next int) bool { return !slices.Equal(f.filled(next), f.filled(row)) })
		if !atEnd || end >= 0 {
			end = 0
			for end < len(below) && f.sheet.Line(below[end]) == f.sheet.Line(row)+end+1 && len(f.filled(below[end])) == 1 {
				end++
			}
			below = below[:end]
		}
		listed := len(below) > 0 && (m.Role.IsKey() || m.Role.IsGroup() || m.Role != "" && decimal.IsNumber(f.texts(below[0])[0]))
		if m.Sure() && listed && (atEnd || len(below) > 1) && len(f.filled(row)) == 1 {
			b := &block{region: region{sheet: f.sheet, from: f.from, to: f.to}, header: row, units: -1, titles: f.loose[:k]}
			b.title = cmp.Or(f.titled(b.titles), f.meaning)
			for _, own := range below {
				b.rows = append(b.rows, int32(own))
			}
			f.loose = f.loose[k+1+len(below):]
			f.keep(b)
			return
		}
	}
}

// keep accounts for a block's titles, and cuts it again if it is itself tables side by side.
func (f *finder) keep(b *block) {
	var unused []int
	for k, row := range b.titles {
		texts := f.texts(row)
		telling := f.atTop || f.Words.Interpret(texts[0]).Role != ""
		asks := header.AsksSomething(texts[0]) && !b.title.Role.IsLink()
		if k < len(b.titles)-mostTitles || !telling || slices.ContainsFunc(texts, decimal.IsNumber) || asks {
			unused = append(unused, row)
		} else {
			f.Used = append(f.Used, f.placeOf(row)+": "+layout.Some(texts)+": title")
		}
		if k >= len(b.titles)-mostTitles {
			b.captions = slices.Insert(b.captions, 0, texts[0])
		}
	}
	b.file, b.captions = f.File, append(b.captions, f.meaning.Text)
	f.leaveAll(f.region, unused)
	f.atTop, f.closed = false, b
	if b.header >= 0 && len(f.filled(b.header)) < f.to-f.from {
		whole := region{f.sheet, slices.Concat([]int32{int32(b.header)}, b.rows), f.from, f.to}
		if len(f.panels(whole)) > 1 {
			f.cut(whole, b.title)
			return
		}
	}
	f.blocks = append(f.blocks, b)
}
