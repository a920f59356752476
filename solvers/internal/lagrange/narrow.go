package lagrange

import (
	"github.com/gapsweep/gapsweep/shared/gap"
	"github.com/gapsweep/gapsweep/solvers/internal/work"
)

// narrowing is the scratch memory of Narrow.
type narrowing struct {
	options []int32 // for each job of the parent, its open choices
	home    []int32 // the machine of a job that has been placed
	renamed []int32 // each job's number in the child, or placed
	items   []int32 // each item's number in the child's bin, or −1
	load    load
}

const placed = -1

// Narrow makes child the parent without the choices that are ruled out. It places each job
// that has one choice left, writing it to assignment, and rules out what then no longer
// fits. The child inherits prices and bundles. Narrow reports whether it can have a solution.
//
// The child's solutions, with the placed jobs, are exactly those of the parent that make no
// ruled-out choice, at the same cost. Narrow may rule out more of the given choices. The
// assignment needs room for the opening variables: one entry for each job and each machine.
func (s *Solver) Narrow(child, parent *Node, choices *Choices, assignment gap.Assignment) bool {
	if len(child.Bins) != len(parent.Bins) {
		child.Bins = make([]Bin, len(parent.Bins))
	}
	child.Units, child.Placed, child.Bound, child.proximalStep = parent.Units, parent.Placed, parent.Bound, parent.proximalStep
	child.openingScale, child.leastPrice, child.machines, child.ruled = parent.openingScale, parent.leastPrice, parent.machines, parent.ruled
	child.limits, child.rooms = parent.limits, append(child.rooms[:0], parent.rooms...)
	w := &s.narrowing
	passes := 6 // over the pairs, as a rule: two or three each to count and place, and one to copy
	if parent.ruled {
		passes *= 2
	}
	s.work += work.Items(passes * parent.Pairs())
	possible := w.propagate(child, parent, choices)
	if !possible {
		return false
	}
	child.Jobs, child.Skip, child.Prices = child.Jobs[:0], child.Skip[:0], child.Prices[:0]
	child.FirstOpening, child.conflicts = 0, parent.conflicts
	for j, job := range parent.Jobs {
		skip := parent.Skip[j]
		switch {
		case w.renamed[j] == placed:
			assignment[job] = int(w.home[j])
			continue
		case choices.Skip[j] == RuledOut:
			skip = parent.Units.MaxPrice
		case w.options[j] == 1:
			assignment[job] = gap.Unassigned
			child.Placed += skip
			continue
		}
		w.renamed[j] = int32(len(child.Jobs))
		child.Jobs, child.Skip = append(child.Jobs, job), append(child.Skip, skip)
		child.Prices = append(child.Prices, parent.Prices[j])
		child.FirstOpening += int(oneIf(j < parent.FirstOpening))
	}
	child.Prices = append(child.Prices, parent.Prices[len(parent.Jobs):]...)
	for i := range parent.Bins {
		child.payExcess(&child.Bins[i])
		w.copyBin(&child.Bins[i], &parent.Bins[i], choices.Item[i])
	}
	return true
}

// propagate places jobs until each one left has two choices, or only that of being skipped.
func (w *narrowing) propagate(child, parent *Node, choices *Choices) bool {
	jobs := len(parent.Jobs)
	w.options, w.home, w.renamed = resized(w.options, jobs), resized(w.home, jobs), resized(w.renamed, jobs)
	clear(w.renamed)
	for i := range parent.Bins {
		child.Bins[i].Room = parent.Bins[i].Room
	}
	for {
		rulesHold := !parent.ruled || w.applyRules(child, parent, choices)
		if !rulesHold {
			return false
		}
		w.countOptions(child, parent, choices)
		forced := false
		for j, options := range w.options {
			switch {
			case w.renamed[j] == placed:
				w.options[j] = 0
			case options == 0:
				return false
			case options == 1 && choices.Skip[j] == RuledOut:
				forced = true
			}
		}
		if !forced {
			return true
		}
		fit := w.placeForced(child, parent, choices)
		if !fit {
			return false
		}
	}
}

func (w *narrowing) countOptions(child, parent *Node, choices *Choices) {
	for j, penalty := range choices.Skip {
		w.options[j] = oneIf(penalty != RuledOut)
	}
	for i := range parent.Bins {
		bin, room, penalties := &parent.Bins[i], child.Bins[i].Room, choices.Item[i]
		for k, j := range bin.Job {
			w.options[j] += oneIf(penalties[k] != RuledOut) & oneIf(bin.Weight[k] <= room)
		}
	}
}

// placeForced places the jobs whose one option is a machine, and reports whether they fit together.
func (w *narrowing) placeForced(child, parent *Node, choices *Choices) bool {
	for i := range parent.Bins {
		bin, room := &parent.Bins[i], child.Bins[i].Room
		for k, j := range bin.Job {
			if w.options[j] == 1 && choices.Item[i][k] != RuledOut && bin.Weight[k] <= room {
				w.renamed[j], w.home[j] = placed, int32(i)
				child.Bins[i].Room -= bin.Weight[k]
				child.Placed += bin.Cost[k]
				if parent.limits != nil && !child.useRooms(parent, i, k) {
					return false
				}
			}
		}
		if child.Bins[i].Room < 0 {
			return false
		}
	}
	return true
}

// copyBin copies the items that are still open. A packing loses the other items, and is
// kept if it is within the limits that are left.
func (w *narrowing) copyBin(to, from *Bin, penalties []int64) {
	to.hint, to.identity = from.hint, from.identity
	to.resize(len(from.Job))
	w.items = resized(w.items, len(from.Job))
	count := int32(0)
	for k, j := range from.Job {
		// Whether an item stays is a coin toss, so there is no branch: each is written at count,
		// which moves on only if open is 1. If it is 0, open − 1 is all ones, and the new number −1.
		to.Job[count], to.Weight[count], to.Cost[count] = w.renamed[j], from.Weight[k], from.Cost[k]
		open := oneIf(w.renamed[j] != placed) & oneIf(penalties[k] != RuledOut) & oneIf(from.Weight[k] <= to.Room)
		w.items[k] = count | (open - 1)
		count += open
	}
	to.resize(int(count))
	to.Closable = from.Closable && w.items[len(from.Job)-1] >= 0
	w.copySides(to, from)
	to.Bundle.reset(int(count))
	for p := 0; count > 0 && p < len(from.Bundle.Shares); p++ {
		if from.Closable && !to.Closable && !holds(from.Bundle.set(p), len(from.Job)-1) {
			continue // the packing closes a machine that is now open
		}
		set := to.Bundle.draft()
		var weight, cost int64
		for old := range from.Bundle.Items(p) {
			if k := w.items[old]; k >= 0 {
				include(set, int(k))
				weight, cost = weight+to.Weight[k], cost+to.Cost[k]
			}
		}
		if penalties, obeys := to.costOfSides(set); obeys && weight <= to.Room {
			to.Bundle.commit(from.Bundle.Shares[p], cost+penalties)
		}
	}
}

// oneIf compiles to no branch, which matters where the condition is a coin toss.
func oneIf(condition bool) int32 {
	if condition {
		return 1
	}
	return 0
}
