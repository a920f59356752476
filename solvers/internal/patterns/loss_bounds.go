package patterns

import (
	"cmp"
	"slices"

	"github.com/gapsweep/gapsweep/solvers/internal/work"
)

// never is more than any loss, and two of it still add up.
const never = 1 << 61

// splitLosses splits the losses of a type's patterns among the kinds. It returns lossBound, with
//
//	Σ_k lossBound[k][a_k] ≤ loss(a)   for each pattern a.
//
// Each kind in turn takes, for each count, a part of the least loss that is left to the patterns
// with that count, and in the last round all of it. Only the first resource is heeded, which can
// only lower a bound.
func (j *joiner) splitLosses(machineType int) (lossBound [][]int64) {
	t := &j.types[machineType]
	for k := range j.kinds {
		lossBound = append(lossBound, make([]int64, j.mostOf(t, int32(k))+1))
	}
	size := tableSize(t)
	// term is what so many jobs of a kind add to the loss that is left, and weight their room in the table.
	term := func(k, count int) (loss int64, weight int) {
		return -int64(count)*j.value(t, int32(k)) - lossBound[k][count], int(int64(count) * t.weight[0][k] / tableUnit(t))
	}
	for _, parts := range []int64{4, 2, 1} {
		// after[k][c] is the least that the kinds from k on add in room c, and before[c] the
		// least loss after those before k, where they leave room c.
		after, before := j.table, slices.Repeat([]int64{never}, size)
		after[len(lossBound)], before[size-1] = make([]int64, size), j.earnings[machineType]
		for k := len(lossBound) - 1; k > 0; k-- {
			after[k] = slices.Repeat([]int64{never}, size)
			for count := range lossBound[k] {
				loss, weight := term(k, count)
				j.lower(after[k][weight:], after[k+1], loss)
			}
		}
		for k := range lossBound {
			next := slices.Repeat([]int64{never}, size)
			for count := range lossBound[k] {
				loss, weight := term(k, count)
				taken := max(0, (loss+j.leastSum(before[weight:], after[k+1]))/parts)
				lossBound[k][count] += taken
				j.lower(next, before[weight:], loss-taken)
			}
			before = next
			if j.Pause() {
				return lossBound
			}
		}
	}
	return lossBound
}

// mostOf returns how many jobs of a kind fit a machine.
func (p *problem) mostOf(t *machineType, kind int32) int {
	if _, listed := slices.BinarySearch(t.listed, kind); !listed {
		return 0
	}
	most := int64(len(p.kinds[kind]))
	for r, room := range t.most {
		if weight := t.weight[r][kind]; weight > 0 {
			most = min(most, room/weight)
		}
	}
	return int(most)
}

// lower sets each to[c] to the lesser of itself and from[c] + add.
func (j *joiner) lower(to, from []int64, add int64) {
	from = from[:min(len(from), len(to))]
	to = to[:len(from)]
	for c, loss := range from {
		to[c] = min(to[c], loss+add)
	}
	j.work += work.Units(len(from))
}

func (j *joiner) leastSum(a, b []int64) int64 {
	least := int64(never)
	b = b[:len(a)]
	for c, loss := range a {
		least = min(least, loss+b[c])
	}
	j.work += work.Units(len(a))
	return least
}

// A futureLoss bounds what is still to be lost on r jobs left of kind k, by least[k][r]. These add up over kinds.
type futureLoss struct {
	least [][]int64
	order []int32 // the kinds, with those first that leave least choice
}

// futureLossOf finds the least loss with which machines of the given types can share each number of
// jobs of each kind. Jobs that may stay out lose their price.
func (j *joiner) futureLossOf(types []int32) (o futureLoss) {
	choices := make([]int, len(j.kinds))
	for k, jobs := range j.kinds {
		least := slices.Repeat([]int64{j.allowance + 1}, len(jobs)+1)
		least[0] = 0
		for r := 0; r < len(least) && j.maySkip(k); r++ {
			least[r] = j.prices[k]*int64(len(jobs)-r) - min(0, j.prices[k]*int64(len(jobs)))
		}
		for _, t := range types {
			sums := slices.Repeat([]int64{j.allowance + 1}, len(least))
			for count, lossBound := range j.lossBound[t][k] {
				if lossBound <= j.allowance {
					j.lower(sums[count:], least, lossBound)
				}
			}
			least = sums
		}
		for _, loss := range least {
			if loss <= j.allowance/4 {
				choices[k]++
			}
		}
		o.least, o.order = append(o.least, least), append(o.order, int32(k))
	}
	slices.SortStableFunc(o.order, func(a, b int32) int { return cmp.Compare(choices[a], choices[b]) })
	return o
}
