package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	"math/rand/v2"
	"os"
	"path/filepath"
	"time"

	"github.com/gapsweep/gapsweep/internal/atomicfile"
	"github.com/gapsweep/gapsweep/internal/generate"
	"github.com/gapsweep/gapsweep/shared/formats"
)

const tableMachines, tableJobs = 100, 10_000

// writeTables writes a million pairs as pairs.csv and as matrix.csv, and the columns of
// as many in columns.csv. pairs.csv goes job by job, so that it has to be sorted by machine.
func (s *suite) writeTables() error {
	random := rand.New(rand.NewPCG(1, 0))
	pairs, matrix, columns := []byte("job,machine,cost,hours,capacity\n"), []byte("cost,hours"), []byte("machine,capacity,lat,lon,skills\n")
	capacities := []byte("\ncapacity,")
	for machine := range tableMachines {
		matrix, capacities = fmt.Appendf(matrix, ",M%d", machine), fmt.Appendf(capacities, ",%d", tableJobs)
		columns = fmt.Appendf(columns, "M%d,%d,%.4f,%.4f,weld;paint;saw\n", machine, tableJobs, 50+random.Float64(), 8+random.Float64())
	}
	columns = append(columns, "\njob,hours,lat,lon,skill\n"...)
	for job := range tableJobs {
		matrix = fmt.Appendf(matrix, "\nJ%d,%d", job, 1+random.IntN(100))
		columns = fmt.Appendf(columns, "J%d,%d,%.4f,%.4f,paint\n", job, 1+random.IntN(100), 50+random.Float64(), 8+random.Float64())
		for machine := range tableMachines {
			pairs = fmt.Appendf(pairs, "job %d,machine %d,%d,%d,%d\n", job, machine, 1+random.IntN(1000), 1+random.IntN(100), tableJobs)
			matrix = fmt.Appendf(matrix, ",%d", 1+random.IntN(1000))
		}
	}
	write := func(name string, content []byte) error {
		return os.WriteFile(filepath.Join(s.scratch, name), content, 0o666)
	}
	return errors.Join(write("pairs.csv", pairs), write("matrix.csv", append(matrix, capacities...)), write("columns.csv", columns))
}

// readBesideRelease times inspect, which reads a file and no more, on the tables of writeTables and a workbook.
func (s *suite) readBesideRelease(ctx context.Context) ([]row, error) {
	d, err := newDuel(ctx, s)
	for in, drawErr := range (generate.Spec{Type: "D", Machines: 20, Jobs: 1000, Count: 1, Seed: 1}).Instances() {
		if err = errors.Join(err, drawErr); err == nil {
			err = atomicfile.Write(filepath.Join(s.scratch, "pairs.xlsx"), func(w io.Writer) error { return formats.Write(w, in, formats.XLSX, "") })
		}
	}
	inspect := func(side *suite, file string, flags ...string) (time.Duration, error) {
		m, err := measure(ctx, side.binary, append([]string{"inspect", filepath.Join(s.scratch, file)}, flags...)...)
		return m.cpu, err
	}
	for _, c := range [][2]string{{"a million pairs as CSV", "pairs.csv"}, {"a million pairs as a matrix", "matrix.csv"}, {"20,000 pairs as xlsx", "pairs.xlsx"}} {
		if err == nil {
			err = d.leastTime("`inspect` "+c[0], func(side *suite) (time.Duration, error) { return inspect(side, c[1]) })
		}
	}
	if err != nil {
		return nil, err
	}
	const mostRatio = 5
	listed, listedErr := inspect(s, "pairs.csv")
	computed, err := inspect(s, "columns.csv", "--problem", "min", "--value", "km(job.lat, job.lon, machine.lat, machine.lon)", "--allowed", "job.skill in machine.skills")
	return append(d.rows, row{
		work: "`inspect` a million pairs from two formulas", figure: fmt.Sprintf("%.3f s", computed.Seconds()),
		peer:   fmt.Sprintf("as many from CSV: %.3f s", listed.Seconds()),
		target: fmt.Sprintf("at most %d×", mostRatio), met: computed <= mostRatio*listed,
	}), errors.Join(listedErr, err)
}
