package find

import (
	"cmp"
	"encoding/json"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/gapsweep/gapsweep/internal/text/tabular"
	"github.com/gapsweep/gapsweep/internal/text/textfile"
	"github.com/gapsweep/gapsweep/shared/formats/internal/header"
	"github.com/gapsweep/gapsweep/shared/formats/internal/layout"
	"github.com/gapsweep/gapsweep/shared/formats/internal/table"
	"github.com/gapsweep/gapsweep/shared/gap"
)

// JSON is a JSON file. It holds one instance, or a list of them.
type JSON struct {
	Text  *textfile.Reader
	Words *header.Glossary
	Mark  byte
	// File is named in messages, if it is not the file that they are about.
	File string
	// Title is what a flag or the file's name says of an object keyed by name.
	Title string
}

// Each calls visit for each instance, with a function that adds its tables to a Reader. An
// instance's number in a list counts from 1, and is 0 if it stands alone.
func (j JSON) Each(visit func(add func(*Reader) error, number int) error) error {
	p, promising := &parser{tokens: newTokens(j.Text)}, false
	p.onKey = func(key string) {
		m := j.Words.Interpret(key)
		promising = promising || m.Sure() && (m.Role.IsAmount() || m.Role == layout.Capacity)
	}
	err := j.each(p, func(n node, number int) error {
		promising = true
		return visit(func(r *Reader) error { return document{Reader: r, parser: p, JSON: j}.readRoot(n) }, number)
	})
	if err != nil && !promising {
		return fmt.Errorf("%w: %w", layout.ErrNoInstance, err)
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
		if child.depth() > 1 || child.open != 0 && (m.Role.IsKey() || m.Role == layout.Capacity) {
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
	if d.commented {
		d.Notef("the comments are skipped, though JSON has none")
	}
	if n.open == '{' && n.children == nil && d.isKeyedByName(n) {
		return d.readVector(member{Meaning: d.Reader.Words.Interpret(d.Title), node: n})
	}
	return d.readObject(n, "", "")
}

// isKeyedByName tells an object of names and their numbers from one of settings.
func (d document) isKeyedByName(n node) bool {
	names, numbers := 0, 0
	for k, key := range n.keys[:min(len(n.keys), table.Sample)] {
		if m := d.Reader.Words.Interpret(key); !m.Sure() || m.Role.IsKey() && !strings.HasSuffix(key, "s") {
			names++
		}
		if !math.IsNaN(table.Float(d.text(n.child(k)))) {
			numbers++
		}
	}
	keys := min(len(n.keys), table.Sample)
	return 2*names > keys && (numbers == keys || d.Reader.Words.Interpret(d.Title).Sure() && !d.hasRole(n, ""))
}

// A member is a key of an object, with what it holds.
type member struct {
	header.Meaning
	node
	path string
}

func (m member) label() string {
	if m.path == "" {
		return "the numbers"
	}
	return keyLabel(m.path)
}

// readObject reads the top of an instance, or something that a key without a role holds.
func (d document) readObject(n node, resource, path string) error {
	if d.readFrame(member{node: n, path: strings.TrimSuffix(path, ".")}) {
		return nil
	}
	if n.open != '{' { // only at the top
		d.Leavef("%s: a list", d.place(n))
		return nil
	}
	for k, key := range n.keys {
		m, child := d.Reader.Words.Interpret(key), n.child(k)
		if resource != "" && (m.Role == layout.Weight || m.Role == layout.Capacity) {
			m.Text = string(m.Role) + ": " + resource
		}
		stated, err := d.readSetting(key, child)
		if err == nil && !stated {
			stated, err = d.readLimits(member{m, child, path + key})
		}
		if err == nil && !stated {
			err = d.readMember(member{m, child, path + key})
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
		d.Rows = cmp.Or(d.Rows, kind)
		return true, nil
	case senseWords[key] != "" && d.is(n, isOther) && text != "":
		problem = map[bool]gap.Problem{true: gap.Min, false: gap.Max}[(text == "true") == (senseWords[key] == gap.Min)]
	case key == "problem" && senseWords[text] == "":
		problem, err = gap.ParseProblem(text)
	case slices.Contains([]string{"problem", "sense", "direction", "objective", "goal"}, key):
		problem = cmp.Or(senseWords[text], map[string]gap.Problem{"makespan": gap.Makespan}[text])
	}
	earlier := d.Problem
	if problem != "" && earlier != "" && problem.Maximizes() != earlier.Maximizes() {
		err = fmt.Errorf("%q asks for %s, but an earlier key for %s", key, problem, earlier)
	}
	if earlier != gap.MaxAll && earlier != gap.Makespan { // which say more than "maximize" and "minimize"
		d.Problem = cmp.Or(problem, earlier)
	}
	if err != nil {
		return false, fmt.Errorf("%s: %w", d.place(n), err)
	}
	return problem != "", nil
}

func (d document) readMember(m member) error {
	n, isResources := m.node, strings.EqualFold(m.path, "resources")
	switch depth := n.depth(); {
	case m.Role == layout.Ignored:
		d.add(m, table.Texts(1, table.Always(""), table.Always(d.place(n))))
	case isResources && (depth > 2 || n.every('{') && d.hasRole(n.child(0), layout.Weight)):
		return d.readResources(n)
	case n.len() == 0 && (m.Sure() && !m.Role.IsAmount() || isResources), d.is(n, isOther) && d.text(n) == "" && (m.Sure() || isResources): // a rule that asks nothing
	case depth == 0:
		d.add(m, d.cells(1, func(int) int { return n.first }))
	case m.Role.IsGroup() && n.open == '[' && (n.every('[') && depth == 2 || depth == 1 && d.is(n.child(0), isText)):
		d.readGroups(m)
	case d.readFrame(m):
	case n.open == '{' && (m.Role == "" || !m.Sure() && depth > 1) && d.hasRole(n, ""):
		return d.readObject(n, "", m.path+".")
	case m.Role.IsKey() && m.Sure() && depth == 1 && n.open == '[':
		return d.readNames(m)
	case m.Role == "" || m.Role.IsKey() && n.open == '[':
		d.Leavef("%s: %s", d.place(n), m.label())
	case depth == 1, m.Role.IsLink() && depth == 2 && n.open == '{' && !n.every('{'):
		return d.readVector(m)
	case m.Role.OfMachine() && m.Sure() && !m.Either:
		return fmt.Errorf(`%s: %s must hold one number for each machine; further limits go under "resources"`, d.place(n), m.label())
	default:
		return d.readMatrix(m)
	}
	return nil
}

// hasRole reports whether one of an object's keys surely has a role; if that is empty, any but a name's.
func (d document) hasRole(n node, role layout.Role) bool {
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
		if !d.hasRole(n.child(k), layout.Weight) || !d.hasRole(n.child(k), layout.Capacity) {
			return fmt.Errorf("%s: the resource %.60q needs weights and capacities", d.place(n.child(k)), name)
		}
		if err := d.readObject(n.child(k), cmp.Or(name, "resource "+strconv.Itoa(k+1)), "resources."+name+"."); err != nil {
			return err
		}
	}
	return nil
}
