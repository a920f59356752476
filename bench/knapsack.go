package main

import (
	"context"
	"fmt"
	"regexp"
	"slices"
	"strconv"
)

var knapsackTiming = regexp.MustCompile(`BenchmarkKnapsack/(\w+/\d+)\S*\s+\d+\s+([\d.]+) ns/op`)

// benchKnapsack runs the kernel's Go benchmark, since the kernel is internal to solvers.
func benchKnapsack(ctx context.Context, s *suite) error {
	const repeats = 5
	m, err := measure(ctx, "go", "test", "./solvers/internal/knapsack", "-run", "^$", "-bench", "Knapsack",
		"-benchtime", "300ms", "-count", strconv.Itoa(repeats))
	if err != nil {
		return err
	}
	timings := map[string][]float64{}
	for _, match := range knapsackTiming.FindAllStringSubmatch(string(m.stdout), -1) {
		nanoseconds, err := strconv.ParseFloat(match[2], 64)
		if err != nil {
			return err
		}
		timings[match[1]] = append(timings[match[1]], nanoseconds/1000)
	}
	var rows []row
	for _, capacity := range []string{"100", "1000"} {
		kernel, textbook := timings["kernel/"+capacity], timings["textbook/"+capacity]
		if len(kernel) != repeats || len(textbook) != repeats {
			return fmt.Errorf("timings are missing from:\n%s", m.stdout)
		}
		slices.Sort(kernel)
		slices.Sort(textbook)
		ours, theirs := kernel[repeats/2], textbook[repeats/2]
		rows = append(rows, row{
			work:   fmt.Sprintf("a knapsack of 100 items and capacity %s, with traceback; median of %d", capacity, repeats),
			figure: fmt.Sprintf("%.2f µs = %.1f× as fast", ours, theirs/ours),
			peer:   fmt.Sprintf("textbook DP in Go: %.1f µs", theirs),
			target: "at least 4×", met: theirs >= 4*ours,
		})
	}
	s.printTable(rows...)
	return nil
}
