package table

import (
	"math/rand/v2"
	"strconv"
	"testing"
)

func TestNamesAreNumberedInTheOrderThatTheyAreMet(t *testing.T) {
	random, given := rand.New(rand.NewPCG(1, 0)), []string{""}
	for range 5 * cachedNames {
		given = append(given, strconv.Itoa(random.IntN(2*cachedNames)), given[random.IntN(len(given))])
	}
	var names Names
	met := map[string]int32{}
	for k, number := range names.AddAll(len(given), func(k int) string { return given[k] }) {
		if _, known := met[given[k]]; !known {
			met[given[k]] = int32(len(met))
		}
		if number != met[given[k]] || names.List()[number] != given[k] {
			t.Fatalf("%q has the number %d, want %d", given[k], number, met[given[k]])
		}
	}
	if !names.Has(given[1]) || names.Has("absent") {
		t.Error("Has is wrong")
	}
}
