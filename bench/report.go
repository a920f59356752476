package main

import (
	"context"
	"crypto/sha256"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"math/rand/v2"
	"os"
	"path/filepath"
	"strconv"
	"time"

	"github.com/gapsweep/gapsweep/internal/atomicfile"
	"github.com/gapsweep/gapsweep/internal/cputime"
	"github.com/gapsweep/gapsweep/internal/runfolder"
	"github.com/gapsweep/gapsweep/shared/gap"
)

const (
	reportMemoryTarget = 150e6
	reportPageTarget   = 10e6
	madeUpOptimum      = 1000
)

// madeUpRun is the shape of a run folder of random results: a report's cost does not
// depend on how they were found.
type madeUpRun struct {
	instances, seeds, algorithms int
	// grid makes the algorithms settings of an own solver, whose results have stats and a trace.
	grid bool
}

// madeUpRuns have a million results: in both extreme shapes, and as a grid.
var madeUpRuns = []madeUpRun{
	{instances: 40, seeds: 5000, algorithms: 5}, {instances: 200_000, seeds: 1, algorithms: 5},
	{instances: 500, seeds: 40, algorithms: 50, grid: true},
}

func (r madeUpRun) tasks() int { return r.instances * r.seeds * r.algorithms }

func (r madeUpRun) algorithm(k int) string {
	if r.grid {
		return fmt.Sprintf("anneal[cooling=%d moves=%d]", k/10, k%10)
	}
	return string(rune('a' + k))
}

func benchReport(ctx context.Context, s *suite) error {
	var rows []row
	for _, shape := range madeUpRuns {
		measured, err := s.measureReport(ctx, shape)
		if err != nil {
			return err
		}
		rows = append(rows, measured...)
	}
	s.printTable(rows...)
	return nil
}

func (s *suite) measureReport(ctx context.Context, shape madeUpRun) ([]row, error) {
	dir, err := s.newFolder()
	if err != nil {
		return nil, err
	}
	if err := shape.save(dir); err != nil {
		return nil, err
	}
	m, err := measure(ctx, s.binary, "report", dir)
	if err != nil {
		return nil, err
	}
	page, err := os.Stat(filepath.Join(dir, "report.html"))
	if err != nil {
		return nil, err
	}
	peer, err := timeDecoding(filepath.Join(dir, runfolder.ResultsFile))
	if err != nil {
		return nil, err
	}
	work := fmt.Sprintf("report on %d results (%d instances, %d algorithms, seeds: %d); ", shape.tasks(), shape.instances, shape.algorithms, shape.seeds)
	return []row{
		{
			work: work + "CPU time", figure: fmt.Sprintf("%.1f s, %.2f times as long", m.cpu.Seconds(), m.cpu.Seconds()/peer.Seconds()),
			peer: fmt.Sprintf("encoding/json decodes the journal in %.1f s", peer.Seconds()), target: "at most 3 times", met: m.cpu <= 3*peer,
		},
		{work: work + "peak memory", figure: fmt.Sprintf("%d MB", m.peakMemory/1e6), target: "under 150 MB", met: m.peakMemory < reportMemoryTarget},
		{work: work + "report.html", figure: fmt.Sprintf("%.1f MB", float64(page.Size())/1e6), target: "under 10 MB", met: page.Size() < reportPageTarget},
	}, os.RemoveAll(dir)
}

// timeDecoding gives the CPU time that the standard library takes only to read a journal.
func timeDecoding(path string) (time.Duration, error) {
	file, err := os.Open(path)
	if err != nil {
		return 0, err
	}
	defer func() { _ = file.Close() }() // only read
	before := cputime.Self()
	for decoder := json.NewDecoder(file); decoder.More(); {
		if err := decoder.Decode(new(runfolder.Result)); err != nil {
			return 0, err
		}
	}
	return cputime.Self() - before, nil
}

func (r madeUpRun) save(dir string) error {
	manifest := runfolder.Manifest{
		FormatVersion: runfolder.FormatVersion, Tasks: r.tasks(),
		Settings: runfolder.Settings{Problem: gap.Max, Seeds: r.seeds},
	}
	for k := range r.algorithms {
		manifest.Settings.Algorithms = append(manifest.Settings.Algorithms, r.algorithm(k))
	}
	random := rand.New(rand.NewPCG(1, 1))
	return errors.Join(
		saveLines(filepath.Join(dir, runfolder.ManifestFile), 1, func(int) runfolder.Manifest { return manifest }),
		saveLines(filepath.Join(dir, runfolder.InstancesFile), r.instances, madeUpInstance),
		saveLines(filepath.Join(dir, runfolder.ResultsFile), r.tasks(), func(k int) runfolder.Result { return r.result(k, random) }))
}

func madeUpName(k int) string { return "instance-" + strconv.Itoa(k) }

func madeUpInstance(k int) runfolder.Instance {
	return runfolder.Instance{
		Name: madeUpName(k), Hash: fmt.Sprintf("%x", sha256.Sum256([]byte(madeUpName(k)))), Family: "family-" + strconv.Itoa(k%6),
		Machines: 5, Jobs: 15 + 5*(k%4), Best: new(float64(madeUpOptimum)), Bound: new(float64(madeUpOptimum)),
	}
}

// result gives the kth line. Instances change fastest, which is the worst order for the report's sort.
func (r madeUpRun) result(k int, random *rand.Rand) runfolder.Result {
	algorithm := k / r.instances % r.algorithms
	seconds := float64(random.IntN(1000*(algorithm+1))) / 1e6
	result := runfolder.Result{
		Instance: madeUpName(k % r.instances), Problem: gap.Max, Algorithm: r.algorithm(algorithm),
		Seed: new(int64(1 + k/r.instances/r.algorithms)), Status: gap.StatusFeasible,
		Objective:  new(json.Number(strconv.Itoa(madeUpOptimum - random.IntN(300-250*algorithm/r.algorithms)))),
		Assignment: make(gap.Assignment, 15+5*(k%r.instances%4)), CPUSeconds: seconds, WallSeconds: seconds, Worker: "worker-1",
	}
	if r.grid {
		result.SolverHash, result.PeakMemoryBytes = fmt.Sprintf("%016x", algorithm), 1<<20+random.Int64N(1<<20)
		result.Parameters = fmt.Appendf(nil, `{"cooling":%d,"moves":%d}`, algorithm/10, algorithm%10)
		result.Stats = fmt.Appendf(nil, `{"iterations":%d,"restarts":%d}`, random.IntN(1e6), random.IntN(10))
		result.Trace = []runfolder.TracePoint{{Seconds: seconds / 4, Objective: new(500.0)}, {Seconds: seconds / 2, Objective: new(600.0)}}
	}
	return result
}

func saveLines[T runfolder.Manifest | runfolder.Instance | runfolder.Result](path string, count int, record func(int) T) error {
	return atomicfile.Write(path, func(w io.Writer) error {
		encoder := json.NewEncoder(w)
		for k := range count {
			if err := encoder.Encode(record(k)); err != nil {
				return err
			}
		}
		return nil
	})
}
