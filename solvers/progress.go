package solvers

import (
	"math"
	"time"

	"github.com/gapsweep/gapsweep/shared/gap"
	"github.com/gapsweep/gapsweep/solvers/internal/model"
)

// Progress is the state of a solve just after an improvement.
type Progress struct {
	Elapsed time.Duration
	// Objective and Bound are nil until the first of each is found.
	Objective *int64
	Bound     *float64
}

func progressOf(problem gap.Problem, cost int64, bound float64) Progress {
	var progress Progress
	sign := model.Sign(problem)
	if cost != model.NoSolution {
		progress.Objective = new(sign * cost)
	}
	if !math.IsInf(bound, 0) {
		progress.Bound = new(float64(sign)*bound + 0) // adding 0 turns −0 into 0
	}
	return progress
}

// A trace keeps one point for each stretch of time. Stretches grow by traceGrowth,
// which gives about 24 points for each tenfold of time.
const (
	traceGrowth       = 1.1
	traceFirstStretch = time.Millisecond
)

type trace struct {
	problem    gap.Problem
	start      time.Time
	stretchEnd time.Duration
	points     []Progress
	onProgress func(Progress)
}

func newTrace(problem gap.Problem, onProgress func(Progress)) *trace {
	return &trace{problem: problem, start: time.Now(), onProgress: onProgress}
}

func (t *trace) note(cost int64, bound float64) {
	point := progressOf(t.problem, cost, bound)
	point.Elapsed = time.Since(t.start)
	if point.Elapsed < t.stretchEnd {
		t.points[len(t.points)-1] = point
	} else {
		t.points = append(t.points, point)
		t.stretchEnd = time.Duration(traceGrowth*float64(point.Elapsed)) + traceFirstStretch
	}
	if t.onProgress != nil {
		t.onProgress(point)
	}
}
