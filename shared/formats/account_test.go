package formats

import (
	"encoding/json"
	"fmt"
	"maps"
	"math/rand/v2"
	"runtime"
	"slices"
	"strings"
	"testing"

	"github.com/gapsweep/gapsweep/internal/gaptest"
	"github.com/gapsweep/gapsweep/shared/gap"
)

// validBooks hold a name and rows for each sheet, and nothing that is not used.
var validBooks = [][]string{
	{"S", "job|machine|cost|hours|capacity\na|M|1|6|20\nb|M|2|7|20\na|N|4|9|30\nb|N|5|10|30"},
	{"S", "Week 12\n\n" + smallPairs + "\n\n" + smallLimits},
	{"S", beside(smallPairs, smallLimits)},
	{"S", "Cost" + smallCosts + "\n\nHours|a|b|c|Capacity\nM|6|7|8|20\nN|9|10||30"},
	{"S", "Cost|M|N|Size|Pinned\na|1|4|6|N\nb|2|5|7|\nc|3||8|\nCapacity|20|30||\nFixed cost|5|6||"},
	{"S", "Customer|M|N|Demand\na|8|10|16\nb|4|6|18\nCapacity|36|30|"},
	{"S", "item|value|weight|quantity\na|3|4|1\nb|5|6|2\n\nbin|capacity|max jobs\nM|9|2\nN|8|1"},
	{"S", "item|profit|weight\na|3|4\nb|5|6\n\nCapacity|9\nMachines|2"},
	{"S", "student|first choice|second choice\na|M|N\nb|M|N\n\nproject|capacity\nM|1\nN|1"},
	{"Costs", smallCosts, "Weights", smallTimes, "Capacities", smallLimits},
	{"Jobs", "vm|cpu|memory\na|1|2\nb|3|4", "Hosts", "host|cpu|memory\nM|8|9\nN|7|6", "Pinned", "job|machine\na|M", "Apart", "job|other\na|b"},
}

var validJSON = []string{
	`{"costs": [[1, 2, 3], [4, 5, 6]], "weights": [1, 2, 3], "capacities": [5, 6], "name": "x"}`,
	`{"jobs": [{"name": "a", "size": 1}, {"name": "b", "size": 2}], "machines": {"M": {"capacity": 3}}, "pinned": {"a": "M"}}`,
	`{"cost": {"M": {"a": 1, "b": 2}}, "capacity": {"M": 2}, "resources": [{"name": "r", "weights": {"a": 1, "b": 1}, "capacities": 2}]}`,
	`[{"job": "a", "machine": "M", "cost": 1, "hours": 2, "capacity": 3}, {"job": "b", "machine": "M", "cost": 1, "hours": 2}]`,
	`{"columns": ["job", "machine", "cost", "capacity"], "index": [0, 1], "data": [["a", "M", 1, 2], ["b", "M", 1, 2]]}`,
}

var addedWords = []string{
	"", "", "x1", "Zeta", "a", "M", "cost", "profit", "hours", "volume", "max volume", "capacity", "limit", "max jobs", "min", "max",
	"count", "fixed cost", "rank", "available", "Total", "id", "job", "machine", "pinned", "current", "apart", "distance", "# note",
}

// An adder makes additions whose numbers are in no valid input.
type adder struct{ *rand.Rand }

func (a adder) number() string { return fmt.Sprint(700 + a.IntN(90)) }
func (a adder) word() string   { return addedWords[a.IntN(len(addedWords))] }

// block returns numbers, with or without words above them and to their left.
func (a adder) block() (rows [][]string) {
	width, height, above, left := 1+a.IntN(3), 1+a.IntN(2), a.IntN(2), a.IntN(2)
	for y := range above + height {
		row := make([]string, left+width)
		for x := range row {
			if row[x] = a.number(); y < above || x < left {
				row[x] = a.word()
			}
		}
		rows = append(rows, row)
	}
	return rows
}

// addTo adds a cell, a column, a row or a block to a sheet, and overwrites nothing.
func (a adder) addTo(sheet string) string {
	const margin = 6
	var rows [][]string
	lines := strings.Split(sheet, "\n")
	width := 1 + strings.Count(slices.MaxFunc(lines, func(p, q string) int { return strings.Count(p, "|") - strings.Count(q, "|") }), "|")
	for _, line := range append(lines, make([]string, margin)...) {
		rows = append(rows, append(strings.Split(line, "|"), make([]string, width+margin)...)[:width+margin])
	}
	paste := func(block [][]string, top, left int) {
		for y, row := range block {
			copy(rows[top+y][left:], row)
		}
	}
	switch x, y := a.IntN(width+2), a.IntN(len(lines)+2); a.IntN(6) {
	case 0, 1:
		for rows[y][x] != "" {
			x++
		}
		rows[y][x] = a.number()
	case 2:
		for y, line := range lines {
			rows[y] = slices.Insert(rows[y], x, "")
			if line != "" && (y == 0 || lines[y-1] == "") {
				rows[y][x] = a.word()
			} else if line != "" {
				rows[y][x] = a.number()
			}
		}
	case 3:
		rows = slices.Insert(rows, y, make([]string, width+margin))
		paste([][]string{{a.word(), a.number(), a.number()}}, y, 0)
	case 4:
		paste(a.block(), len(lines)+a.IntN(2), a.IntN(2))
	default:
		paste(a.block(), y, width+a.IntN(2))
	}
	return joinRows(rows)
}

func joinRows(rows [][]string) string {
	lines := make([]string, len(rows))
	for y, row := range rows {
		lines[y] = strings.Join(row, "|")
	}
	return strings.Join(lines, "\n")
}

// expectNoSilence fails if a changed input is read as the valid one was, and nothing in it is named as not used.
func expectNoSilence(t *testing.T, valid, changed outcome, shown string) {
	t.Helper()
	want := written(t, valid.only(t), JSON, "")
	if valid.entries[0].Account().Unused != nil {
		t.Fatalf("the valid input has parts that are not used: %s", valid.notices)
	}
	named := strings.Contains(changed.notices, "not used") || strings.Contains(changed.notices, "only some of their numbers")
	if changed.err == nil && !named && written(t, changed.only(t), JSON, "") == want {
		t.Errorf("the addition vanishes in:\n%s", strings.TrimRight(shown, "|\n"))
	}
}

func TestNoNumberAddedToATableVanishes(t *testing.T) {
	for k, valid := range validBooks {
		a, additions := adder{rand.New(rand.NewPCG(uint64(k), 14))}, 25
		want := readContent(workbook(t, nil, valid...), Options{})
		for n := range additions {
			book := slices.Clone(valid)
			if at := 1 + 2*a.IntN(len(book)/2); len(book) > 2 && n%2 == 0 {
				book[at] = a.addTo(book[at])
			} else if n < 10 || len(book) > 2 {
				book = append(book, strings.TrimSpace(a.word()+" 2"), joinRows(a.block()))
			} else {
				break
			}
			expectNoSilence(t, want, readContent(workbook(t, nil, book...), Options{}), strings.Join(book, "\n"))
		}
		for n := 0; n < 10*additions && len(valid) == 2; n++ {
			text := a.addTo(valid[1])
			expectNoSilence(t, want, readContent(text, Options{}), text)
		}
	}
}

func TestNoNumberAddedToJSONVanishes(t *testing.T) {
	for k, valid := range validJSON {
		a, want := adder{rand.New(rand.NewPCG(uint64(k), 14))}, readContent(valid, Options{})
		for range 200 {
			at := a.IntN(len(valid))
			for valid[at] != '{' && valid[at] != '[' {
				at--
			}
			value := strings.ReplaceAll([]string{`9`, `[9, 9]`, `[9, 9, 9]`, `[[9, 9, 9], [9, 9, 9]]`, `{"a": 9}`, `{"M": 9}`}[a.IntN(6)], "9", a.number())
			if valid[at] == '{' {
				value = fmt.Sprintf("%q: %s", []string{a.word(), a.word(), a.word(), "name", "rows", "objective"}[a.IntN(6)], value)
			}
			text := valid[:at+1] + value + ", " + valid[at+1:]
			expectNoSilence(t, want, readContent(text, Options{}), text)
		}
	}
}

func TestStrictRefusesWhatIsNotUsed(t *testing.T) {
	const content = "job,machine,cost,size,capacity,colour\na,M,1,1,1,red"
	if got := readContent(content, Options{Strict: true}).summary(t); !strings.Contains(got, `not used: line 1: the column "colour"`) {
		t.Errorf("got %s, want a refusal that names the column", got)
	}
	readContent(content, Options{Strict: true, Roles: map[string]string{"Colour": "ignore"}}).only(t)
}

func TestRoundTripWithRules(t *testing.T) {
	seen := map[gap.Rule]bool{}
	for format, count := range map[Format]uint64{JSON: 200, SparseJSON: 100, CSV: 200, TSV: 50, XLSX: 30} {
		for seed := range count {
			problem := gaptest.Problems()[seed%4]
			in := gaptest.WithRules(t, seed, problem, gap.AllRules()...)
			content := written(t, in, format, problem)
			got := readContent(content, Options{Problem: problem, Strict: true})
			if got.err != nil {
				t.Errorf("%s, seed %d: %v", format, seed, got.err)
			} else if back, want := written(t, got.only(t), DenseJSON, problem), written(t, in, DenseJSON, problem); back != want {
				t.Errorf("%s, seed %d: got %s, want %s", format, seed, back, want)
			}
			for _, rule := range in.Uses() {
				seen[rule] = true
			}
		}
	}
	if len(seen) != len(gap.AllRules()) {
		t.Errorf("the instances have only the rules %v", slices.Sorted(maps.Keys(seen)))
	}
}

// Dense, these instances would take gigabytes.
// allocatedBySquares reads three files with size machines and jobs, but few pairs.
func allocatedBySquares(t *testing.T, size int) (allocated []uint64) {
	t.Helper()
	var pairs, items strings.Builder
	byName := map[string]map[string]int{}
	for k := range size {
		fmt.Fprintf(&pairs, "j%d,m%[1]d,1,2,9\nj%[1]d,m%d,2,3,9\n", k, (k+1)%size)
		fmt.Fprintf(&items, "j%d,%[1]d,2\n", k)
		byName[fmt.Sprint("m", k)] = map[string]int{fmt.Sprint("j", k): 1}
	}
	costs, err := json.Marshal(byName)
	if err != nil {
		t.Fatal(err)
	}
	for _, file := range []struct {
		content string
		options Options
	}{
		{pairsHeader + pairs.String(), Options{}},
		{"item,value,weight\n" + items.String(), Options{Machines: size, Capacity: "9"}},
		{fmt.Sprintf(`{"rows": "machines", "costs": %s, "max_jobs": 1}`, costs), Options{}},
	} {
		var before, after runtime.MemStats
		runtime.ReadMemStats(&before)
		in := readContent(file.content, file.options).only(t)
		runtime.ReadMemStats(&after)
		if in.Jobs() != size || in.Machines() != size {
			t.Errorf("%.20q: %d × %d", file.content, in.Machines(), in.Jobs())
		}
		allocated = append(allocated, after.TotalAlloc-before.TotalAlloc)
	}
	return allocated
}

func TestMemoryFollowsThePairsThatAFileHolds(t *testing.T) {
	small, large := allocatedBySquares(t, 2000), allocatedBySquares(t, 20_000)
	for k := range small {
		if large[k] > 20*small[k] {
			t.Errorf("file %d: ten times the pairs took %d bytes, against %d", k, large[k], small[k])
		}
	}
}

func TestCountsPastTheLimitsAreRefused(t *testing.T) {
	for content, options := range map[string]Options{
		`{"weights": [1, 2], "capacities": [3], "quantities": 1e12}`:      {},
		`{"weights": [1, 2], "capacities": [3], "machines_per_job": 1e9}`: {},
		"job,size\na,1\n\nmachine,capacity,count\nM,1,1000000000":         {},
		"job,size\na,1": {Machines: 1 << 40, Capacity: "1"},
	} {
		if got := readContent(content, options).summary(t); !strings.Contains(got, "limit") {
			t.Errorf("%s gives %s, want a limit", content, got)
		}
	}
}
