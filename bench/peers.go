package main

import (
	"context"
	"fmt"
	"math"
	"path/filepath"
	"strings"

	"github.com/gapsweep/gapsweep/shared/gap"
)

// A peerResult is the better of cbc's and HiGHS's. Its objective is +Inf if neither has a solution.
type peerResult struct {
	objective float64
	proved    bool
	seconds   float64
}

func (p peerResult) String() string {
	switch {
	case math.IsInf(p.objective, 1):
		return "cbc and HiGHS: no solution"
	case p.proved:
		return fmt.Sprintf("the better of cbc and HiGHS: %g, proved in %.2f s", p.objective, p.seconds)
	}
	return fmt.Sprintf("the better of cbc and HiGHS: %g, not proved", p.objective)
}

// bestPeer minimizes the first goal of a JSON file's instance.
func (s *suite) bestPeer(ctx context.Context, file string) (peerResult, error) {
	best := peerResult{objective: math.Inf(1), seconds: math.Inf(1)}
	note := func(objective *float64, proved bool, seconds float64) {
		if objective != nil {
			best.objective = min(best.objective, math.Round(*objective*1e4)/1e4)
		}
		if proved {
			best.proved, best.seconds = true, min(best.seconds, seconds)
		}
	}
	dir, err := s.exportModels(ctx, gap.Min, file)
	if err != nil {
		return best, err
	}
	cbc, err := runCbc(ctx, filepath.Join(dir, strings.TrimSuffix(filepath.Base(file), ".json")+".lp"), autoLimit)
	if err != nil {
		return best, err
	}
	note(cbc.objective, cbc.proved, cbc.wall.Seconds())
	highs, err := s.runHighs(ctx, gap.Min, autoLimit, file)
	if err != nil {
		return best, err
	}
	note(highs[0].Objective, highs[0].Status == gap.StatusOptimal, highs[0].Seconds)
	return best, nil
}
