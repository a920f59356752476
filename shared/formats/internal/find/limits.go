package find

import (
	"cmp"
	"encoding/json"
	"fmt"
	"slices"
	"strings"

	"github.com/gapsweep/gapsweep/internal/text/decimal"
	"github.com/gapsweep/gapsweep/internal/text/suggest"
	"github.com/gapsweep/gapsweep/internal/text/tabular"
	"github.com/gapsweep/gapsweep/shared/formats/internal/layout"
	"github.com/gapsweep/gapsweep/shared/formats/internal/limit"
	"github.com/gapsweep/gapsweep/shared/formats/internal/table"
	"github.com/gapsweep/gapsweep/shared/gap"
)

// Limits and goals have fixed keys, so they need no layout.
var limitKeys = []string{"name", "jobs", "machines", "of", "each_machine", "min", "max", "penalty"}

func asKey(text string) string { return strings.ReplaceAll(strings.ToLower(text), " ", "_") }

// setKey gives a limit the value of a key, or one more of its jobs or machines.
func setKey(l *limit.Given, key, text string) error {
	switch key {
	case "name":
		l.Name = text
	case "jobs":
		l.Jobs = append(l.Jobs, text)
	case "machines":
		l.Machines = append(l.Machines, text)
	case "of":
		l.Of = text
	case "each_machine":
		var isMark bool
		if l.EachMachine, isMark = table.Mark(text); !isMark {
			return fmt.Errorf("each_machine must be true or false, not %.40q", text)
		}
	case "min":
		l.Min = json.Number(text)
	case "max":
		l.Max = json.Number(text)
	case "penalty":
		l.Penalty = json.Number(text)
	default:
		return suggest.Unknown("key of a limit", key, limitKeys)
	}
	return nil
}

func isLimitText(text string) bool { return strings.ContainsAny(text, "<>=≤≥") }

// readLimits reads the keys "goals" and "limits". Numbers under "limits" are capacities, and are left alone.
func (d document) readLimits(m member) (taken bool, err error) {
	entries := []node{m.node}
	if m.open == '[' {
		entries = nil
		for k := range m.len() {
			entries = append(entries, m.child(k))
		}
	}
	switch key := strings.ToLower(m.path); {
	case m.Role == layout.Ignored || len(entries) == 0:
		return false, nil
	case key == "goals" && d.is(entries[0], isText):
		for _, entry := range entries {
			d.Limits.Goals = append(d.Limits.Goals, strings.Split(d.text(entry), ",")...)
		}
	case key == "limits" && slices.ContainsFunc(entries, d.isLimit):
		for _, entry := range entries {
			err = cmp.Or(err, d.readLimit(entry))
		}
	default:
		return false, nil
	}
	d.Used = append(d.Used, fmt.Sprintf("%s: %s: %s", d.place(m.node), m.label(), strings.ToLower(m.path)))
	return true, err
}

// isLimit tells a limit from a record such as {"machine": "Saw", "max": 8}.
func (d document) isLimit(n node) bool {
	has := func(keys ...string) bool {
		return slices.ContainsFunc(n.keys, func(key string) bool { return slices.Contains(keys, asKey(key)) })
	}
	return d.is(n, isText) && isLimitText(d.text(n)) || has(limitKeys[1:]...) && !has("machine", "capacity")
}

func (d document) readLimit(n node) error {
	if d.is(n, isText) {
		d.Limits.Texts = append(d.Limits.Texts, d.text(n))
		return nil
	}
	var l limit.Given
	for k, key := range n.keys {
		key, value := asKey(key), n.child(k)
		names := map[string]*[]string{"jobs": &l.Jobs, "machines": &l.Machines}[key]
		var err error
		switch {
		case value.open == '[' && value.depth() == 1 && names != nil:
			*names = []string{}
			for entry := range value.len() {
				*names = append(*names, d.text(value.child(entry)))
			}
		case value.open != 0 && slices.Contains(limitKeys, key):
			err = fmt.Errorf("a limit has one value under %q, or a plain list of names under jobs or machines", key)
		case value.open != 0 || d.text(value) != "" || !slices.Contains(limitKeys, key):
			err = setKey(&l, key, d.text(value))
		}
		if err != nil {
			return fmt.Errorf("%s: %w", d.place(n), err)
		}
	}
	d.Limits.Given = append(d.Limits.Given, l)
	return nil
}

// takeLimits reads a table of limits or of goals if one starts at a row, and returns the row after it.
// It ends at an empty line.
func (r *Reader) takeLimits(sheet *tabular.Sheet, top int) (next int, err error) {
	first := sheet.Cell(top, 0)
	if len(first) > len("limits") || len(first) < len("goal") || top+1 == sheet.Len() {
		return top, nil
	}
	kind := strings.TrimSuffix(strings.ToLower(first), "s")
	if kind != "limit" && kind != "goal" || r.Words.Interpret(first).Role == layout.Ignored {
		return top, nil
	}
	head, rows := sheet.Row(top), []tabular.Row{sheet.Row(top + 1)}
	column := len(head.Filled()) == 1
	isKeys := kind == "limit" && slices.ContainsFunc(head.Cells, func(text string) bool { return asKey(text) == "of" || asKey(text) == "each_machine" })
	isGoals := kind == "goal" && column && slices.Contains(gap.AllGoals(), gap.Goal(asKey(rows[0].Cell(0))))
	isTexts := kind == "limit" && column && isLimitText(rows[0].Cell(0))
	if !isGoals && !isTexts && !isKeys {
		return top, nil
	}
	for next = top + 2; next < sheet.Len() && adjoins(sheet, rows[len(rows)-1], next); next++ {
		rows = append(rows, sheet.Row(next))
	}
	r.Used = append(r.Used, fmt.Sprintf("%s: the table %q: %ss", sheet.Place(head.Line), first, kind))
	for _, row := range rows {
		switch text := strings.Trim(strings.Join(row.Cells, ", "), ", "); { // a comma may have split it
		case isGoals:
			r.Limits.Goals = append(r.Limits.Goals, text)
		case isTexts:
			r.Limits.Texts = append(r.Limits.Texts, text)
		default:
			err = cmp.Or(err, r.readLimitRow(sheet, head, row, row.Line == rows[0].Line))
		}
	}
	return next, err
}

func adjoins(sheet *tabular.Sheet, above tabular.Row, row int) bool {
	line := above.Line + 1
	if sheet.Delimited {
		line += strings.Count(strings.Join(above.Cells, ""), "\n")
	}
	return sheet.Line(row) == line
}

// readLimitRow starts a limit, unless the row only names one more job or machine of the limit above it.
func (r *Reader) readLimitRow(sheet *tabular.Sheet, head, row tabular.Row, starts bool) error {
	keyOf := func(column int) string {
		if column == 0 {
			return "name"
		}
		return asKey(head.Cell(column))
	}
	if starts || slices.ContainsFunc(row.Filled(), func(column int) bool { return keyOf(column) != "jobs" && keyOf(column) != "machines" }) {
		r.Limits.Given = append(r.Limits.Given, limit.Given{})
	}
	for _, column := range row.Filled() {
		key, text := keyOf(column), row.Name(column)
		if key == "min" || key == "max" || key == "penalty" {
			var err error
			if text, err = plainNumber(sheet, row, column); err != nil {
				return err
			}
		}
		if err := setKey(&r.Limits.Given[len(r.Limits.Given)-1], key, text); err != nil {
			return sheet.Errorf(row.Line, "%w", err)
		}
	}
	return nil
}

// plainNumber takes a number out of its sheet's notation.
func plainNumber(sheet *tabular.Sheet, row tabular.Row, column int) (string, error) {
	var list decimal.List
	number, err := sheet.Number(row, column)
	if list.Append(number); err == nil {
		err = sheet.Settle(&list)
	}
	if number = list.At(0); err != nil || !number.Finite() {
		return "", err
	}
	return number.Rat().FloatString(int(number.Places)), nil
}
