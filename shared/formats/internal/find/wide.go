package find

import (
	"slices"
	"strconv"
	"strings"

	"github.com/gapsweep/gapsweep/internal/text/decimal"
	"github.com/gapsweep/gapsweep/shared/formats/internal/draft"
	"github.com/gapsweep/gapsweep/shared/formats/internal/header"
)

// A list of jobs may hold its pairs in columns: one for each choice, or one for each machine.

// takeChoices turns columns such as "first choice" and "second choice" into pairs, valued by their rank.
func (l *list) takeChoices(t *draft.Table) {
	if len(l.keys) != 1 {
		return
	}
	jobs, machines := draft.Key{Axis: t.Keys[0].Axis}, draft.Key{Axis: &draft.Axis{Kind: header.Machine, Names: &draft.Names{}}}
	var ranks, records []int
	var taken []string
	var others []*draft.Field
	for k, f := range t.Fields {
		if k >= len(l.fields) || l.fields[k].Certainty == header.ByFlag || header.Choice(l.fields[k].text) == 0 {
			others = append(others, f)
			continue
		}
		rank := header.Choice(l.fields[k].text)
		for record := range t.Records {
			if name := f.Text(record); decimal.IsNumber(name) || !decimal.IsEntry(name) || strings.EqualFold(name, "x") {
				machine, _ := machines.Names.Add(name)
				jobs.Of, machines.Of = append(jobs.Of, t.Keys[0].Of[record]), append(machines.Of, machine)
				ranks, records = append(ranks, rank), append(records, record)
			}
		}
		taken = append(taken, l.fields[k].text)
	}
	if ranks == nil {
		return
	}
	jobs.Kind, t.Declares, t.Fields = header.Job, true, others
	meaning := l.Words.Interpret("rank")
	texts := draft.Texts(func(k int) string { return strconv.Itoa(ranks[k]) }, func(k int) string { return t.Place(records[k]) })
	l.add(l.Draft, &draft.Table{
		Keys: []draft.Key{jobs, machines}, Records: len(ranks),
		Fields: []*draft.Field{{Meaning: meaning, Label: "the ranks of " + draft.Some(taken), Cells: texts}},
	})
}

// A family is columns such as "Cost Lathe" and "Cost Mill".
type family struct {
	word    string
	names   draft.Names
	columns []int
}

// takeWide takes the families out of the fields.
func (l *list) takeWide() (families []*family) {
	for _, c := range l.fields {
		word, name := l.splitWide(c)
		if name == "" || len(l.keys) != 1 {
			continue
		}
		at := slices.IndexFunc(families, func(f *family) bool { return strings.EqualFold(f.word, word) })
		if at < 0 {
			at, families = len(families), append(families, &family{word: word})
		}
		if _, added := families[at].names.Add(name); added {
			families[at].columns = append(families[at].columns, c.at)
		}
	}
	families = slices.DeleteFunc(families, func(f *family) bool { return len(f.columns) < 2 })
	for _, f := range families {
		l.fields = slices.DeleteFunc(l.fields, func(c *column) bool { return slices.Contains(f.columns, c.at) })
	}
	return families
}

// splitWide cuts a header into a word for values or weights, and a name that another table has.
func (l *list) splitWide(c *column) (word, name string) {
	const joints = " _-:."
	first, last := strings.IndexAny(c.text, joints), strings.LastIndexAny(c.text, joints)
	if first < 0 || c.Certainty == header.ByFlag || !c.Role.IsAmount() && c.Role != "" {
		return "", ""
	}
	for _, parts := range [][2]string{{c.text[:first], c.text[first:]}, {c.text[last:], c.text[:last]}} {
		word, name = strings.Trim(parts[0], joints), strings.Trim(parts[1], joints+"()")
		if l.Words.Interpret(word).Role.IsAmount() && l.elsewhere(l.block, name) {
			return word, name
		}
	}
	return "", ""
}

func (l *list) addWide(t *draft.Table, rows []int32, families []*family) {
	for _, f := range families {
		width := len(f.columns)
		down, across := draft.Key{Axis: t.Keys[0].Axis, Of: []int32{}}, draft.Key{Axis: &draft.Axis{Names: &f.names}, Of: []int32{}}
		for record := range len(rows) * width {
			down.Of, across.Of = append(down.Of, t.Keys[0].Of[record/width]), append(across.Of, int32(record%width))
		}
		t.Declares = true
		l.add(l.Draft, &draft.Table{Keys: []draft.Key{down, across}, Records: len(down.Of), Fields: []*draft.Field{{
			Meaning: l.Words.Interpret(f.word), Label: "the columns " + strconv.Quote(f.word) + " of " + draft.Some(f.names.List()),
			Cells: cells(l.sheet, func(record int) (int, int) { return int(rows[record/width]), f.columns[record%width] }),
		}}})
	}
}
