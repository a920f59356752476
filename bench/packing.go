package main

import (
	"cmp"
	"context"
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/gapsweep/gapsweep/shared/gap"
)

const packingLimit = 5 * time.Second

// benchKnapsacks solves the multiple-knapsack instances.
func benchKnapsacks(ctx context.Context, s *suite) error {
	run, err := s.solveSet(ctx, publicSet{folder: "knapsacks", problem: gap.Max, limit: packingLimit, build: wholes(knapsacksSpec)})
	if err != nil {
		return err
	}
	s.printTable(row{
		work: fmt.Sprintf("knapsacks150, %s each", packingLimit), figure: fmt.Sprintf("%s; %.0f s in all", run, run.cpu.Seconds()),
		target: "135 at the optimum, 125 proved, worst gap 0.1%", met: run.optimal >= 135 && run.proved >= 125 && run.worstGap <= 0.1,
	}, soundRow(run))
	printNames("Off the optimum", run.off)
	return nil
}

// benchPacking packs bins80 on the optimal number of machines, and then finds the fewest for bins80 and vectors60.
func benchPacking(ctx context.Context, s *suite) error {
	var runs [3]setRun
	for k, set := range []publicSet{
		{folder: "bins", problem: gap.Min, limit: packingLimit, build: wholes(binsSpec)},
		{folder: "bins", problem: gap.Min, limit: autoLimit, build: wholes(fewestBinsSpec)},
		{folder: "vectors", problem: gap.Min, limit: autoLimit, build: wholes(fewestVectorsSpec)},
	} {
		var err error
		if runs[k], err = s.solveSet(ctx, set); err != nil {
			return err
		}
	}
	given, bins, vectors := runs[0], runs[1], runs[2]
	fewest := func(r setRun) string {
		return fmt.Sprintf("%d of %d at the optimum, %d proved, at most %g above; %.0f s in all", r.optimal, len(r.files), r.proved, r.worstExcess, r.cpu.Seconds())
	}
	s.printTable(row{
		work:   fmt.Sprintf("bins80 on the optimal number of machines, %s each", packingLimit),
		figure: fmt.Sprintf("a solution on %d of %d; %.0f s in all", given.solved, len(given.files), given.cpu.Seconds()),
		target: "a solution on 72", met: given.solved >= 72,
	}, row{
		work: fmt.Sprintf("bins80 as fewest machines, %s each", autoLimit), figure: fewest(bins),
		target: "72 at the optimum", met: bins.optimal >= 72,
	}, row{
		work: fmt.Sprintf("vectors60 as fewest machines, %s each", autoLimit), figure: fewest(vectors),
		target: "48 at the optimum, none more than 1 above", met: vectors.optimal >= 48 && vectors.worstExcess <= 1,
	}, soundRow(bins, vectors))
	printNames("Without a solution on the optimal number", given.unsolved)
	printNames("Off the optimum", slices.Concat(bins.off, bins.unsolved, vectors.off, vectors.unsolved))
	return nil
}

func printNames(title string, names []string) {
	fmt.Printf("\n%s: %s.\n", title, cmp.Or(strings.Join(names, ", "), "none"))
}

// knapsacksSpec reads m, n, m capacities, and n pairs of weight and profit.
func knapsacksSpec(numbers []int64, _ int64) (gap.Spec, bool) {
	if len(numbers) < 2 || int64(len(numbers)) != 2+numbers[0]+2*numbers[1] {
		return gap.Spec{}, false
	}
	var weights, values []int64
	for item := range slices.Chunk(numbers[2+numbers[0]:], 2) {
		weights, values = append(weights, item[0]), append(values, item[1])
	}
	return gap.Spec{Capacities: numbers[2:][:numbers[0]], Weights: [][]int64{weights}, Values: [][]int64{values}}, true
}

// binsSpec reads n, the capacity, and n weights.
func binsSpec(numbers []int64, machines int64) (gap.Spec, bool) {
	if len(numbers) < 2 || int64(len(numbers)) != 2+numbers[0] {
		return gap.Spec{}, false
	}
	return gap.Spec{Capacities: slices.Repeat(numbers[1:2], int(machines)), Weights: [][]int64{numbers[2:]}}, true
}

// fewestBinsSpec offers a machine for each job, so that their number says nothing of the optimum.
func fewestBinsSpec(numbers []int64, _ int64) (gap.Spec, bool) {
	jobs := max(0, len(numbers)-2)
	spec, fits := binsSpec(numbers, int64(jobs))
	spec.Rules.OpeningCosts = slices.Repeat([]int64{1}, jobs)
	return spec, fits
}

// fewestVectorsSpec reads d, d capacities, the number of kinds, and for each kind d weights and a count.
func fewestVectorsSpec(numbers []int64, _ int64) (gap.Spec, bool) {
	if len(numbers) == 0 || numbers[0] == 0 || int64(len(numbers)) < numbers[0]+2 {
		return gap.Spec{}, false
	}
	d := int(numbers[0])
	capacities, kinds := numbers[1:1+d], numbers[2+d:]
	if len(kinds) != int(numbers[1+d])*(d+1) {
		return gap.Spec{}, false
	}
	var resources []gap.Resource
	for r := range d {
		var weights []int64
		for kind := range slices.Chunk(kinds, d+1) {
			weights = append(weights, slices.Repeat(kind[r:r+1], int(kind[d]))...)
		}
		resources = append(resources, gap.Resource{
			Name: fmt.Sprint("resource ", r+1), Weights: [][]int64{weights}, Capacities: slices.Repeat(capacities[r:r+1], len(weights)),
		})
	}
	first := resources[0]
	return gap.Spec{
		Capacities: first.Capacities, Weights: first.Weights,
		Rules: gap.Rules{Resources: resources[1:], OpeningCosts: slices.Repeat([]int64{1}, len(first.Capacities))},
	}, true
}
