package main

import (
	"context"
	"fmt"
	"path/filepath"
	"strings"
	"time"

	"github.com/gapsweep/gapsweep/shared/gap"
)

const facilityLimit = 10 * time.Second

// benchFacilities runs auto on the three sets with opening costs, and cbc on the easiest.
func benchFacilities(ctx context.Context, s *suite) error {
	var runs [3]setRun
	for k, set := range []string{"holmberg", "diaz-fernandez", "yang"} {
		run, err := s.solveSet(ctx, publicSet{folder: "facilities", prefix: set, problem: gap.Min, limit: facilityLimit, build: wholes(facilitySpec)})
		if err != nil {
			return err
		}
		runs[k] = run
	}
	holmberg, diaz, yang := runs[0], runs[1], runs[2]
	cbcProved, cbcTime, err := s.cbcOnFacilities(ctx, holmberg.files)
	if err != nil {
		return err
	}
	each := fmt.Sprintf(", %s each", facilityLimit)
	s.printTable(
		row{
			work:   "holmberg" + each + "; CPU time",
			figure: fmt.Sprintf("%d of %d proved in %.1f s, %.0f times as fast as cbc", holmberg.proved, len(holmberg.files), holmberg.cpu.Seconds(), cbcTime.Seconds()/holmberg.cpu.Seconds()),
			peer:   fmt.Sprintf("cbc proves %d in %.1f s", cbcProved, cbcTime.Seconds()),
			target: "all 71 proved, in a fifth of cbc's time", met: holmberg.proved == 71 && 5*holmberg.cpu <= cbcTime,
		},
		row{
			work: "diaz-fernandez" + each, figure: diaz.String(),
			target: "52 at the optimum, 45 proved, worst gap 0.3%", met: diaz.optimal >= 52 && diaz.proved >= 45 && diaz.worstGap <= 0.3,
		},
		row{work: "yang" + each, figure: yang.String(), target: "mean gap 0.3%", met: yang.meanGap <= 0.3},
		soundRow(runs[:]...))
	return nil
}

// facilitySpec reads m, n, m capacities, m opening costs, n demands, and n rows of m costs.
func facilitySpec(numbers []int64, _ int64) (gap.Spec, bool) {
	if len(numbers) < 2 || int64(len(numbers)) != 2+2*numbers[0]+numbers[1]*(1+numbers[0]) {
		return gap.Spec{}, false
	}
	m, n, numbers := int(numbers[0]), int(numbers[1]), numbers[2:]
	spec := gap.Spec{
		Capacities: numbers[:m], Rules: gap.Rules{OpeningCosts: numbers[m : 2*m]},
		Weights: [][]int64{numbers[2*m : 2*m+n]}, Values: make([][]int64, m),
	}
	for k, cost := range numbers[2*m+n:] {
		spec.Values[k%m] = append(spec.Values[k%m], cost)
	}
	return spec, true
}

// cbcOnFacilities gives cbc the same limit on each file's export.
func (s *suite) cbcOnFacilities(ctx context.Context, files []string) (proved int, cpu time.Duration, err error) {
	dir, err := s.exportModels(ctx, gap.Min, files...)
	if err != nil {
		return 0, 0, err
	}
	for _, file := range files {
		result, err := runCbc(ctx, filepath.Join(dir, strings.TrimSuffix(filepath.Base(file), ".json")+".lp"), facilityLimit)
		if err != nil {
			return 0, 0, err
		}
		cpu += result.cpu
		if result.proved {
			proved++
		}
	}
	return proved, cpu, nil
}
