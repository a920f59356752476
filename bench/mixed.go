package main

import (
	"context"
	"encoding/csv"
	"fmt"
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"time"

	"github.com/gapsweep/gapsweep/internal/generate"
	"github.com/gapsweep/gapsweep/internal/runfolder"
	"github.com/gapsweep/gapsweep/shared/gap"
)

const (
	mixedCount, mixedLimit = 400, time.Second
	unprovedLimit          = 2 * time.Second
)

func settles(status gap.Status) bool {
	return status == gap.StatusOptimal || status == gap.StatusInfeasible
}

// mixedInstances writes instances of 200 to 3,000 pairs, a quarter for each problem.
func (s *suite) mixedInstances(seed int64) (map[gap.Problem][]string, error) {
	random, files := rand.New(rand.NewPCG(uint64(seed), 0)), map[gap.Problem][]string{}
	problems := append(gap.Problems(), gap.Makespan)
	for count := 0; count < mixedCount; seed++ {
		problem, pairs := problems[count%len(problems)], 200*math.Pow(15, random.Float64())
		machines := 2 + random.IntN(int(math.Sqrt(pairs/2)))
		in, err := draw(generate.Spec{Type: "mixed", Machines: machines, Jobs: int(pairs)/machines + 1, Seed: seed})
		if err != nil {
			return nil, err
		}
		if in.CheckProblem(problem) != nil {
			continue
		}
		path, err := s.save(in, problem)
		if err != nil {
			return nil, err
		}
		files[problem], count = append(files[problem], path), count+1
	}
	return files, nil
}

// benchMixed gives auto and HiGHS a second on each of many instances with random shapes and rules.
func benchMixed(ctx context.Context, s *suite) error {
	const seed = 21_000
	files, err := s.mixedInstances(seed)
	if err != nil {
		return err
	}
	var ours, theirs int
	var onlyTheirs, disputed []string
	for problem, paths := range files {
		results, _, err := s.solveFiles(ctx, solving{algorithm: "auto", problem: problem, limit: mixedLimit}, paths...)
		if err != nil {
			return err
		}
		peers, err := s.runHighs(ctx, problem, mixedLimit, paths...)
		if err != nil {
			return err
		}
		for k, result := range results {
			name := fmt.Sprintf("%s (%s)", result.Instance, problem)
			if settles(peers[k].Status) {
				theirs++
			}
			if settles(result.Status) {
				ours++
			} else if settles(peers[k].Status) {
				onlyTheirs = append(onlyTheirs, name)
			}
			if refutes(peers[k], result) {
				disputed = append(disputed, name)
			}
		}
	}
	s.printTable(row{
		work:   fmt.Sprintf("%d instances of type mixed, %s each", mixedCount, mixedLimit),
		figure: fmt.Sprintf("%d settled", ours), peer: fmt.Sprintf("HiGHS: %d settled, %d of them by it alone", theirs, len(onlyTheirs)),
		target: "HiGHS alone settles at most 0.5%", met: 200*len(onlyTheirs) <= mixedCount,
	}, row{work: "claims that a solution of HiGHS refutes", figure: fmt.Sprint(len(disputed)), target: "none", met: disputed == nil})
	printNames("Settled by HiGHS alone", onlyTheirs)
	printNames("Refuted", disputed)
	return nil
}

// refutes reports whether the peer's solution is beyond our bound. Our own solutions are checked by solve.
func refutes(peer highsResult, ours runfolder.Result) bool {
	const tolerance = 1e-3
	if peer.Objective == nil {
		return false
	}
	beyond := boundOf(ours) - *peer.Objective
	if ours.Problem.Maximizes() {
		beyond = -beyond
	}
	return ours.Status == gap.StatusInfeasible || beyond > tolerance
}

// benchUnproved solves the small instances that lie beside the public ones, with their optima.
func benchUnproved(ctx context.Context, s *suite) error {
	dir := filepath.Join(s.data, "..", "unproved")
	records, err := readCSV(filepath.Join(dir, "optima.csv"))
	if err != nil {
		return err
	}
	var rows []row
	for _, record := range records {
		results, _, err := s.solveFiles(ctx, solving{algorithm: "auto", limit: unprovedLimit}, filepath.Join(dir, record[0]))
		if err != nil {
			return err
		}
		result, answer := results[0], string(results[0].Status)
		if result.Objective != nil {
			answer = result.Objective.String()
		}
		rows = append(rows, row{
			work: record[0], figure: fmt.Sprintf("%s (%s) after %.2f s", answer, result.Status, result.WallSeconds), peer: "HiGHS: " + record[1],
			target: fmt.Sprintf("settled in %s", unprovedLimit), met: settles(result.Status) && answer == record[1],
		})
	}
	s.printTable(rows...)
	return nil
}

// readCSV returns the records below the header.
func readCSV(path string) ([][]string, error) {
	file, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	defer func() { _ = file.Close() }()
	records, err := csv.NewReader(file).ReadAll()
	if err != nil || len(records) == 0 {
		return nil, fmt.Errorf("%s has no table: %w", path, err)
	}
	return records[1:], nil
}
