package mip

import (
	"bufio"
	"slices"

	"github.com/gapsweep/gapsweep/shared/gap"
)

var rowTypes = map[relation]string{atMost: "L", atLeast: "G", equal: "E"}

// WriteMPS writes free MPS. cbc ignores an OBJSENSE section and would minimize the profit, so
// a maximum is posed as the minimum of the negated objective. The writer keeps its own first error.
func WriteMPS(w *bufio.Writer, in *gap.Instance, problem gap.Problem) error {
	m, err := newModel(in, problem)
	if err != nil {
		return err
	}
	put(w, "* ", m.description(), "\n")
	if m.maximizes() {
		put(w, "* The values are negated: the maximum is minus this model's minimum.\n")
	}
	put(w, "NAME gap FREE\nROWS\n N obj\n")
	rows := []row{{name: "obj"}}
	m.eachRow(func(r row) {
		put(w, " ", rowTypes[r.relation], " ", r.name, "\n")
		r.terms = nil
		rows = append(rows, r)
	})
	m.writeColumns(w, rows)
	put(w, "RHS\n")
	for _, r := range rows {
		if r.limit != 0 {
			put(w, " rhs ", r.name, " ", format(r.limit, r.decimals), "\n")
		}
	}
	put(w, "BOUNDS\n")
	for column := range int32(m.columns()) {
		if m.domain(column) == binary {
			put(w, " UP bound ", m.name(column), " 1\n")
		} else { // some readers take an integer without bounds for a binary one
			put(w, " PL bound ", m.name(column), "\n")
		}
	}
	put(w, "ENDATA\n")
	return nil
}

func (m *model) writeColumns(w *bufio.Writer, rows []row) {
	first, entries := m.transpose()
	write := func(column int32) {
		name := m.name(column)
		for line := range slices.Chunk(entries[first[column]:first[column+1]], 2) {
			put(w, " ", name)
			for _, e := range line {
				put(w, " ", rows[e.row].name, " ", format(e.scaled, e.decimals))
			}
			put(w, "\n")
		}
	}
	integers := int32(m.columns())
	if m.minimizesLoad() && m.domain(m.makespan) == realNumber {
		integers = m.makespan
	}
	put(w, "COLUMNS\n M1 'MARKER' 'INTORG'\n")
	for column := range integers {
		write(column)
	}
	put(w, " M2 'MARKER' 'INTEND'\n")
	for column := integers; int(column) < m.columns(); column++ {
		write(column)
	}
}

// An entry is a term as its column sees it. Row 0 is the objective.
type entry struct {
	row      int32
	decimals uint8
	scaled   int64
}

// transpose returns the nonzeros by column: those of column c are entries[first[c]:first[c+1]].
func (m *model) transpose() (first []int, entries []entry) {
	first = make([]int, m.columns()+1)
	m.eachEntry(func(column int32, _ entry) { first[column+1]++ })
	for column := range m.columns() {
		first[column+1] += first[column]
	}
	entries = make([]entry, first[m.columns()])
	next := slices.Clone(first)
	m.eachEntry(func(column int32, e entry) {
		entries[next[column]] = e
		next[column]++
	})
	return first, entries
}

func (m *model) eachEntry(visit func(column int32, e entry)) {
	for t := range m.objective() {
		if m.maximizes() {
			t.scaled = -t.scaled
		}
		visit(t.column, entry{0, t.decimals, t.scaled})
	}
	number := int32(0)
	m.eachRow(func(r row) {
		number++
		for _, t := range r.terms {
			visit(t.column, entry{number, t.decimals, t.scaled})
		}
	})
}
