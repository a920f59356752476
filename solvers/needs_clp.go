package solvers

import (
	"fmt"
	"slices"
	"strings"

	"github.com/gapsweep/gapsweep/solvers/internal/clp"
)

// checkCLP refuses the algorithms that rest on an LP, in a build without cgo. auto and exact
// only lose their methods lp and patterns there.
func checkCLP(algorithm Algorithm) error {
	needy := []Algorithm{naive, shmoysTardos, iterative, lenstraShmoysTardos, configLP, configLPDerandomized, configLPFair, lpBound, configBound}
	if clp.Available || !slices.ContainsFunc(needy, func(a Algorithm) bool { return a.Name == strings.TrimSuffix(algorithm.Name, polishSuffix) }) {
		return nil
	}
	return ofKind(ErrUnsupported, fmt.Errorf("%s needs CLP, and this build has none", algorithm.Name))
}
