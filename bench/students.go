package main

import (
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/gapsweep/gapsweep/internal/generate"
	"github.com/gapsweep/gapsweep/shared/gap"
)

// benchStudents allocates projects under supervisors' limits, for the least sum of ranks, and for
// the least worst rank before that.
func benchStudents(ctx context.Context, s *suite) error {
	records, err := readCSV(filepath.Join(s.data, "reference", "glasgow.csv"))
	if err != nil {
		return err
	}
	var rows []row
	defer func() { s.printTable(rows...) }()
	for _, record := range records {
		in, err := readGlasgow(filepath.Join(s.data, "glasgow", strings.TrimSuffix(record[0], ".soi")))
		if err != nil {
			return err
		}
		more, err := s.allocate(ctx, in, 500*time.Millisecond, record[1], record[3])
		if rows = append(rows, more...); err != nil {
			return err
		}
	}
	in, err := draw(generate.Spec{Type: "supervisors", Machines: 2000, Jobs: 5000, Seed: 23})
	if err != nil {
		return err
	}
	more, err := s.allocate(ctx, in, 5*time.Second, "", "")
	rows = append(rows, more...)
	return err
}

// allocate holds the first goal to its published value, or without one to the peers'.
func (s *suite) allocate(ctx context.Context, in *gap.Instance, limit time.Duration, sum, worst string) (rows []row, err error) {
	path, err := s.save(in, gap.Min)
	if err != nil {
		return nil, err
	}
	peer, err := s.bestPeer(ctx, path)
	if err != nil {
		return nil, err
	}
	for _, goals := range []string{"objective", "worst,objective"} {
		results, _, err := s.solveFiles(ctx, solving{algorithm: "auto", problem: gap.Min, limit: autoLimit, flags: []string{"--goals", goals}}, path)
		if err != nil {
			return nil, err
		}
		result := results[0]
		r := row{
			work:   fmt.Sprintf("%s: %d students, %s", in.Name(), in.Jobs(), goals),
			figure: fmt.Sprintf("%g (%s) in %.2f s", objectiveOf(result), result.Status, result.WallSeconds),
			target: fmt.Sprintf("proved in %s", limit), met: result.Status == gap.StatusOptimal && result.WallSeconds <= limit.Seconds(),
		}
		if len(result.Goals) == 0 || result.Goals[0].Value == nil {
			r.peer, r.met = peer.String(), r.met && objectiveOf(result) <= peer.objective && (sum == "" || result.Objective.String() == sum)
		} else {
			rank := result.Goals[0].Value.String()
			r.figure, r.met = "worst rank "+rank+", then "+r.figure, r.met && (worst == "" || rank == worst)
		}
		rows = append(rows, r)
	}
	return rows, nil
}

// readGlasgow reads the students' projects, from 1, and each supervisor's capacity and projects, from 0.
func readGlasgow(stem string) (*gap.Instance, error) {
	supervisors, err := readCSV(stem + ".dat")
	text, readErr := os.ReadFile(stem + ".soi")
	err = errors.Join(err, readErr)
	numbers := func(text string) (list []int) {
		for word := range strings.FieldsFuncSeq(text, func(r rune) bool { return strings.ContainsRune(":, \r\n", r) }) {
			number, failure := strconv.Atoi(word)
			list, err = append(list, number), errors.Join(err, failure)
		}
		return list
	}
	spec := gap.Spec{Name: filepath.Base(stem)}
	reach := func(project int) {
		for len(spec.Capacities) <= project {
			spec.Capacities, spec.Listed, spec.Values = append(spec.Capacities, 1), append(spec.Listed, nil), append(spec.Values, nil)
		}
	}
	for _, supervisor := range supervisors {
		if projects := numbers(supervisor[2]); projects != nil {
			reach(slices.Max(projects))
			spec.Rules.Limits = append(spec.Rules.Limits, gap.Limit{Name: supervisor[0], Machines: projects, Max: new(int64(numbers(supervisor[1])[0]))})
		}
	}
	for line := range strings.Lines(string(text)) {
		if strings.HasPrefix(line, "#") || strings.TrimSpace(line) == "" {
			continue
		}
		order := numbers(line)
		for range order[0] {
			for rank, project := range order[1:] {
				reach(project - 1)
				spec.Listed[project-1], spec.Values[project-1] = append(spec.Listed[project-1], int32(spec.Jobs)), append(spec.Values[project-1], int64(rank+1))
			}
			spec.Jobs++
		}
	}
	if err != nil {
		return nil, err
	}
	return gap.New(spec)
}
