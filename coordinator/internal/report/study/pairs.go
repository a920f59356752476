package study

import (
	"context"
	"math"

	"gonum.org/v1/gonum/stat"

	"github.com/gapsweep/gapsweep/coordinator/internal/report/stats"
)

// significanceLevel is what a corrected p-value must fall below.
const significanceLevel = 0.05

// Pair compares two algorithms on the instances that both have. Second is the baseline, or
// without one is ranked no higher than First. Differences are First's score less Second's.
type Pair struct {
	First, Second *Algorithm
	stats.SignedRank
	// HolmP is P corrected for the number of pairs.
	HolmP float64
	// NoChance is true if the test could not have been significant, even had one of the two
	// won wherever they differ. It is false for two that tie on enough instances.
	NoChance bool
	// Listed is true if tables show the pair. Only then has it a mean and an interval.
	Listed         bool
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

// differences appends the pair's differences on the instances that both have.
func (p Pair) differences(to []float64) []float64 {
	for instance, score := range p.First.scores {
		if d := Difference(score, p.Second.scores[instance]); !math.IsNaN(d) {
			to = append(to, d)
		}
	}
	return to
}

// pairsToTest lists the pairs by rank.
func (s *Study) pairsToTest() (pairs []Pair, untested int) {
	// Past these, only the leader's pairs are listed, and only they are tested.
	const mostListed, mostTested = 20, 100
	ranked := s.ByRank()
	for k, first := range ranked {
		switch {
		case s.Baseline == nil && k > 0 && len(ranked) > mostTested:
			untested += len(ranked[k+1:])
		case s.Baseline == nil:
			for _, second := range ranked[k+1:] {
				pairs = append(pairs, Pair{First: first, Second: second, Listed: k == 0 || len(ranked) <= mostListed})
			}
		case first != s.Baseline:
			pairs = append(pairs, Pair{First: first, Second: s.Baseline, Listed: true})
		}
	}
	return pairs, untested
}

func (s *Study) comparePairs(ctx context.Context) error {
	var pValues []float64
	scratch := make([]float64, 0, len(s.Data.Instances))
	pairs, untested := s.pairsToTest()
	for _, pair := range pairs {
		if err := ctx.Err(); err != nil {
			return err
		}
		differences := pair.differences(scratch)
		if len(differences) == 0 {
			continue
		}
		if pair.Listed {
			pair.MeanDifference, pair.Interval = stat.Mean(differences, nil), stats.MeanInterval(differences)
		}
		pair.SignedRank = stats.Wilcoxon(differences)
		s.Pairs, pValues = append(s.Pairs, pair), append(pValues, pair.P)
	}
	s.Tests = len(s.Pairs) + untested
	adjusted := stats.HolmAmong(pValues, s.Tests)
	threshold, needed := stats.HolmThreshold(adjusted, s.Tests, significanceLevel), s.InstancesNeeded()
	for k := range s.Pairs {
		p := &s.Pairs[k]
		alike := p.Wins+p.Losses == 0 && p.Ties >= needed
		p.HolmP, p.NoChance = adjusted[k], adjusted[k] >= significanceLevel && p.LeastP >= threshold && !alike
	}
	return nil
}

// InstancesNeeded is on how many instances two algorithms must differ for their test to have a chance.
func (s *Study) InstancesNeeded() int {
	return stats.FewestDifferences(s.Tests, significanceLevel)
}

// PairsOf lists the tests that an algorithm is in.
func (s *Study) PairsOf(a *Algorithm) (pairs []Pair) {
	for _, pair := range s.Pairs {
		if pair.First == a || pair.Second == a {
			pairs = append(pairs, pair)
		}
	}
	return pairs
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
