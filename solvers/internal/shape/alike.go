package shape

import (
	"math/bits"
	"slices"

	"github.com/gapsweep/gapsweep/solvers/internal/model"
)

const (
	// Two rows are nearly alike if four in five of a sample of their pairs agree to a twentieth.
	sampledPairs, mostDisagreeing, tolerance = 30, 0.2, 0.05
	// mostFamilies keeps the comparisons few.
	mostFamilies = 64
)

// families groups the machines whose rows nearly agree, in weights and, if asked, in costs.
// It returns nil if there would be more groups than the limit.
func families(m *model.Model, costs bool, limit int) (groups [][]int32) {
	for _, alike := range m.Alike() {
		i := int(alike[0])
		g := slices.IndexFunc(groups, func(group []int32) bool {
			return agrees(m, i, int(group[0]), costs) && agrees(m, int(group[0]), i, costs)
		})
		switch {
		case g >= 0:
			groups[g] = append(groups[g], alike...)
		case len(groups) >= limit:
			return nil
		default:
			groups = append(groups, alike)
		}
	}
	return groups
}

// agrees looks a sample of one machine's pairs up on another.
func agrees(m *model.Model, machine, other int, costs bool) bool {
	row, samples := m.Rows[machine], min(sampledPairs, len(m.Rows[machine].Job))
	allowed := int(mostDisagreeing * float64(samples))
	for s := 0; s < samples && allowed >= 0; s++ {
		k := s * len(row.Job) / samples
		if row.Weight[k] > m.Capacity[other] {
			continue // and so it may not be listed there
		}
		if pair, _ := m.Pair(other, int(row.Job[k])); !near(pair.Weight, row.Weight[k]) || (costs && !near(pair.Cost, row.Cost[k])) {
			allowed--
		}
	}
	return allowed >= 0
}

func near(a, b int64) bool {
	return float64(max(a, b))-float64(min(a, b)) <= tolerance*float64(max(b, -b))
}

// usableRoom sums the most that any set of jobs can use of each machine's capacity.
func usableRoom(m *model.Model, machines []int32, least *model.Row) (room int64) {
	_, total := measure(least.Weight)
	var largest int64
	for _, i := range machines {
		largest = max(largest, m.Capacity[i])
	}
	var sums loadSet
	for k, i := range machines {
		if k == 0 || m.Rows[i] != m.Rows[machines[k-1]] {
			sums = subsetSums(m.Rows[i].Weight, largest)
		}
		room = min(room+sums.fullest(m.Capacity[i]), total)
	}
	return room
}

// A loadSet has a bit for each load that some set of weights has. If it is nil, any load may be one.
type loadSet []uint64

// subsetSums gives up where the table is large: so many sets seldom miss a load by much.
func subsetSums(weights []int64, largest int64) loadSet {
	const mostWords = 1 << 18
	if largest/64 >= mostWords/int64(len(weights)+1) {
		return nil
	}
	sums := make(loadSet, largest/64+1)
	sums[0] = 1
	for _, weight := range weights {
		words, rest := min(weight, largest+64)/64, weight%64
		for w := int64(len(sums)) - 1; w >= words; w-- {
			shifted := sums[w-words] << rest
			if w > words {
				shifted |= sums[w-words-1] >> (64 - rest)
			}
			sums[w] |= shifted
		}
	}
	return sums
}

func (s loadSet) fullest(capacity int64) int64 {
	if s == nil {
		return capacity
	}
	w := capacity / 64
	word := s[w] & (2<<(capacity%64) - 1)
	for word == 0 { // the empty set's load ends it
		w--
		word = s[w]
	}
	return 64*w + int64(bits.Len64(word)) - 1
}
