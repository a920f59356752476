package find

import (
	"cmp"
	"math"
	"slices"
	"strings"

	"github.com/gapsweep/gapsweep/internal/text/decimal"
	"github.com/gapsweep/gapsweep/shared/formats/internal/draft"
	"github.com/gapsweep/gapsweep/shared/formats/internal/header"
)

// A list is a block with a row for each job, each machine or each pair.
type list struct {
	*Reader
	*block
	keys, fields []*column
}

func (r *Reader) readList(b *block) error {
	if b.header >= 0 && b.title.Role.IsLink() && !b.columns[0].Sure() && r.elsewhere(b, b.columns[0].text) {
		b.header, b.rows, b.columns = -1, slices.Insert(b.rows, 0, int32(b.header)), nil // ties with no header
		b.describe(r.Words)
	}
	l := list{Reader: r, block: b}
	l.chooseKeys()
	l.fields = slices.DeleteFunc(slices.Clone(b.columns), func(c *column) bool { return slices.Contains(l.keys, c) })
	l.applyTitle()
	wide := l.takeWide()
	whole, ofMachines, err := l.sortRows()
	if err != nil {
		return err
	}
	if len(whole) == 0 && len(ofMachines) == 0 {
		return nil
	}
	t := l.table(whole, l.keys, l.fields)
	if len(l.keys) == 0 {
		t.Keys = []draft.Key{{Axis: &draft.Axis{Count: len(whole), Hint: l.hint()}, Stride: 1}}
	}
	l.addPresence(t)
	if err := l.checkNeighbours(t, whole); err != nil {
		return err
	}
	l.takeChoices(t)
	l.addWide(t, whole, wide)
	t.Declares = b.declares && len(t.Keys) == 1 || t.Declares
	if len(whole) > 0 {
		b.add(r.Draft, t)
	}
	if ofMachines != nil {
		fields := slices.DeleteFunc(l.fields, func(c *column) bool { return !c.Role.OfMachine() })
		b.add(r.Draft, l.table(ofMachines, []*column{l.key(header.Machine)}, fields))
	}
	if b.numbering != nil {
		r.Draft.Used = append(r.Draft.Used, b.place()+": "+b.numbering.label()+": row numbers")
	}
	return nil
}

func (l *list) hint() header.Role {
	switch {
	case l.title.Role.IsKey():
		return l.title.Role
	case l.title.Role.OfMachine():
		return header.Machine
	}
	return ""
}

func (l *list) key(kind header.Role) *column {
	if at := slices.IndexFunc(l.keys, func(c *column) bool { return c.Role == kind }); at >= 0 {
		return l.keys[at]
	}
	return nil
}

func (b *block) has(is func(header.Role) bool) bool {
	return slices.ContainsFunc(b.columns, func(c *column) bool { return is(c.Role) })
}

func (b *block) hasRole(role header.Role) bool {
	return b.has(func(own header.Role) bool { return own == role })
}

// distinct reports whether no two rows have the same cell in a column.
func (b *block) distinct(c *column) bool {
	seen := map[string]bool{"": false}
	for _, row := range b.rows {
		cell := b.cell(int(row), c.at)
		if seen[cell] {
			return false
		}
		seen[cell] = cell != ""
	}
	return true
}

// surest returns the column that is likeliest to hold a kind of names, or nil.
func (l *list) surest(kind header.Role, but *column) (best *column) {
	for _, c := range l.columns {
		if c != but && c.Role == kind && (best == nil || c.Certainty > best.Certainty ||
			c.Certainty == best.Certainty && l.distinct(c) && !l.distinct(best)) {
			best = c
		}
	}
	return best
}

// chooseKeys finds the columns that say what each row is about.
func (l *list) chooseKeys() {
	job, machine := l.surest(header.Job, nil), l.surest(header.Machine, nil)
	if at := slices.IndexFunc(l.columns, func(c *column) bool { return c.Role == header.Weight && c.Either }); at >= 0 && machine == nil {
		machine = l.columns[at] // "resource"
		machine.Role, machine.Certainty = header.Machine, header.Qualified
	}
	amounts := l.has(header.Role.IsAmount)
	switch first := cmp.Or(job, machine); {
	case job != nil && machine != nil:
		l.keys = []*column{job, machine}
		if job.Certainty < machine.Certainty || job.Certainty == machine.Certainty && job.at > machine.at {
			slices.Reverse(l.keys)
		}
		ofOneKind := amounts && !l.hasRole(header.Capacity) || !amounts && l.keys[0].Either && l.has(header.Role.OfMachine)
		if l.keys[1].Certainty < header.Qualified && ofOneKind && l.distinct(l.keys[0]) {
			l.keys = l.keys[:1] // the second only describes the first
		}
	case first != nil && (first.Sure() || l.unnamedKey(nil) == nil):
		l.keys = []*column{first}
	case l.unnamedKey(nil) != nil:
		l.keys = []*column{l.unnamedKey(nil)}
		l.keys[0].Role = ""
		if l.title.Role.IsLink() {
			l.keys[0].Role = header.Job
		}
	}
	if len(l.keys) == 1 && !l.title.Role.IsGroup() && (amounts || !l.has(header.Role.IsLink)) && !l.distinct(l.keys[0]) {
		l.addSecondKey()
	}
	if len(l.keys) == 1 {
		l.chooseBetweenIDAndName()
	}
}

// chooseBetweenIDAndName moves the key to the column that a list of pairs refers to, or that tells the rows apart.
func (l *list) chooseBetweenIDAndName() {
	key := l.keys[0]
	paired := slices.ContainsFunc(l.blocks, func(b *block) bool { return b.hasRole(header.Job) && b.hasRole(header.Machine) })
	referred := func(c *column) bool { return paired && l.elsewhere(l.block, l.cell(int(l.rows[0]), c.at)) }
	for _, c := range append(slices.Clip(l.columns), l.numbering) {
		if c == nil || c == key || c.text == "" || !header.IsPlain(c.text) && (c.Role == "" || c.Role != key.Role) || key.Certainty == header.ByFlag {
			continue
		}
		if !referred(key) && (referred(c) || !l.distinct(key)) && l.distinct(c) {
			if l.keys[0], c.Meaning = c, key.Meaning; c == l.numbering {
				l.numbering = nil
			}
			return
		}
	}
}

// unnamedKey returns a column of names whose header has no word for jobs or machines, or nil.
func (l *list) unnamedKey(but *column) *column {
	first := l.columns[0]
	for _, fits := range []func(*column) bool{
		func(c *column) bool { return c.Role == "" && c.isText() && header.IsPlain(c.text) },
		func(c *column) bool { return c.isText() && (c.Role == "" || c == first && c.Certainty < header.ByFlag) },
		func(c *column) bool {
			return but == nil && c.Role == "" && (header.IsPlain(c.text) && c.text != "" || c == first && len(l.columns) > 1)
		},
	} {
		if at := slices.IndexFunc(l.columns, func(c *column) bool { return c != but && fits(c) }); at >= 0 {
			if l.columns[at] == first && first.Role != "" && !first.Role.IsKey() && !l.title.Role.OfMachine() { // a corner, which speaks for the block
				l.title = first.Meaning
			}
			return l.columns[at]
		}
	}
	return nil
}

// addSecondKey takes a list in which names repeat for one of pairs, as "student,project" or "order,line".
func (l *list) addSecondKey() {
	first := l.keys[0]
	second := l.unnamedKey(first)
	if first.Role != "" {
		second = cmp.Or(l.surest(first.Role, first), second)
	}
	if second == nil {
		return
	}
	if second.Role == first.Role && first.Role != "" && !first.Either && !second.Either && l.distinct(second) { // a customer's orders
		l.keys[0] = second
		return
	}
	if second.Role == first.Role && first.Either && !second.Either {
		first, second = second, first
	}
	l.keys, second.Role = []*column{first, second}, first.Role.Other()
	if second.Role != "" {
		l.Draft.Notef("%s: %s is taken as the %s; --%[3]s-column chooses another", l.place(), second.label(), second.Role)
	}
}

// applyTitle gives a title's role to the columns that have none: to all under "Apart", and else to a single one.
func (l *list) applyTitle() {
	title := l.title
	for _, c := range l.fields {
		switch {
		case c.Role.IsKey() && strings.HasSuffix(c.text, "s"): // the "students" of a class
			c.Meaning = header.Meaning{}
		case c.Role.IsKey():
			c.Meaning = header.Meaning{Certainty: header.Likely} // which keeps it from being guessed at
		}
		if c.Role == header.Value {
			c.Implied = cmp.Or(c.Implied, title.Implied)
		}
	}
	if title.Role == "" || title.Role.IsKey() || l.hasRole(title.Role) {
		return
	}
	for _, c := range l.fields {
		vague := c.Role == "" || title.Role == header.MaxJobs && c.Role == header.Capacity && c.Resource == "" ||
			title.Role.IsGroup() && c.isText() && !c.Role.IsLink() || title.Role.OfMachine() && c.Role.IsAmount() && (c.Role == header.Weight) == (title.Role == header.Capacity || title.Role == header.MinLoad)
		if vague && (len(l.fields) == 1 || title.Role.IsGroup() && !decimal.IsNumber(c.text)) && (title.Role.IsLink() || !c.isText()) && (len(l.keys) < 2 || !title.Role.IsLink()) {
			c.Role, c.Certainty, c.Implied = title.Role, min(title.Certainty, header.Qualified), title.Implied
			c.Naming = strings.Contains(strings.ToLower(c.text), "group")
			c.Resource, c.Unit, c.Timed = cmp.Or(title.Resource, c.Resource), cmp.Or(c.Unit, title.Unit), title.Timed || c.Timed
		}
	}
}

// addPresence adds a field for a list whose rows say something by being there: pins, a
// group, or the pairs that are allowed.
func (l *list) addPresence(t *draft.Table) {
	meaning := header.Meaning{Role: header.Allowed, Certainty: header.AmongOthers}
	if l.title.Role.IsLink() && l.title.Sure() {
		meaning = header.Meaning{Role: l.title.Role, Certainty: header.Qualified, Either: l.title.Either}
	}
	says := func(c *column) bool {
		return c.Role.IsAmount() || c.Role == meaning.Role || c.Role.IsLink() && !meaning.Sure()
	}
	if !slices.ContainsFunc(l.fields, says) && (len(t.Keys) == 2 || meaning.Role.IsGroup()) {
		t.Fields = append(t.Fields, &draft.Field{Meaning: meaning, Cells: draft.Texts(draft.Always("yes"), t.Place)})
	}
}

// sortRows returns the rows that have every key, and those that tell only of a machine. It is
// strict with any other that might be a damaged one.
func (l *list) sortRows() (whole, ofMachines []int32, err error) {
	needed, hashed := 0, -1
	for _, c := range l.columns {
		if c.Role.IsAmount() && c.Sure() {
			needed = c.at + 1
		}
	}
	whole, plain := l.rows[:0], false
	for _, index := range l.rows {
		row := int(index)
		keyed := !slices.ContainsFunc(l.keys, func(c *column) bool { return l.sheet.Cell(row, c.at) == "" })
		if !keyed || len(l.keys) < 2 {
			if kind := l.aside(row, whole); kind != "" {
				l.leave(l.region, row, kind)
				continue
			}
		}
		if err := l.checkWidth(row, needed); err != nil && (keyed || !l.isOfMachine(row)) {
			return nil, nil, err
		}
		switch {
		case keyed:
			whole, plain = append(whole, index), plain || !l.sheet.Remark(row)
			if hashed < 0 && l.sheet.Remark(row) {
				hashed = row
			}
		case l.isOfMachine(row):
			ofMachines = append(ofMachines, index)
		case needed == 0 && !l.has(header.Role.OfMachine) && !l.has(header.Role.IsLink):
			l.leave(l.region, row, "a row that lacks a name,")
		default:
			lacking := l.keys[slices.IndexFunc(l.keys, func(c *column) bool { return l.cell(row, c.at) == "" })]
			return nil, nil, l.errorf(row, "the row names no %s: write the name on each of its rows; "+
				"tables side by side need an empty column between them", cmp.Or(lacking.Role, "job or machine"))
		}
	}
	if hashed >= 0 && plain {
		return nil, nil, l.errorf(hashed, "ambiguous: the # may start a name or a comment: put the name in double quotes, or a space after the # of a comment")
	}
	return whole, ofMachines, nil
}

// aside says what a row is, if it is a total or a note.
func (l *list) aside(row int, above []int32) string {
	texts := l.texts(row)
	switch {
	case header.IsTotal(texts[0]), header.MayBeTotal(texts[0]) && l.addsUp(row, above):
		return "the total"
	case len(texts) > 1 || len(l.columns) == 1 || strings.ContainsAny(texts[0], ";|\t"):
	case len(above) > 0 && l.sheet.Line(row) > l.sheet.Line(int(above[len(above)-1]))+1 && (len(l.keys) == 2 || l.has(header.Role.IsAmount)):
		return "the text"
	}
	return ""
}

// addsUp reports whether a row holds the sums of all rows above it, or of the last few.
func (l *list) addsUp(row int, above []int32) bool {
	const floatError = 1e-9
	at := slices.IndexFunc(l.fields, func(c *column) bool {
		return (c.Role.IsAmount() || c.Role == header.Capacity) && l.number(row, c.at) > 0
	})
	if at < 0 {
		return false
	}
	total, sum := l.number(row, l.fields[at].at), 0.0
	for k := len(above) - 1; k >= 0 && sum < total*(1-floatError); k-- {
		sum += l.number(int(above[k]), l.fields[at].at)
	}
	return math.Abs(sum-total) <= total*floatError
}

func (l *list) isOfMachine(row int) bool {
	machine := l.key(header.Machine)
	return machine != nil && l.cell(row, machine.at) != "" && len(l.filled(row)) > 1 && !slices.ContainsFunc(l.fields, func(c *column) bool {
		return c.Role.IsAmount() && l.cell(row, c.at) != ""
	}) && slices.ContainsFunc(l.fields, func(c *column) bool { return c.Role.OfMachine() && l.cell(row, c.at) != "" })
}

// checkWidth catches a text file that was cut off, and cells that a stray separator has shifted.
func (l *list) checkWidth(row, needed int) error {
	if !l.sheet.Delimited || l.header < 0 {
		return nil
	}
	width, headed := l.sheet.Width(row), l.sheet.Width(l.header)
	if width < needed {
		return l.errorf(row, "%d cells where the header has %d: is the file cut off?", width, headed)
	}
	for column := headed; column < width && (needed > 0 || l.has(header.Role.OfMachine)); column++ {
		if cell := l.cell(row, column); cell != "" && !strings.HasPrefix(cell, "#") {
			return l.errorf(row, "%d cells where the header has %d: a name or a number that holds the separator needs quotes", width, headed)
		}
	}
	return nil
}

func (l *list) table(rows []int32, keys, fields []*column) *draft.Table {
	sheet := l.sheet
	t := &draft.Table{Records: len(rows), Place: func(record int) string { return sheet.Place(sheet.Line(int(rows[record]))) }}
	for _, c := range keys {
		key := draft.Key{Axis: &draft.Axis{Kind: c.Role, Label: c.label(), Names: &draft.Names{}}}
		if len(keys) == 1 {
			key.Hint = l.hint()
		}
		// Other tables may know better: employees may take projects, or projects employees.
		if keys[0].Either && keys[len(keys)-1].Either || len(keys) == 1 && !c.Sure() {
			key.Kind, key.Hint = "", cmp.Or(key.Hint, c.Role)
		}
		key.Of = key.Names.AddAll(len(rows), func(record int) string { return sheet.NameAt(int(rows[record]), c.at) })
		if at := slices.IndexFunc(key.Names.List(), header.IsTotal); at >= 0 {
			l.Draft.Notef("%.60q is read as a %s: if it is a total, remove its rows", key.Names.List()[at], cmp.Or(c.Role, "name"))
		}
		t.Keys = append(t.Keys, key)
	}
	for _, c := range fields {
		t.Fields = append(t.Fields, &draft.Field{
			Meaning: c.Meaning, Label: c.label(), Cells: cells(sheet, func(record int) (int, int) { return int(rows[record]), c.at }),
		})
	}
	return t
}

// checkNeighbours looks next to the capacities for a column that lists each machine once, in an
// order of its own. The two are then a table beside the pairs, with no empty column between.
func (l *list) checkNeighbours(t *draft.Table, rows []int32) error {
	machine := slices.Index(l.keys, l.key(header.Machine))
	capacity := slices.IndexFunc(l.fields, func(c *column) bool { return c.Role == header.Capacity })
	for _, c := range l.fields {
		if len(l.keys) < 2 || machine < 0 || capacity < 0 || c.Role != "" || max(c.at-l.fields[capacity].at, l.fields[capacity].at-c.at) != 1 {
			continue
		}
		machines, listed, differs := t.Keys[machine].Names, 0, false
		for _, row := range rows {
			if cell := l.cell(int(row), c.at); l.cell(int(row), l.fields[capacity].at) != "" {
				listed, differs = listed+1, differs || !strings.EqualFold(cell, l.cell(int(row), l.keys[machine].at))
				if !machines.Has(cell) {
					listed = len(rows) + 1
					break
				}
			}
		}
		if differs && listed == len(machines.List()) {
			return l.errorf(l.header, "ambiguous: the capacities may be those of the machines under %.60q: "+
				`if so, leave an empty column between the pairs and the two`, c.text)
		}
	}
	return nil
}
