package main

import (
	"bytes"
	"context"
	"encoding/json"
	"errors"
	"math"
	"os/exec"
	"strconv"
	"time"

	"github.com/gapsweep/gapsweep/internal/runfolder"
	"github.com/gapsweep/gapsweep/shared/gap"
)

// solving says how to call gapsweep solve.
type solving struct {
	algorithm string
	problem   gap.Problem
	limit     time.Duration // for each instance
	threads   int           // 0 for one
	flags     []string
}

// solveFiles runs gapsweep solve on each file, which checks each answer. The measurement
// covers the whole processes: start-up and reading too.
func (s *suite) solveFiles(ctx context.Context, how solving, paths ...string) ([]runfolder.Result, measurement, error) {
	const exitNoSolution = 3
	var results []runfolder.Result
	var total measurement
	for _, path := range paths {
		args := []string{"solve", path, "--json", "--algorithm", how.algorithm, "--time-limit", how.limit.String(), "--threads", strconv.Itoa(max(1, how.threads))}
		if how.problem != "" {
			args = append(args, "--problem", string(how.problem))
		}
		m, err := measure(ctx, s.binary, append(args, how.flags...)...)
		if exit, ok := errors.AsType[*exec.ExitError](err); err != nil && (!ok || exit.ExitCode() != exitNoSolution) {
			return nil, total, err
		}
		total.cpu, total.wall, total.peakMemory = total.cpu+m.cpu, total.wall+m.wall, max(total.peakMemory, m.peakMemory)
		for line := range bytes.Lines(m.stdout) {
			var result runfolder.Result
			if err := json.Unmarshal(line, &result); err != nil {
				return nil, total, err
			}
			results = append(results, result)
		}
	}
	return results, total, nil
}

// objectiveOf returns a result's objective, or NaN, which fails every comparison.
func objectiveOf(result runfolder.Result) float64 {
	if result.Objective != nil {
		if objective, err := result.Objective.Float64(); err == nil {
			return objective
		}
	}
	return math.NaN()
}

// boundOf returns a result's bound, or NaN.
func boundOf(result runfolder.Result) float64 {
	if result.Bound == nil {
		return math.NaN()
	}
	return *result.Bound
}

func percentAbove(value, base float64) float64 { return 100 * (value - base) / base }
