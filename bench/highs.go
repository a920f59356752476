package main

import (
	"bytes"
	"context"
	_ "embed"
	"encoding/json"
	"fmt"
	"path/filepath"
	"strings"
	"time"

	"github.com/gapsweep/gapsweep/shared/gap"
)

//go:embed highs.py
var highsScript string

// highsResult is how far HiGHS got. Its status is optimal, infeasible or unknown.
type highsResult struct {
	Status    gap.Status `json:"status"`
	Objective *float64   `json:"objective"`
	Seconds   float64    `json:"seconds"`
}

// runPython also tries the system's Python, for which scripts/setup.sh installs SciPy.
func runPython(ctx context.Context, script string, args ...string) (m measurement, err error) {
	python := "python3"
	if _, err := measure(ctx, python, "-c", "import scipy"); err != nil {
		python = "/usr/bin/python3"
	}
	return measure(ctx, python, append([]string{"-c", script}, args...)...)
}

// runHighs gives SciPy's milp the export of each JSON file, for the limit each.
func (s *suite) runHighs(ctx context.Context, problem gap.Problem, limit time.Duration, files ...string) (results []highsResult, err error) {
	dir, err := s.exportAs(ctx, "mps", problem, files...)
	if err != nil {
		return nil, err
	}
	args := []string{fmt.Sprint(limit.Seconds())}
	for _, file := range files {
		args = append(args, filepath.Join(dir, strings.TrimSuffix(filepath.Base(file), ".json")+".mps"))
	}
	m, err := runPython(ctx, highsScript, args...)
	if err != nil {
		return nil, err
	}
	for line := range bytes.Lines(m.stdout) {
		var result highsResult
		if json.Unmarshal(line, &result) != nil { // HiGHS prints lines of its own
			continue
		}
		if result.Objective != nil && problem.Maximizes() {
			*result.Objective *= -1
		}
		results = append(results, result)
	}
	if len(results) != len(files) {
		return nil, fmt.Errorf("HiGHS gave %d results for %d models", len(results), len(files))
	}
	return results, nil
}
