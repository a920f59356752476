// Package study turns a dataset into findings: statistics for each algorithm, the ranking,
// paired tests, the data behind each figure, and the warnings that a reader needs.
// It also compares two runs, task by task.
package study

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/gapsweep/gapsweep/coordinator/internal/report/dataset"
	"github.com/gapsweep/gapsweep/internal/badinput"
)

// Study is the analysis of a dataset.
type Study struct {
	Data *dataset.Dataset
	// Algorithms have at least one result each, and are in the view's order.
	Algorithms []*Algorithm
	// Baseline is nil unless the view names one.
	Baseline *Algorithm
	// Pairs compares each ranked algorithm with the baseline, or without one every two.
	Pairs []Pair
	// Tests is how many pairs the correction is for. Of a very large field, Pairs has only the leader's.
	Tests int
	// At has a study for each of the view's time limits, which is that study's Limit in seconds.
	// Those hold nothing about single results.
	At    []*Study
	Limit float64
	// Sheet has each algorithm's objectives by instance.
	Sheet *Sheet
	// Instances counts those with a result.
	Instances, Results int
	Failures           []*FailureGroup
	// Families and Sizes divide the scored instances into groups.
	Families, Sizes []Group
	// Sample holds every result, or a bounded random share of them.
	Sample []dataset.Result

	tally      tally
	provenance provenance
	// byPlace has the algorithms by their place in the dataset, and nil for those without a result.
	byPlace []*Algorithm
	current *dataset.Instance
	// common lists the instances on which every ranked algorithm has a score.
	common []int
}

// tally holds the counts that warnings are made from.
type tally struct {
	byFolder   []int
	references map[dataset.Kind]int
	// repeated counts the tasks that several folders have.
	repeated, stopped, unscored, infeasible, uncertified, refuted int
	// untraced counts the solutions that have no trace, and came after the study's Limit.
	untraced int
	// beating counts the solutions better than their reference, by its kind.
	beating        map[dataset.Kind]int
	belowGuarantee map[*dataset.Algorithm]int
}

// Analyze goes through a loaded dataset once, and passes each result that counts to visit.
// Of several results of one task, the last counts.
func Analyze(ctx context.Context, data *dataset.Dataset, visit func(dataset.Result) error) (*Study, error) {
	s := newStudy(data, 0)
	for _, limit := range data.View.At {
		s.At = append(s.At, newStudy(data, limit.Seconds()))
	}
	sample, failures := newSampler(), failureLog{}
	err := data.EachTask(ctx, func(rows []*dataset.Row) error {
		s.countByFolder(rows)
		row := rows[len(rows)-1]
		if shown := data.Shows(row); !shown && data.View.ListAll {
			return visit(data.Judge(row))
		} else if !shown {
			return nil
		}
		result := data.Judge(row)
		s.add(result)
		s.countTask(rows, result)
		s.provenance.add(data, result)
		sample.add(result)
		failures.add(result)
		for _, at := range s.At {
			at.addCut(result)
		}
		return visit(result)
	})
	if err != nil {
		return nil, err
	}
	s.Sample, s.Failures = sample.results(data), failures.mostFrequentFirst()
	for _, each := range append([]*Study{s}, s.At...) {
		if err := each.finish(ctx, s); err != nil {
			return nil, err
		}
	}
	return s, nil
}

func newStudy(data *dataset.Dataset, limit float64) *Study {
	return &Study{Data: data, Limit: limit, provenance: newProvenance(), Sheet: newSheet(data), byPlace: make([]*Algorithm, len(data.Algorithms)), tally: tally{
		byFolder: make([]int, len(data.Folders)), references: map[dataset.Kind]int{}, beating: map[dataset.Kind]int{},
		belowGuarantee: map[*dataset.Algorithm]int{},
	}}
}

// add takes a result. Those of one instance must come together.
func (s *Study) add(result dataset.Result) {
	s.Results++
	if result.On != s.current {
		s.current = result.On
		s.countInstance(result.On)
		s.Sheet.begin(result.On)
	}
	if s.byPlace[result.Algorithm] == nil {
		s.byPlace[result.Algorithm] = newAlgorithm(s.Data, result)
	}
	s.byPlace[result.Algorithm].add(result)
	s.Sheet.add(result)
}

// addCut takes a result as it would have been under the study's Limit.
func (s *Study) addCut(whole dataset.Result) {
	cut := s.Data.JudgeAt(whole.Row, s.Limit)
	if cut.Failed && whole.Feasible() && len(whole.Trace) == 0 {
		s.tally.untraced++
	}
	s.add(cut)
}

// finish computes the statistics. Algorithms keep the class that they have in the whole study.
func (s *Study) finish(ctx context.Context, whole *Study) (err error) {
	scratch := make([]float64, len(s.Data.Instances))
	for _, shown := range s.Data.Shown {
		place := slices.Index(s.Data.Algorithms, shown)
		a := s.byPlace[place]
		if a == nil {
			continue
		}
		a.finish(scratch)
		a.Class, s.Algorithms = whole.byPlace[place].Class, append(s.Algorithms, a)
		if shown == s.Data.Baseline && a.Class == Ranked {
			s.Baseline = a
		}
	}
	if s.Data.View.Baseline != "" && s.Baseline == nil && !s.Data.View.BaselineIfRanked {
		return badinput.Errorf("--baseline %q is not ranked, so nothing can be tested against it: "+
			"that needs results within capacity, and a reference to take α against", s.Data.Baseline.Name)
	}
	s.Sheet.finish()
	s.rank()
	s.Families, s.Sizes = s.byFamily(), s.bySize()
	return s.comparePairs(ctx)
}

func (s *Study) countInstance(in *dataset.Instance) {
	s.Instances++
	s.tally.references[in.Reference.Kind()]++
	if in.Infeasible() {
		s.tally.infeasible++
	}
	if s.Data.Certifying && !in.Certified {
		s.tally.uncertified++
	}
	if in.Refuted {
		s.tally.refuted++
	}
}

func (s *Study) countByFolder(rows []*dataset.Row) {
	for k, row := range rows {
		if k == 0 || row.Folder != rows[k-1].Folder {
			s.tally.byFolder[row.Folder]++
		}
	}
}

func (s *Study) countTask(rows []*dataset.Row, result dataset.Result) {
	if rows[0].Folder != result.Folder {
		s.tally.repeated++
	}
	if s.Data.BreaksGuarantee(result) {
		s.tally.belowGuarantee[result.By]++
	}
	if result.Stopped {
		s.tally.stopped++
	}
	if result.Feasible() && math.IsNaN(result.Alpha) {
		s.tally.unscored++
	}
	if result.Feasible() && result.Alpha > 1+boundTolerance {
		s.tally.beating[result.On.Reference.Kind()]++
	}
}

// boundTolerance allows for the rounding error in a bound that an LP gave.
const boundTolerance = 1e-9

// Of lists the algorithms of a class in the sweep's order.
func (s *Study) Of(class Class) []*Algorithm {
	return slices.DeleteFunc(slices.Clone(s.Algorithms), func(a *Algorithm) bool { return a.Class != class })
}

// rank orders the ranked algorithms by mean score on the instances that all of them have,
// or on their own instances if they share none. Equal means share a rank.
func (s *Study) rank() {
	ranked := s.Of(Ranked)
	s.common = make([]int, 0, s.Instances)
	for k := range s.Data.Instances {
		if !slices.ContainsFunc(ranked, func(a *Algorithm) bool { return math.IsNaN(a.scores[k]) }) {
			s.common = append(s.common, k)
		}
	}
	means := make([]float64, len(ranked))
	for k, a := range ranked {
		if means[k] = a.Score.Mean; len(s.common) > 0 {
			means[k] = a.meanScoreOn(s.common)
		}
	}
	for k, a := range ranked {
		a.Rank, a.RankedMean = 1, means[k]
		for _, mean := range means {
			if Difference(mean, means[k]) > 0 {
				a.Rank++
			}
		}
	}
}

// Table lists the algorithms of a class by rank, but with X+polish just after X.
func (s *Study) Table(class Class) []*Algorithm {
	algorithms := s.Of(class)
	places, leaders := map[string]int{}, map[*Algorithm]int{}
	for k, a := range algorithms {
		places[a.Name] = k
	}
	for k, a := range algorithms {
		leaders[a] = k
		if plain, found := places[a.Unpolished()]; found {
			leaders[a] = plain
		}
	}
	ordered := slices.Clone(algorithms)
	slices.SortStableFunc(ordered, func(a, b *Algorithm) int {
		x, y := leaders[a], leaders[b]
		return cmp.Or(cmp.Compare(algorithms[x].Rank, algorithms[y].Rank), cmp.Compare(x, y), cmp.Compare(len(a.Name), len(b.Name)))
	})
	return ordered
}

// ByRank lists the ranked algorithms, the best first.
func (s *Study) ByRank() []*Algorithm {
	ranked := s.Of(Ranked)
	slices.SortStableFunc(ranked, func(a, b *Algorithm) int { return cmp.Compare(a.Rank, b.Rank) })
	return ranked
}

// Crowded reports whether there are more ranked algorithms than a figure can tell apart.
func (s *Study) Crowded() bool {
	const most = 12
	return len(s.Of(Ranked)) > most
}

// Featured lists the algorithms that a figure tells apart: all that are ranked, or of a
// crowd the best few and the baseline.
func (s *Study) Featured() []*Algorithm {
	const few = 6
	if !s.Crowded() {
		return s.Of(Ranked)
	}
	best := s.ByRank()[:few]
	if s.Baseline != nil && !slices.Contains(best, s.Baseline) {
		best = append(best, s.Baseline)
	}
	return best
}

// Difference is a − b to ten decimal places, so that rounding error neither makes nor
// breaks a tie.
func Difference(a, b float64) float64 {
	const scale = 1e10
	return math.Round((a-b)*scale)/scale + 0 // adding 0 turns −0 into 0
}
