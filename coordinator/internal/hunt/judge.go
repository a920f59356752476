package hunt

import (
	"math"
	"slices"
	"time"

	"github.com/gapsweep/gapsweep/coordinator/internal/report/dataset"
	"github.com/gapsweep/gapsweep/internal/outcome"
	"github.com/gapsweep/gapsweep/shared/gap"
)

// A Lab runs the algorithms. Every answer that it returns has passed the checker.
type Lab interface {
	// Try returns a trial for each instance, within the round's allowance. Only a lab's first
	// round may take longer, until one trial can be judged.
	Try(Round) ([]Trial, error)
	// Slots is how many tasks can run at once.
	Slots() int
}

// Round is instances to try. A randomized algorithm runs with so many seeds, which follow SeedsBefore.
type Round struct {
	Instances   []*gap.Instance
	Seeds       int
	SeedsBefore int64
	Allowance   time.Duration
}

// Trial is what the algorithms made of one instance.
type Trial struct {
	Optimum Run
	// Quarry has the runs of the algorithm that is hunted, and Rival those of the other, if any.
	Quarry, Rival []Run
	// Cut is true if the round ended before some or all of its runs.
	Cut bool
}

// CanBeJudged reports whether each algorithm has a run.
func (t Trial) CanBeJudged(hasRival bool) bool {
	return t.Optimum.Status != "" && len(t.Quarry) > 0 && (len(t.Rival) > 0 || !hasRival)
}

// Run is one solve. Its seed is 0 for a deterministic algorithm.
type Run struct {
	outcome.Outcome
	Seed int64
	// Busy is how long it held its slot.
	Busy time.Duration
}

// A score is an algorithm's α on one instance.
type score struct {
	// alpha is the mean over the runs, in which one without a solution counts as 0.
	alpha, standardError float64
	runs                 int
	worst                Run
}

func scoreOf(problem gap.Problem, runs []Run, optimum int64) score {
	s, lowest, squares := score{runs: len(runs)}, math.Inf(1), 0.0
	for _, run := range runs {
		alpha := 0.0
		if run.Objective != nil {
			alpha = dataset.Alpha(problem, float64(*run.Objective), float64(optimum))
		}
		rank := alpha
		if outcome.IsFailure(run.Status) {
			rank = -1
		}
		if rank < lowest {
			lowest, s.worst = rank, run
		}
		s.alpha, squares = s.alpha+alpha, squares+alpha*alpha
	}
	n := float64(len(runs))
	s.alpha /= n
	if n > 1 {
		s.standardError = math.Sqrt(max(0, squares/n-s.alpha*s.alpha) / (n - 1))
	}
	return s
}

// deviations is the number of standard errors that chance is taken to explain. A hunt looks at
// thousands of means, so the usual two would raise false alarms.
const deviations = 5

// breaks reports whether α is below a guarantee by more than chance explains. The margin
// also covers a good outcome that is too rare to have shown among the seeds.
func (s score) breaks(guarantee float64) bool {
	const rounding = 1e-9
	margin := rounding
	if s.worst.Seed != 0 {
		margin = deviations * (s.standardError + 1/float64(s.runs))
	}
	return s.alpha+margin < guarantee
}

// noLoss is below every loss. It marks an instance that has no proved optimum, or was not judged in time.
const noLoss = -2

// A verdict is a trial, judged.
type verdict struct {
	specimen      specimen
	optimum       Run
	quarry, rival score
	// broken is true if the quarry is below its guarantee.
	broken bool
	// cut is true if the time ran out before some of its runs.
	cut  bool
	cost time.Duration
	// loss is what the hunt raises: the rival's α, or 1, less the quarry's. A fault adds more
	// than any α could, so that neither the search nor shrinking gives it up.
	loss float64
}

// noise is how far the loss may be off by chance.
func (v verdict) noise() float64 {
	return deviations * (v.quarry.standardError + v.rival.standardError)
}

// judge runs one round, until the deadline at most. Each has fresh seeds, or the search would learn the unlucky ones.
func (h *Hunt) judge(specimens []specimen, seeds int) ([]verdict, error) {
	instances := make([]*gap.Instance, len(specimens))
	for k, s := range specimens {
		var err error
		if instances[k], err = s.instance(); err != nil {
			return nil, err
		}
	}
	trials, err := h.lab.Try(Round{Instances: instances, Seeds: seeds, SeedsBefore: h.state.SeedsUsed, Allowance: h.deadline.Sub(h.now())})
	if err != nil {
		return nil, err
	}
	h.state.SeedsUsed += int64(seeds)
	verdicts := make([]verdict, len(trials))
	for k, trial := range trials {
		verdicts[k] = h.verdictOf(specimens[k], trial)
		if len(trial.Quarry) > 0 {
			h.state.Instances++
		}
	}
	return verdicts, nil
}

func (h *Hunt) verdictOf(s specimen, trial Trial) verdict {
	const faultBonus = 2
	v := verdict{specimen: s, optimum: trial.Optimum, rival: score{alpha: 1}, cut: trial.Cut, loss: noLoss}
	for _, run := range slices.Concat(trial.Quarry, trial.Rival, []Run{trial.Optimum}) {
		v.cost += max(run.Busy, time.Microsecond)
	}
	if trial.Optimum.Status != gap.StatusOptimal || !trial.CanBeJudged(h.Against != "") {
		return v
	}
	v.quarry = scoreOf(h.Problem, trial.Quarry, *trial.Optimum.Objective)
	if trial.Rival != nil {
		v.rival = scoreOf(h.Problem, trial.Rival, *trial.Optimum.Objective)
	}
	// An answer that is over capacity may have an α above 1.
	v.loss, v.broken = min(1, v.rival.alpha)-min(1, v.quarry.alpha), v.quarry.breaks(h.Guarantee)
	if v.broken || outcome.IsFailure(v.quarry.worst.Status) {
		v.loss += faultBonus
	}
	return v
}

// measure judges one specimen with seeds enough for a figure.
func (h *Hunt) measure(s specimen) (verdict, error) {
	verdicts, err := h.judge([]specimen{s}, measuringFactor*h.Seeds)
	if err != nil {
		return verdict{}, err
	}
	return verdicts[0], nil
}

// measureFind may take half of the time that is left, and never has too little for a fast solver.
func (h *Hunt) measureFind(s specimen) (verdict, error) {
	const leastAllowance = time.Second
	now := h.now()
	h.deadline = now.Add(max(h.end.Sub(now)/2, leastAllowance))
	return h.measure(s)
}
