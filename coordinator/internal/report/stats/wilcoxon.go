package stats

import (
	"cmp"
	"iter"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
)

// largestExact is the number of nonzero differences up to which a p-value is exact.
const largestExact = 50

// SignedRank is the outcome of a two-sided Wilcoxon signed-rank test.
type SignedRank struct {
	// Wins, Ties and Losses count the positive, zero and negative differences.
	Wins, Ties, Losses int
	// Lead is the positive differences' rank sum less the negative ones'.
	Lead float64
	P    float64
	// LeastP is what P would be if every nonzero difference had the same sign.
	LeastP float64
}

// Wilcoxon tests whether paired differences are symmetric about zero. Zeros are dropped
// and equal magnitudes share their mean rank. Up to 50 nonzero differences, P is exact,
// ties included; past that it is the normal approximation with the correction for ties
// and none for continuity. With no nonzero difference P is 1. It overwrites differences.
func Wilcoxon(differences []float64) SignedRank {
	nonzero := slices.DeleteFunc(differences, func(d float64) bool { return d == 0 })
	slices.SortFunc(nonzero, func(a, b float64) int { return cmp.Compare(math.Abs(a), math.Abs(b)) })
	ranks := doubledRanks(nonzero)
	test := SignedRank{Ties: len(differences) - len(nonzero)}
	var positive, negative int
	var squares float64
	for k, rank := range ranks {
		squares += float64(rank) * float64(rank)
		if nonzero[k] > 0 {
			test.Wins++
			positive += rank
		} else {
			test.Losses++
			negative += rank
		}
	}
	test.Lead = float64(positive-negative) / 2
	if len(nonzero) <= largestExact {
		test.P = min(1, 2*chanceOfAtMost(ranks, min(positive, negative)))
		test.LeastP = leastExactP(len(nonzero))
	} else {
		// Under random signs, the variance of a signed sum is its sum of squares.
		test.P = math.Erfc(math.Abs(float64(positive-negative)) / math.Sqrt(2*squares))
		test.LeastP = math.Erfc(float64(positive+negative) / math.Sqrt(2*squares))
	}
	return test
}

// leastExactP is the chance that n random signs all agree: 2^(1−n).
func leastExactP(n int) float64 { return min(1, math.Ldexp(1, 1-n)) }

// FewestDifferences returns the least n with tests · 2^(1−n) < level: how many nonzero
// differences one of so many tests needs to pass Holm's correction, whatever the others give.
func FewestDifferences(tests int, level float64) int {
	n := 1
	for float64(tests)*leastExactP(n) >= level {
		n++
	}
	return n
}

// HolmThreshold returns what the p-value of a test that Holm's procedure does not reject
// would have to fall below, with the others as they are: level over the number of such tests.
func HolmThreshold(adjusted []float64, tests int, level float64) float64 {
	for _, p := range adjusted {
		if p < level {
			tests--
		}
	}
	return level / float64(max(1, tests))
}

// doubledRanks yields the index and rank of values that are sorted by magnitude. Doubling
// keeps mean ranks whole.
func doubledRanks(sorted []float64) iter.Seq2[int, int] {
	return func(yield func(int, int) bool) {
		first, end := 0, 0
		for k := range sorted {
			if k == end {
				for first = k; end < len(sorted) && math.Abs(sorted[end]) == math.Abs(sorted[k]); {
					end++
				}
			}
			if !yield(k, first+1+end) {
				return
			}
		}
	}
}

// chanceOfAtMost is the probability that a uniformly random subset sums to at most limit.
func chanceOfAtMost(ranks iter.Seq2[int, int], limit int) float64 {
	subsets, all := make([]float64, limit+1), 1.0
	subsets[0] = 1
	for _, rank := range ranks {
		for sum := limit; sum >= rank; sum-- {
			subsets[sum] += subsets[sum-rank]
		}
		all *= 2
	}
	return floats.Sum(subsets) / all
}

// Holm adjusts p-values so that the chance of any false finding among them is controlled.
func Holm(p []float64) []float64 { return HolmAmong(p, len(p)) }

// HolmAmong is Holm for some of a number of tests. The others count as p = 1.
func HolmAmong(p []float64, tests int) []float64 {
	order := make([]int, len(p))
	for k := range order {
		order[k] = k
	}
	slices.SortFunc(order, func(a, b int) int { return cmp.Compare(p[a], p[b]) })
	adjusted := make([]float64, len(p))
	highest := 0.0
	for place, k := range order {
		highest = max(highest, min(1, float64(tests-place)*p[k]))
		adjusted[k] = highest
	}
	return adjusted
}
