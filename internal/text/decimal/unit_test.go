package decimal

import "testing"

func TestQuantities(t *testing.T) {
	for text, want := range map[string]struct {
		number float64
		unit   Unit
	}{
		"500m": {500, "m"}, "500M": {500, "M"}, "3Gi": {3, "GiB"}, "700 MB": {700, "MB"}, "4,7\u00a0gb": {4.7, "GB"}, "12Mi": {12, "MiB"},
		"2 h": {2, "hours"}, "2 Hours": {2, "hours"}, "15 mins": {15, "minutes"}, "20ms": {20, "ms"}, "3 days": {3, "days"},
		"1h30m": {90, "minutes"}, "1 h 30 min": {90, "minutes"}, "1h30": {90, "minutes"}, "2m 5.5s": {125.5, "seconds"},
		"$10k": {10, "k"}, "1 200 kg": {1200, "kg"}, "2 m3": {2, "m³"}, "-2.5t": {-2.5, "tonnes"}, "4 vCPUs": {4, "cores"},
	} {
		n, unit, err := new(Notation).Quantity(text, 1)
		if n.Float() != want.number || unit != want.unit || err != nil || !IsQuantity(text) {
			t.Errorf("%q = %v %q, %v; want %v", text, n.Float(), unit, err, want)
		}
	}
	for _, text := range []string{"kg", "m3", "Room 3m", "3 apples", "1st", "h1", "12", "1e3", "inf", "N/A", "", "1h75"} {
		if _, unit, _ := new(Notation).Quantity(text, 1); IsQuantity(text) || unit != "" {
			t.Errorf("%q passes for a quantity", text)
		}
	}
}

func TestEveryUnitHasASize(t *testing.T) {
	for unit := range unitTable {
		if size := unit.Size(); size == nil || size.Sign() <= 0 || UnitNamed(string(unit)) != unit {
			t.Errorf("%q has the size %v, and its name gives %q", unit, size, UnitNamed(string(unit)))
		}
	}
}
