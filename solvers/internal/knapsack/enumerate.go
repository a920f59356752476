package knapsack

import (
	"cmp"
	"math"
	"math/bits"
	"slices"

	"github.com/gapsweep/gapsweep/solvers/internal/work"
)

// enumeration is a depth-first search over the core: the candidates whose surplus is small
// enough that a good packing may go against it. It decides the surest first, and checks
// every rule in integers. A subtree is bounded twice: by the ceiling less the surpluses
// gone against, and by a table of the surrogate knapsack over the undecided items.
type enumeration struct {
	core   []coreItem
	fixed  []int   // the items outside the core that every good packing holds
	loads  []int64 // by core item, then row
	later  []int64 // by depth, then row: the load of the undecided items
	rooms  []int64 // by depth, then row: Most less the load taken
	table  []int32 // by depth, then cell: the most that the undecided items can gain
	length int     // of one depth of the table
	scale  float64 // cells for a unit of charge
	shift  int     // from the table's values to the items'

	nodeLimit int
	nodesLeft int
	passed    int // items, since the work was last counted
	// A subtree matters only if it may beat floor, which each packing found raises. The
	// subtrees that were left when the nodes ran out are worth at most unexplored.
	floor, unexplored int64
	found             bool
	best              []int
	// While penalties are sought, each core item has a floor of its own: see flips.
	flips flips
}

// A coreItem has a base choice: taken if its charge is negative, and otherwise left. To
// depart from that uses the size of its charge, so the surrogate row is a plain knapsack.
type coreItem struct {
	candidate int
	item      int
	job       int32
	value     int64
	charge    float64
	surplus   float64
	taken     bool // on the current path
}

// A position is a node of the search, with the undecided items at their base choice.
type position struct {
	depth   int
	rooms   []int64
	value   int64
	budget  float64 // what is left of it
	ceiling float64
}

const (
	// MaxNodes holds one search to some 0.3 ms. Past that, more rounds at a weaker bound
	// serve the caller better.
	MaxNodes = 30_000
	// The table has cellsPerItem for each core item, up to maxCells. Rounding a charge down
	// loses up to a cell, which is then a small part of an item.
	cellsPerItem = 32
	maxCells     = 1024
	// noValue is below the value of any packing.
	noValue = math.MinInt64 / 2
)

// maximize searches within a reach of the ceiling, and widens it until it holds a packing.
func (r *ruledSearch) maximize(hint *Hint) Answer {
	r.nodesLeft, r.flips.active = r.nodeLimit, false
	upper := wholeValue(r.ceiling)
	// The search grows fast with the reach, so it starts just past the usual one, or with no
	// history at a quarter of a mean value.
	reach := 1.5*hint.ruledReach + 1
	if hint.ruledReach == 0 {
		reach += r.simplex.valueSize / float64(len(r.candidates)+1) / 4
	}
	for ; upper >= r.lowest; reach *= 3 {
		r.floor, r.unexplored, r.found = min(max(wholeValue(r.ceiling-reach), r.lowest-1), upper-1), noValue, false
		r.search()
		upper = min(upper, max(r.floor, r.unexplored))
		if !r.found && r.nodesLeft > 0 {
			continue
		}
		if !r.found {
			r.floor = r.packGreedily()
		}
		hint.ruledReach += (max(1, r.ceiling-float64(r.floor)) - hint.ruledReach) / 2
		return Answer{Value: upper, Items: r.best, CutShort: upper > r.floor || !r.found}
	}
	return Answer{Infeasible: true}
}

// wholeValue rounds a bound down, and keeps it within the range of packings' values.
func wholeValue(bound float64) int64 {
	return int64(math.Floor(min(max(bound, -0x1p61), 0x1p61)))
}

// search visits the packings that are worth more than the floor.
func (r *ruledSearch) search() {
	nodes := r.nodesLeft
	start, fits := r.splitCandidates(r.ceiling - float64(r.floor+1))
	r.flips.start(r)
	fits = fits && r.tabulate(&start)
	if fits {
		r.visit(start)
	}
	r.work, r.passed = r.work+work.Items((nodes-r.nodesLeft)*(6+len(r.rows))+r.passed*len(r.rows)), 0
}

// splitCandidates takes those with a surplus above reach, and reports whether they fit
// together. The core is those within reach.
func (r *ruledSearch) splitCandidates(reach float64) (start position, fits bool) {
	r.core, r.fixed = r.core[:0], r.fixed[:0]
	r.held.Reset(r.problem.Conflicts)
	r.rooms = resized(r.rooms, (len(r.candidates)+1)*len(r.rows))
	start, fits = position{rooms: r.rooms[:len(r.rows)], budget: r.budget, ceiling: r.ceiling}, true
	for index, row := range r.rows {
		start.rooms[index] = row.Most
	}
	for k := range r.candidates {
		c := &r.candidates[k]
		switch surplus := c.surplus(); {
		case math.Abs(surplus) <= reach:
			r.core = append(r.core, coreItem{k, c.item, r.problem.jobOf(c.item), c.value, c.charge, surplus, false})
		case surplus < 0:
		case r.held.Admits(r.problem.jobOf(c.item)):
			r.held.Push(r.problem.jobOf(c.item))
			r.fixed = append(r.fixed, c.item)
			start.value, start.budget = start.value+c.value, start.budget-c.charge
			for index, row := range r.rows {
				start.rooms[index] -= row.Weight[c.item]
				fits = fits && start.rooms[index] >= 0
			}
		default:
			fits = false
		}
	}
	// The table knows no conflicts, so it bounds well only once the items that have most are decided.
	conflicts := r.problem.Conflicts
	slices.SortFunc(r.core, func(a, b coreItem) int {
		return cmp.Or(conflicts.Degree(b.job)-conflicts.Degree(a.job), cmp.Compare(math.Abs(b.surplus), math.Abs(a.surplus)), a.item-b.item)
	})
	r.work += work.Items(2*len(r.candidates) + 8*len(r.core)*bits.Len(uint(len(r.core))))
	return start, fits
}

// tabulate fills the core's tables and puts its items at their base choice. It reports
// false if that shows that no packing is within reach.
func (r *ruledSearch) tabulate(start *position) bool {
	count, rows := len(r.core), len(r.rows)
	r.loads, r.later = resized(r.loads, count*rows), resized(r.later, (count+1)*rows)
	clear(r.later[count*rows:])
	var charges float64
	var gains int64
	for k, item := range slices.Backward(r.core) {
		for index, row := range r.rows {
			r.loads[k*rows+index] = row.Weight[item.item]
			r.later[k*rows+index] = r.later[(k+1)*rows+index] + row.Weight[item.item]
		}
		if item.charge < 0 {
			start.value, start.budget = start.value+item.value, start.budget-item.charge
		}
		charges, gains = charges+math.Abs(item.charge), gains+max(0, item.gain())
	}
	if start.budget < 0 || !r.canReachLeast(start.rooms, 0) {
		return false
	}

	// Rounding charges down and gains up only makes packings look better.
	cells := min(maxCells, cellsPerItem*(count+1))
	r.length, r.shift, r.scale = block+cells, bits.Len64(uint64(gains>>narrowValueBits)), 0
	if span := min(start.budget, charges); span > 0 {
		r.scale = float64(cells-1) / span
	}
	r.table = resized(r.table, (count+1)*r.length)
	last := r.table[count*r.length:]
	last[0] = 0 // so that emptyRow writes the whole row
	emptyRow(last, cells, impossible32)
	for k, item := range slices.Backward(r.core) {
		row, next := r.table[k*r.length:(k+1)*r.length], r.table[(k+1)*r.length:(k+2)*r.length]
		if weight := math.Abs(item.charge) * r.scale; item.gain() > 0 && weight < float64(cells) {
			extend(row, next, int(weight), int32((item.gain()-1)>>r.shift+1))
		} else {
			copy(row, next)
		}
	}
	r.work += 2*rowsWork(count, cells) + work.Items(count*rows)
	return true
}

// gain returns what it adds to the value to depart from the base choice.
func (c *coreItem) gain() int64 {
	if c.charge < 0 {
		return -c.value
	}
	return c.value
}

// canReachLeast reports whether the items from a depth on could meet each row's Least.
func (r *ruledSearch) canReachLeast(rooms []int64, depth int) bool {
	later := r.later[depth*len(rooms):]
	for index, room := range rooms {
		if row := &r.rows[index]; row.Most-room+later[index] < row.Least {
			return false
		}
	}
	return true
}

// passBlocked leaves the next items for as long as they cannot be taken. Where a packing has few
// items that is most of them, and it is far quicker than a node for each.
func (r *ruledSearch) passBlocked(at *position) {
	first := at.depth
	for ; at.depth < len(r.core) && !r.admits(at.rooms, at.depth); at.depth++ {
		item := &r.core[at.depth]
		item.taken, at.ceiling = false, at.ceiling-max(0, item.surplus)
	}
	r.passed += at.depth - first
}

// admits reports whether a core item fits the rooms, and conflicts with none that is held.
func (r *ruledSearch) admits(rooms []int64, depth int) bool {
	var overflow int64
	for index, load := range r.loads[depth*len(rooms):][:len(rooms)] {
		overflow |= rooms[index] - load
	}
	return overflow >= 0 && (r.problem.Conflicts == nil || r.held.Admits(r.core[depth].job))
}

func (r *ruledSearch) visit(at position) {
	if !r.flips.active && !r.needy {
		r.passBlocked(&at)
	}
	floor := r.floor
	if r.flips.active {
		floor = r.flips.floor(at.depth)
	}
	if at.budget < 0 || at.ceiling < float64(floor+1) {
		return
	}
	cell := int(min(at.budget*r.scale, float64(r.length-block-1)))
	bound := at.value + int64(r.table[at.depth*r.length+block+cell])<<r.shift
	switch {
	case bound <= floor:
	case r.flips.active && (at.depth == len(r.core) || r.nodesLeft == 0):
		r.flips.raise(at.depth, min(bound, wholeValue(at.ceiling)))
	case at.depth == len(r.core):
		r.keep(at.value)
	case r.nodesLeft == 0:
		r.unexplored = max(r.unexplored, min(bound, wholeValue(at.ceiling)))
	default:
		r.nodesLeft--
		preferred := r.core[at.depth].surplus > 0
		r.decide(at, preferred)
		at.ceiling -= math.Abs(r.core[at.depth].surplus)
		r.decide(at, !preferred)
	}
}

// decide visits the child that takes or leaves the next item, if the rules allow it.
func (r *ruledSearch) decide(at position, take bool) {
	depth, rows := at.depth, len(at.rooms)
	item := &r.core[depth]
	if take != (item.charge < 0) {
		at.value, at.budget = at.value+item.gain(), at.budget-math.Abs(item.charge)
	}
	at.depth++
	item.taken = take
	if take {
		rooms, loads := r.rooms[at.depth*rows:][:rows], r.loads[depth*rows:][:rows]
		var overflow int64
		for index, room := range at.rooms {
			rooms[index] = room - loads[index]
			overflow |= rooms[index]
		}
		if overflow < 0 || r.problem.Conflicts != nil && !r.held.Admits(item.job) {
			return
		}
		r.held.Push(item.job)
		at.rooms = rooms
	} else if r.needy && !r.canReachLeast(at.rooms, at.depth) {
		return
	}
	flipped := r.flips.active && take != r.flips.taken[depth]
	if flipped {
		r.flips.path = append(r.flips.path, depth)
	}
	r.visit(at)
	if flipped {
		r.flips.path = r.flips.path[:len(r.flips.path)-1]
	}
	if take {
		r.held.Pop(item.job)
	}
}

func (r *ruledSearch) keep(value int64) {
	r.floor, r.found, r.best = value, true, append(r.best[:0], r.fixed...)
	for k := range r.core {
		if r.core[k].taken {
			r.best = append(r.best, r.core[k].item)
		}
	}
}

// packGreedily takes the candidates that fit in order of surplus, while they have value or
// some Least is not met. It returns their value.
func (r *ruledSearch) packGreedily() (value int64) {
	slices.SortFunc(r.candidates, func(a, b candidate) int { return cmp.Or(cmp.Compare(b.surplus(), a.surplus()), a.item-b.item) })
	loads := r.rooms[:len(r.rows)]
	clear(loads)
	r.held.Reset(r.problem.Conflicts)
	r.best = r.best[:0]
	for _, c := range r.candidates {
		fits, wanted := true, c.value > 0
		for index, row := range r.rows {
			fits = fits && loads[index]+row.Weight[c.item] <= row.Most
			wanted = wanted || loads[index] < row.Least
		}
		if !fits || !wanted || !r.held.Admits(r.problem.jobOf(c.item)) {
			continue
		}
		r.held.Push(r.problem.jobOf(c.item))
		r.best, value = append(r.best, c.item), value+c.value
		for index, row := range r.rows {
			loads[index] += row.Weight[c.item]
		}
	}
	return value
}
