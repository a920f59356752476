package solvers

import (
	"testing"

	"github.com/gapsweep/gapsweep/shared/gap"
	"github.com/gapsweep/gapsweep/solvers/internal/solvertest"
)

// studyOn returns an algorithm's mean α on paper60, and how often it gave the paper's objective.
func studyOn(t *testing.T, algorithm string, seeds int) (meanAlpha float64, equal int) {
	t.Helper()
	optima := solvertest.Reference(t, "paper-results.csv", "optimum", gap.Max)
	published := solvertest.Reference(t, "paper-results.csv", algorithm, gap.Max)
	instances := solvertest.Paper60(t)
	var cache Cache
	for _, in := range instances {
		for seed := range seeds {
			objective := float64(*solveOrFail(t, in, Options{Algorithm: algorithm, Seed: int64(1 + seed), Cache: &cache}).Objective)
			meanAlpha += objective / optima[in.Name()] / float64(seeds*len(instances))
			if objective == published[in.Name()] {
				equal++
			}
		}
	}
	return meanAlpha, equal
}

func TestThePapersStudyIsReproduced(t *testing.T) {
	const allowedShortfall = 0.015
	alpha := map[string]float64{}
	for _, want := range []struct {
		algorithm    string
		seeds, equal int
		alpha        float64
	}{
		{algorithm: "naive", seeds: 1, equal: 55}, // where the LP has several optima, solvers differ
		{algorithm: "shmoys-tardos", seeds: 1, alpha: 0.866},
		{algorithm: "iterative", seeds: 1, alpha: 0.866},
		{algorithm: "local-search", seeds: 1, equal: 60},
		{algorithm: "config-lp", seeds: 20, alpha: 0.936},
	} {
		mean, equal := studyOn(t, want.algorithm, want.seeds)
		t.Logf("%s: mean α %.4f, equal to the paper on %d", want.algorithm, mean, equal)
		if mean < want.alpha-allowedShortfall || equal < want.equal {
			t.Errorf("%s: want a mean α near %g, and at least %d equal", want.algorithm, want.alpha, want.equal)
		}
		alpha[want.algorithm] = mean
	}
	for _, ranking := range [][2]string{
		{"naive", "shmoys-tardos"}, {"naive", "iterative"},
		{"shmoys-tardos", "config-lp"}, {"iterative", "config-lp"}, {"config-lp", "local-search"},
	} {
		if worse, better := ranking[0], ranking[1]; alpha[worse] >= alpha[better] {
			t.Errorf("%s does not beat %s, as it does in the paper", better, worse)
		}
	}
}
