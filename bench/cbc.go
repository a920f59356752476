package main

import (
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"strconv"
	"time"

	"github.com/gapsweep/gapsweep/shared/gap"
)

// cbcOverrun is how long cbc may pass its time limit before it is killed.
const cbcOverrun = 2 * time.Second

// cbcResult is how far cbc got on one model.
type cbcResult struct {
	measurement
	proved bool
	// objective is the size of its best solution's value, or nil if it has none.
	objective *float64
}

var (
	cbcProof = regexp.MustCompile(`(?m)^Result - Optimal solution found`)
	// cbc logs maximizing objectives negated, so the sign is dropped.
	cbcSolution = regexp.MustCompile(`(?:Integer solution of|Objective value:)\s+-?([0-9][0-9.e+]*)`)
)

// runCbc solves an LP file with cbc's default settings, on one thread. A limit of 0 is
// none. If cbc has to be killed, it is credited with the last solution that it logged.
func runCbc(ctx context.Context, model string, limit time.Duration) (cbcResult, error) {
	command, limited := []string{"cbc", model}, ctx
	if limit > 0 {
		var cancel context.CancelFunc
		limited, cancel = context.WithTimeout(ctx, limit+cbcOverrun)
		defer cancel()
		// Without line buffering, a killed cbc would take its log with it.
		command = []string{"stdbuf", "-oL", "cbc", model, "timeMode", "elapsed", "seconds", fmt.Sprint(limit.Seconds())}
	}
	m, err := measure(limited, command[0], append(command[1:], "solve")...)
	if err != nil && (limited.Err() == nil || ctx.Err() != nil) {
		return cbcResult{}, err
	}
	result := cbcResult{measurement: m, proved: cbcProof.Match(m.stdout)}
	if found := cbcSolution.FindAllSubmatch(m.stdout, -1); found != nil {
		objective, err := strconv.ParseFloat(string(found[len(found)-1][1]), 64)
		if err != nil {
			return result, err
		}
		result.objective = &objective
	}
	return result, nil
}

// exportModels writes an LP file for each instance, as NAME.lp, and returns their folder.
func (s *suite) exportModels(ctx context.Context, problem gap.Problem, paths ...string) (string, error) {
	return s.exportAs(ctx, "lp", problem, paths...)
}

func (s *suite) exportAs(ctx context.Context, format string, problem gap.Problem, paths ...string) (string, error) {
	dir, err := s.newFolder()
	if err != nil {
		return "", err
	}
	_, err = measure(ctx, s.binary, append([]string{"export", "--format", format, "--problem", string(problem), "--out", dir}, paths...)...)
	return dir, err
}

// cbcTime returns the CPU time in which cbc proves paper60 under max. It is measured once a run.
func (s *suite) cbcTime(ctx context.Context) (time.Duration, error) {
	if s.cbcOnPaper60 > 0 {
		return s.cbcOnPaper60, nil
	}
	dir, err := s.exportModels(ctx, gap.Max, s.paper60()...)
	if err != nil {
		return 0, err
	}
	models, err := os.ReadDir(dir)
	if err != nil {
		return 0, err
	}
	var total time.Duration
	for _, model := range models {
		result, err := runCbc(ctx, filepath.Join(dir, model.Name()), 0)
		if err != nil {
			return 0, err
		}
		if !result.proved {
			return 0, errors.New("cbc did not prove " + model.Name())
		}
		total += result.cpu
	}
	s.cbcOnPaper60 = total
	return total, nil
}
