package search

import (
	"math"
	"math/rand/v2"
	"testing"
)

// enumeratedMessage sums over all sets of the other items.
func enumeratedMessage(items []item, own int, capacity int64, idleBits, openingBits float64) float64 {
	var worth [2]float64 // without the item, and with it
	for set := range 1 << len(items) {
		room, chance := capacity, 1.0
		for k, it := range items {
			if set>>k&1 == 1 {
				room -= it.weight
				if k != own {
					chance *= it.odds
				}
			}
		}
		if set == 0 {
			chance = math.Exp2(openingBits)
		}
		if room >= 0 {
			worth[set>>own&1] += chance * math.Exp2(-idleBits*float64(room))
		}
	}
	return worth[1] / worth[0]
}

func TestMessagesMatchEnumeration(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 0))
	var f filler // one for all cases, so that stale memory would show
	for range 300 {
		f.items = f.items[:0]
		for range 1 + random.IntN(8) {
			f.items = append(f.items, item{weight: random.Int64N(30), odds: math.Exp2(8*random.Float64() - 4), message: 1})
		}
		// Two items that are sure, and so stay out of the table.
		f.items = append(f.items, item{weight: 3, odds: 1e15, message: 1}, item{weight: 5, odds: 1e-15, message: 1})
		capacity, idleBits, openingBits := 33+random.Int64N(300), 0.5*random.Float64(), 0.0
		if random.IntN(2) == 0 { // with no job surely in, the machine may close
			f.items, openingBits = f.items[:len(f.items)-2], 8*random.Float64()
		}
		f.answer(capacity, idleBits, openingBits)
		for k, it := range f.items {
			if want := enumeratedMessage(f.items, k, capacity, idleBits, openingBits); math.Abs(it.message/want-1) > 1e-6 {
				t.Fatalf("capacity %d, items %v: message %d should be %g", capacity, f.items, k, want)
			}
		}
	}
}

func TestHugeWeightsAreRoundedToAGrid(t *testing.T) {
	const unit = 1_000_000_007
	f := filler{items: []item{{weight: 3 * unit, odds: 1, message: 1}, {weight: 5 * unit, odds: 2, message: 1}, {weight: 7 * unit, odds: 0.5, message: 1}}}
	const capacity, idleBits, openingBits = 9 * unit, 1.0 / unit, 0
	f.answer(capacity, idleBits, openingBits)
	for k, it := range f.items {
		if want := enumeratedMessage(f.items, k, capacity, idleBits, openingBits); math.Abs(it.message/want-1) > 0.02 {
			t.Errorf("message %d is %g, want about %g", k, it.message, want)
		}
	}
}
