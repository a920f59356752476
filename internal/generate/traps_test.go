package generate

import (
	"testing"

	"github.com/gapsweep/gapsweep/shared/gap"
	"github.com/gapsweep/gapsweep/solvers"
)

func TestTrapsCatchTheirAlgorithms(t *testing.T) {
	for _, test := range []struct {
		trap, algorithm string
		least, most     float64
	}{
		{"naive-trap", "naive", 0, 0.002},
		{"rounding-trap", "shmoys-tardos", 0.5, 0.501},
		{"rounding-trap", "iterative", 0.5, 0.501},
	} {
		for _, in := range drawAll(t, Spec{Type: test.trap, Machines: 4, Jobs: 15, Count: 5, Scale: 1000}) {
			best := objective(t, in, "local-search")
			if alpha := objective(t, in, test.algorithm) / best; alpha < test.least || alpha > test.most {
				t.Errorf("%s on %s: α is %g, want %g to %g", test.algorithm, in.Name(), alpha, test.least, test.most)
			}
		}
	}
}

// The machines of a trap share no job, so local search's knapsacks give the optimum.
func objective(t *testing.T, in *gap.Instance, algorithm string) float64 {
	t.Helper()
	result, err := solvers.Solve(t.Context(), in, solvers.Options{Algorithm: algorithm})
	if err != nil || result.Objective == nil {
		t.Fatalf("%s on %s: %+v, %v", algorithm, in.Name(), result, err)
	}
	return float64(*result.Objective)
}
