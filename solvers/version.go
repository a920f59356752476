package solvers

import "github.com/gapsweep/gapsweep/solvers/internal/clp"

// CLPVersion returns the version of the LP solver that is linked in. Where an LP has
// several optimal vertices, another version may round to other answers.
func CLPVersion() string { return clp.Version() }
