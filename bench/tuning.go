package main

import (
	"context"
	"encoding/json"
	"fmt"
	"maps"
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"golang.org/x/sync/errgroup"
	"gonum.org/v1/gonum/stat"

	"github.com/gapsweep/gapsweep/internal/generate"
	"github.com/gapsweep/gapsweep/internal/parameter"
	"github.com/gapsweep/gapsweep/internal/runfolder"
	"github.com/gapsweep/gapsweep/shared/formats"
	"github.com/gapsweep/gapsweep/shared/gap"
	"github.com/gapsweep/gapsweep/solvers"
)

const tuningBudget, tuningSeeds, tuningCores = 300, 10, 2

// iraceScript has the space and the default of examples/anneal/anneal.yaml, and irace's own defaults otherwise.
const iraceScript = `
suppressMessages(library(irace))
args <- commandArgs(TRUE)
setwd(args[1])
space <- readParameters(text = '
temperature "-temperature=" r,log (0.1, 1000)
cooling     "-cooling="     o     (0.8, 0.9, 0.95, 0.99)
penalty     "-penalty="     r,log (0.1, 1000)
swaps       "-swaps="       o     (0, 0.5, 0.9)')
writeLines(c("temperature cooling penalty swaps", "100 0.9 100 0.5"), "default.txt")
invisible(capture.output(elites <- irace(parameters = space, scenario = list(
  targetRunner = "./runner", trainInstancesDir = "train", configurationsFile = "default.txt", logFile = "",
  maxExperiments = as.integer(args[2]), parallel = as.integer(args[3]), seed = as.integer(args[4])))))
cat(sprintf("anneal[%s]", paste0(space$names, "=", elites[1, space$names], collapse = " ")))
`

const iraceRunner = `#!/bin/sh
seed=$3 instance=$4
shift 4
exec ./anneal "$@" -seed="$seed" "$instance" /dev/null
`

// A tuningField is a folder with the annealer, its config, and instances with their optima.
type tuningField struct {
	*suite
	dir         string
	train, test []solvedFile
}

type solvedFile struct {
	path    string
	optimum float64
}

// A tuner returns its winner.
type tuner struct {
	tune          func(ctx context.Context, seed int) (parameter.Values, measurement, error)
	gaps, seconds []float64
}

func (t *tuner) quality() string {
	mean, deviation := stat.MeanStdDev(t.gaps, nil)
	return fmt.Sprintf("%.3f%% ± %.3f", 100*mean, 100*stat.StdErr(deviation, float64(len(t.gaps))))
}

// benchTuning tunes examples/anneal with tune, with irace and by random search. Each winner then
// runs on the same test instances and seeds.
func benchTuning(ctx context.Context, s *suite) error {
	f, err := s.newTuningField(ctx)
	if err != nil {
		return err
	}
	ours, irace, random := &tuner{tune: f.race}, &tuner{tune: f.irace}, &tuner{tune: f.randomSearch}
	for seed := 1; seed <= tuningSeeds; seed++ {
		for _, t := range []*tuner{ours, irace, random} {
			winner, m, err := t.tune(ctx, seed)
			if err != nil {
				return err
			}
			gap, err := f.meanGap(ctx, winner, f.test, 1000*seed)
			if err != nil {
				return err
			}
			t.gaps, t.seconds = append(t.gaps, gap), append(t.seconds, m.wall.Seconds())
			fmt.Printf("%.3f%% in %.1f s: %s\n", 100*gap, m.wall.Seconds(), parameter.FullName("anneal", winner))
		}
	}
	work := fmt.Sprintf("tuning anneal with %d tasks on %d cores, %d seeds: ", tuningBudget, tuningCores, tuningSeeds)
	gap, seconds, peer := stat.Mean(ours.gaps, nil), stat.Mean(ours.seconds, nil), stat.Mean(irace.seconds, nil)
	s.printTable(
		row{work + "mean test gap ± standard error", ours.quality(), "irace: " + irace.quality(), "at most irace's", gap <= stat.Mean(irace.gaps, nil)},
		row{work + "the same", ours.quality(), "random search: " + random.quality(), "below random search's", gap < stat.Mean(random.gaps, nil)},
		row{work + "wall time, report included", fmt.Sprintf("%.1f s", seconds), fmt.Sprintf("irace: %.1f s", peer), "at most half", 2*seconds <= peer},
	)
	return nil
}

func (s *suite) newTuningField(ctx context.Context) (f *tuningField, err error) {
	f = &tuningField{suite: s}
	if f.dir, err = s.newFolder(); err != nil {
		return nil, err
	}
	config, err := os.ReadFile("examples/anneal/anneal.yaml")
	if err != nil {
		return nil, err
	}
	for name, content := range map[string]string{"anneal.yaml": string(config), "runner": iraceRunner, "race.R": iraceScript} {
		if err := os.WriteFile(f.path(name), []byte(content), 0o700); err != nil {
			return nil, err
		}
	}
	if _, err := measure(ctx, "go", "build", "-o", f.path("anneal"), "./examples/anneal"); err != nil {
		return nil, err
	}
	if f.train, err = f.draw(ctx, "train", 20, 1); err == nil {
		f.test, err = f.draw(ctx, "test", 30, 2)
	}
	return f, err
}

func (f *tuningField) path(name string) string { return filepath.Join(f.dir, name) }

func (f *tuningField) draw(ctx context.Context, folder string, count int, seed int64) (files []solvedFile, err error) {
	if err := os.Mkdir(f.path(folder), 0o700); err != nil {
		return nil, err
	}
	for in, err := range (generate.Spec{Type: "c", Machines: 10, Jobs: 100, Count: count, Seed: seed}).Instances() {
		if err != nil {
			return nil, err
		}
		result, err := solvers.Solve(ctx, in, solvers.Options{Algorithm: "exact", Problem: gap.Min})
		if err != nil || result.Status != gap.StatusOptimal {
			return nil, fmt.Errorf("%s has no proved optimum: %w", in.Name(), err)
		}
		var text strings.Builder
		if err := formats.Write(&text, in, formats.Text, gap.Min); err != nil {
			return nil, err
		}
		files = append(files, solvedFile{filepath.Join(f.dir, folder, in.Name()+".txt"), float64(*result.Objective)})
		if err := os.WriteFile(files[len(files)-1].path, []byte(text.String()), 0o600); err != nil {
			return nil, err
		}
	}
	return files, nil
}

// meanGap is that of 1 − α, with one run on each instance.
func (f *tuningField) meanGap(ctx context.Context, values parameter.Values, files []solvedFile, firstSeed int) (float64, error) {
	gaps := make([]float64, len(files))
	group, ctx := errgroup.WithContext(ctx)
	group.SetLimit(tuningCores)
	for k, file := range files {
		group.Go(func() error {
			args := []string{fmt.Sprint("-seed=", firstSeed+k)}
			for _, name := range slices.Sorted(maps.Keys(values)) {
				args = append(args, "-"+name+"="+string(values[name]))
			}
			m, err := measure(ctx, f.path("anneal"), append(args, file.path, os.DevNull)...)
			if err != nil {
				return err
			}
			cost, err := strconv.ParseFloat(strings.TrimSpace(string(m.stdout)), 64)
			gaps[k] = 1 - file.optimum/cost
			return err
		})
	}
	err := group.Wait()
	return stat.Mean(gaps, nil), err
}

func (f *tuningField) race(ctx context.Context, seed int) (parameter.Values, measurement, error) {
	out := f.path(fmt.Sprint("race-", seed))
	m, err := measure(ctx, f.binary, "tune", f.path("train"), "--config", f.path("anneal.yaml"), "--algorithm", "anneal",
		"--budget", strconv.Itoa(tuningBudget), "--slots", strconv.Itoa(tuningCores), "--seed", strconv.Itoa(seed), "--out", out)
	if err != nil {
		return nil, m, err
	}
	var best runfolder.Best
	text, err := os.ReadFile(filepath.Join(out, runfolder.BestFile))
	if err == nil {
		err = json.Unmarshal(text, &best)
	}
	return best.Parameters, m, err
}

func (f *tuningField) irace(ctx context.Context, seed int) (parameter.Values, measurement, error) {
	m, err := measure(ctx, "Rscript", f.path("race.R"), f.dir, strconv.Itoa(tuningBudget), strconv.Itoa(tuningCores), strconv.Itoa(seed))
	if err != nil {
		return nil, m, err
	}
	_, values, err := parameter.Parse(string(m.stdout))
	return values, m, err
}

// randomSearch runs the default and settings from the whole space on the same few instances and seeds. It is not timed.
func (f *tuningField) randomSearch(ctx context.Context, seed int) (winner parameter.Values, _ measurement, _ error) {
	const runsEach = 4
	random := rand.New(rand.NewPCG(uint64(seed), 1))
	logUniform := func() parameter.Value {
		return parameter.Number(math.Round(100*math.Pow(1e4, random.Float64())) / 1000)
	}
	oneOf := func(values ...parameter.Value) parameter.Value { return values[random.IntN(len(values))] }
	var files []solvedFile
	for _, k := range random.Perm(len(f.train))[:runsEach] {
		files = append(files, f.train[k])
	}
	values, least := parameter.Values{"temperature": "100", "cooling": "0.9", "penalty": "100", "swaps": "0.5"}, math.Inf(1)
	for range tuningBudget / runsEach {
		gap, err := f.meanGap(ctx, values, files, seed)
		if err != nil {
			return nil, measurement{}, err
		}
		if gap < least {
			winner, least = values, gap
		}
		values = parameter.Values{
			"temperature": logUniform(), "cooling": oneOf("0.8", "0.9", "0.95", "0.99"), "penalty": logUniform(), "swaps": oneOf("0", "0.5", "0.9"),
		}
	}
	return winner, measurement{}, nil
}
