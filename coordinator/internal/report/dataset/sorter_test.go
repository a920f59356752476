package dataset

import (
	oldrand "math/rand"
	"math/rand/v2"
	"os"
	"reflect"
	"slices"
	"testing"
	"testing/quick"
)

func TestEveryFieldOfARowIsCoded(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for range 20 {
		value, _ := quick.Value(reflect.TypeFor[Row](), oldrand.New(oldrand.NewSource(random.Int64())))
		want, _ := reflect.TypeAssert[Row](value)
		want.Logs, want.Trace = append(want.Logs, ""), append(want.Trace, Improvement{})
		var c codec
		var got Row
		want.code(&c)
		c.reading = true
		if got.code(&c); !reflect.DeepEqual(got, want) || len(c.bytes) > 0 {
			t.Fatalf("got %+v, want %+v", got, want)
		}
	}
}

func TestSorterMergesSpilledBatches(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	s := sorter{scratchDir: t.TempDir(), limit: 4000}
	var want, got []*Row
	for line := range 1000 {
		row := &Row{Instance: random.Int32N(20), Algorithm: random.Int32N(3), Seed: random.Int64N(4), Line: line}
		if line%7 == 0 {
			row.Message, row.Trace = "why", []Improvement{{0.5, float64(line)}}
		}
		want = append(want, row)
		if err := s.add(row); err != nil {
			t.Fatal(err)
		}
	}
	if err := s.each(func(row *Row) error { got = append(got, row); return nil }); err != nil {
		t.Fatal(err)
	}
	slices.SortStableFunc(want, CompareTasks)
	if len(s.spilled) < 10 || !reflect.DeepEqual(got, want) {
		t.Errorf("%d batches gave %d rows that differ from a stable sort's %d", len(s.spilled), len(got), len(want))
	}
	if left, err := os.ReadDir(s.scratchDir); err != nil || len(left) > 0 {
		t.Errorf("scratch folder holds %v, %v", left, err)
	}
	if err := s.close(); err != nil {
		t.Error(err)
	}
}
