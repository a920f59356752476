package search

import (
	"math/rand/v2"
	"slices"
	"testing"
)

func TestKernelsGiveThePortableBits(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 0))
	draw := func(count int) []float64 {
		numbers := make([]float64, count)
		for k := range numbers {
			numbers[k] = random.ExpFloat64()
		}
		return numbers
	}
	for shift := range 40 {
		cells, in := lanes*(1+random.IntN(20)), random.Float64()
		row, worth := draw(cells+shift), draw(cells)
		got, want := make([]float64, cells), make([]float64, cells)
		blend(got, row[shift:], row, 1-in, in)
		blendPortable(want, row[shift:], row, 1-in, in)
		if !slices.Equal(got, want) {
			t.Errorf("blend differs at %d cells, shift %d", cells, shift)
		}
		got, want = slices.Clone(row), slices.Clone(row)
		without, with := blendAndWeigh(got[:cells], got[shift:], worth, 1-in, in)
		wantWithout, wantWith := blendAndWeighPortable(want[:cells], want[shift:], worth, 1-in, in)
		if !slices.Equal(got, want) || without != wantWithout || with != wantWith {
			t.Errorf("blendAndWeigh differs at %d cells, shift %d", cells, shift)
		}
	}
}
