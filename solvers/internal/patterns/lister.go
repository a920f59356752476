package patterns

import (
	"slices"

	"github.com/gapsweep/gapsweep/solvers/internal/work"
)

// A lister finds the patterns of one machine with which a partial solution may still meet the
// target. It goes depth first, one kind after another.
type lister struct {
	*joiner
	*machineType
	own   [][]int64  // its loss bounds
	ahead futureLoss // of the machines after this one
	// earns[p][c] is a limit on what the kinds from place p on earn in c units of room.
	earns    [][]int64
	unit     int64
	earnings int64

	left  []int32 // by kind
	rooms []int64 // by resource
	held  int32
	// visit is given the loss so far, while left holds the jobs that the pattern leaves. It
	// reports whether to go on.
	visit func(loss int64) bool
	done  bool
}

// mostTableRoom is the capacity past which a table's weights are rounded down.
const mostTableRoom = 1 << 14

func tableUnit(t *machineType) int64 { return t.most[0]/mostTableRoom + 1 }
func tableSize(t *machineType) int   { return int(t.most[0]/tableUnit(t)) + 1 }

func (j *joiner) value(t *machineType, kind int32) int64 {
	return j.prices[kind] - t.cost[kind]*j.scale
}

// newLister returns one for a machine that has others of the given types after it. It is valid until the next.
func (j *joiner) newLister(machineType int32, others []int32) *lister {
	t := &j.types[machineType]
	l := &lister{
		joiner: j, machineType: t, ahead: j.futureLossOf(others), earns: j.table, unit: tableUnit(t), earnings: j.earnings[machineType],
		left: make([]int32, len(j.kinds)), rooms: slices.Clone(t.most), own: j.lossBound[machineType],
	}
	l.earns[len(j.kinds)] = make([]int64, tableSize(t))
	for place, k := range slices.Backward(l.ahead.order) {
		l.earns[place] = append(l.earns[place][:0], l.earns[place+1]...)
		row := l.earns[place]
		most := len(l.own[k]) - 1
		for most > 0 && l.own[k][most] > j.allowance {
			most--
		}
		for lot := range inLots(int64(most)) {
			weight, value := int(lot*t.weight[0][k]/l.unit), lot*j.value(t, k)
			for c := len(row) - 1; c >= weight && value > 0; c-- {
				row[c] = max(row[c], row[c-weight]+value)
			}
			j.work += work.Units(len(row))
		}
	}
	return l
}

// follow visits the successors of a partial solution.
func (l *lister) follow(from *stage, p int) {
	copy(l.left, from.leftBy(p))
	l.extend(0, from.partials[p].loss+l.earnings, 0)
}

// extend tries each count of the kind at a place. The loss is as if the pattern ended here, and
// later is what the kinds before the place will lose on later machines.
func (l *lister) extend(place int, loss, later int64) {
	if place == len(l.left) {
		if l.isPattern() && loss+later <= l.allowance {
			l.done = !l.visit(loss)
		}
		return
	}
	k := l.ahead.order[place]
	left, weight, value := int(l.left[k]), l.weight[0][k], l.value(l.machineType, k)
	least, earns, room := l.ahead.least[k], l.earns[place+1], l.rooms[0]
	most := min(left, len(l.own[k])-1)
	l.spend(workPerStep + work.Items(most))
	l.done = l.done || l.halted
	spare := l.allowance - loss - later
	for count := 0; count <= most && room >= 0 && !l.done; count, room, spare = count+1, room-weight, spare+value {
		cell := room
		if l.unit > 1 {
			cell /= l.unit
		}
		if least[left-count] > spare+earns[cell] {
			continue
		}
		l.take(k, count)
		if slices.Min(l.rooms) >= 0 {
			l.extend(place+1, loss-int64(count)*value, later+least[left-count])
		}
		l.take(k, -count)
	}
}

func (l *lister) take(kind int32, count int) {
	l.left[kind], l.held = l.left[kind]-int32(count), l.held+int32(count)
	for r := range l.rooms {
		l.rooms[r] -= int64(count) * l.weight[r][kind]
	}
}

// isPattern reports whether the jobs in hand reach the minimums, or need not.
func (l *lister) isPattern() bool {
	for r, room := range l.rooms {
		if l.most[r]-room < l.least[r] {
			return l.held == 0 && !l.mustOpen
		}
	}
	return true
}
