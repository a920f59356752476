package table

import (
	"hash/maphash"
)

// A nameIndex finds a name's place in a list, by linear probing. A map would do, but a lookup among a
// million names waits for memory three times, and only here can many lookups wait at once.
type nameIndex struct {
	slots []slot // a power of two of them, at most half in use
	// warmth keeps the compiler from dropping the reads of warm.
	warmth byte
}

// A slot's place counts from 1, and is 0 while it is empty.
type slot struct {
	hash  uint32
	place int32
}

var nameSeed = maphash.MakeSeed()

func hashOf(name string) uint32 { return uint32(maphash.String(nameSeed, name)) }

func (x *nameIndex) slot(hash uint32) *slot { return &x.slots[int(hash)&(len(x.slots)-1)] }

func (x *nameIndex) find(list []string, name string) (place int32, found bool) {
	hash := hashOf(name)
	for at := hash; x.slots != nil && x.slot(at).place > 0; at++ {
		if s := x.slot(at); s.hash == hash && list[s.place-1] == name {
			return s.place - 1, true
		}
	}
	return 0, false
}

// addLast takes in the last name of the list, which must be new.
func (x *nameIndex) addLast(list []string) {
	if old := x.slots; 2*len(list) > len(old) {
		x.slots = make([]slot, max(8, 2*len(old)))
		for _, s := range old {
			if s.place > 0 {
				x.insert(s)
			}
		}
	}
	x.insert(slot{hashOf(list[len(list)-1]), int32(len(list))})
}

func (x *nameIndex) insert(s slot) {
	at := s.hash
	for x.slot(at).place > 0 {
		at++
	}
	*x.slot(at) = s
}

const (
	// batch is more reads than a processor has under way at once.
	batch = 64
	// With fewer than cachedNames, all that a lookup reads is in the cache already.
	cachedNames = 10_000
)

// warm brings into the cache what finding a batch of names will read: their slots, their
// entries in the list, and then their text. Within a step, no read waits for another.
func (x *nameIndex) warm(list, names []string) {
	if len(list) < cachedNames {
		return
	}
	var hashes [batch]uint32
	var entries [batch]string
	for k, name := range names {
		hashes[k] = hashOf(name)
	}
	for _, hash := range hashes[:len(names)] {
		x.warmth += byte(x.slot(hash).place)
	}
	var places [batch]int32
	for k, hash := range hashes[:len(names)] {
		at := hash
		for x.slot(at).place > 0 && x.slot(at).hash != hash {
			at++
		}
		places[k] = max(0, x.slot(at).place-1)
	}
	for k, place := range places[:len(names)] {
		entries[k] = list[place]
	}
	for _, entry := range entries[:len(names)] {
		if entry != "" {
			x.warmth += entry[0]
		}
	}
}
