package gap

import (
	"encoding/binary"
	"fmt"
	"math/bits"
	"slices"
)

type number interface{ int | int32 | int64 }

// A place tells a slice from others by its memory, whatever it holds.
type place[T number] struct {
	first  *T
	length int
}

func placeOf[T number](numbers []T) place[T] {
	if len(numbers) == 0 {
		return place[T]{}
	}
	return place[T]{&numbers[0], len(numbers)}
}

// cloneRows copies a table, in which rows that shared memory still do.
func cloneRows[T number](rows [][]T) [][]T {
	cloned, copies := slices.Clone(rows), map[place[T]][]T{}
	for i, numbers := range rows {
		if len(numbers) == 0 { // nil and empty may mean different things
			continue
		}
		if copies[placeOf(numbers)] == nil {
			copies[placeOf(numbers)] = slices.Clone(numbers)
		}
		cloned[i] = copies[placeOf(numbers)]
	}
	return cloned
}

// A store keeps one copy of each different list of numbers, and numbers the places that it is shown.
type store[T number] struct {
	byDigest map[uint64][][]T
	places   map[place[T]]uint32
}

func newStore[T number]() store[T] {
	return store[T]{byDigest: map[uint64][][]T{}, places: map[place[T]]uint32{}}
}

// digestOf mixes four numbers at a time, since each step of a single chain would wait for the last.
func digestOf[T number](numbers []T) uint64 {
	digest := uint64(len(numbers))
	for ; len(numbers) >= 4; numbers = numbers[4:] {
		digest = mix(digest, mix(mix(mix(mix(0, uint64(numbers[0])), uint64(numbers[1])), uint64(numbers[2])), uint64(numbers[3])))
	}
	for _, n := range numbers {
		digest = mix(digest, uint64(n))
	}
	return digest
}

func mix(digest, number uint64) uint64 {
	const oddMultiplier = 0x9e3779b97f4a7c15
	return (bits.RotateLeft64(digest, 5) ^ number) * oddMultiplier
}

// keep returns the stored copy of the numbers, which is never nil.
func (s store[T]) keep(numbers []T) []T {
	digest := digestOf(numbers)
	for _, kept := range s.byDigest[digest] {
		if slices.Equal(kept, numbers) {
			return kept
		}
	}
	kept := append(make([]T, 0, len(numbers)), numbers...)
	s.byDigest[digest] = append(s.byDigest[digest], kept)
	return kept
}

func (s store[T]) appendPlace(key []byte, numbers []T) []byte {
	id, known := s.places[placeOf(numbers)]
	if !known {
		id = uint32(len(s.places))
		s.places[placeOf(numbers)] = id
	}
	return binary.LittleEndian.AppendUint32(key, id)
}

// columns are one machine's pairs: its jobs, then its row of each of the spec's tables.
type columns struct {
	jobs    []int32
	numbers [][]int64
}

// A rowBuilder brings machines' rows to one form, whatever form the spec gave them:
// forbidden pairs are left out, and equal lists share memory.
type rowBuilder struct {
	spec    Spec
	tables  [][][]int64
	jobs    store[int32]
	numbers store[int64]
	key     []byte
}

// isInStoredForm reports whether a small spec has nothing to leave out or to share. A
// rowBuilder would then only copy it, in more time than a tiny instance takes to solve.
func (s *Spec) isInStoredForm() bool {
	machines := len(s.Capacities)
	if s.Listed != nil || len(s.Rules.Resources) > 0 || len(s.Values) != machines || len(s.Weights) != machines || s.Jobs > smallPairs/machines {
		return false
	}
	digests := make([]uint64, 0, 2*machines)
	for i, weights := range s.Weights {
		if slices.Contains(weights, Forbidden) {
			return false
		}
		digests = append(digests, digestOf(s.Values[i]), digestOf(weights))
	}
	slices.Sort(digests)
	return len(slices.Compact(digests)) == 2*machines
}

// storeRows fills in the rows, and those of the resources.
func (in *Instance) storeRows(spec Spec) error {
	in.rows = make([]row, in.Machines())
	if !spec.isInStoredForm() {
		return in.buildRows(spec)
	}
	for i := range in.rows {
		both := slices.Clip(slices.Concat(spec.Values[i], spec.Weights[i]))
		in.rows[i] = row{values: slices.Clip(both[:in.jobs]), weights: both[in.jobs:], firstAlike: i}
	}
	return nil
}

func (in *Instance) buildRows(spec Spec) error {
	b := rowBuilder{spec: spec, tables: spec.tables(), jobs: newStore[int32](), numbers: newStore[int64]()}
	for t, decimals := range spec.decimals() {
		if len(b.tables[t]) == 0 {
			one, err := oneUnit(decimals)
			if err != nil {
				return err
			}
			b.tables[t] = [][]int64{slices.Repeat([]int64{one}, spec.Jobs)}
		}
	}
	stored, firstWith, pairs := make([]columns, in.Machines()), map[string]int{}, 0
	for i := range in.rows {
		// A row that the spec repeats in the same memory is not even read again.
		given := b.given(i)
		first := firstOf(firstWith, b.identify(given), i)
		if first == i {
			if err := checkListed(given.jobs, spec.Jobs); err != nil {
				return fmt.Errorf("machine %q: %w", in.MachineName(i), err)
			}
			stored[i] = b.keep(b.allowed(given))
			first = firstOf(firstWith, b.identify(stored[i]), i)
		}
		if first == i {
			pairs += len(stored[i].numbers[0])
		} else {
			first = in.rows[first].firstAlike
		}
		if pairs > MaxPairs {
			return errTooManyPairs
		}
		c := stored[first]
		in.rows[i] = row{jobs: c.jobs, values: c.numbers[0], weights: c.numbers[1], firstAlike: first}
		for r := range in.rules.Resources {
			in.rules.Resources[r].Weights = append(in.rules.Resources[r].Weights, c.numbers[2+r])
		}
	}
	return nil
}

// firstOf returns the first machine that had the key, which may be the given one.
func firstOf(firstWith map[string]int, key []byte, machine int) int {
	if first, known := firstWith[string(key)]; known {
		return first
	}
	firstWith[string(key)] = machine
	return machine
}

func (b *rowBuilder) given(machine int) columns {
	c := columns{numbers: make([][]int64, len(b.tables))}
	if b.spec.Listed != nil {
		if c.jobs = b.spec.Listed[machine]; c.jobs == nil {
			c.jobs = []int32{}
		}
	}
	for t, table := range b.tables {
		c.numbers[t] = table[min(machine, len(table)-1)]
	}
	return c
}

// identify returns a key, valid until the next call, that stands for the columns' memory.
func (b *rowBuilder) identify(c columns) []byte {
	b.key = b.jobs.appendPlace(b.key[:0], c.jobs)
	for _, numbers := range c.numbers {
		b.key = b.numbers.appendPlace(b.key, numbers)
	}
	return b.key
}

// allowed drops the forbidden pairs, and picks the listed jobs from rows that go by job.
func (b *rowBuilder) allowed(c columns) columns {
	forbids := func(weights []int64) bool { return slices.Contains(weights, Forbidden) }
	listed, count := row{jobs: c.jobs}, len(c.jobs)
	if c.jobs == nil {
		count = b.spec.Jobs
	}
	goesByJob := func(numbers []int64) bool { return len(numbers) != count }
	if !slices.ContainsFunc(c.numbers, goesByJob) && !slices.ContainsFunc(c.numbers[1:], forbids) {
		return c
	}
	entry := func(numbers []int64, k int) int64 {
		if goesByJob(numbers) {
			k = listed.job(k)
		}
		return numbers[k]
	}
	open := columns{jobs: make([]int32, 0, count), numbers: make([][]int64, len(c.numbers))}
	for k := range count {
		if slices.ContainsFunc(c.numbers[1:], func(weights []int64) bool { return entry(weights, k) == Forbidden }) {
			continue
		}
		open.jobs = append(open.jobs, int32(listed.job(k)))
		for t, numbers := range c.numbers {
			open.numbers[t] = append(open.numbers[t], entry(numbers, k))
		}
	}
	return open
}

func (b *rowBuilder) keep(c columns) columns {
	kept := columns{numbers: make([][]int64, len(c.numbers))}
	if len(c.numbers[0]) < b.spec.Jobs {
		kept.jobs = b.jobs.keep(c.jobs)
	}
	for t, numbers := range c.numbers {
		kept.numbers[t] = b.numbers.keep(numbers)
	}
	return kept
}
