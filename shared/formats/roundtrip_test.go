package formats

import (
	"fmt"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/gapsweep/gapsweep/shared/gap"
)

var awkwardNames = []string{
	"plain", "PLAIN", "a,b", "a;b", "a|b", "tab\tbed", `5" pipe`, `"quoted"`, "two\nlines", "=1+1", "'=1", "-3", "@x", "#7", "# note", "// c",
	"日本語", "Ωμέγα", "مهمة", "<b>&", "NA", "1.50", "007", "Total", "job", "capacity",
}

// randomInstance draws forbidden pairs, negative values, decimals and numbers near the limits.
func randomInstance(t *testing.T, seed uint64) *gap.Instance {
	random := rand.New(rand.NewPCG(seed, 0))
	machines, jobs := 1+random.IntN(4), 1+random.IntN(6)
	largest := []int64{3, 100, 5000, 1 << 50}[random.IntN(4)]
	spec := gap.Spec{ValueDecimals: random.IntN(5), WeightDecimals: random.IntN(5)}
	for range machines {
		values, weights := make([]int64, jobs), make([]int64, jobs)
		for job := range jobs {
			values[job], weights[job] = random.Int64N(largest)-largest/4, random.Int64N(largest)
			if random.IntN(5) == 0 {
				weights[job] = gap.Forbidden
			}
		}
		spec.Values, spec.Weights = append(spec.Values, values), append(spec.Weights, weights)
		spec.Capacities = append(spec.Capacities, random.Int64N(3*largest))
	}
	names := func(count int) (drawn []string) {
		for _, k := range random.Perm(len(awkwardNames))[:count] {
			drawn = append(drawn, awkwardNames[k])
		}
		return drawn
	}
	if seed%3 != 0 {
		spec.MachineNames, spec.JobNames = names(machines), names(jobs)
	}
	in, err := gap.New(spec)
	if err != nil {
		t.Fatal(err)
	}
	return in
}

func TestRoundTrip(t *testing.T) {
	for format, count := range map[Format]uint64{Text: 300, JSON: 300, CSV: 300, TSV: 300, XLSX: 60} {
		for seed := range count {
			t.Run(fmt.Sprint(format, seed), func(t *testing.T) {
				in, problem := randomInstance(t, seed), []gap.Problem{"", gap.Max, gap.Min, gap.Max}[seed%4]
				got := readContent(written(t, in, format, problem), Options{})
				shown := JSON // with names and direction
				if format == Text {
					shown = Text
				}
				if back, want := written(t, got.only(t), shown, got.entries[0].Implied), written(t, in, shown, problem); back != want {
					t.Errorf("got %s, want %s", back, want)
				}
			})
		}
	}
}

func TestALargeCountedFileCrossesChunks(t *testing.T) {
	const count = 3000
	var content strings.Builder
	fmt.Fprintln(&content, count)
	for seed := range uint64(count) {
		content.WriteString(written(t, randomInstance(t, seed), Text, ""))
	}
	got := readContent(strings.ReplaceAll(content.String(), "\n", " # a comment\r\n"), Options{})
	if got.err != nil || len(got.entries) != count {
		t.Fatalf("got %d instances and %v", len(got.entries), got.err)
	}
	for seed, entry := range got.entries {
		if back, want := numbers(t, entry.Instance), numbers(t, randomInstance(t, uint64(seed))); back != want {
			t.Fatalf("instance %d is %s, want %s", seed, back, want)
		}
	}
	want := fmt.Sprintf("line %d: extra numbers", strings.Count(content.String(), "\n")+1)
	if got := readContent(content.String()+"5", Options{}).summary(t); !strings.Contains(got, want) {
		t.Errorf("got %s, want %s", got, want)
	}
}
