package hunt

import (
	"cmp"
	"slices"
	"time"
)

const (
	// tolerance is the loss that shrinking may give up. A tight example needs numbers near
	// 1/tolerance, so this leaves them two digits.
	tolerance = 0.01
	// Shrinking ends once so many tries in a row have failed.
	shrinkingPatience = 600
)

// shrink returns a simpler specimen with nearly the same loss.
func (h *Hunt) shrink(found verdict) (verdict, error) {
	// A slight loss may be a counterexample too, so most of it is always kept.
	start, leastLoss := found, found.loss-min(tolerance, found.loss/10)
	if h.state.Shrunk != nil {
		earlier, err := h.measureFind(*h.state.Shrunk)
		holds := earlier.loss >= leastLoss-earlier.noise()
		if err != nil || holds && h.TimeLimit.Seconds() <= h.state.ShrunkWithin {
			return earlier, err
		}
		if holds {
			start = earlier
		}
	}
	h.state.ShrunkWithin = h.TimeLimit.Seconds()
	if found.loss <= 0 {
		return found, nil
	}
	// One step takes a round and two measurements, and the last measurement has half of what is left.
	measuring := found.cost / time.Duration(max(1, h.lab.Slots()))
	allowance := min(time.Duration((1-searchShare)*float64(h.TimeLimit)), h.end.Sub(h.now())) - 2*measuring
	if found.cut || allowance < measuring {
		h.Log.Warn().Msg("the solver is too slow to shrink the find within the time limit: a longer --time-limit goes on with the hunt")
		return start, nil
	}
	simplest, err := h.simplestForm(start.specimen, leastLoss, allowance)
	if err != nil {
		return verdict{}, err
	}
	shrunk, err := h.measureFind(simplest)
	if shrunk.cut && shrunk.loss == noLoss {
		return start, err
	}
	return shrunk, err
}

func (h *Hunt) simplestForm(current specimen, leastLoss float64, allowance time.Duration) (specimen, error) {
	halfway := h.now().Add(allowance / 2)
	h.deadline = h.now().Add(allowance)
	for h.now().Before(halfway) {
		smaller, err := h.reduce(current, leastLoss, halfway)
		if err != nil {
			return current, err
		}
		if smaller == nil {
			break
		}
		current = *smaller
	}
	for failed := 0; failed < shrinkingPatience && h.now().Before(h.deadline); {
		tries := h.roundSize()
		simpler, err := h.simplify(current, tries, leastLoss)
		if err != nil {
			return current, err
		}
		failed += tries
		if simpler != nil {
			current, failed = *simpler, 0
		}
	}
	return current, nil
}

// reduce returns a specimen with a job or a machine fewer that keeps the loss, or nil. Since
// every part was evolved to matter, the smaller ones evolve again to make up for theirs.
func (h *Hunt) reduce(current specimen, leastLoss float64, deadline time.Time) (*specimen, error) {
	lineages, err := h.bestReductions(current)
	for err == nil && len(lineages) > 0 && h.now().Before(deadline) {
		var best verdict
		best, err = h.evolve(lineages)
		if err == nil && best.loss >= leastLoss && h.Randomized {
			best, err = h.measure(best.specimen)
		}
		if err == nil && best.loss >= leastLoss && !best.cut {
			return &best.specimen, nil
		}
		lineages = slices.DeleteFunc(lineages, lineage.isSpent)
	}
	return nil, err
}

func (h *Hunt) bestReductions(current specimen) (lineages []lineage, err error) {
	const kept = 3
	var forms []specimen
	add := func(drop change, i, j int) {
		form := current.clone()
		drop(h.breeder, &form, i, j)
		if form.complexity() < current.complexity() {
			forms = append(forms, h.breeder.settle(form))
		}
	}
	for i := range current.machines() {
		add(dropMachine, i, 0)
	}
	for j := range current.jobs() {
		add(dropJob, 0, j)
	}
	if len(forms) == 0 {
		return nil, nil
	}
	verdicts, err := h.screen(forms)
	slices.SortStableFunc(verdicts, func(a, b verdict) int { return byLoss(b, a) })
	for _, v := range verdicts[:min(kept, len(verdicts))] {
		l := newLineage(v.specimen)
		l.succeed(v, 0)
		lineages = append(lineages, l)
	}
	return lineages, err
}

// simplify tries simpler forms of a specimen, and returns the simplest that keeps the loss, or nil.
func (h *Hunt) simplify(current specimen, tries int, leastLoss float64) (*specimen, error) {
	forms, complexity := []specimen{current}, current.complexity()
	for range tries {
		if form := h.breeder.vary(current, simplifications); form.complexity() < complexity {
			forms = append(forms, form)
		}
	}
	verdicts, err := h.screen(forms)
	if err != nil {
		return nil, err
	}
	screeningLoss := leastLoss
	if h.Randomized { // on so few seeds, only a comparison under the same luck means anything
		screeningLoss = verdicts[0].loss - tolerance
	}
	kept := slices.DeleteFunc(verdicts[1:], func(v verdict) bool { return v.loss < screeningLoss || v.loss == noLoss })
	if len(kept) == 0 {
		return nil, nil
	}
	simplest := slices.MinFunc(kept, func(a, b verdict) int { return cmp.Compare(a.specimen.complexity(), b.specimen.complexity()) })
	if h.Randomized {
		if simplest, err = h.measure(simplest.specimen); err != nil || simplest.cut || simplest.loss < leastLoss {
			return nil, err
		}
	}
	return &simplest.specimen, nil
}
