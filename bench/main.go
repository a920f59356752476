// Command bench measures gapsweep against its targets, each beside a peer timed in the
// same run, and prints Markdown tables. It runs the named benchmarks, or all of them:
//
//	make bench BENCH="study"
//
// It exits with 1 if a benchmark fails or misses a target.
package main

import (
	"context"
	"errors"
	"fmt"
	"os"
	"os/signal"
	"slices"
	"syscall"

	"github.com/gapsweep/gapsweep/internal/text/suggest"
	"github.com/gapsweep/gapsweep/solvers"
	"github.com/gapsweep/gapsweep/worker"
)

type benchmark struct {
	name string
	run  func(context.Context, *suite) error
	// public is whether it reads the folder of public instances.
	public bool
}

var benchmarks = []benchmark{
	{name: "study", run: benchStudy, public: true},
	{name: "knapsack", run: benchKnapsack},
	{name: "proofs", run: benchProofs, public: true},
	{name: "exact", run: benchExact, public: true},
	{name: "certificates", run: benchCertificates, public: true},
	{name: "auto", run: benchAuto, public: true},
	{name: "auto-large", run: benchAutoLarge},
	{name: "facilities", run: benchFacilities, public: true},
	{name: "config-bound", run: benchConfigBound, public: true},
	{name: "config-lp", run: benchConfigLP, public: true},
	{name: "large-study", run: benchLargeStudy},
	{name: "rules", run: benchRules},
	{name: "sparse", run: benchSparse},
	{name: "shapes", run: benchShapes},
	{name: "knapsacks", run: benchKnapsacks, public: true},
	{name: "packing", run: benchPacking, public: true},
	{name: "replanning", run: benchReplanning},
	{name: "multidimensional", run: benchMultidimensional, public: true},
	{name: "conflicts", run: benchConflicts, public: true},
	{name: "large-facilities", run: benchLargeFacilities, public: true},
	{name: "makespan", run: benchMakespan, public: true},
	{name: "resources", run: benchResources},
	{name: "unproved", run: benchUnproved, public: true},
	{name: "mixed", run: benchMixed},
	{name: "deadlines", run: benchDeadlines},
	{name: "medians", run: benchMedians, public: true},
	{name: "medians-peers", run: benchMediansPeers, public: true},
	{name: "students", run: benchStudents, public: true},
	{name: "zones", run: benchZones},
	{name: "methods", run: benchMethods},
	{name: "release", run: benchRelease, public: true},
	{name: "hunt", run: benchHunt},
	{name: "reader", run: benchReader},
	{name: "report", run: benchReport},
	{name: "page", run: benchPage},
	{name: "overhead", run: benchOverhead},
	{name: "throughput", run: benchThroughput},
	{name: "tiny-tasks", run: benchTinyTasks},
	{name: "watching", run: benchWatching},
	{name: "faults", run: benchFaults},
	{name: "slots", run: benchSlots},
	{name: "workers", run: benchWorkers},
	{name: "tuning", run: benchTuning},
	{name: "racing-workers", run: benchRacingWorkers},
	{name: "million", run: benchMillion},
}

func main() {
	if err := solvers.Register(waitAlgorithm); err != nil {
		panic(err)
	}
	worker.Init()
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM)
	err := runBenchmarks(ctx, os.Args[1:])
	stop()
	if err != nil {
		fmt.Fprintln(os.Stderr, "bench:", err)
		os.Exit(1)
	}
}

func runBenchmarks(ctx context.Context, names []string) error {
	chosen, err := choose(names)
	if err != nil {
		return err
	}
	s, err := newSuite(slices.ContainsFunc(chosen, func(b benchmark) bool { return b.public }))
	if err != nil {
		return err
	}
	var errs []error
	fmt.Println(describeMachine())
	for _, b := range chosen {
		fmt.Printf("\n## %s\n", b.name)
		if err := b.run(ctx, s); err != nil {
			errs = append(errs, fmt.Errorf("%s: %w", b.name, err))
		}
		if ctx.Err() != nil {
			break
		}
	}
	if s.misses > 0 {
		errs = append(errs, fmt.Errorf("targets missed: %d", s.misses))
	}
	return errors.Join(append(errs, os.RemoveAll(s.scratch))...)
}

func choose(names []string) ([]benchmark, error) {
	if len(names) == 0 {
		return benchmarks, nil
	}
	var known []string
	for _, b := range benchmarks {
		known = append(known, b.name)
	}
	var chosen []benchmark
	for _, name := range names {
		k := slices.Index(known, name)
		if k < 0 {
			return nil, suggest.Unknown("benchmark", name, known)
		}
		chosen = append(chosen, benchmarks[k])
	}
	return chosen, nil
}
