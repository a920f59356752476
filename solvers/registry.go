package solvers

import (
	"context"
	"fmt"
	"regexp"
	"slices"
	"strings"
	"sync"

	"github.com/gapsweep/gapsweep/internal/parameter"
	"github.com/gapsweep/gapsweep/internal/text/suggest"
)

var (
	registryLock sync.RWMutex
	registry     = []Algorithm{
		naive,
		shmoysTardos,
		iterative,
		localSearch,
		configLP,
		configLPDerandomized,
		configLPFair,
		localRatio,
		greedyRegret,
		lenstraShmoysTardos,
		exactSearch,
		exactCertified,
		auto,
		lpBound,
		configBound,
	}
)

var validName = regexp.MustCompile(`^[a-z0-9][a-z0-9-]*$`)

// Register adds an algorithm of the caller's own.
func Register(algorithm Algorithm) error {
	if !validName.MatchString(algorithm.Name) {
		return fmt.Errorf("algorithm name %q: use lower-case letters, digits and hyphens", algorithm.Name)
	}
	if algorithm.Run == nil || len(algorithm.Problems) == 0 {
		return fmt.Errorf("algorithm %q needs Run and Problems", algorithm.Name)
	}
	if err := parameter.Space(algorithm.Parameters).Validate(); err != nil {
		return fmt.Errorf("algorithm %q: %w", algorithm.Name, err)
	}
	registryLock.Lock()
	defer registryLock.Unlock()
	if slices.ContainsFunc(registry, func(a Algorithm) bool { return a.Name == algorithm.Name }) {
		return fmt.Errorf("algorithm %q is registered already", algorithm.Name)
	}
	algorithm.registered = true
	registry = append(registry, algorithm)
	return nil
}

// Algorithms lists the registry, the paper's five first.
func Algorithms() []Algorithm {
	registryLock.RLock()
	defer registryLock.RUnlock()
	return slices.Clone(registry)
}

// Lookup returns the algorithm with the given name. The name "X+polish" stands for X
// followed by local search; bounds, "exact" and "auto" have no such form. A name may end
// in values for parameters, as "local-search[epsilon=0.01]" does; the others keep their defaults.
func Lookup(name string) (Algorithm, error) {
	name, values, err := parameter.Parse(name)
	if err != nil {
		return Algorithm{}, err
	}
	base, polish := strings.CutSuffix(name, polishSuffix)
	algorithm, err := lookupRegistered(base)
	if err == nil && polish {
		algorithm, err = polished(algorithm)
	}
	if err != nil || len(algorithm.Parameters)+len(values) == 0 {
		return algorithm, err
	}
	return withValues(algorithm, values)
}

func withValues(algorithm Algorithm, given parameter.Values) (Algorithm, error) {
	// Most solves give no values and read none, and a tiny one would feel the cost of the defaults.
	values := parameter.Space(algorithm.Parameters).Defaults
	if len(given) > 0 {
		complete, err := parameter.Space(algorithm.Parameters).Complete(given)
		if err != nil {
			return Algorithm{}, fmt.Errorf("%s: %w", algorithm.Name, err)
		}
		values = func() parameter.Values { return complete }
	}
	epsilon, hasEpsilon := given[epsilonParameter.Name]
	if hasEpsilon = hasEpsilon && algorithm.BuiltIn(); hasEpsilon {
		algorithm.Ratio = max(0, algorithm.Ratio+DefaultEpsilon-epsilon.Float())
	}
	run := algorithm.Run
	algorithm.Run = func(ctx context.Context, task *Task) error {
		task.parameters = sync.OnceValue(values)
		if hasEpsilon {
			task.epsilon = epsilon.Float() // it beats Options.Epsilon
		}
		return run(ctx, task)
	}
	return algorithm, nil
}

func lookupRegistered(name string) (Algorithm, error) {
	registryLock.RLock()
	defer registryLock.RUnlock()
	for _, algorithm := range registry {
		if algorithm.Name == name {
			return algorithm, nil
		}
	}
	names := make([]string, len(registry))
	for k, algorithm := range registry {
		names[k] = algorithm.Name
	}
	return Algorithm{}, suggest.Unknown("algorithm", name, names)
}
