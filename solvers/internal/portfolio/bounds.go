package portfolio

import (
	"github.com/gapsweep/gapsweep/solvers/internal/compact"
	"github.com/gapsweep/gapsweep/solvers/internal/exact"
	"github.com/gapsweep/gapsweep/solvers/internal/patterns"
	"github.com/gapsweep/gapsweep/solvers/internal/presolve"
	"github.com/gapsweep/gapsweep/solvers/internal/relax"
	"github.com/gapsweep/gapsweep/solvers/internal/schedule"
)

func bounds() []schedule.Method {
	return []schedule.Method{presolve.Method, relax.PricesMethod, exact.TreeMethod, compact.Method, exact.BeamMethod, patterns.Method, exact.FitMethod}
}
