package lagrange

import (
	"testing"

	"github.com/gapsweep/gapsweep/solvers/internal/knapsack"
)

func TestBinsMirrorEachOtherOnlyIfAllButTheirGatesAgree(t *testing.T) {
	closable := func(opening int32) *Bin {
		return &Bin{
			Room: 9, Job: []int32{0, 2, opening}, Weight: []int64{3, 4, 0}, Cost: []int64{1, 2, 7}, Closable: true,
			Sides: []knapsack.Side{{Weight: []int64{1, 1, 0}, Least: 1, Most: 2}},
		}
	}
	if !closable(5).Mirrors(closable(6)) {
		t.Error("bins that differ only in their openings do not mirror each other")
	}
	for difference, change := range map[string]func(*Bin){
		"room":         func(b *Bin) { b.Room++ },
		"job":          func(b *Bin) { b.Job[1]++ },
		"weight":       func(b *Bin) { b.Weight[1]++ },
		"cost":         func(b *Bin) { b.Cost[1]++ },
		"opening cost": func(b *Bin) { b.Cost[2]++ },
		"true costs":   func(b *Bin) { b.identity.opening++ },
		"opening":      func(b *Bin) { b.Closable = false },
		"length":       func(b *Bin) { b.resize(1) },
		"side weight":  func(b *Bin) { b.Sides[0].Weight[1]++ },
		"least":        func(b *Bin) { b.Sides[0].Least++ },
		"most":         func(b *Bin) { b.Sides[0].Most++ },
	} {
		other := closable(6)
		change(other)
		if closable(5).Mirrors(other) || other.Mirrors(closable(5)) {
			t.Errorf("bins that differ in %s mirror each other", difference)
		}
	}
}
