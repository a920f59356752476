package main

import (
	"context"
	_ "embed"
	"encoding/json"
	"errors"
	"fmt"
	"math"
	"slices"
	"strconv"
	"time"

	"github.com/gapsweep/gapsweep/shared/gap"
)

//go:embed linear_assignment.py
var linearAssignmentScript string

const (
	shapeProofLimit = 2 * time.Second
	// Each shape is proved on shapeSeeds instances. A flow takes so little time that it is the least of unitRuns.
	shapeSeeds, unitRuns = 5, 5
)

// A shapeCase is a generated type that must end in a proof.
type shapeCase struct {
	name, kind     string
	machines, jobs int
	problem        gap.Problem
	// refuted takes only the instances that config-bound proves infeasible.
	refuted bool
}

// benchShapes races SciPy on unit weights, and times the proofs of copies, crowded machines and reviewers.
func benchShapes(ctx context.Context, s *suite) error {
	var rows []row
	var errs []error
	for _, size := range [][2]int{{1000, 1000}, {300, 3000}} {
		raced, err := s.raceSciPy(ctx, size[0], size[1])
		rows, errs = append(rows, raced...), append(errs, err)
	}
	for _, c := range []shapeCase{
		{"copies: 8 machines, 12 kinds × 40", "copies", 8, 480, gap.Min, false},
		{"40 × 400, with capacity 1.5% above the lightest weights", "crowded", 40, 400, gap.Min, true},
		{"1,000 papers with 3 of 300 reviewers each, 5 to 15 papers a reviewer", "reviewers", 300, 1000, gap.Max, false},
	} {
		proofs, err := s.proveShape(ctx, c)
		rows, errs = append(rows, proofs...), append(errs, err)
	}
	s.printTable(rows...)
	return errors.Join(errs...)
}

func (s *suite) raceSciPy(ctx context.Context, machines, jobs int) (rows []row, err error) {
	path, err := s.generated(ctx, "unit", machines, jobs, "--seed", "12")
	if err != nil {
		return nil, err
	}
	peer, err := runSciPy(ctx, path)
	if err != nil {
		return nil, err
	}
	for _, algorithm := range []string{"auto", "exact"} {
		results, _, err := s.solveFiles(ctx, solving{algorithm: algorithm, problem: gap.Min, limit: autoLimit}, slices.Repeat([]string{path}, unitRuns)...)
		if err != nil {
			return nil, err
		}
		seconds, proved := math.Inf(1), true
		for _, result := range results {
			seconds, proved = min(seconds, result.WallSeconds), proved && result.Status == gap.StatusOptimal && objectiveOf(result) == peer.Cost
		}
		rows = append(rows, row{
			work:   fmt.Sprintf("unit weights, %d × %d, by %s; reading aside", machines, jobs, algorithm),
			figure: fmt.Sprintf("%g (%s) in %.3f s, %.2f× SciPy's time", objectiveOf(results[0]), results[0].Status, seconds, seconds/peer.Seconds),
			peer:   fmt.Sprintf("linear_sum_assignment: %g in %.3f s", peer.Cost, peer.Seconds),
			target: "proved, in at most twice the time", met: proved && seconds <= 2*peer.Seconds,
		})
	}
	return rows, nil
}

type sciPyResult struct {
	Cost    float64 `json:"cost"`
	Seconds float64 `json:"seconds"`
}

func runSciPy(ctx context.Context, path string) (result sciPyResult, err error) {
	m, err := runPython(ctx, linearAssignmentScript, path, strconv.Itoa(unitRuns))
	if err != nil {
		return result, err
	}
	return result, json.Unmarshal(m.stdout, &result)
}

func (s *suite) proveShape(ctx context.Context, c shapeCase) (rows []row, err error) {
	paths, peer, err := s.drawShape(ctx, c)
	if err != nil {
		return nil, err
	}
	for _, algorithm := range []string{"auto", "exact"} {
		results, _, err := s.solveFiles(ctx, solving{algorithm: algorithm, problem: c.problem, limit: shapeProofLimit}, paths...)
		if err != nil {
			return nil, err
		}
		ended, slowest := map[gap.Status]int{}, 0.0
		for _, result := range results {
			ended[result.Status]++
			slowest = max(slowest, result.WallSeconds)
		}
		optimal, infeasible := ended[gap.StatusOptimal], ended[gap.StatusInfeasible]
		rows = append(rows, row{
			work:   fmt.Sprintf("%s; %d instances, by %s", c.name, shapeSeeds, algorithm),
			figure: fmt.Sprintf("%d proved optimal and %d infeasible; the slowest takes %.2f s", optimal, infeasible, slowest),
			peer:   peer,
			target: fmt.Sprintf("each proved within %s", shapeProofLimit), met: optimal+infeasible == shapeSeeds,
		})
	}
	return rows, nil
}

// drawShape generates a case's instances, and says what config-bound did if it chose them.
func (s *suite) drawShape(ctx context.Context, c shapeCase) (paths []string, peer string, err error) {
	const firstSeed, mostDraws = 12, 40
	var slowest float64
	for draws := 1; len(paths) < shapeSeeds; draws++ {
		if draws > mostDraws {
			return nil, "", fmt.Errorf("config-bound refutes only %d of %d instances of type %s", len(paths), mostDraws, c.kind)
		}
		path, err := s.generated(ctx, c.kind, c.machines, c.jobs, "--seed", strconv.Itoa(firstSeed+draws), "--format", "json")
		if err != nil {
			return nil, "", err
		}
		if c.refuted {
			results, _, err := s.solveFiles(ctx, solving{algorithm: "config-bound", problem: c.problem, limit: shapeProofLimit}, path)
			if err != nil {
				return nil, "", err
			}
			if results[0].Status != gap.StatusInfeasible {
				continue
			}
			slowest = max(slowest, results[0].WallSeconds)
			peer = fmt.Sprintf("config-bound refutes these of %d drawn; the slowest takes %.2f s", draws, slowest)
		}
		paths = append(paths, path)
	}
	return paths, peer, nil
}
