// Package portfolio holds the table of the methods that auto and exact run.
package portfolio

import (
	"slices"

	"github.com/gapsweep/gapsweep/solvers/internal/schedule"
	"github.com/gapsweep/gapsweep/solvers/internal/search"
	"github.com/gapsweep/gapsweep/solvers/internal/shape"
)

// Methods returns the table. Of two methods that are equally due, the earlier goes first.
func Methods() []schedule.Method {
	return slices.Concat(
		[]schedule.Method{shape.Counting, shape.Flow, shape.Pool, shape.Pack, search.Greedy},
		bounds(),
		[]schedule.Method{search.Chains, search.LNS, search.OpenSets},
	)
}

// Searches returns the methods that find plans with no tree of their own.
func Searches() []schedule.Method { return schedule.Without(Methods(), "tree", "beam") }
