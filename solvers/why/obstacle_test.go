package why

import (
	"strings"
	"testing"

	"github.com/gapsweep/gapsweep/shared/gap"
)

const no = gap.Forbidden

func build(t *testing.T, spec gap.Spec) *gap.Instance {
	t.Helper()
	in, err := gap.New(spec)
	if err != nil {
		t.Fatal(err)
	}
	return in
}

func TestObstacle(t *testing.T) {
	for want, spec := range map[string]gap.Spec{
		`Job "1" fits nowhere: it is forbidden on every machine.`:    {Weights: [][]int64{{1, no}, {1, no}}, Capacities: []int64{5, 5}},
		`closest on machine "1", with weight 9 for a capacity of 8.`: {Weights: [][]int64{{1, 7}, {1, 9}}, Capacities: []int64{5, 8}},
		"need at least 9, and the machines have 8 together":          {Weights: [][]int64{{3, 4, 3}, {4, 3, 3}}, Capacities: []int64{4, 4}},
		`"0", "1" fit only on machine "0": they need 6`:              {Weights: [][]int64{{3, 3}, {no, 99}}, Capacities: []int64{5, 50}},
		`"0", "1" fit only on machine "2": they need 6`:              {Weights: [][]int64{{3, 3}}, Capacities: []int64{2, 2, 5}},
		"the machines hold 2 of the 3":                               {Weights: [][]int64{{2, 2, 2}, {2, 2, 2}}, Capacities: []int64{3, 3}},
		"":                                                           {Weights: [][]int64{{2, 2, 2}, {2, 2, 2}}, Capacities: []int64{4, 2}},
	} {
		if got := Obstacle(build(t, spec), gap.Min); !strings.Contains(got, want) || want == "" && got != "" {
			t.Errorf("got %q, want %q", got, want)
		}
	}
}
