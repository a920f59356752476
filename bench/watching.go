package main

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"strings"

	"github.com/gapsweep/gapsweep/internal/runfolder"
)

const (
	busySeconds                   = "10"
	mostWatching                  = 0.02
	cpuTolerance, memoryTolerance = 0.03, 0.10
)

// benchWatching compares what gapsweep measures of a CPU-bound own solver with GNU time's
// figures. The cost of watching is the CPU time of all that is not the solver, the broker and
// the coordinator too, less that of a sweep whose solver ends at once.
func benchWatching(ctx context.Context, s *suite) error {
	_, fixedCost, err := s.watchSolver(ctx, "0 0 1 quiet")
	if err != nil {
		return err
	}
	var rows []row
	for _, solver := range []struct{ work, args string }{
		{"one small process", "0 1 quiet"},
		{"200 MiB, 1,000 lines and 10 solutions a second", "200 1 talkative"},
		{"five processes that share 200 MiB", "200 5 quiet"},
	} {
		result, cost, err := s.watchSolver(ctx, busySeconds+" "+solver.args)
		if err != nil {
			return err
		}
		cpu, memory, err := s.gnuTime(ctx, busySeconds+" "+solver.args)
		if err != nil {
			return err
		}
		share, peak := (cost-fixedCost)/result.WallSeconds, float64(result.PeakMemoryBytes)/(1<<20)
		rows = append(rows,
			row{solver.work + "; watching", fmt.Sprintf("%.1f%% of a core", 100*share), "", "under 2%", share < mostWatching},
			row{
				solver.work + "; CPU time", fmt.Sprintf("%.2f s", result.CPUSeconds), fmt.Sprintf("GNU time: %.2f s", cpu),
				"within 3%", math.Abs(result.CPUSeconds/cpu-1) <= cpuTolerance,
			},
			row{
				solver.work + "; peak memory", fmt.Sprintf("%.1f MiB", peak), fmt.Sprintf("GNU time: %.1f MiB", memory),
				"within 10%", math.Abs(peak/memory-1) <= memoryTolerance,
			})
	}
	s.printTable(rows...)
	return nil
}

func busySolver(solution, args string) ([]string, error) {
	script, err := filepath.Abs("bench/busy_solver.py")
	return append([]string{"/usr/bin/python3", script, solution}, strings.Fields(args)...), err
}

// watchSolver also returns the CPU seconds of the whole sweep, less the solver's.
func (s *suite) watchSolver(ctx context.Context, args string) (result runfolder.Result, cost float64, err error) {
	dir, folderErr := s.newFolder()
	command, commandErr := busySolver("{solution}", args)
	list, err := json.Marshal(command)
	config := filepath.Join(dir, "sweep.yaml")
	if err := errors.Join(folderErr, commandErr, err); err != nil {
		return result, 0, err
	}
	const sweep = "{solvers: {busy: %s}, algorithms: busy, reference-algorithm: none, generate: [{type: c, machines: 2, jobs: 4}]}"
	if err := os.WriteFile(config, fmt.Appendf(nil, sweep, list), 0o600); err != nil {
		return result, 0, err
	}
	out := filepath.Join(dir, "out")
	m, err := measure(ctx, s.binary, "run", "--config", config, "--slots", "1", "--out", out)
	if err != nil {
		return result, 0, err
	}
	_, err = runfolder.ReadResults(filepath.Join(out, runfolder.ResultsFile), func(only runfolder.Result) error {
		result = only
		return nil
	})
	return result, m.cpu.Seconds() - result.CPUSeconds, err
}

// gnuTime returns seconds of CPU, and the mebibytes of the largest process.
func (s *suite) gnuTime(ctx context.Context, args string) (cpu, memory float64, err error) {
	figures := filepath.Join(s.scratch, "time.txt")
	command, err := busySolver(filepath.Join(s.scratch, "solution.json"), args)
	if err != nil {
		return 0, 0, err
	}
	if _, err := measure(ctx, "/usr/bin/time", append([]string{"--format", "%U %S %M", "--output", figures}, command...)...); err != nil {
		return 0, 0, err
	}
	text, err := os.ReadFile(figures)
	if err != nil {
		return 0, 0, err
	}
	var user, system, kibibytes float64
	_, err = fmt.Sscan(string(text), &user, &system, &kibibytes)
	return user + system, kibibytes / (1 << 10), err
}
