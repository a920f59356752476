package solvertest

import (
	"encoding/csv"
	"fmt"
	"os"
	"strconv"
	"strings"
	"testing"

	"github.com/gapsweep/gapsweep/internal/publicdata"
	"github.com/gapsweep/gapsweep/shared/formats"
	"github.com/gapsweep/gapsweep/shared/gap"
)

// Public returns the instances in the named files of the public data, such as "orlib/gapa.txt".
func Public(tb testing.TB, names ...string) []*gap.Instance {
	tb.Helper()
	var all []*gap.Instance
	for _, name := range names {
		instances, err := formats.ReadFile(publicdata.Path(tb, name), formats.Options{})
		if err != nil {
			tb.Fatal(err)
		}
		all = append(all, instances...)
	}
	return all
}

// Paper60 returns the 60 instances of the paper's study.
func Paper60(tb testing.TB) []*gap.Instance {
	tb.Helper()
	names := make([]string, 12)
	for k := range names {
		names[k] = fmt.Sprintf("orlib/gap%d.txt", k+1)
	}
	return Public(tb, names...)
}

// Reference returns one column of a table under reference/, by instance. If the table
// has a column of problems, only the given problem's rows count.
func Reference(tb testing.TB, table, column string, problem gap.Problem) map[string]float64 {
	tb.Helper()
	text, err := os.ReadFile(publicdata.Path(tb, "reference/"+table))
	if err != nil {
		tb.Fatal(err)
	}
	rows, err := csv.NewReader(strings.NewReader(string(text))).ReadAll()
	if err != nil {
		tb.Fatal(err)
	}
	values := map[string]float64{}
	for _, row := range rows[1:] {
		cells := map[string]string{"problem": string(problem)}
		for k, name := range rows[0] {
			cells[name] = row[k]
		}
		if value, err := strconv.ParseFloat(cells[column], 64); err == nil && cells["problem"] == string(problem) {
			values[cells["instance"]] = value
		}
	}
	if len(values) == 0 {
		tb.Fatalf("%s has no %s for %s", table, column, problem)
	}
	return values
}
