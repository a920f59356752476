package search

import (
	"math"
	"math/rand/v2"
	"testing"
)

// enumeratedMessage sums over all sets of the other items.
func enumeratedMessage(items []item, own int, terms fillTerms) float64 {
	var worth [2]float64 // without the item, and with it
	for set := range 1 << len(items) {
		room, chance := terms.capacity, 1.0
		for k, it := range items {
			if set>>k&1 == 1 {
				room -= it.weight
				if k != own {
					chance *= it.odds
				}
			}
		}
		if set == 0 && terms.closable {
			worth[0] += math.Exp2(terms.openingBits - terms.idleBits*float64(room))
		} else if room >= 0 && terms.capacity-room >= terms.least {
			worth[set>>own&1] += chance * math.Exp2(-terms.idleBits*float64(room))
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
		capacity, idleBits := 33+random.Int64N(300), 0.5*random.Float64()
		f.answer(fillTerms{capacity: capacity, idleBits: idleBits})
		for k, it := range f.items {
			if want := enumeratedMessage(f.items, k, fillTerms{capacity: capacity, idleBits: idleBits}); math.Abs(it.message/want-1) > 1e-6 {
				t.Fatalf("capacity %d, items %v: message %d should be %g", capacity, f.items, k, want)
			}
		}
	}
}

func TestMessagesMatchEnumerationUnderALeastLoadAndAnOpeningCost(t *testing.T) {
	random := rand.New(rand.NewPCG(2, 0))
	var f filler
	for range 300 {
		f.items = f.items[:0]
		for range 8 {
			f.items = append(f.items, item{weight: 1 + random.Int64N(9), odds: math.Exp2(4*random.Float64() - 2), message: 1})
		}
		terms := fillTerms{capacity: 20 + random.Int64N(10), least: 7 * random.Int64N(2), idleBits: 0.4*random.Float64() - 0.2}
		if random.IntN(2) == 0 {
			terms.closable, terms.openingBits = true, 8*random.Float64()
		}
		f.answer(terms)
		for k, it := range f.items {
			if want := enumeratedMessage(f.items, k, terms); math.Abs(it.message/want-1) > 1e-4 {
				t.Fatalf("%+v, items %v: message %d should be %g", terms, f.items, k, want)
			}
		}
	}
}

func TestHugeWeightsAreRoundedToAGrid(t *testing.T) {
	const unit = 1_000_000_007
	f := filler{items: []item{{weight: 3 * unit, odds: 1, message: 1}, {weight: 5 * unit, odds: 2, message: 1}, {weight: 7 * unit, odds: 0.5, message: 1}}}
	const capacity, idleBits = 9 * unit, 1.0 / unit
	f.answer(fillTerms{capacity: capacity, idleBits: idleBits})
	for k, it := range f.items {
		if want := enumeratedMessage(f.items, k, fillTerms{capacity: capacity, idleBits: idleBits}); math.Abs(it.message/want-1) > 0.02 {
			t.Errorf("message %d is %g, want about %g", k, it.message, want)
		}
	}
}

func TestACliqueAnswersAsAKnapsackOfOnePlace(t *testing.T) {
	items := []item{{weight: 1, odds: 0.5, message: 1}, {weight: 1, odds: 1e20, message: 1}, {weight: 1, odds: 3, message: 1}}
	clique{{0, 1}, {1, 1}, {2, 1}}.answer(items)
	for k, it := range items {
		if want := clampMessage(enumeratedMessage(items, k, fillTerms{capacity: 1})); math.Abs(it.message/want-1) > 1e-9 {
			t.Errorf("message %d is %g, want %g", k, it.message, want)
		}
	}
}
