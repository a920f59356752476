// Package table holds what files are cut into: tables of typed cells, which know nothing of
// their meaning. Bind sees a table through its layout, as records about jobs, machines or pairs.
package table

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"golang.org/x/text/unicode/norm"

	"github.com/gapsweep/gapsweep/shared/formats/internal/layout"
)

// Table is columns of equal length under their headers.
type Table struct {
	// File is a name without its folder, and Key a path in JSON.
	File, Sheet, Key string
	// Title is the text that says most of what the table is: a title, a sheet's or a file's name,
	// or a key. Captions are all such texts.
	Title    string
	Captions []string
	// Label is its place, for people.
	Label   string
	Columns []*Column
	// Shaped says that the format has told which columns hold names, as JSON does: those with a
	// Key. Grid says that the rows are every pair of two such, and Declares that they set the names.
	Shaped, Grid, Declares bool

	// Width returns the number of cells in a row of a text file, whose header has HeaderWidth. It is nil for other files.
	Width       func(row int) int
	HeaderWidth int
	// Hashed is the error for a row of a list that may be a comment.
	Hashed error
}

// Rows returns the number of rows.
func (t *Table) Rows() int { return t.Columns[0].Len }

// Column is a header with its cells.
type Column struct {
	Header string
	// Label names it for people, and Unit is its cell in a row of units.
	Label, Unit string
	// At is its place in its sheet.
	At int
	Cells

	key *Key
}

// NewKey returns a column of names or positions that the format gives.
func NewKey(header string, key Key, cells Cells) *Column {
	cells.Text = func(row int) string { return key.Name(key.Entry(row)) }
	return &Column{Header: header, Cells: Texts(cells.Len, cells.Text, cells.Place), key: &key}
}

// Key returns the column's different cells, with the one in each row.
func (c *Column) Key() Key {
	if c.key == nil {
		names := &Names{}
		c.key = &Key{Axis: &Axis{Names: names}, Of: names.AddAll(c.Len, c.Text)}
	}
	return *c.key
}

// Distinct reports whether no two rows have the same cell, empty ones aside.
func (c *Column) Distinct() bool {
	key := c.Key()
	blank, hasBlank := key.Names.index.find(key.Names.list, "")
	filled := c.Len
	for k := 0; hasBlank && k < c.Len; k++ {
		if key.Of[k] == blank {
			filled--
		}
	}
	return filled == key.Len() || hasBlank && filled == key.Len()-1
}

// Squeeze returns a header in the form in which headers are compared.
func Squeeze(header string) string {
	return strings.ToLower(norm.NFC.String(strings.Join(strings.Fields(header), "")))
}

// Account has a line for each part of an input that was used, each that was not, and each assumption.
type Account struct {
	Used, Unused, Notes []string
}

// Notef tells of an assumption.
func (a *Account) Notef(format string, args ...any) {
	if note := fmt.Sprintf(format, args...); !slices.Contains(a.Notes, note) {
		a.Notes = append(a.Notes, note)
	}
}

// Leavef names a part of the input as not used.
func (a *Account) Leavef(format string, args ...any) {
	a.Unused = append(a.Unused, fmt.Sprintf(format, args...))
}

// Match returns the entry of a saved layout for each table, or nil for a new one. It goes by
// headers, and among equals by keys, sheets, titles, files and order.
func Match(tables []*Table, l *layout.Layout) ([]*layout.Table, error) {
	type candidate struct{ table, plan, score int }
	var candidates []candidate
	for k, t := range tables {
		headers := map[string]bool{}
		for _, c := range t.Columns {
			headers[Squeeze(c.Header)] = true
		}
		for p, plan := range l.Tables {
			if score := t.resemblance(plan, headers); score > 0 {
				candidates = append(candidates, candidate{k, p, score})
			}
		}
	}
	slices.SortStableFunc(candidates, func(a, b candidate) int { return b.score - a.score })
	plans, met := make([]*layout.Table, len(tables)), make([]bool, len(l.Tables))
	for _, c := range candidates {
		if plans[c.table] == nil && !met[c.plan] {
			plans[c.table], met[c.plan] = l.Tables[c.plan], true
		}
	}
	for p, plan := range l.Tables {
		var headers []string
		needed := plan.Declares
		for _, part := range plan.Parts() {
			headers, needed = append(headers, part.Header), needed || isNeeded(part) && !part.Role.IsKey()
		}
		if needed && !met[p] {
			return nil, fmt.Errorf("it has changed: the layout's table %s is gone, which had %s", plan.Name(), layout.Some(headers))
		}
	}
	return plans, nil
}

func isNeeded(p *layout.Part) bool { return p.Role != "" && p.Role != layout.Ignored }

func (t *Table) resemblance(plan *layout.Table, headers map[string]bool) (score int) {
	const perHeader = 8 // more than all other signs together
	if t.Key != plan.Key {
		return 0
	}
	for _, p := range plan.Columns {
		if p.Names == "" && headers[Squeeze(p.Header)] {
			score += perHeader
		}
	}
	for k, same := range [][2]string{{t.File, plan.File}, {t.Sheet, plan.Sheet}, {t.Title, plan.Title}} {
		if same[0] != "" && strings.EqualFold(same[0], same[1]) {
			score += 1 << k
		}
	}
	return cmp.Or(score, min(len(t.Key), 1))
}
