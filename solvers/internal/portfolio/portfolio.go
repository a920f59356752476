// Package portfolio holds the table of the methods that auto and exact run.
package portfolio

import (
	"github.com/gapsweep/gapsweep/solvers/internal/compact"
	"github.com/gapsweep/gapsweep/solvers/internal/exact"
	"github.com/gapsweep/gapsweep/solvers/internal/patterns"
	"github.com/gapsweep/gapsweep/solvers/internal/presolve"
	"github.com/gapsweep/gapsweep/solvers/internal/relax"
	"github.com/gapsweep/gapsweep/solvers/internal/repack"
	"github.com/gapsweep/gapsweep/solvers/internal/schedule"
	"github.com/gapsweep/gapsweep/solvers/internal/search"
	"github.com/gapsweep/gapsweep/solvers/internal/shape"
)

// Methods returns the table. Of two methods that are equally due, the earlier goes first.
func Methods() []schedule.Method {
	return []schedule.Method{
		search.Repair,
		search.FirstFit,
		shape.Counting,
		presolve.Method,

		shape.Flow,
		shape.Pool,
		shape.Balance,
		shape.Pack,
		search.Greedy,
		relax.PricesMethod,

		exact.TreeMethod,
		compact.Method,
		patterns.Method,
		patterns.JoinMethod,
		exact.FitMethod,

		repack.Method,
		search.Chains,
		search.Belief,
		search.LNS,
		search.OpenSets,
		exact.BeamMethod,
	}
}

// Searches returns the methods that need no CLP and keep no tree on the whole model.
func Searches() []schedule.Method {
	return schedule.Without(Methods(), exact.TreeMethod.Name, exact.BeamMethod.Name, compact.Method.Name, patterns.Method.Name, patterns.JoinMethod.Name)
}
