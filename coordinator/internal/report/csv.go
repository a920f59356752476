package report

import (
	"encoding/csv"
	"io"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/gapsweep/gapsweep/coordinator/internal/report/dataset"
	"github.com/gapsweep/gapsweep/coordinator/internal/report/study"
	"github.com/gapsweep/gapsweep/internal/text/safetext"
	"github.com/gapsweep/gapsweep/shared/gap"
)

const scaleColumn = "times_scaled_to"

func newCSV(w io.Writer, columns []string) (*csv.Writer, error) {
	out := csv.NewWriter(w)
	return out, out.Write(columns)
}

// withScale adds a last cell to a record of a report whose times are scaled, so that the
// file says so wherever it is taken.
func withScale(record []string, data *dataset.Dataset, cell string) []string {
	if data.ScaledTo == "" {
		return record
	}
	return append(slices.Clip(record), safetext.Cell(cell))
}

var summaryColumns = []string{
	"algorithm", "problem", "class", "rank", "instances", "tasks", "failed", "optimal", "relaxed", "reference_kind",
	"count", "min", "q1", "median", "q3", "max", "mean", "stddev", "mean_low", "mean_high", "mean_without_failures",
	"cpu_seconds_total", "cpu_seconds_mean", "cpu_seconds_shifted_geomean", "worst_load_ratio",
}

// laterSummaryColumns follow all those of the releases.
var laterSummaryColumns = []string{"gap_percent", "hits", "reached_target", "seconds_to_target", "expected_seconds_to_target", "primal_integral"}

func writeSummary(w io.Writer, s *study.Study) error {
	out, err := newCSV(w, slices.Concat(withScale(summaryColumns, s.Data, scaleColumn), laterSummaryColumns))
	if err != nil {
		return err
	}
	var records [][]string
	for _, class := range []study.Class{study.Ranked, study.Relaxed, study.Bounding, study.Unscored} {
		for _, a := range s.Table(class) {
			e := s.Sheet.All.Of(a)
			records = append(records, append(withScale(summaryRecord(s.Data.Problem, a), s.Data, s.Data.ScaledTo),
				roughly(100*e.Gap.Value()), strconv.Itoa(e.Hits), strconv.Itoa(e.Reached()),
				roughly(e.ToTarget.Value()), roughly(e.ExpectedSeconds()), roughly(e.PrimalIntegral.Value())))
		}
	}
	return out.WriteAll(records)
}

func summaryRecord(problem gap.Problem, a *study.Algorithm) []string {
	rank, loadRatio := "", math.NaN()
	if a.Class == study.Ranked {
		rank = strconv.Itoa(a.Rank)
	}
	if a.OverCapacity > 0 {
		loadRatio = a.WorstLoadRatio
	}
	record := []string{safetext.Cell(a.Name), string(problem), string(a.Class), rank}
	for _, count := range []int{a.Instances, a.Tasks, a.Failed, a.Optimal, a.OverCapacity} {
		record = append(record, strconv.Itoa(count))
	}
	d := a.Score
	record = append(record, strings.Join(study.Kinds(a.References), "+"), strconv.Itoa(d.Count))
	for _, value := range []float64{
		d.Min, d.Q1, d.Median, d.Q3, d.Max, d.Mean, d.StdDev, a.Interval.Low, a.Interval.High, a.MeanWithoutFailures,
		a.TotalSeconds, a.TotalSeconds / float64(a.Tasks), a.TypicalSeconds, loadRatio,
	} {
		record = append(record, roughly(value))
	}
	return record
}

// roughly is exact to ten decimals, as the digits past those are a sum's rounding error.
func roughly(value float64) string { return exact(study.Difference(value, 0)) }

// exact gives a number with all its digits, and nothing for NaN.
func exact(value float64) string {
	if math.IsNaN(value) {
		return ""
	}
	return strconv.FormatFloat(value, 'f', -1, 64)
}
