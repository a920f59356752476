package mip

import (
	"bufio"
	"fmt"
	"iter"
	"slices"
	"strings"

	"github.com/gapsweep/gapsweep/shared/gap"
)

// WriteLP writes CPLEX's LP format. The writer keeps its own first error.
func WriteLP(w *bufio.Writer, in *gap.Instance, problem gap.Problem) error {
	m, err := newModel(in, problem)
	if err != nil {
		return err
	}
	direction := "Minimize"
	if m.maximizes() {
		direction = "Maximize"
	}
	fmt.Fprintf(w, "\\ %s\n%s\n obj:", m.description(), direction)
	m.writeSum(w, m.objective())
	put(w, "\nSubject To\n")
	m.eachRow(func(r row) {
		put(w, " ", r.name, ":")
		m.writeSum(w, slices.Values(r.terms))
		put(w, " ", string(r.relation), " ", format(r.limit, r.decimals), "\n")
	})
	put(w, "Binary\n")
	var general []string
	for column := range int32(m.columns()) {
		switch m.domain(column) {
		case binary:
			put(w, " ", m.name(column), "\n")
		case wholeNumber:
			general = append(general, m.name(column))
		}
	}
	if general != nil {
		put(w, "General\n ", strings.Join(general, "\n "), "\n")
	}
	put(w, "End\n")
	return nil
}

// writeSum keeps its lines within the 255 characters that some readers allow.
func (m *model) writeSum(w *bufio.Writer, terms iter.Seq[term]) {
	const termsPerLine = 4
	count := 0
	for t := range terms {
		if count > 0 && count%termsPerLine == 0 {
			put(w, "\n ")
		}
		sign := " + "
		size, negative := strings.CutPrefix(format(t.scaled, t.decimals), "-")
		if negative {
			sign = " - "
		}
		put(w, sign, size, " ", m.name(t.column))
		count++
	}
	if count == 0 {
		put(w, " 0 none") // the format has no empty sum
	}
}

func put(w *bufio.Writer, texts ...string) {
	for _, text := range texts {
		_, _ = w.WriteString(text) // it keeps its first error for Flush
	}
}
