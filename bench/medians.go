package main

import (
	"context"
	"fmt"
	"math"
	"path/filepath"
	"slices"
	"strings"

	"github.com/gapsweep/gapsweep/shared/gap"
)

// benchMedians solves the capacitated p-median instances, where a limit says how many machines are used.
func benchMedians(ctx context.Context, s *suite) error {
	small, err := s.solveSet(ctx, publicSet{folder: "medians", prefix: "pmedcap", problem: gap.Min, limit: autoLimit, build: pmedcapSpec})
	if err != nil {
		return err
	}
	large, err := s.solveSet(ctx, publicSet{folder: "medians", prefix: "SJC", problem: gap.Min, limit: autoLimit, build: sjcSpec, tolerance: 0.05})
	if err != nil {
		return err
	}
	each := fmt.Sprintf(", %s each", autoLimit)
	s.printTable(
		row{work: "pmedcap" + each, figure: small.String(), target: "all 20 at the optimum, 18 proved", met: small.optimal == 20 && small.proved >= 18},
		row{work: "SJC" + each, figure: large.String(), target: "worst gap 0.3%", met: large.worstGap <= 0.3},
		soundRow(small, large))
	printNames("Off the optimum", slices.Concat(small.off, small.unsolved, large.off, large.unsolved))
	return nil
}

// benchMediansPeers gives cbc and HiGHS the same instances and time. It stands apart because it takes most of that time.
func benchMediansPeers(ctx context.Context, s *suite) error {
	values, err := s.setValues("medians")
	if err != nil {
		return err
	}
	var rows []row
	defer func() { s.printTable(rows...) }()
	for _, set := range []publicSet{
		{folder: "medians", prefix: "pmedcap", problem: gap.Min, limit: autoLimit, build: pmedcapSpec},
		{folder: "medians", prefix: "SJC", problem: gap.Min, limit: autoLimit, build: sjcSpec, tolerance: 0.05},
	} {
		files, err := s.convertSet(set, values)
		if err != nil {
			return err
		}
		var optimal, proved int
		var worst float64
		for _, file := range files {
			peer, err := s.bestPeer(ctx, file)
			if err != nil {
				return err
			}
			best := values[strings.TrimSuffix(filepath.Base(file), ".json")].best
			if worst = max(worst, percentAbove(peer.objective, best)); peer.objective <= best+set.tolerance {
				optimal++
			}
			if peer.proved {
				proved++
			}
		}
		rows = append(rows, row{
			work: set.String(), peer: fmt.Sprintf("the better of cbc and HiGHS: %d of %d at the optimum, %d proved, worst gap %.2f%%", optimal, len(files), proved, worst),
		})
	}
	return nil
}

// pmedcapSpec reads an index and the optimum; n, p and the capacity; and n rows of index, x, y and demand.
func pmedcapSpec(lines [][]float64, _ float64) (gap.Spec, bool) {
	numbers := slices.Concat(lines...)
	if len(numbers) < 5 || float64(len(numbers)) != 5+4*numbers[2] {
		return gap.Spec{}, false
	}
	var points [][]float64
	for point := range slices.Chunk(numbers[5:], 4) {
		points = append(points, []float64{point[1], point[2], numbers[4], point[3]})
	}
	return mediansSpec(points, int64(numbers[3]), 0, math.Floor), true
}

// sjcSpec reads n and p, and n rows of x, y, capacity and demand.
func sjcSpec(lines [][]float64, _ float64) (gap.Spec, bool) {
	numbers := slices.Concat(lines...)
	if len(numbers) < 2 || float64(len(numbers)) != 2+4*numbers[0] {
		return gap.Spec{}, false
	}
	return mediansSpec(slices.Collect(slices.Chunk(numbers[2:], 4)), int64(numbers[1]), 4, math.Round), true
}

func mediansSpec(points [][]float64, medians int64, decimals int, round func(float64) float64) gap.Spec {
	spec := gap.Spec{Weights: make([][]int64, 1), ValueDecimals: decimals}
	for _, site := range points {
		var distances []int64
		for _, point := range points {
			x, y := site[0]-point[0], site[1]-point[1]
			distances = append(distances, int64(round(math.Sqrt(x*x+y*y)*math.Pow10(decimals))))
		}
		spec.Values, spec.Capacities, spec.Weights[0] = append(spec.Values, distances), append(spec.Capacities, int64(site[2])), append(spec.Weights[0], int64(site[3]))
	}
	spec.Rules.Limits = []gap.Limit{{Of: gap.OfMachines, Min: &medians, Max: &medians}}
	return spec
}
