package main

import (
	"encoding/csv"
	"fmt"
	"maps"
	"math/rand/v2"
	"regexp"
	"slices"
	"strconv"
	"strings"
)

// harmlessEdits must never change what an input is taken to mean, except into a refusal.
var harmlessEdits = map[string]func(*editor){
	"other names":          func(e *editor) { e.rename(e.in.Jobs, e.madeUpName); e.rename(e.in.Machines, e.madeUpName) },
	"numbers for jobs":     func(e *editor) { e.rename(e.in.Jobs, e.numbering()) },
	"numbers for machines": func(e *editor) { e.rename(e.in.Machines, e.numbering()) },
	"rows in any order":    (*editor).shuffleRows,
	"columns in any order": (*editor).shuffleColumns,
	"tables in any order":  (*editor).shuffleTables,
	"an unrelated column":  (*editor).addColumn,
	"another number":       (*editor).changeNumber,
}

// An editor holds a sample's comma-separated files as blocks of rows, and knows the names in them.
type editor struct {
	*rand.Rand
	sample        sampleInput
	in            exported
	blocks        map[string][]*block
	newNames      map[string]string // by the old, in lower case
	changedNumber bool
}

// A block stands between empty lines. Its header is the first row with several cells.
type block struct {
	rows   [][]string
	header int
}

func newEditor(s sampleInput, in exported, random *rand.Rand) *editor {
	e := &editor{Rand: random, sample: s, in: in, blocks: map[string][]*block{}, newNames: map[string]string{}}
	e.sample.args = slices.Clone(s.args)
	for path, content := range s.files {
		var blocks []*block
		for text := range strings.SplitSeq(content, "\n\n") {
			reader := csv.NewReader(strings.NewReader(text))
			reader.FieldsPerRecord = -1
			rows, _ := reader.ReadAll() // a file that does not come back as it was is left alone
			blocks = append(blocks, &block{rows, max(0, slices.IndexFunc(rows, func(row []string) bool { return len(row) > 1 && row[1] != "" }))})
		}
		first, _, _ := strings.Cut(content, "\n")
		if strings.HasSuffix(path, ".csv") && !strings.ContainsAny(first, ";\t|") && joined(blocks) == strings.TrimSpace(content) {
			e.blocks[path] = blocks
		}
	}
	return e
}

func joined(blocks []*block) string {
	var text strings.Builder
	for _, b := range blocks {
		_ = csv.NewWriter(&text).WriteAll(b.rows) // a builder takes all
		text.WriteString("\n")
	}
	return strings.TrimSpace(text.String())
}

func (e *editor) result() sampleInput {
	s := sampleInput{e.sample.name, e.sample.args, maps.Clone(e.sample.files)}
	for path, blocks := range e.blocks {
		if text := joined(blocks); text != strings.TrimSpace(s.files[path]) {
			s.files[path] = text
		}
	}
	return s
}

func (e *editor) allBlocks() (all []*block) {
	for _, path := range slices.Sorted(maps.Keys(e.blocks)) {
		all = append(all, e.blocks[path]...)
	}
	return all
}

// tables returns the blocks that are one table under a header, in which order means nothing.
func (e *editor) tables() []*block {
	return slices.DeleteFunc(e.allBlocks(), func(b *block) bool {
		if len(b.rows) < b.header+2 {
			return true
		}
		header := b.rows[b.header]
		return slices.Contains(header[1:], "") || slices.ContainsFunc(header, isNumeral) ||
			slices.ContainsFunc(b.rows[b.header:], func(row []string) bool { return len(row) != len(header) })
	})
}

func isNumeral(cell string) bool {
	_, err := strconv.ParseFloat(cell, 64)
	return err == nil
}

func (e *editor) isName(cell string) bool {
	return slices.ContainsFunc(slices.Concat(e.in.Jobs, e.in.Machines), func(name string) bool {
		return strings.EqualFold(cell, withoutCopy(name))
	})
}

// withoutCopy makes Saw of "Saw #2".
func withoutCopy(name string) string {
	name, _, _ = strings.Cut(name, " #")
	return name
}

func (e *editor) madeUpName() string {
	return fmt.Sprintf("%s%c%d", []string{"Qu", "Zy", "Vex "}[e.IntN(3)], 'a'+e.IntN(26), len(e.newNames))
}

func (e *editor) numbering() func() string {
	next := []int{1, 1, 101}[e.IntN(3)] - 1
	return func() string {
		next++
		return strconv.Itoa(next)
	}
}

// rename leaves numbers alone, as it cannot tell them from amounts.
func (e *editor) rename(names []string, newName func() string) {
	if len(e.blocks) < len(e.sample.files) || slices.ContainsFunc(names, isNumeral) {
		return
	}
	for _, name := range names {
		name = withoutCopy(name)
		if e.newNames[strings.ToLower(name)] != "" {
			continue
		}
		to, within := newName(), regexp.MustCompile(`(^|[ ,;\[_])`+regexp.QuoteMeta(name)+`($|[,;\]])`)
		for _, b := range e.allBlocks() {
			for _, row := range b.rows {
				for k, cell := range row {
					if row[k] = within.ReplaceAllString(cell, "${1}"+to+"${2}"); strings.EqualFold(cell, name) {
						row[k] = to
					}
					if row[k] != cell {
						e.newNames[strings.ToLower(name)] = to
					}
				}
			}
		}
	}
}

func (e *editor) renamed(name string) string {
	if to := e.newNames[strings.ToLower(withoutCopy(name))]; to != "" {
		return to + name[len(withoutCopy(name)):]
	}
	return name
}

// named is false if jobs or machines go by their places in the file.
func (e *editor) named() bool {
	_, hasJobs := e.in.others["jobs"]
	_, hasMachines := e.in.others["machines"]
	return hasJobs && (hasMachines || len(e.in.Machines) == 1 || slices.Contains(e.sample.args, "--machines"))
}

func (e *editor) shuffleRows() {
	for _, b := range e.tables() {
		var places []int
		for k, row := range b.rows {
			if k > b.header && e.isName(row[0]) && e.named() && !slices.Contains(e.sample.args, "--duplicates") {
				places = append(places, k)
			}
		}
		if len(places) > 0 && places[len(places)-1]-places[0] >= len(places) {
			continue // a subtotal stands among them, and is one only below its own rows
		}
		e.Shuffle(len(places), func(x, y int) { b.rows[places[x]], b.rows[places[y]] = b.rows[places[y]], b.rows[places[x]] })
	}
}

func (e *editor) shuffleColumns() {
	for _, b := range e.tables() {
		fixed := e.IntN(2) // half the time the first column stays
		e.Shuffle(len(b.rows[b.header])-fixed, func(x, y int) {
			for _, row := range b.rows[b.header:] {
				row[x+fixed], row[y+fixed] = row[y+fixed], row[x+fixed]
			}
		})
	}
}

func (e *editor) shuffleTables() {
	if !e.named() || len(e.tables()) < len(e.allBlocks()) {
		return
	}
	for _, blocks := range e.blocks {
		slices.Reverse(blocks)
	}
	if at := slices.Index(e.sample.args, "--with"); at > 0 {
		e.sample.args[0], e.sample.args[at+1] = e.sample.args[at+1], e.sample.args[0]
	}
}

// addColumn adds no numbers to a matrix, where they would be one more job or machine.
func (e *editor) addColumn() {
	tables := e.tables()
	if len(tables) == 0 {
		return
	}
	b := tables[e.IntN(len(tables))]
	columns := [][2]string{{"Comment", "see page %d"}, {"Contact", "someone%d@example.org"}, {"Changed", "2026-03-1%d"}, {"Postcode", "4711%d"}}
	if slices.ContainsFunc(b.rows[b.header], e.isName) {
		columns = columns[:3]
	}
	column, at := columns[e.IntN(len(columns))], e.IntN(len(b.rows[b.header])+1)
	for k := b.header; k < len(b.rows); k++ {
		b.rows[k] = slices.Insert(b.rows[k], at, fmt.Sprintf(column[1], k%10))
	}
	b.rows[b.header][at] = column[0]
}

func (e *editor) changeNumber() {
	var cells []*string
	for _, b := range e.tables() {
		for _, row := range b.rows[b.header+1:] {
			for k, cell := range row {
				if _, err := strconv.Atoi(cell); err == nil && (k > 0 || !e.isName(cell)) {
					cells = append(cells, &row[k])
				}
			}
		}
	}
	if e.changedNumber = len(cells) > 0; e.changedNumber {
		cell := cells[e.IntN(len(cells))]
		number, _ := strconv.Atoi(*cell)
		*cell = strconv.Itoa([]int{number + 1, max(0, number-1), 10 * number}[e.IntN(3)])
	}
}
