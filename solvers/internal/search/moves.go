package search

import (
	"cmp"
	"math"
	"slices"

	"github.com/gapsweep/gapsweep/solvers/internal/model"
	"github.com/gapsweep/gapsweep/solvers/internal/work"
)

// A method is a way to solve a neighborhood.
type method int

const (
	branchAndBound method = iota
	ejection
	// The others are belief propagation: with no guide, drawn to the solution in hand, or
	// drawn to both that one and another from the pool, which searches the ground
	// between the two as path relinking does.
	fresh
	guided
	relinked
)

// A move is a size of neighborhood with a method.
type move struct {
	method         method
	machines, jobs int
	// pullBits is how hard guides pull. It adapts, so that the move neither keeps
	// finding the solution that it began with nor loses sight of it.
	pullBits float64
	// heat is that of the move's schedules. It adapts under rules, and is 0 without.
	heat float64
	// The move with the least debt goes next. Debt grows with work over share, and the
	// faster the longer the move has failed, so the work goes where it pays.
	debt, share float64
	failures    int
}

const (
	// jobsPerMachine limits the jobs that a move frees. More would only make its tables longer.
	jobsPerMachine = 24
	// exactJobs is about the most that branch and bound settles in milliseconds.
	exactJobs = 60
	// With less than fewestJobs, belief propagation finds little that branch and bound does not.
	fewestJobs = 100
	// firstDebtPerJob is about the work of a move, so that the quick ones go first.
	firstDebtPerJob = 1e5

	// A guide's pairs start twice as likely, and at maxPullBits hardly a job leaves them. The
	// rise and the fall balance where about one run in four finds its start again.
	firstPullBits = 1.0
	maxPullBits   = 6.0
	pullRise      = 1.04
	pullFall      = 0.9
)

// newMoves gives guided moves sizes a factor of 3 apart. The shares favor belief propagation on
// all machines, which finds most improvements on hard instances.
func newMoves(m *model.Model) []*move {
	density := min(jobsPerMachine, float64(m.Jobs)/float64(m.Machines))
	moves := []*move{{method: branchAndBound, machines: max(3, int(exactJobs/density)), jobs: exactJobs, share: 1}}
	add := func(method method, machines int, share float64) {
		machines = min(machines, mostFreed(m))
		moves = append(moves, &move{
			method: method, machines: machines, jobs: machines * jobsPerMachine, pullBits: firstPullBits, heat: firstHeat(m),
			share: share, debt: firstDebtPerJob * float64(machines) * density / share,
		})
	}
	smallest := max(4, int(fewestJobs/density))
	if m.Jobs >= vastJobs { // cutting out a part reads every job, which a small part does not repay
		moves, smallest = nil, max(smallest, m.Machines/vastParts)
	}
	for machines := smallest; 3*machines <= 2*m.Machines; machines *= 3 {
		add(guided, machines, 1)
		if burden(m) > 1 {
			add(ejection, machines, 1)
		}
	}
	add(ejection, m.Machines, 0.5)
	add(fresh, m.Machines, 3)
	add(guided, m.Machines, 2)
	add(relinked, m.Machines, 2)
	return moves
}

func nextMove(moves []*move) *move {
	return slices.MinFunc(moves, func(a, b *move) int { return cmp.Compare(a.debt, b.debt) })
}

const (
	// At maxHeat costs hardly count, and only feasibility is sought.
	minHeat, maxHeat = -1, 6
	// These settle where two runs in three end in a solution.
	heatRise, heatFall = 0.3, 0.15
)

// firstHeat makes the temperature grow with the resources and the rivals, to about
// where it settles on generated instances.
func firstHeat(m *model.Model) float64 {
	return (math.Log2(float64(m.Resources())) + min(crowding(m), maxHeat)) / 2
}

func (mv *move) adaptHeat(solved bool) {
	if solved {
		mv.heat = max(minHeat, mv.heat-heatFall)
	} else {
		mv.heat = min(maxHeat, mv.heat+heatRise)
	}
}

// learn takes note of how a move went.
func (mv *move) learn(spent work.Units, improved, unchanged bool) {
	mv.failures++
	mv.debt += float64(spent) * math.Sqrt(float64(mv.failures)) / mv.share
	switch {
	case improved:
		mv.failures = 0
	case unchanged:
		mv.pullBits = max(firstPullBits/10, mv.pullBits*pullFall)
	default:
		mv.pullBits = min(maxPullBits, mv.pullBits*pullRise)
	}
}
