// Package hunt searches small instances for the one on which an algorithm does worst, and
// shrinks its find until a person can see why.
//
// The search is a (1 + λ) evolution strategy with restarts, on several lineages at once. A
// round tries mutants of each lineage's parent, and the best replaces it unless it is worse:
// α is flat almost everywhere, so drifting across ties is what finds a slope.
package hunt

import (
	"math/rand/v2"
	"slices"
	"time"

	"github.com/rs/zerolog"

	"github.com/gapsweep/gapsweep/internal/runfolder"
	"github.com/gapsweep/gapsweep/shared/gap"
)

// Target says what is hunted. A folder holds the hunt of one target.
type Target struct {
	Algorithm string      `json:"algorithm"`
	Against   string      `json:"against,omitempty"`
	Problem   gap.Problem `json:"problem"`
	Machines  int         `json:"machines"`
	Jobs      int         `json:"jobs"`
	// Guarantee is the α that the algorithm promises, or 0.
	Guarantee float64 `json:"guarantee,omitempty"`
}

// Config describes a hunt.
type Config struct {
	Target
	// Randomized is true if either algorithm is. A mean is then taken over Seeds runs.
	Randomized bool
	Seeds      int
	// Seed starts the search.
	Seed      int64
	TimeLimit time.Duration
	Log       zerolog.Logger
}

const (
	// Mutants are screened on an eighth of the seeds, and a figure is measured on four times as many.
	screeningDivisor, measuringFactor = 8, 4
	// searchShare of the time limit goes to the search, and the rest at most to shrinking.
	searchShare = 0.8
)

// Hunt is a hunt in its folder, which it holds locked.
type Hunt struct {
	Config
	folder  *runfolder.Folder
	state   state
	lab     Lab
	breeder breeder
	// cost is the slot time of a mutant in the last round.
	cost time.Duration
	now  func() time.Time
	// end is that of the time limit, and deadline that of the rounds at hand.
	end, deadline time.Time
	// standIn is the find as last judged, for when no time is left to measure it.
	standIn verdict
}

// Run searches for what is left of the time limit, shrinks the best find, and writes it to
// the folder. After an error, the folder has the search so far.
func (h *Hunt) Run(lab Lab) (*Finding, error) {
	h.lab = lab
	h.breeder = breeder{rand.New(rand.NewPCG(uint64(h.Seed), uint64(h.state.Instances))), h.Problem}
	h.standIn.loss = noLoss
	left := max(h.TimeLimit.Seconds()-h.state.Seconds, (1-searchShare)*h.TimeLimit.Seconds())
	h.end = h.now().Add(time.Duration(left * float64(time.Second)))
	if err := h.reassess(); err != nil {
		return nil, err
	}
	if err := h.search(); err != nil {
		return nil, err
	}
	if h.state.Best == nil {
		if h.standIn.loss == noLoss {
			return nil, errNothingProved
		}
		h.setBest(h.standIn)
	}
	found, err := h.measureFind(*h.state.Best)
	if err != nil {
		return nil, err
	}
	if found.cut && (found.loss == noLoss || found.quarry.runs < h.standIn.quarry.runs) {
		found = h.standIn
		found.cut = true
	}
	shrunk, err := h.shrink(found)
	if err != nil {
		return nil, err
	}
	if shrunk.loss == noLoss { // a proof that came before has failed this time
		return nil, errNothingProved
	}
	finding := &Finding{target: h.Target, shrunk: shrunk, found: found, instances: h.state.Instances}
	return finding, h.saveFinding(finding)
}

// screen judges a round of mutants, on few seeds.
func (h *Hunt) screen(mutants []specimen) ([]verdict, error) {
	verdicts, err := h.judge(mutants, max(1, h.Seeds/screeningDivisor))
	if err != nil {
		return nil, err
	}
	if whole := slices.DeleteFunc(slices.Clone(verdicts), func(v verdict) bool { return v.cut }); len(whole) > 0 {
		h.cost = 0
		for _, v := range whole {
			h.cost += v.cost / time.Duration(len(whole))
		}
	}
	if best := slices.MaxFunc(verdicts, byLoss); h.state.Best == nil && best.loss > h.standIn.loss {
		h.standIn = best
	}
	return verdicts, nil
}

// roundSize is the number of mutants that keeps every slot busy for a round. It goes by the
// solvers' own times: by a round's, a slow link would shrink rounds when it should not.
func (h *Hunt) roundSize() int {
	// A round must outlast the queue's round trips by far, and a hunt needs a few hundred rounds.
	const shortestRound, rounds, fewest, most = 40 * time.Millisecond, 500, 8, 20_000
	slots, size := h.lab.Slots(), 0
	if h.cost > 0 {
		size = int(time.Duration(slots) * max(shortestRound, h.TimeLimit/rounds) / h.cost)
	}
	return min(most, max(size, fewest, 2*slots))
}
