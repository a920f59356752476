// Package knapsack solves 0-1 knapsack problems exactly, in integers. Those with further
// rules (Problem) it solves exactly where a short search can, and otherwise bounds.
//
// All functions take one value and one weight an item. Weights are zero or more. An
// item that is heavier than the capacity is never taken, nor, unless a rule needs it, one
// that has no positive value.
// The positive values, and the weights that fit, must each sum to less than 2^62.
package knapsack

import (
	"math"
	"slices"

	"github.com/gapsweep/gapsweep/solvers/internal/work"
)

// Solver holds the memory that solves reuse: once warm, they allocate nothing.
// The zero value is ready to use. It serves one goroutine.
type Solver struct {
	// Done, once closed, cuts short a solve that has no table, which can take
	// exponential time. Its answer is then feasible, but may not be the best.
	Done <-chan struct{}
	// SparseBudget, if not 0, is the work that SolveRuled gives such a solve before it settles for a bound.
	SparseBudget work.Units

	// NodeLimit, if not 0, replaces the usual length of a search under rules.
	NodeLimit int

	sparseLimit work.Units // of the current solve; 0 for none
	gaveUp      bool       // a sparse search passed that limit

	items    itemList
	chosen   []int
	table    table
	sparse   sparseSearch
	core     coreScratch
	paths    pathTables
	ruled    ruledSearch
	hardened hardened
	work     work.Units
}

// itemList holds the items that a method still has to decide.
type itemList struct {
	values, weights []int64
	index           []int // each item's place in the caller's slices
	valueSum        int64
	weightSum       int64
}

func (l *itemList) resize(count int) {
	l.values, l.weights, l.index = resized(l.values, count), resized(l.weights, count), resized(l.index, count)
}

// total cuts the list to count items and sums them.
func (l *itemList) total(count int) {
	l.resize(count)
	var valueSum, weightSum int64
	for k, value := range l.values {
		valueSum += value
		weightSum += l.weights[k]
	}
	l.valueSum, l.weightSum = valueSum, weightSum
}

// gather lists the items that are worth taking and fit.
func (l *itemList) gather(values, weights []int64, capacity int64) {
	l.resize(len(values))
	weights = weights[:len(values)]
	keptValues, keptWeights, keptIndex := l.values, l.weights[:len(l.values)], l.index[:len(l.values)]
	count := 0
	for k, value := range values {
		weight := weights[k]
		keptValues[count], keptWeights[count], keptIndex[count] = value, weight, k
		count += oneIf(value > 0) & oneIf(weight <= capacity)
	}
	l.total(count)
}

// Solve returns the greatest total value within the capacity, and the items that
// give it, in increasing order. The items are valid until the solver's next call.
//
// It is the textbook dynamic program, in O(items × capacity) time and one bit of
// memory a cell. It goes through the items in order and takes one only where that is
// strictly better. Where the table would be too large, a sparse search takes over,
// which is as exact but may break ties another way.
func (s *Solver) Solve(values, weights []int64, capacity int64) (value int64, items []int) {
	s.items.gather(values, weights, capacity)
	s.work += work.Items(len(values))
	s.chosen = s.chosen[:0]
	value = s.pack(&s.items, capacity, textbookTies)
	slices.Sort(s.chosen)
	return value, s.chosen
}

// ties says which of several best packings will do.
type ties bool

const (
	textbookTies ties = true
	anyTies      ties = false
)

// pack appends the best of the listed items to s.chosen and returns their value.
func (s *Solver) pack(items *itemList, capacity int64, wanted ties) int64 {
	if items.weightSum <= capacity {
		s.chosen = append(s.chosen, items.index...)
		return items.valueSum
	}
	count := len(items.values)
	if capacity > alwaysTableCapacity {
		capacity = items.divideWeights(capacity)
	}
	tableWork := work.Units(math.MaxInt64)
	if tableSuits(count, capacity) {
		tableWork = rowsWork(count, int(capacity))
	}
	// The sparse search is mostly faster than a long table, so it gets a try with that table's work.
	if tableWork == math.MaxInt64 || (wanted == anyTies && capacity > alwaysTableCapacity) {
		limit := tableWork
		if tableWork == math.MaxInt64 && s.sparseLimit > 0 {
			limit = s.sparseLimit
		}
		value, chosen := s.sparse.solve(items, capacity, s.chosen, limit, s.Done)
		s.work += s.sparse.work
		if s.sparse.work <= tableWork {
			s.gaveUp = s.gaveUp || s.sparse.work > limit
			s.chosen = chosen
			return value
		}
	}
	s.work += tableWork
	value, chosen := s.table.solve(items, int(capacity), s.chosen)
	s.chosen = chosen
	return value
}

// divideWeights takes out the weights' common factor, and returns the new capacity.
func (l *itemList) divideWeights(capacity int64) int64 {
	var factor int64
	for _, weight := range l.weights {
		for weight != 0 {
			factor, weight = weight, factor%weight
		}
		if factor == 1 {
			return capacity
		}
	}
	for k := range l.weights {
		l.weights[k] /= factor
	}
	l.weightSum /= factor
	return capacity / factor
}

// Work returns the effort spent so far.
func (s *Solver) Work() work.Units { return s.work }

// rowsWork is the effort of filling rows of a table. The vector kernels fill a block of
// cells in the time of one item, and starting a row takes about four.
func rowsWork(rows, capacity int) work.Units { return work.Items(rows * (4 + capacity/block)) }

// resized returns a slice of the given length, with whatever contents it has.
func resized[T bool | int | int32 | int64 | uint8 | float64](slice []T, length int) []T {
	if length <= cap(slice) {
		return slice[:length]
	}
	return make([]T, length, length+length/2)
}

// oneIf compiles to no branch, which matters where the condition is a coin toss.
func oneIf(condition bool) int {
	if condition {
		return 1
	}
	return 0
}
