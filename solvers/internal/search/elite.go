package search

import (
	"cmp"
	"math/rand/v2"
	"slices"

	"github.com/gapsweep/gapsweep/shared/gap"
)

type solution struct {
	assignment gap.Assignment
	cost       int64
}

// elite holds a few good solutions that differ from each other, the cheapest first.
type elite []solution

const (
	// eliteSize is small, so that each member is still improved many times in a few seconds.
	eliteSize = 6
	// nearShare is the share of the jobs in which two solutions must differ to both be kept.
	nearShare = 0.1
)

// add keeps the solution unless a better one is near it, and drops those near it. Of
// equals the newer wins, so that a search drifts across a plateau.
func (p *elite) add(s solution) {
	near := func(other solution) bool {
		return float64(distance(s.assignment, other.assignment)) <= nearShare*float64(len(s.assignment))
	}
	rank, _ := slices.BinarySearchFunc(*p, s.cost, func(other solution, cost int64) int { return cmp.Compare(other.cost, cost) })
	if rank == eliteSize || slices.ContainsFunc((*p)[:rank], near) {
		return
	}
	*p = slices.Insert(slices.DeleteFunc(*p, near), rank, s)
	*p = (*p)[:min(len(*p), eliteSize)]
}

// draw returns a solution, more often a cheap one.
func (p elite) draw(random *rand.Rand) solution {
	u := random.Float64()
	return p[int(u*u*float64(len(p)))]
}

func distance(a, b gap.Assignment) (jobs int) {
	for j := range a {
		if a[j] != b[j] {
			jobs++
		}
	}
	return jobs
}
