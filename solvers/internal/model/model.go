// Package model restates the three problems as one, so that a search is written
// once: minimize cost, where a job may or may not be left out at no cost.
package model

import (
	"math"
	"slices"

	"github.com/gapsweep/gapsweep/shared/gap"
)

// Model is a minimization instance. Searches share it and must not change it.
type Model struct {
	Machines, Jobs int
	// Cost and Weight are indexed by machine, then job. A pair that is forbidden,
	// cannot fit, or is no better than leaving its job out has weight gap.Forbidden.
	Cost, Weight [][]int64
	Capacity     []int64
	// Optional is true when a job may stay unassigned, at cost 0.
	Optional bool
}

// New restates an instance. Under a maximizing problem, cost is the negated value.
func New(in *gap.Instance, problem gap.Problem) *Model {
	m := Blank(in.Machines(), in.Jobs(), !problem.AssignsAll())
	sign := Sign(problem)
	for i := range m.Machines {
		m.Capacity[i] = in.Capacity(i)
		for j := range m.Jobs {
			cost := sign * in.Value(i, j)
			if in.Fits(i, j) && (!m.Optional || cost < 0) {
				m.Cost[i][j], m.Weight[i][j] = cost, in.Weight(i, j)
			} else {
				m.Weight[i][j] = gap.Forbidden
			}
		}
	}
	return m
}

// Blank returns a model of zeros, for the caller to fill.
func Blank(machines, jobs int, optional bool) *Model {
	return &Model{
		Machines: machines, Jobs: jobs, Optional: optional,
		Cost: Matrix[int64](machines, jobs), Weight: Matrix[int64](machines, jobs),
		Capacity: make([]int64, machines),
	}
}

// Matrix returns a zero matrix whose rows lie together in memory.
func Matrix[T int32 | int64 | float32 | float64](rows, columns int) [][]T {
	cells := make([]T, rows*columns)
	matrix := make([][]T, rows)
	for r := range matrix {
		matrix[r] = cells[r*columns : (r+1)*columns : (r+1)*columns]
	}
	return matrix
}

// Sign is the factor that turns the problem's objective into cost, and back.
func Sign(problem gap.Problem) int64 {
	if problem.Maximizes() {
		return -1
	}
	return 1
}

// Usable reports whether the job may go on the machine. If so, it fits there alone.
func (m *Model) Usable(machine, job int) bool { return m.Weight[machine][job] <= m.Capacity[machine] }

// Evaluate returns the cost of an assignment of usable pairs, and whether it is feasible.
func (m *Model) Evaluate(assignment gap.Assignment) (cost int64, feasible bool) {
	loads := make([]int64, m.Machines)
	feasible = true
	for j, i := range assignment {
		if i == gap.Unassigned {
			feasible = feasible && m.Optional
			continue
		}
		if !m.Usable(i, j) {
			return 0, false
		}
		cost += m.Cost[i][j]
		loads[i] += m.Weight[i][j]
		feasible = feasible && loads[i] <= m.Capacity[i]
	}
	return cost, feasible
}

// HasStrandedJob reports whether some job has no usable pair.
func (m *Model) HasStrandedJob() bool {
	placed := make([]bool, m.Jobs)
	for i := range m.Machines {
		for j := range placed {
			placed[j] = placed[j] || m.Usable(i, j)
		}
	}
	return slices.Contains(placed, false)
}

// snapDistance is the distance from an integer, relative to it, that is put down to rounding.
const snapDistance = 1e-9

// Snap raises a lower bound that is a hair under an integer to that integer. Costs are
// integers, so it stays a bound.
func Snap(bound float64) float64 {
	if whole := math.Ceil(bound); whole-bound <= snapDistance*(1+math.Abs(whole)) {
		return whole
	}
	return bound
}
