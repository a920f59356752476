package main

import (
	"context"
	"fmt"
	"math"
	"slices"
	"time"

	"github.com/gapsweep/gapsweep/internal/generate"
	"github.com/gapsweep/gapsweep/shared/gap"
)

// The public sets of problems that are neighbours of GAP.

var (
	multidimensionalSet = publicSet{folder: "multidimensional", problem: gap.Max, limit: autoLimit, build: wholes(multidimensionalSpec)}
	conflictsSet        = publicSet{folder: "conflicts", problem: gap.Min, limit: autoLimit, build: conflictsSpec}
	largeFacilitiesSet  = publicSet{folder: "large-facilities", problem: gap.Min, limit: autoLimit, build: largeFacilitiesSpec, tolerance: 0.01}
	makespanSet         = publicSet{folder: "makespan", problem: gap.Makespan, limit: autoLimit, build: wholes(makespanSpec)}
)

func benchMultidimensional(ctx context.Context, s *suite) error {
	run, err := s.solveSet(ctx, multidimensionalSet)
	if err != nil {
		return err
	}
	relaxations, _, err := s.solveFiles(ctx, solving{algorithm: "lp-bound", problem: gap.Max, limit: autoLimit}, run.files...)
	if err != nil {
		return err
	}
	strong := 0
	for k, relaxation := range relaxations {
		if boundOf(run.results[k]) <= boundOf(relaxation)+1e-6 {
			strong++
		}
	}
	s.printTable(
		row{work: multidimensionalSet.String(), figure: run.String(), target: "mean gap 0.1%, worst 0.3%", met: run.meanGap <= 0.1 && run.worstGap <= 0.3},
		row{work: "bounds at least as strong as the LP's", figure: fmt.Sprintf("%d of %d", strong, len(run.files)), target: "all", met: strong == len(run.files)},
		soundRow(run))
	printNames("Off the best known", run.off)
	return nil
}

func benchConflicts(ctx context.Context, s *suite) error {
	return s.benchSet(ctx, conflictsSet, "24 at the optimum, worst gap 1%", func(r setRun) bool { return r.optimal >= 24 && r.worstGap <= 1 })
}

func benchMakespan(ctx context.Context, s *suite) error {
	return s.benchSet(ctx, makespanSet, "34 at the optimum", func(r setRun) bool { return r.optimal >= 34 })
}

func benchLargeFacilities(ctx context.Context, s *suite) error {
	if err := s.benchSet(ctx, largeFacilitiesSet, "worst gap 0.5%", func(r setRun) bool { return r.worstGap <= 0.5 }); err != nil {
		return err
	}
	early := largeFacilitiesSet
	early.limit = 2 * time.Second
	return s.benchSet(ctx, early, "worst gap 5%", func(r setRun) bool { return r.worstGap <= 5 })
}

func (s *suite) benchSet(ctx context.Context, set publicSet, target string, meets func(setRun) bool) error {
	run, err := s.solveSet(ctx, set)
	if err != nil {
		return err
	}
	s.printTable(row{work: set.String(), figure: run.String(), target: target, met: meets(run)}, soundRow(run))
	printNames("Off the best known", slices.Concat(run.off, run.unsolved))
	return nil
}

// benchResources holds the distance from plan to bound with eight resources to half of the release's.
func benchResources(ctx context.Context, s *suite) error {
	d, err := newDuel(ctx, s)
	if err != nil {
		return err
	}
	var rows []row
	for _, size := range [][2]int{{20, 200}, {50, 1000}} {
		in, err := draw(generate.Spec{Type: "resources", Resources: 8, Machines: size[0], Jobs: size[1], Seed: 13})
		if err != nil {
			return err
		}
		path, err := s.save(in, gap.Min)
		if err != nil {
			return err
		}
		results, _, err := d.solve(ctx, solving{algorithm: "auto", problem: gap.Min, limit: autoLimit}, path)
		if err != nil {
			return err
		}
		var gaps [2]float64
		var texts [2]string
		for side, solved := range results {
			gaps[side] = percentAbove(objectiveOf(solved[0]), boundOf(solved[0]))
			texts[side] = fmt.Sprintf("%g, %.1f%% above its bound", objectiveOf(solved[0]), gaps[side])
		}
		rows = append(rows, row{
			work: fmt.Sprintf("8 resources, %d × %d, %s", size[0], size[1], autoLimit), figure: texts[0], peer: "the release: " + texts[1],
			target: "half the release's gap", met: 2*gaps[0] <= gaps[1],
		})
	}
	s.printTable(rows...)
	return nil
}

// multidimensionalSpec reads n, d, a 0, n profits, d rows of n weights, and d capacities.
func multidimensionalSpec(numbers []int64, _ int64) (gap.Spec, bool) {
	if len(numbers) < 3 || numbers[0]*numbers[1] == 0 || int64(len(numbers)) != 3+numbers[0]+numbers[1]*(numbers[0]+1) {
		return gap.Spec{}, false
	}
	n, d, numbers := int(numbers[0]), int(numbers[1]), numbers[3:]
	var resources []gap.Resource
	for r := range d {
		resources = append(resources, gap.Resource{Weights: [][]int64{numbers[n*(r+1):][:n]}, Capacities: numbers[n*(d+1)+r:][:1]})
	}
	return gap.Spec{
		Values: [][]int64{numbers[:n]}, Weights: resources[0].Weights, Capacities: resources[0].Capacities, Rules: gap.Rules{Resources: resources[1:]},
	}, true
}

// conflictsSpec reads n and the capacity, and then a line for each item: its number from 1, its
// weight, and the items that it conflicts with.
func conflictsSpec(lines [][]float64, _ float64) (gap.Spec, bool) {
	if len(lines) == 0 || len(lines[0]) != 2 || slices.ContainsFunc(lines, func(line []float64) bool { return len(line) < 2 }) {
		return gap.Spec{}, false
	}
	numbers := scaled(lines[0], 0)
	var apart [][]int
	for item, line := range lines[1:] {
		numbers = append(numbers, int64(line[1]))
		for _, other := range line[2:] {
			apart = append(apart, []int{item, int(other) - 1})
		}
	}
	spec, fits := fewestBinsSpec(numbers, 0)
	spec.Rules.Apart = apart
	return spec, fits
}

// largeFacilitiesSpec reads n, m, n demands, m capacities, m opening costs, and m rows of n costs for each unit of demand.
func largeFacilitiesSpec(lines [][]float64, _ float64) (gap.Spec, bool) {
	const decimals = 6
	numbers := slices.Concat(lines...)
	if len(numbers) < 2 || float64(len(numbers)) != 2+numbers[0]+numbers[1]*(2+numbers[0]) {
		return gap.Spec{}, false
	}
	n, m, numbers := int(numbers[0]), int(numbers[1]), numbers[2:]
	demands := scaled(numbers[:n], 0)
	spec := gap.Spec{
		Weights: [][]int64{demands}, Capacities: scaled(numbers[n:][:m], 0), ValueDecimals: decimals,
		Rules: gap.Rules{OpeningCosts: scaled(numbers[n+m:][:m], decimals)},
	}
	for costs := range slices.Chunk(scaled(numbers[n+2*m:], decimals), n) {
		for j := range costs {
			costs[j] *= demands[j]
		}
		spec.Values = append(spec.Values, costs)
	}
	return spec, true
}

// makespanSpec reads m, n, and n times.
func makespanSpec(numbers []int64, _ int64) (gap.Spec, bool) {
	if len(numbers) < 2 || int64(len(numbers)) != 2+numbers[1] {
		return gap.Spec{}, false
	}
	return gap.Spec{Capacities: slices.Repeat([]int64{gap.Unlimited}, int(numbers[0])), Weights: [][]int64{numbers[2:]}}, true
}

func scaled(numbers []float64, decimals int) (integers []int64) {
	for _, number := range numbers {
		integers = append(integers, int64(math.Round(number*math.Pow10(decimals))))
	}
	return integers
}
