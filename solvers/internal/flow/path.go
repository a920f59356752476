package flow

import (
	"slices"

	"github.com/gapsweep/gapsweep/solvers/internal/work"
)

const (
	far = 1 << 61

	workPerArc  = 2
	workPerStep = 60
)

// paths holds the labels of Dijkstra's method, which runs over machines: from one, a path
// goes on along another arc of a job that it holds.
type paths struct {
	distance []int64
	entry    []move // the last move of the best path to each machine
	touched  []int32
	queue    queue
	// base is the least distance from which each job's arcs were followed.
	base    []int64
	scanned []int32
	// The nearest free place so far is on machine end.
	end     int32
	nearest int64
}

// A move takes the kth copy off a machine, or a waiting one if from is none, and placements it on an arc.
type move struct{ from, k, arc int32 }

func newPaths(machines, jobs int) paths {
	return paths{
		distance: slices.Repeat([]int64{far}, machines), entry: make([]move, machines), base: slices.Repeat([]int64{far}, jobs),
	}
}

const none = -1

func (s *Solver) place(job int32) bool {
	s.paths.nearest = far
	s.scan(job, 0, none, 0)
	return s.augment(job)
}

// relieve moves one of a machine's copies elsewhere.
func (s *Solver) relieve(machine int32) bool {
	s.paths.nearest = far
	s.label(machine, 0, move{from: none})
	return s.augment(none)
}

// augment makes the cheapest chain of moves from the first labels to a free place, and reports
// whether there is one. The chain begins with a waiting copy of the job, unless that is none.
func (s *Solver) augment(job int32) bool {
	p := &s.paths
	for len(p.queue) > 0 && p.queue[0].distance < p.nearest {
		next := p.queue.pop()
		if next.distance > p.distance[next.machine] {
			continue
		}
		for k, placement := range s.held[next.machine] {
			s.scan(placement.job, next.distance-s.payment(placement.arc), next.machine, int32(k))
			if p.nearest == next.distance {
				break
			}
		}
	}
	found := p.nearest < far
	for _, i := range p.touched {
		if found {
			s.price[i] += max(0, p.nearest-p.distance[i])
		}
		p.distance[i] = far
	}
	for _, j := range p.scanned {
		p.base[j] = far
	}
	p.touched, p.scanned, p.queue = p.touched[:0], p.scanned[:0], p.queue[:0]
	if found {
		s.shift(job)
	}
	return found
}

// scan follows a job's arcs that are not in use.
func (s *Solver) scan(job int32, base int64, from, k int32) {
	p := &s.paths
	if base >= p.base[job] {
		return
	}
	p.base[job], p.scanned = base, append(p.scanned, job)
	first, end := s.First[job], s.First[job+1]
	costs, price := s.Cost[first:end], s.price
	machines := s.Machine[first:end][:len(costs)]
	reach := p.nearest - base
	for a, cost := range costs {
		i := machines[a]
		if payment := cost + price[i]; payment < reach && base+payment < p.distance[i] && !s.used[first+int32(a)] {
			s.label(i, base+payment, move{from, k, first + int32(a)})
			reach = p.nearest - base
		}
	}
	s.work += workPerArc * work.Units(len(costs)+8)
}

func (s *Solver) label(machine int32, distance int64, entry move) {
	p := &s.paths
	if p.distance[machine] == far {
		p.touched = append(p.touched, machine)
	}
	p.distance[machine], p.entry[machine] = distance, entry
	if exit := s.exit(machine); exit < far && distance+exit < p.nearest {
		p.end, p.nearest = machine, distance+exit
	}
	p.queue.push(queued{distance, machine})
	s.work += workPerStep / 2
}

// shift makes the moves of the path that was found, last first, and keeps it as the route.
func (s *Solver) shift(job int32) {
	s.route = s.route[:0]
	for at := s.paths.end; ; {
		s.route = append(s.route, stop{machine: at})
		entry := s.paths.entry[at]
		if entry.from < 0 {
			if job != none {
				s.put(job, entry.arc)
			}
			return
		}
		s.put(s.unplace(entry.from, int(entry.k)), entry.arc)
		at = entry.from
	}
}

// A route is the machines of the last path, from its free place backwards. Where costs tie,
// as between copies, the next paths are mostly the same, with other jobs.
type route []stop

type stop struct {
	machine int32
	// The copies before the kth cannot move on to the stop before at no loss. The kth can, by arc.
	k   int
	arc int32
}

// crowd is the number of copies on a machine from which a route saves more than it costs.
const crowd = 16

// followRoute places a copy by moves along the route that each lose nothing, if there are such.
func (s *Solver) followRoute(job int32) bool {
	if len(s.route) < 2 || len(s.held[s.route[1].machine]) < crowd || s.exit(s.route[0].machine) != 0 {
		return false
	}
	_, least := s.cheapest(job)
	for start, first := range s.route {
		movable := start == 0 || s.findMover(start)
		if !movable {
			return false
		}
		if arc := s.openArc(job, first.machine); arc >= 0 && s.payment(arc) == least {
			for _, at := range s.route[1 : start+1] {
				s.put(s.unplace(at.machine, at.k), at.arc)
			}
			s.put(job, arc)
			return true
		}
	}
	return false
}

func (s *Solver) findMover(place int) bool {
	at := &s.route[place]
	for placements := s.held[at.machine]; at.k < len(placements); at.k++ {
		s.work += workPerStep / 2
		at.arc = s.openArc(placements[at.k].job, s.route[place-1].machine)
		if at.arc >= 0 && s.payment(at.arc) == s.payment(placements[at.k].arc) {
			return true
		}
	}
	return false
}

// openArc returns an arc from a job to a machine that is not in use, or −1.
func (s *Solver) openArc(job, machine int32) int32 {
	first := s.First[job]
	if k, found := slices.BinarySearch(s.Machine[first:s.First[job+1]], machine); found && !s.used[first+int32(k)] {
		return first + int32(k)
	}
	return -1
}
