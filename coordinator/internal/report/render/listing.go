package render

import (
	"cmp"
	"math"
	"math/rand/v2"
	"slices"
	"strings"

	"github.com/gapsweep/gapsweep/coordinator/internal/report/dataset"
	"github.com/gapsweep/gapsweep/coordinator/internal/report/readable"
	"github.com/gapsweep/gapsweep/coordinator/internal/report/study"
)

// listingBytes bounds the embedded rows, whatever the names in them.
const listingBytes = 6 << 20

// newListing makes the table of results, which the page's script sorts, filters and pages.
func newListing(s *study.Study, linker logLinker) Table {
	type result = dataset.Result
	decimals := s.Decimals()
	fields := []field[result]{
		textField("instance", func(r result) string { return shortName(r.On.Name) }),
		textField("algorithm", func(r result) string { return algorithmName(r.By) }),
		numberField("seed", func(r result) string { return cmp.Or(r.SeedText(), readable.Missing) }),
		textField("status", func(r result) string { return shortName(string(r.Status)) }),
		numberField("α", func(r result) string { return readable.Fixed(r.Alpha, decimals) }),
		numberField(s.Judged(), func(r result) string { return cmp.Or(shortName(r.JudgedText()), readable.Missing) }),
		numberField("bound", func(r result) string { return rounded(r.Bound) }),
		numberField("reference", func(r result) string { return rounded(r.On.Reference.Value()) }),
		textField("kind", func(r result) string { return cmp.Or(string(r.On.Reference.Kind()), readable.Missing) }),
		numberField("CPU s", func(r result) string { return readable.Seconds(r.CPUSeconds) }),
		textField("worker", func(r result) string { return shortName(r.Worker) }),
	}
	if slices.ContainsFunc(s.Sample, func(r result) bool { return len(r.Logs) > 0 }) {
		// The script makes links of these addresses, in which spaces are escaped.
		fields = append(fields, textField("logs", func(r result) string {
			var addresses []string
			for _, l := range linker.links(r.Folder, r.Logs) {
				addresses = append(addresses, l.Address)
			}
			return strings.Join(addresses, " ")
		}))
	}
	t := fill(Table{}, s.Sample, fields...)
	for encodedSize(t.Rows) > listingBytes {
		t.Rows = thinned(t.Rows)
	}
	return t
}

// rounded drops the digits of a bound that are only rounding error.
func rounded(value float64) string {
	const places = 1e6
	if math.Abs(value) < 1e9 {
		value = math.Round(value*places) / places
	}
	return readable.Fixed(value, -1)
}

// encodedSize is an upper limit on the size of the rows as JSON inside HTML.
func encodedSize(rows [][]string) int {
	const punctuation, escaped = len(`"",`), len(`\u003c`)
	size := 0
	for _, row := range rows {
		size += punctuation
		for _, cell := range row {
			size += punctuation
			for _, letter := range cell {
				if letter < ' ' || letter > '~' || strings.ContainsRune(`<>&"\`, letter) {
					size += escaped
				} else {
					size++
				}
			}
		}
	}
	return size
}

// thinned drops a random half of the rows: every other row could be one whole algorithm.
func thinned(rows [][]string) [][]string {
	random := rand.New(rand.NewPCG(1, uint64(len(rows))))
	return slices.DeleteFunc(rows, func([]string) bool { return random.IntN(2) == 0 })
}
