package study

import (
	"cmp"
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/stat"

	"github.com/gapsweep/gapsweep/coordinator/internal/report/stats"
)

// significanceLevel is what a corrected p-value must fall below.
const significanceLevel = 0.05

// Pair compares two algorithms on the instances that both have. First is ranked no lower
// than Second, and differences are First's score less Second's.
type Pair struct {
	First, Second *Algorithm
	stats.SignedRank
	// HolmP is P corrected for the number of pairs.
	HolmP          float64
	MeanDifference float64
	Interval       stats.Interval
}

// Winner is the algorithm that is significantly better, or nil. It may be Second: a few
// failures can cost an algorithm its rank while it wins on most instances.
func (p Pair) Winner() *Algorithm {
	switch {
	case p.HolmP >= significanceLevel:
		return nil
	case p.Lead > 0:
		return p.First
	}
	return p.Second
}

func comparePairs(ctx context.Context, ranked []*Algorithm) ([]Pair, error) {
	slices.SortStableFunc(ranked, func(a, b *Algorithm) int { return cmp.Compare(a.Rank, b.Rank) })
	var pairs []Pair
	var pValues, differences []float64
	for k, first := range ranked {
		for _, second := range ranked[k+1:] {
			if err := ctx.Err(); err != nil {
				return nil, err
			}
			differences = slices.Grow(differences[:0], len(first.scores))
			for instance, score := range first.scores {
				if d := Difference(score, second.scores[instance]); !math.IsNaN(d) {
					differences = append(differences, d)
				}
			}
			if len(differences) == 0 {
				continue
			}
			pair := Pair{First: first, Second: second, MeanDifference: stat.Mean(differences, nil), Interval: stats.MeanInterval(differences)}
			pair.SignedRank = stats.Wilcoxon(differences)
			pairs, pValues = append(pairs, pair), append(pValues, pair.P)
		}
	}
	for k, adjusted := range stats.Holm(pValues) {
		pairs[k].HolmP = adjusted
	}
	return pairs, nil
}

// Beaten lists, by rank, the algorithms that a is significantly better than.
func (s *Study) Beaten(a *Algorithm) []*Algorithm {
	var beaten []*Algorithm
	for _, pair := range s.Pairs {
		if pair.Winner() != a {
			continue
		}
		if pair.First == a {
			beaten = append(beaten, pair.Second)
		} else {
			beaten = append(beaten, pair.First)
		}
	}
	return beaten
}
