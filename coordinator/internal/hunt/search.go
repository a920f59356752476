package hunt

import (
	"cmp"
	"errors"
	"slices"
	"time"

	"github.com/gapsweep/gapsweep/coordinator/internal/report/readable"
)

const (
	// brood is a lineage's share of a round. More would mostly be wasted, since only one is kept.
	brood = 16
	// A lineage is spent once so many mutants for each pair have not gained leastGain.
	patiencePerPair, leastGain = 60, 0.002

	saveInterval, logInterval = time.Second, 5 * time.Second
)

var errNothingProved = errors.New("no instance that was tried has a proved optimum: give fewer --jobs, or a longer --time-limit")

type lineage struct {
	Parent specimen `json:"parent"`
	Loss   float64  `json:"loss"`
	// Barren counts the mutants since the loss rose to Mark.
	Barren int     `json:"barren"`
	Mark   float64 `json:"mark"`
}

func newLineage(parent specimen) lineage { return lineage{Parent: parent, Loss: noLoss, Mark: noLoss} }

func (l *lineage) succeed(heir verdict, tried int) {
	if heir.loss >= l.Loss {
		l.Parent, l.Loss = heir.specimen, heir.loss
	}
	l.Barren += tried
	if l.Loss >= l.Mark+leastGain {
		l.Mark, l.Barren = l.Loss, 0
	}
}

func (l lineage) isSpent() bool {
	return l.Barren > patiencePerPair*l.Parent.machines()*l.Parent.jobs()
}

// reassess judges an earlier find anew, since its owner may have mended the solver.
func (h *Hunt) reassess() error {
	if h.state.Best == nil {
		return nil
	}
	h.Log.Info().Int("instances", h.state.Instances).Msg("resuming the hunt")
	v, err := h.measureFind(*h.state.Best)
	if err != nil {
		return err
	}
	if !h.Randomized && v.loss != h.state.BestLoss {
		h.Log.Warn().Msg("the earlier find now gives another α, so a solver has changed: a new --out would give it the whole time limit")
		h.state.Lineages = nil
	}
	h.setBest(v)
	return nil
}

func (h *Hunt) setBest(v verdict) {
	s := &h.state
	h.standIn = v
	s.Best, s.BestLoss, s.BestAlpha = &v.specimen, v.loss, v.quarry.alpha
	s.Unbeatable = v.loss != noLoss && v.quarry.alpha == 0 && v.rival.alpha >= 1
}

func (h *Hunt) search() (err error) {
	before, started := h.state.Seconds, h.now()
	saved, logged := started, started
	h.deadline = h.end.Add(-time.Duration((1 - searchShare) * float64(h.TimeLimit)))
	for err == nil && (h.now().Before(h.deadline) || h.state.Instances == 0) && !h.state.Unbeatable {
		err = h.searchRound()
		now := h.now()
		h.state.Seconds = before + now.Sub(started).Seconds()
		if err == nil && now.Sub(saved) >= saveInterval {
			saved, err = now, h.save()
		}
		if now.Sub(logged) >= logInterval && h.state.Best != nil {
			logged = now
			h.Log.Info().Int("instances", h.state.Instances).Str("alpha", readable.Fixed(h.state.BestAlpha, 4)).Msg("progress")
		}
	}
	return errors.Join(err, h.save())
}

// searchRound evolves as many lineages as fill a round.
func (h *Hunt) searchRound() error {
	count := max(1, h.roundSize()/brood)
	for len(h.state.Lineages) < count {
		h.state.Lineages = append(h.state.Lineages, newLineage(h.breeder.draw(h.Machines, h.Jobs)))
	}
	lineages := h.state.Lineages[:count]
	best, err := h.evolve(lineages)
	if err != nil {
		return err
	}
	for k, l := range lineages {
		if l.isSpent() {
			lineages[k] = newLineage(h.breeder.draw(h.Machines, h.Jobs))
		}
	}
	return h.challenge(best)
}

// evolve runs one round for the lineages, and returns its best mutant.
func (h *Hunt) evolve(lineages []lineage) (verdict, error) {
	each := max(1, h.roundSize()/len(lineages))
	var mutants []specimen
	for _, l := range lineages {
		for range each {
			mutants = append(mutants, h.breeder.vary(l.Parent, mutations))
		}
	}
	verdicts, err := h.screen(mutants)
	if err != nil {
		return verdict{}, err
	}
	var heirs []verdict
	for siblings := range slices.Chunk(verdicts, each) {
		heirs = append(heirs, slices.MaxFunc(siblings, byLoss))
	}
	if h.Randomized {
		if heirs, err = h.confirm(lineages, heirs); err != nil {
			return verdict{}, err
		}
	}
	for k, heir := range heirs {
		lineages[k].succeed(heir, each)
	}
	return slices.MaxFunc(heirs, byLoss), nil
}

func byLoss(a, b verdict) int { return cmp.Compare(a.loss, b.loss) }

// confirm judges each heir and its parent again, on the same seeds. The best of a brood is
// mostly the luckiest.
func (h *Hunt) confirm(lineages []lineage, heirs []verdict) ([]verdict, error) {
	var pairs []specimen
	for k, heir := range heirs {
		pairs = append(pairs, lineages[k].Parent, heir.specimen)
	}
	verdicts, err := h.judge(pairs, h.Seeds)
	for k := range len(verdicts) / 2 {
		if parent, heir := verdicts[2*k], verdicts[2*k+1]; parent.cut || heir.cut {
			heirs[k].loss = noLoss
		} else {
			lineages[k].Loss, heirs[k] = parent.loss, heir
		}
	}
	return heirs, err
}

// challenge makes a verdict the best find, if it is.
func (h *Hunt) challenge(v verdict) (err error) {
	if v.loss > h.state.BestLoss && h.Randomized {
		v, err = h.measure(v.specimen)
	}
	if err == nil && v.loss > h.state.BestLoss && (!v.cut || h.state.Best == nil) {
		h.setBest(v)
		h.state.Shrunk = nil
	}
	return err
}
