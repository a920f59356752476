package units

import (
	"fmt"
	"strings"
	"testing"

	"github.com/gapsweep/gapsweep/internal/text/decimal"
)

// field reads "label|header's unit|cell|cell".
func field(t *testing.T, text string, isWeight bool) Field {
	parts := strings.Split(text, "|")
	f := Field{Label: parts[0], Unit: parts[1], IsWeight: isWeight, Numbers: &decimal.List{},
		Text: func(k int) string { return parts[k+2] }, Place: func(k int) string { return fmt.Sprint("line ", k+2) }}
	for _, cell := range parts[2:] {
		n, unit, err := (&decimal.Notation{Mark: '.', Measures: true}).Quantity(cell, 0)
		if err != nil {
			t.Fatal(err)
		}
		f.Numbers.Append(n)
		f.Units = append(f.Units, unit)
	}
	return f
}

func TestReconcile(t *testing.T) {
	for _, c := range []struct{ weight, capacity, numbers, message string }{
		{"size||1|2", "capacity||3", "1 2 3", ""},
		{"time|minutes|90", "capacity|hours|2", "90 120", "converted to minutes"},
		{"size|MB|90", "capacity|GB|2", "90 2", "no unit is converted"},
		{"time||1:30|0:45", "capacity|hours|8", "1.5 0.75 8", "shown in hours"},
		{"time||1:30", "capacity||8", "", "is a plain number"},
		{"load||30%", "capacity||100", "", "percentages"},

		{"cpu||500m|2|250m", "cpu||4|3500m", "0.5 2 0.25 4 3.5", "500m in cpu is read as 0.5"},
		{"cpu||500m|750m", "cpu||2", "0.5 0.75 2", "is read as"},
		{"memory||512Mi|3Gi|0", "memory||8Gi", "0.5 3 0 8", "shown in GiB"},
		{"memory||100Mi|3Gi", "memory||8Gi", "100 3072 8192", "shown in MiB"},
		{"memory||1Gi", "memory||4294967296", "1 4", "taken as bytes"},
		{"memory||1Ki|1M", "memory||1Mi", "1 976.5625 1024", "shown in KiB"},
		{"RAM||512 MB", "RAM|GB|1", "0.5 1", "shown in GiB"},
		{"size||700 MB|1.2 GB", "--capacity||4.7GB", "0.7 1.2 4.7", "shown in GB"},
		{"size||700 MB", "--capacity||4700", "700 4700", "--capacity has no unit"},
		{"size||700 MB", "--capacity||4.7", "", `"4.7" in --capacity has no unit`},
		{"size||700 MB|1 GB", "--capacity||4700", "", "has no unit"},
		{"work||2 h|30", "capacity||8 h", "", `line 3: "30" in work has no unit`},
		{"work||2 h|30m|1h15m|0:45", "capacity|hours|8", "2 0.5 1.25 0.75 8", "shown in hours"},
		{"work||2 h|20 min", "capacity||8h|inf", "120 20 480 inf", "shown in minutes"},
		{"duration||30m|45m", "capacity||60", "30 45 60", "shown in minutes"},
		{"length||3m|4m", "capacity||12", "3 4 12", "shown in m"},
		{"length||3m|40 cm", "capacity||12m", "3 0.4 12", "shown in metres"},
		{"amount||3m|500k", "capacity||12m", "", "cannot be converted"},
		{"amount||10k|500", "capacity||1.5M", "10000 500 1500000", "is read as 10000"},
		{"weight||1 lb", "capacity||2 kg", "0.45359237 2", "shown in kg"},
		{"work||2 h", "capacity||3 days", "", "cannot be converted"},
		{"weight||2 kg", "capacity|hours|3", "", "cannot be converted"},
	} {
		group := []Field{field(t, c.weight, true), field(t, c.capacity, false)}
		notes, err := Reconcile(group)
		var numbers []string
		for _, f := range group {
			for k := 0; err == nil && k < f.Numbers.Len(); k++ {
				numbers = append(numbers, map[bool]string{true: plain(f.Numbers.At(k)), false: "inf"}[f.Numbers.At(k).Finite()])
			}
		}
		if got := strings.Join(numbers, " "); got != c.numbers || !strings.Contains(fmt.Sprint(notes, err), c.message) {
			t.Errorf("%s against %s: %s, %v, %v; want %s, and %q", c.weight, c.capacity, got, notes, err, c.numbers, c.message)
		}
	}
}

func TestForFormula(t *testing.T) {
	for text, want := range map[string]string{"work||90 min": "1.5", "cpu||250m": "0.25", "length||3m": "3", "memory||1Ki": "1024", "rate||7": "7"} {
		f := field(t, text, false)
		if got := plain(ForFormula(f.Label, f.Units)(f.Numbers.At(0), f.Units[0])); got != want {
			t.Errorf("%s gives %s, want %s", text, got, want)
		}
	}
}
