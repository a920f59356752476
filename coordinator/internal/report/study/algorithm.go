package study

import (
	"iter"
	"math"
	"slices"

	"github.com/gapsweep/gapsweep/coordinator/internal/report/dataset"
	"github.com/gapsweep/gapsweep/coordinator/internal/report/stats"
	"github.com/gapsweep/gapsweep/shared/gap"
)

// TimeShift is the shift, in seconds, of geometric mean times. The usual 1 or 10 s would
// hide the differences between algorithms that take milliseconds.
const TimeShift = 0.01

// Class says whether an algorithm takes part in the ranking, and if not, why.
type Class string

// The classes.
const (
	Ranked   Class = "ranked"
	Relaxed  Class = "relaxed"  // some result is over capacity
	Bounding Class = "bound"    // it gives bounds only
	Unscored Class = "unscored" // no task has a score
)

// Algorithm holds an algorithm's statistics. Those of scores and times are taken over
// instances, after each instance's seeds are averaged.
type Algorithm struct {
	*dataset.Algorithm
	Class Class
	// Rank counts from 1, and is 0 outside the class Ranked.
	Rank int
	// RankedMean is the mean score that Rank rests on.
	RankedMean                        float64
	Instances, Tasks, Failed, Optimal int
	OverCapacity                      int
	WorstLoadRatio                    float64
	Score                             stats.Description
	Interval                          stats.Interval
	// MeanWithoutFailures is the mean score of the tasks that did not fail.
	MeanWithoutFailures float64
	// TotalSeconds is measured CPU time; TypicalSeconds is the shifted geometric mean
	// of the charged time.
	TotalSeconds, TypicalSeconds float64
	// References counts the instances by their kind of reference.
	References map[dataset.Kind]int
	// FailedLater counts the tasks, among the Failed, that had written a solution.
	FailedLater int

	place int32
	// By instance; NaN where there is none.
	scores, seconds []float64
	failedOn        []bool
	open            seeds
	withoutFailures Mean
	progress        *progress
	arrivals        [gridSize]int
}

// seeds gathers the results on one instance.
type seeds struct {
	instance                        int32
	score, withoutFailures, seconds Mean
}

// Mean is the mean of the numbers added to it, NaNs aside.
type Mean struct {
	sum   float64
	count int
}

// Add takes a value into the mean, unless it is NaN.
func (m *Mean) Add(value float64) {
	if !math.IsNaN(value) {
		m.sum += value
		m.count++
	}
}

// Value is the mean, or NaN if nothing was added.
func (m *Mean) Value() float64 { return m.sum / float64(m.count) }

func newAlgorithm(data *dataset.Dataset, first dataset.Result) *Algorithm {
	missing := slices.Repeat([]float64{math.NaN()}, len(data.Instances))
	a := &Algorithm{
		Algorithm: first.By, place: first.Algorithm, References: map[dataset.Kind]int{},
		scores: missing, seconds: slices.Clone(missing), failedOn: make([]bool, len(missing)),
	}
	if a.Anytime {
		a.progress = new(progress)
	}
	return a
}

// add takes a result. Those of one instance must come together.
func (a *Algorithm) add(r dataset.Result) {
	if a.Tasks == 0 || r.Instance != a.open.instance {
		a.closeInstance()
		a.open = seeds{instance: r.Instance}
		a.Instances++
		a.References[r.On.Reference.Kind()]++
	}
	a.Tasks++
	a.TotalSeconds += r.CPUSeconds
	a.open.score.Add(r.Score)
	a.open.seconds.Add(r.ChargedSeconds)
	if r.Failed {
		a.Failed++
		a.failedOn[r.Instance] = true
	} else {
		a.open.withoutFailures.Add(r.Score)
	}
	if r.FailedLater() {
		a.Failed++
		a.FailedLater++
	}
	if !math.IsNaN(r.SecondsToTarget) {
		a.arrivals[gridStep(r.SecondsToTarget)]++
	}
	if r.Status == gap.StatusOptimal {
		a.Optimal++
	}
	if r.Status == gap.StatusRelaxed {
		a.OverCapacity++
		a.WorstLoadRatio = max(a.WorstLoadRatio, r.LoadRatio)
	}
	if a.progress != nil {
		a.progress.add(r)
	}
}

func (a *Algorithm) closeInstance() {
	if a.Tasks == 0 {
		return
	}
	a.scores[a.open.instance] = a.open.score.Value()
	a.seconds[a.open.instance] = a.open.seconds.Value()
	a.withoutFailures.Add(a.open.withoutFailures.Value())
	if a.progress != nil {
		a.progress.closeInstance()
	}
}

// finish computes the statistics. scratch has room for a number for each instance.
func (a *Algorithm) finish(scratch []float64) {
	a.closeInstance()
	a.TypicalSeconds = stats.ShiftedGeometricMean(slices.AppendSeq(scratch[:0], present(a.seconds)), TimeShift)
	scores := slices.AppendSeq(scratch[:0], a.Scores())
	a.Score = stats.Describe(scores)
	a.Interval = stats.MeanInterval(scores)
	a.MeanWithoutFailures = a.withoutFailures.Value()
	switch {
	case a.BoundOnly():
		a.Class = Bounding
	case a.OverCapacity > 0:
		a.Class = Relaxed
	case len(scores) == 0:
		a.Class = Unscored
	default:
		a.Class = Ranked
	}
}

// Scores yields the algorithm's score on each instance that has one.
func (a *Algorithm) Scores() iter.Seq[float64] { return present(a.scores) }

func (a *Algorithm) meanScoreOn(instances []int) float64 {
	var mean Mean
	for _, k := range instances {
		mean.Add(a.scores[k])
	}
	return mean.Value()
}

func present(values []float64) iter.Seq[float64] {
	return func(yield func(float64) bool) {
		for _, value := range values {
			if !math.IsNaN(value) && !yield(value) {
				return
			}
		}
	}
}
