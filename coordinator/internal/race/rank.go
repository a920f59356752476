package race

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/gonum/stat"
	"gonum.org/v1/gonum/stat/distuv"
)

// rank returns the settings that have had their first test, the most promising first, and marks
// those that lose to the leader. One that was dropped comes back if the next leader does not beat it.
func (r *Race) rank() (ranked []*setting) {
	for _, s := range r.settings {
		if len(s.runs) < r.firstTest() {
			continue
		}
		s.losses = s.losses[:0]
		for pair, run := range s.runs {
			s.losses = append(s.losses, r.Judge.Loss(r.instanceOf(pair), run))
		}
		ranked = append(ranked, s)
	}
	if len(ranked) == 0 {
		return nil
	}
	fitMeans(ranked)
	drawn := slices.Clone(ranked)
	slices.SortStableFunc(ranked, func(a, b *setting) int { return cmp.Compare(a.mean, b.mean) })
	r.model.learn(ranked, drawn)
	const mostEstimated, neighboursWorth = 200, 3
	best := ranked[:min(len(ranked), mostEstimated)]
	for _, s := range best {
		if s.estimate, s.risk = r.model.yOf(s.mean), 0; len(s.losses) < r.pairs() { // or else there is nothing left to guess
			s.risk = r.model.risk(s.point) * neighboursWorth / float64(neighboursWorth+len(s.losses))
			s.estimate = r.model.predict(s.point, s.risk)
		}
	}
	slices.SortStableFunc(best, func(a, b *setting) int { return cmp.Compare(a.estimate, b.estimate) })
	// A change from the default must gain something.
	if usual := slices.Index(ranked, r.settings[0]); usual > 0 {
		if c := Compare(ranked[usual].losses, ranked[0].losses); c.Mean == 0 && !(c.StandardError > 0) {
			ranked = slices.Insert(slices.Delete(ranked, usual, usual+1), 0, r.settings[0])
		}
	}
	leader := leaderOf(ranked)
	for _, s := range ranked {
		s.dropped = Compare(s.losses, leader.losses).Loses()
	}
	return ranked
}

// fitMeans makes settings with unequal numbers of runs comparable, by the model
//
//	loss(s, p) = mean(s) + level(p).
//
// The levels come from the settings with the most runs, which are also the good ones. Each pair's is
// the median of their loss(s, p) − mean(s), with their means taken on the pairs before it.
func fitMeans(settings []*setting) {
	const panelSize = 7
	panel := slices.SortedStableFunc(slices.Values(settings), func(a, b *setting) int { return len(b.losses) - len(a.losses) })
	panel = panel[:min(len(panel), panelSize)]
	levels, sums := make([]float64, len(panel[0].losses)), make([]float64, len(panel))
	for pair := range levels {
		for len(panel[len(panel)-1].losses) <= pair {
			panel = panel[:len(panel)-1]
		}
		residuals := make([]float64, len(panel))
		for k, s := range panel {
			residuals[k] = s.losses[pair] - sums[k]/float64(max(pair, 1))
		}
		levels[pair] = median(residuals)
		for k, s := range panel {
			sums[k] += s.losses[pair] - levels[pair]
		}
	}
	for _, s := range settings {
		s.mean = stat.Mean(s.losses, nil) - stat.Mean(levels[:len(s.losses)], nil)
	}
}

func median(values []float64) float64 {
	slices.Sort(values)
	return (values[(len(values)-1)/2] + values[len(values)/2]) / 2
}

// leaderOf returns the most promising setting that has runs enough to show it: at least half as
// many as any of the first few. It gives way to one that beats it by the test.
func leaderOf(ranked []*setting) *setting {
	const few = 5
	first := ranked[:min(len(ranked), few)]
	most := len(slices.MaxFunc(first, func(a, b *setting) int { return len(a.losses) - len(b.losses) }).losses)
	leader := first[slices.IndexFunc(first, func(s *setting) bool { return 2*len(s.losses) >= most })]
	for _, s := range ranked {
		if 2*len(s.losses) >= len(leader.losses) && s.risk <= leader.risk && Compare(leader.losses, s.losses).Loses() {
			leader = s
		}
	}
	return leader
}

// Level is that of the test: the chance that it drops a setting which is as good as the leader.
const Level = 0.05

// Comparison is a paired t-test of one setting's losses against another's.
type Comparison struct {
	Pairs int
	// Mean and StandardError are those of the differences.
	Mean, StandardError float64
}

// Compare pairs the losses as far as both go.
func Compare(losses, others []float64) Comparison {
	differences := make([]float64, min(len(losses), len(others)))
	for k := range differences {
		differences[k] = losses[k] - others[k]
	}
	mean, deviation := stat.MeanStdDev(differences, nil)
	return Comparison{Pairs: len(differences), Mean: mean, StandardError: deviation / math.Sqrt(float64(len(differences)))}
}

// student is the distribution of Mean / StandardError between equals.
func (c Comparison) student() distuv.StudentsT {
	return distuv.StudentsT{Sigma: 1, Nu: float64(c.Pairs - 1)}
}

// P is one-sided, for a mean above 0. It is NaN with fewer than two pairs.
func (c Comparison) P() float64 {
	switch {
	case c.Pairs < 2:
		return math.NaN()
	case c.StandardError > 0:
		return c.student().Survival(c.Mean / c.StandardError)
	case c.Mean > 0:
		return 0
	}
	return 1
}

// Margin is half the width of the mean's 95% confidence interval, or NaN with fewer than two pairs.
func (c Comparison) Margin() float64 {
	if c.Pairs < 2 {
		return math.NaN()
	}
	return c.student().Quantile(0.975) * c.StandardError
}

// Loses reports whether the test shows that the first setting is the worse.
func (c Comparison) Loses() bool { return c.Mean > c.StandardError && c.P() < Level }
