package find

import (
	"cmp"
	"encoding/json"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/gapsweep/gapsweep/internal/text/tabular"
	"github.com/gapsweep/gapsweep/internal/text/textfile"
	"github.com/gapsweep/gapsweep/shared/formats/internal/draft"
	"github.com/gapsweep/gapsweep/shared/formats/internal/header"
	"github.com/gapsweep/gapsweep/shared/gap"
)

// JSON is a JSON file. It holds one instance, or a list of them.
type JSON struct {
	Text  *textfile.Reader
	Words *header.Glossary
	Mark  byte
	// File is named in messages, if it is not the file that they are about.
	File string
	// Meaning is what a flag or the file's name says of an object keyed by name.
	Meaning header.Meaning
}

// Each calls visit for each instance, with a function that adds its tables to a Reader. An
// instance's number in a list counts from 1, and is 0 if it stands alone.
func (j JSON) Each(visit func(add func(*Reader) error, number int) error) error {
	p, promising := &parser{tokens: newTokens(j.Text)}, false
	p.onKey = func(key string) {
		m := j.Words.Interpret(key)
		promising = promising || m.Sure() && (m.Role.IsAmount() || m.Role == header.Capacity)
	}
	err := j.each(p, func(n node, number int) error {
		promising = true
		return visit(func(r *Reader) error { return document{Reader: r, parser: p, JSON: j}.readRoot(n) }, number)
	})
	if err != nil && !promising {
		return fmt.Errorf("%w: %w", draft.ErrNoInstance, err)
	}
	return err
}

func (j JSON) newSheet() *tabular.Sheet {
	sheet := tabular.NewSheet("", j.Mark)
	sheet.File = j.File
	return sheet
}

func (j JSON) each(p *parser, visit func(n node, number int) error) error {
	p.store = j.newSheet()
	token, err := p.next()
	inList := token == json.Delim('[')
	if err == nil && inList {
		token, err = p.next()
	}
	records := node{open: '[', line: p.line}
	for number := 1; err == nil; number++ {
		var n node
		if n, err = p.parse(token, 0); err != nil {
			return err
		}
		more, isRecord := p.decoder.More(), records.children != nil || number == 1 && j.isRecord(p, n) && (inList || p.decoder.More())
		if isRecord {
			records.add(n)
		}
		switch {
		case !more || !inList && !isRecord:
			if err := p.finish(inList); err != nil {
				return err
			}
			if isRecord {
				return visit(records, 0)
			}
			if !inList {
				number = 0
			}
			return visit(n, number)
		case !isRecord:
			if err := visit(n, number); err != nil {
				return err
			}
			p.store = j.newSheet()
		}
		token, err = p.next()
	}
	return err
}

// isRecord tells a row of a table from an instance, which has lists of capacities, of names or of lists.
func (j JSON) isRecord(p *parser, n node) bool {
	named, listsAmounts := false, false
	for k, key := range n.keys {
		m, child := j.Words.Interpret(key), n.child(k)
		if child.depth() > 1 || child.open != 0 && (m.Role.IsKey() || m.Role == header.Capacity) {
			return false
		}
		named, listsAmounts = named || m.Role.IsKey() && p.is(child, isText), listsAmounts || child.open != 0 && m.Role.IsAmount()
	}
	return n.open != 0 && (named || !listsAmounts)
}

// A document turns one instance's JSON into tables.
type document struct {
	*Reader
	*parser
	JSON
}

func (d document) place(n node) string { return d.store.Place(n.line) }

func (d document) readRoot(n node) error {
	if slices.Contains(n.keys, "status") && slices.Contains(n.keys, "assignment") {
		return errSolution
	}
	if d.Meaning.Sure() && n.open == '{' && n.children == nil && !d.hasRole(n, "") {
		return d.readMember(string(d.Meaning.Role), d.Meaning, n)
	}
	return d.readObject(n, header.Meaning{}, "")
}

// readObject reads the top of an instance, or something that a key without a role holds.
func (d document) readObject(n node, resource header.Meaning, path string) error {
	if d.readFrame(n, header.Meaning{}) {
		return nil
	}
	if n.open != '{' { // only at the top
		d.Draft.Leavef("%s: a list", d.place(n))
		return nil
	}
	for k, key := range n.keys {
		m, child := d.Reader.Words.Interpret(key), n.child(k)
		if resource.Further && (m.Role == header.Weight || m.Role == header.Capacity) {
			m.Resource, m.Further = resource.Resource, true
		}
		stated, err := d.readSetting(key, child)
		if err == nil && !stated {
			err = d.readMember(path+key, m, child)
		}
		if err != nil {
			return err
		}
	}
	return nil
}

func keyLabel(path string) string { return fmt.Sprintf("the key %.60q", path) }

var senseWords = map[string]gap.Problem{
	"min": gap.Min, "minimize": gap.Min, "minimise": gap.Min, "max": gap.Max, "maximize": gap.Max, "maximise": gap.Max,
}

// readSetting reads "name", "rows", and "problem": "min" with its like, such as "maximize": false.
func (d document) readSetting(key string, n node) (stated bool, err error) {
	if n.open != 0 {
		return false, nil
	}
	key, text := strings.ToLower(key), strings.ToLower(d.text(n))
	var problem gap.Problem
	switch kind := d.Reader.Words.Interpret(text).Role; {
	case key == "name" && !d.is(n, isNumber), key == "problem" && text == "":
		return true, nil
	case key == "rows" && kind.IsKey():
		d.Draft.Rows = cmp.Or(d.Draft.Rows, kind)
		return true, nil
	case senseWords[key] != "" && d.is(n, isOther) && text != "":
		problem = map[bool]gap.Problem{true: gap.Min, false: gap.Max}[(text == "true") == (senseWords[key] == gap.Min)]
	case key == "problem" && senseWords[text] == "":
		problem, err = gap.ParseProblem(text)
	case slices.Contains([]string{"problem", "sense", "direction", "objective", "goal"}, key):
		problem = cmp.Or(senseWords[text], map[string]gap.Problem{"makespan": gap.Makespan}[text])
	}
	earlier := d.Draft.Stated
	if problem != "" && earlier != "" && problem.Maximizes() != earlier.Maximizes() {
		err = fmt.Errorf("%q asks for %s, but an earlier key for %s", key, problem, earlier)
	}
	if earlier != gap.MaxAll && earlier != gap.Makespan { // which say more than "maximize" and "minimize"
		d.Draft.Stated = cmp.Or(problem, earlier)
	}
	if err != nil {
		return false, fmt.Errorf("%s: %w", d.place(n), err)
	}
	return problem != "", nil
}

func (d document) readMember(path string, m header.Meaning, n node) error {
	field := &draft.Field{Meaning: m, Label: keyLabel(path)}
	switch depth := n.depth(); {
	case m.Role == header.Ignored:
	case strings.EqualFold(path, "resources") && depth > 2 || strings.EqualFold(path, "resources") && n.every('{') && d.hasRole(n.child(0), header.Weight):
		return d.readResources(n)
	case n.len() == 0 && (m.Sure() && !m.Role.IsAmount() || path == "resources"), d.is(n, isOther) && d.text(n) == "" && (m.Sure() || path == "resources"): // a rule that asks nothing
	case depth == 0:
		d.readScalar(field, n)
	case m.Role.IsGroup() && n.open == '[' && (n.every('[') && depth == 2 || depth == 1 && d.is(n.child(0), isText)):
		d.readGroups(field, n)
	case d.readFrame(n, m):
	case n.open == '{' && (m.Role == "" || !m.Sure() && depth > 1) && d.hasRole(n, ""):
		return d.readObject(n, header.Meaning{}, path+".")
	case m.Role.IsKey() && m.Sure() && depth == 1 && n.open == '[':
		return d.readNames(m.Role, field.Label, n)
	case m.Role == "" || m.Role.IsKey() && n.open == '[':
		d.Draft.Leavef("%s: %s", d.place(n), field.Label)
	case depth == 1, m.Role.IsLink() && depth == 2 && n.open == '{' && !n.every('{'):
		return d.readVector(field, n)
	case m.Role.OfMachine() && m.Sure() && !m.Either:
		return fmt.Errorf(`%s: %s must hold one number for each machine; further limits go under "resources"`, d.place(n), field.Label)
	default:
		return d.readMatrix(field, n, d.axisOf(n))
	}
	return nil
}

// hasRole reports whether one of an object's keys surely has a role; if that is empty, any but a name's.
func (d document) hasRole(n node, role header.Role) bool {
	return slices.ContainsFunc(n.keys, func(key string) bool {
		m := d.Reader.Words.Interpret(key)
		return m.Sure() && (m.Role == role || role == "" && !m.Role.IsKey())
	})
}

func (d document) readResources(n node) error {
	for k := range n.len() {
		name := "resource " + strconv.Itoa(k+1)
		if given, named := n.child(k).get("name"); named {
			name = d.text(given)
		} else if n.keys != nil {
			name = n.keys[k]
		}
		if !d.hasRole(n.child(k), header.Weight) || !d.hasRole(n.child(k), header.Capacity) {
			return fmt.Errorf("%s: the resource %.60q needs weights and capacities", d.place(n.child(k)), name)
		}
		if err := d.readObject(n.child(k), header.Meaning{Resource: name, Further: true}, "resources."+name+"."); err != nil {
			return err
		}
	}
	return nil
}

func (d document) add(t *draft.Table, n node, field *draft.Field, row func(record int) int) {
	field.Cells = cells(d.store, func(record int) (int, int) { return row(record), 0 })
	t.Label, t.Fields = d.place(n), []*draft.Field{field}
	d.Draft.Add(t)
}

func (d document) readScalar(field *draft.Field, n node) {
	switch several := strings.HasSuffix(field.Label, `s"`); {
	case field.Role == header.Machine && several && d.is(n, isNumber):
		field.Role = header.Count
	case field.Role == header.Job && several && d.is(n, isNumber):
	case field.Role.IsKey(), field.Role == header.Quantity && strings.Contains(field.Label, "count"), !field.Sure():
		field.Role = ""
	}
	d.add(&draft.Table{Records: 1}, n, field, func(int) int { return n.first })
}

func (d document) readNames(kind header.Role, label string, n node) error {
	axis := &draft.Axis{Kind: kind, Label: label, Names: &draft.Names{}}
	for k := range n.len() {
		name := d.text(n.child(k))
		if name == "" {
			return fmt.Errorf("%s: a %s's name must be a text that is not empty", d.place(n), kind)
		}
		if _, added := axis.Names.Add(name); !added {
			return fmt.Errorf("%s: duplicate %s %.60q", d.place(n), kind, name)
		}
	}
	t := draft.Along(axis)
	t.Label, t.Place, t.Declares = d.place(n), draft.Always(d.place(n)), true
	d.Draft.Add(t)
	return nil
}

// axisOf returns the key of a list's or an object's entries.
func (d document) axisOf(n node) draft.Key {
	if n.open == '[' {
		return draft.Key{Axis: &draft.Axis{Count: n.len()}, Stride: 1}
	}
	names := &draft.Names{}
	return draft.Key{Axis: &draft.Axis{Names: names}, Of: names.AddAll(len(n.keys), func(k int) string { return n.keys[k] })}
}

func (d document) readVector(field *draft.Field, n node) error {
	t := &draft.Table{Keys: []draft.Key{d.axisOf(n)}, Records: n.len()}
	switch axis := t.Keys[0].Axis; {
	case n.len() == 0:
		return fmt.Errorf("%s: %s holds an empty list", d.place(n), field.Label)
	case field.Role == header.Start && n.open == '[': // with an entry for each copy
		t.Keys = nil
	case field.Role.IsKey(): // {"Saw": 10}
		axis.Kind, field.Role, field.Resource = field.Role, map[header.Role]header.Role{header.Job: header.Weight, header.Machine: header.Capacity}[field.Role], ""
		field.Certainty = header.AmongOthers
	case field.Role.OfMachine():
		axis.Kind = header.Machine
	case field.Role == header.Quantity && strings.Contains(strings.ToLower(field.Label), "count"): // which may be of machines
		axis.Hint = header.Job
	case n.open == '[' && field.Sure(), field.Role == header.Quantity, field.Role == header.Pinned && n.children == nil:
		axis.Kind = header.Job
	default:
		axis.Hint = header.Job
	}
	field.Naming = field.Naming || field.Role == header.Pinned || field.Role == header.Start
	d.add(t, n, field, func(record int) int { return n.first + record })
	if n.children != nil {
		field.Cells = draft.Texts(func(record int) string { return d.text(n.child(record)) }, draft.Always(d.place(n)))
		t.Place = field.Place
	}
	return nil
}

// readMatrix reads lists or objects inside a list or an object. Objects may leave pairs out.
func (d document) readMatrix(field *draft.Field, n node, down draft.Key) error {
	if n.depth() != 2 || !n.every('[') && !n.every('{') {
		return fmt.Errorf("%s: %s must hold a number for each job, or a list of those for each machine", d.place(n), field.Label)
	}
	if width := n.child(0).count; n.every('[') {
		for k, row := range n.children {
			if row.count != width || width == 0 {
				return fmt.Errorf("%s: row %d of %s has %d numbers, but each needs one for every job; the first has %d",
					d.place(row), k+1, field.Label, row.count, width)
			}
		}
		if down.Names != nil && len(down.Names.List()) < n.len() {
			return fmt.Errorf("%s: %s has a name twice", d.place(n), field.Label)
		}
		d.add(draft.Grid(down.Axis, &draft.Axis{Count: width}), n, field, func(record int) int { return n.children[record/width].first + record%width })
		return nil
	}
	outer, inner := draft.Key{Axis: down.Axis, Of: []int32{}}, draft.Key{Axis: &draft.Axis{Names: &draft.Names{}}, Of: []int32{}}
	var rows []int32
	for k, row := range n.children {
		for entry, name := range row.keys {
			index, _ := inner.Names.Add(name)
			outer.Of, inner.Of, rows = append(outer.Of, int32(down.Entry(k))), append(inner.Of, index), append(rows, int32(row.first+entry))
		}
	}
	d.add(&draft.Table{Keys: []draft.Key{outer, inner}, Records: len(rows)}, n, field, func(record int) int { return int(rows[record]) })
	return nil
}

func (d document) readGroups(field *draft.Field, n node) {
	if n.children == nil { // one group
		n = node{open: '[', line: n.line, children: []node{n}}
	}
	jobs := draft.Key{Axis: &draft.Axis{Kind: header.Job, Names: &draft.Names{}}, Of: []int32{}}
	var labels []string
	for k, group := range n.children {
		for member := range group.len() {
			job, _ := jobs.Names.Add(d.text(group.child(member)))
			jobs.Of, labels = append(jobs.Of, job), append(labels, "group "+strconv.Itoa(k))
		}
	}
	field.Naming, field.Cells = true, draft.Texts(func(record int) string { return labels[record] }, draft.Always(d.place(n)))
	d.Draft.Add(&draft.Table{Label: d.place(n), Keys: []draft.Key{jobs}, Records: len(labels), Fields: []*draft.Field{field}})
}
