package study

import (
	"math"

	"github.com/gapsweep/gapsweep/coordinator/internal/report/stats"
)

// AlgorithmChange is the change in one algorithm. As in a report, seeds are averaged first.
type AlgorithmChange struct {
	Name                string
	Better, Same, Worse int
	// Broken counts the tasks that now fail or overload a machine; Mended, the reverse.
	Broken, Mended     int
	OldAlpha, NewAlpha float64
	// HolmP is the corrected p-value of the change in α.
	HolmP float64
	// noChance is true if α changed, but on too few instances for any p to be significant.
	noChance bool
	// OldSeconds and NewSeconds are shifted geometric means, and AddedSeconds the change
	// in total CPU time, over the tasks that failed in neither run.
	OldSeconds, NewSeconds, AddedSeconds float64

	instance               int32
	openAlpha, openSeconds [2]Mean
	alpha                  [2]Mean
	seconds                [2][]float64
	gains                  []float64
}

// add takes a task. Those of one instance must come together.
func (a *AlgorithmChange) add(task TaskChange) {
	if task.New.Instance != a.instance {
		a.closeInstance()
		a.instance = task.New.Instance
	}
	switch outcome := task.outcome(); {
	case outcome > 0:
		a.Better++
	case outcome < 0:
		a.Worse++
	default:
		a.Same++
	}
	if gain := task.standingGain(); gain < 0 {
		a.Broken++
	} else if gain > 0 {
		a.Mended++
	}
	before, after := task.alphas()
	a.openAlpha[oldRun].Add(before)
	a.openAlpha[newRun].Add(after)
	if !task.Old.Failed && !task.New.Failed {
		a.openSeconds[oldRun].Add(task.Old.CPUSeconds)
		a.openSeconds[newRun].Add(task.New.CPUSeconds)
		a.AddedSeconds += task.New.CPUSeconds - task.Old.CPUSeconds
	}
}

func (a *AlgorithmChange) closeInstance() {
	if gain := Difference(a.openAlpha[newRun].Value(), a.openAlpha[oldRun].Value()); !math.IsNaN(gain) {
		a.gains = append(a.gains, gain)
	}
	for run := range a.alpha {
		a.alpha[run].Add(a.openAlpha[run].Value())
		if seconds := a.openSeconds[run].Value(); !math.IsNaN(seconds) {
			a.seconds[run] = append(a.seconds[run], seconds)
		}
	}
	a.openAlpha, a.openSeconds = [2]Mean{}, [2]Mean{}
}

func finishChanges(algorithms []*AlgorithmChange) {
	tests, pValues := make([]stats.SignedRank, len(algorithms)), make([]float64, len(algorithms))
	for k, a := range algorithms {
		a.closeInstance()
		a.OldAlpha, a.NewAlpha = a.alpha[oldRun].Value(), a.alpha[newRun].Value()
		a.OldSeconds = stats.ShiftedGeometricMean(a.seconds[oldRun], TimeShift)
		a.NewSeconds = stats.ShiftedGeometricMean(a.seconds[newRun], TimeShift)
		tests[k] = stats.Wilcoxon(a.gains)
		pValues[k] = tests[k].P
	}
	adjusted := stats.Holm(pValues)
	threshold := stats.HolmThreshold(adjusted, len(tests), significanceLevel)
	for k, a := range algorithms {
		a.HolmP = adjusted[k]
		a.noChance = a.HolmP >= significanceLevel && tests[k].Wins+tests[k].Losses > 0 && tests[k].LeastP >= threshold
	}
}

// Gain is the rise in mean α.
func (a *AlgorithmChange) Gain() float64 { return Difference(a.NewAlpha, a.OldAlpha) }

// Slowdown is the new time over the old.
func (a *AlgorithmChange) Slowdown() float64 {
	return max(a.NewSeconds, ShortestSeconds) / max(a.OldSeconds, ShortestSeconds)
}
