package prose

import (
	"strconv"
	"strings"
	"testing"
)

func TestCountsAndLists(t *testing.T) {
	for got, want := range map[string]string{
		Count(1, "job"): "1 job", Count(0, "job"): "0 jobs", List([]int{4, 2}, strconv.Itoa): "4, 2",
		List(make([]int, 23), strconv.Itoa): strings.Repeat("0, ", 20) + "and 3 more",
	} {
		if got != want {
			t.Errorf("got %q, want %q", got, want)
		}
	}
}
