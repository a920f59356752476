// Package shape holds the methods that rest on some structure in a model's numbers: equal
// weights, alike machines, or jobs that weigh the same everywhere.
//
// Each bound is that of a relaxation, and each plan is checked against the model. So a model
// that is only nearly of a shape gains too, and a wrong guess at its shape costs only time.
package shape

import (
	"slices"

	"github.com/gapsweep/gapsweep/shared/gap"
	"github.com/gapsweep/gapsweep/solvers/internal/model"
	"github.com/gapsweep/gapsweep/solvers/internal/schedule"
	"github.com/gapsweep/gapsweep/solvers/internal/work"
)

const workPerJob work.Units = 20

type likeness struct{ families [][]int32 }

// Families groups the machines that nearly agree in weights and costs. It returns nil if few do.
func Families(s *schedule.State) [][]int32 {
	return schedule.Shared(s, func() *likeness {
		return &likeness{families(s.Model, true, min(mostFamilies, s.Model.Machines*3/4))}
	}).families
}

// Symmetric reports whether most machines are exactly like another, and hold few jobs each.
func Symmetric(s *schedule.State) bool {
	const fewJobs = 12
	m := s.Model
	return m.Jobs <= fewJobs*m.Machines && 2*m.Repeats() >= m.Pairs()
}

func placesOf(s *schedule.State) *places {
	return schedule.Shared(s, func() *places { return new(countPlaces(s.Model)) })
}

func opens(m *model.Model) bool { return m.Rules != nil && slices.Max(m.Rules.Opening) > 0 }

func offer(m *model.Model, recorder *model.Recorder, assignment gap.Assignment) {
	if cost, feasible := m.Evaluate(assignment); feasible {
		recorder.Offer(assignment, cost)
	}
}

// count returns 0, 1, … up to length − 1.
func count[T int | int32](length int) []T {
	numbers := make([]T, length)
	for k := range numbers {
		numbers[k] = T(k)
	}
	return numbers
}
