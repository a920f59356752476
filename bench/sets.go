package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/gapsweep/gapsweep/internal/atomicfile"
	"github.com/gapsweep/gapsweep/internal/generate"
	"github.com/gapsweep/gapsweep/internal/runfolder"
	"github.com/gapsweep/gapsweep/shared/formats"
	"github.com/gapsweep/gapsweep/shared/gap"
)

// A publicSet is the files of a folder whose names begin with a prefix. Each is lines of
// numbers in the set's own format, and has its best known value in reference/FOLDER.csv.
type publicSet struct {
	folder, prefix string
	problem        gap.Problem
	limit          time.Duration
	// build reports false if the numbers do not fit the format.
	build func(lines [][]float64, best float64) (gap.Spec, bool)
	// tolerance is how far the published values may be off by their rounding.
	tolerance float64
}

func (set publicSet) String() string {
	return fmt.Sprintf("%s, %s each", strings.TrimSpace(set.folder+" "+set.prefix), set.limit)
}

// wholes adapts a format of whole numbers in which lines mean nothing.
func wholes(build func(numbers []int64, best int64) (gap.Spec, bool)) func([][]float64, float64) (gap.Spec, bool) {
	return func(lines [][]float64, best float64) (gap.Spec, bool) {
		numbers := slices.Concat(lines...)
		spec, fits := build(scaled(numbers, 0), int64(best))
		return spec, fits && !slices.ContainsFunc(numbers, func(n float64) bool { return n != math.Trunc(n) })
	}
}

// A setRun is how auto did on a set, by the published values.
type setRun struct {
	files                          []string
	results                        []runfolder.Result
	solved, optimal, proved, sound int
	// The gaps are in percent of the best known. Like the excess, they are NaN if some instance has no solution.
	meanGap, worstGap, worstExcess float64
	cpu                            time.Duration
	// unsolved and off name the instances that have no solution, and those that have another objective.
	unsolved, off []string
}

func (r setRun) String() string {
	return fmt.Sprintf("%d of %d at the best known, %d proved, mean gap %.3f%%, worst gap %.3f%%", r.optimal, len(r.files), r.proved, r.meanGap, r.worstGap)
}

// A published value is the best known, with the best proved bound, or NaN for none.
type published struct{ best, bound float64 }

func (s *suite) solveSet(ctx context.Context, set publicSet) (run setRun, err error) {
	values, err := s.setValues(set.folder)
	if err != nil {
		return run, err
	}
	if run.files, err = s.convertSet(set, values); err != nil {
		return run, err
	}
	var m measurement
	run.results, m, err = s.solveFiles(ctx, solving{algorithm: "auto", problem: set.problem, limit: set.limit}, run.files...)
	run.cpu = m.cpu
	for _, result := range run.results {
		run.add(set, result, values[result.Instance])
	}
	return run, err
}

func (r *setRun) add(set publicSet, result runfolder.Result, known published) {
	above := func(a, b float64) float64 {
		if set.problem.Maximizes() {
			return b - a
		}
		return a - b
	}
	excess := above(objectiveOf(result), known.best)
	percent := 100 * excess / known.best
	r.meanGap += percent / float64(len(r.results))
	r.worstGap, r.worstExcess = max(r.worstGap, percent), max(r.worstExcess, excess)
	switch {
	case !result.Status.Solved():
		r.unsolved = append(r.unsolved, fmt.Sprintf("%s (%s)", result.Instance, result.Status))
		return
	case excess > set.tolerance:
		r.off = append(r.off, fmt.Sprintf("%s %+.6g", result.Instance, objectiveOf(result)-known.best))
	case result.Status == gap.StatusOptimal:
		r.optimal, r.proved = r.optimal+1, r.proved+1
	default:
		r.optimal++
	}
	r.solved++
	if above(boundOf(result), known.best) <= set.tolerance && !(above(known.bound, objectiveOf(result)) > set.tolerance) {
		r.sound++
	}
}

// setValues reads a table of files with their optima, or with their best known values and bounds.
func (s *suite) setValues(folder string) (map[string]published, error) {
	records, err := readCSV(filepath.Join(s.data, "reference", folder+".csv"))
	values := map[string]published{}
	for _, record := range records {
		best, err := strconv.ParseFloat(record[1], 64)
		if err != nil {
			return nil, fmt.Errorf("%s.csv: %w", folder, err)
		}
		bound, err := strconv.ParseFloat(record[min(2, len(record)-1)], 64)
		if err != nil {
			bound = math.NaN()
		}
		values[record[0]] = published{best, bound}
	}
	return values, err
}

// convertSet writes a set's files as JSON, and returns their paths.
func (s *suite) convertSet(set publicSet, values map[string]published) (paths []string, err error) {
	for _, source := range s.glob(filepath.Join(set.folder, set.prefix+"*")) {
		path, err := s.convert(set, source, values[filepath.Base(source)].best)
		if err != nil {
			return nil, fmt.Errorf("%s: %w", source, err)
		}
		paths = append(paths, path)
	}
	if paths == nil {
		return nil, fmt.Errorf("%s has no %s/%s*", s.data, set.folder, set.prefix)
	}
	return paths, nil
}

func (s *suite) convert(set publicSet, source string, best float64) (string, error) {
	text, err := os.ReadFile(source)
	if err != nil {
		return "", err
	}
	var lines [][]float64
	for line := range strings.Lines(string(text)) {
		var numbers []float64
		for word := range strings.FieldsSeq(line) {
			number, err := strconv.ParseFloat(word, 64)
			if err != nil {
				return "", err
			}
			numbers = append(numbers, number)
		}
		if numbers != nil {
			lines = append(lines, numbers)
		}
	}
	spec, fits := set.build(lines, best)
	if !fits {
		return "", fmt.Errorf("its numbers do not fit the format of %s", set.folder)
	}
	spec.Name = filepath.Base(source)
	in, err := gap.New(spec)
	if err != nil {
		return "", err
	}
	return s.save(in, set.problem)
}

// save writes an instance as JSON under its name, and returns the path.
func (s *suite) save(in *gap.Instance, problem gap.Problem) (string, error) {
	path := filepath.Join(s.scratch, in.Name()+".json")
	return path, atomicfile.Write(path, func(w io.Writer) error { return formats.Write(w, in, formats.JSON, problem) })
}

// draw returns a spec's first instance.
func draw(spec generate.Spec) (*gap.Instance, error) {
	for in, err := range spec.Instances() {
		return in, err
	}
	return nil, errors.New("the spec has no instance")
}

func soundRow(runs ...setRun) row {
	var sound, all int
	for _, run := range runs {
		sound, all = sound+run.sound, all+len(run.files)
	}
	return row{
		work: "bounds and solutions that agree with the published ones", figure: fmt.Sprintf("%d of %d", sound, all),
		target: "all", met: sound == all,
	}
}
