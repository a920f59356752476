package model

import (
	"slices"
	"testing"
)

func TestLargeFullRowsAreReadWhereTheyLie(t *testing.T) {
	const machines = 64
	jobs := maxCopiedPairs/machines + 1
	m, first := &Model{Machines: machines, Jobs: jobs}, NewRow(jobs)
	for j := range jobs {
		first.Add(j, int64(j), int64(j%machines))
	}
	for i := range machines {
		m.Rows, m.Capacity = append(m.Rows, new(*first)), append(m.Capacity, int64(i))
	}
	columns := m.Columns()
	if got := columns.Of(machines + 62); columns.pairs != nil || !slices.Equal(got, []Pair{{126, 62, 62, 126}, {126, 62, 63, 126}}) {
		t.Errorf("got %v, from %d copied pairs", got, len(columns.pairs))
	}
}
