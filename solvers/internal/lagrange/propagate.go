package lagrange

import (
	"slices"

	"github.com/gapsweep/gapsweep/solvers/internal/knapsack"
	"github.com/gapsweep/gapsweep/solvers/internal/model"
)

// applyRules rules out the choices that the jobs placed so far exclude under the rules, and
// sets the limits of the child's sides. It reports false if those jobs break a rule.
func (w *narrowing) applyRules(child, parent *Node, choices *Choices) bool {
	for i := range parent.Bins {
		bin, penalties := &parent.Bins[i], choices.Item[i]
		child.Bins[i].resetSides(bin.Sides)
		w.load.start(parent, bin, child.Bins[i].Sides)
		used, fits := false, true
		for k, j := range bin.Job {
			if w.renamed[j] == placed && int(w.home[j]) == i {
				used, fits = true, fits && w.load.add(k)
			}
		}
		for k, j := range bin.Job {
			if w.renamed[j] == placed || bin.Weight[k] > child.Bins[i].Room || !w.load.admits(k) ||
				parent.limits != nil && penalties[k] != RuledOut && !parent.fitsRooms(i, k, child.rooms) {
				penalties[k] = RuledOut
			}
		}
		possible := fits && canReachLeast(bin, child.Bins[i].Sides, penalties)
		if bin.Closable {
			possible = w.followOpening(parent, choices, i, used, possible)
		}
		if !possible {
			return false
		}
	}
	return true
}

// canReachLeast reports whether the bin's open items together could meet each side's Least.
func canReachLeast(bin *Bin, limits []knapsack.Side, penalties []int64) bool {
	for s, side := range bin.Sides {
		missing := limits[s].Least
		for k := 0; missing > 0 && k < len(penalties); k++ {
			missing -= side.Weight[k] * int64(oneIf(penalties[k] != RuledOut))
		}
		if missing > 0 {
			return false
		}
	}
	return true
}

// followOpening keeps a used machine from closing, and empties one that cannot open. It
// reports false if a machine is both.
func (w *narrowing) followOpening(parent *Node, choices *Choices, machine int, used, canOpen bool) bool {
	opening, penalties := parent.Bins[machine].opening(), choices.Item[machine]
	if w.renamed[opening] == placed {
		canOpen = canOpen && int(w.home[opening]) == machine
	} else {
		canOpen = canOpen && penalties[len(penalties)-1] != RuledOut
	}
	if !canOpen {
		for k := range penalties {
			penalties[k] = RuledOut
		}
		return !used
	}
	closed := len(parent.Bins) - 1
	if k, found := slices.BinarySearch(parent.Bins[closed].Job, opening); found && used {
		choices.Item[closed][k] = RuledOut
	}
	return true
}

// load follows what the items put in one bin leave of its sides and lists.
type load struct {
	node   *Node
	bin    *Bin
	limits []knapsack.Side
	// strict makes it treat soft sides as hard.
	strict bool
	held   model.IndependentSet
}

// start takes the limits that add will lower.
func (l *load) start(n *Node, bin *Bin, limits []knapsack.Side) {
	l.node, l.bin, l.limits, l.strict = n, bin, limits, false
	l.held.Reset(n.conflicts)
}

// admits reports whether the item can join those added.
func (l *load) admits(item int) bool {
	for s := range l.limits {
		if l.bin.Sides[s].Weight[item] > l.limits[s].Most && (l.limits[s].Penalty == 0 || l.strict) {
			return false
		}
	}
	return l.held.Admits(l.node.Jobs[l.bin.Job[item]])
}

// add puts the item in, if it is admitted.
func (l *load) add(item int) bool {
	if !l.admits(item) {
		return false
	}
	for s := range l.limits {
		weight := l.bin.Sides[s].Weight[item]
		l.limits[s].Least, l.limits[s].Most = max(0, l.limits[s].Least-weight), l.limits[s].Most-weight
	}
	l.held.Push(l.node.Jobs[l.bin.Job[item]])
	return true
}

// copySides copies the sides' weights of the items that are still open.
func (w *narrowing) copySides(to, from *Bin) {
	if len(to.Job) == 0 {
		to.Sides = to.Sides[:0] // either they are met, or the machine is closed
	}
	for s := range to.Sides {
		weights := resized(to.Sides[s].Weight, len(to.Job))
		for old, k := range w.items {
			if k >= 0 {
				weights[k] = from.Sides[s].Weight[old]
			}
		}
		to.Sides[s].Weight = weights
	}
}

// costOfSides returns the penalties that a set of the bin's items pays, and whether it is within the hard limits.
func (b *Bin) costOfSides(set []uint64) (cost int64, obeys bool) {
	if b.Closable && !holds(set, len(b.Job)-1) {
		return 0, true
	}
	obeys = true
	for _, side := range b.Sides {
		var total int64
		for k := range members(set) {
			total += side.Weight[k]
		}
		cost, obeys = cost+side.Excess(total), obeys && total >= side.Least && (total <= side.Most || side.Penalty > 0)
	}
	return cost, obeys
}

// payExcess adds to Placed what the placed jobs are over a bin's soft sides.
func (n *Node) payExcess(bin *Bin) {
	for s := range bin.Sides {
		if side := &bin.Sides[s]; side.Penalty > 0 {
			n.Placed, side.Most = n.Placed+side.Excess(0), max(0, side.Most)
		}
	}
}
