package worker

import (
	"fmt"
	"slices"
	"strings"
	"testing"
	"testing/fstest"

	"github.com/gapsweep/gapsweep/worker/internal/slot"
)

func TestSlotsShareNoPhysicalCoreUntilTheyMust(t *testing.T) {
	// Two sockets, of which one has the even numbers. Threads k and k + 4 are one core.
	system := fstest.MapFS{}
	for k := range 8 {
		folder := fmt.Sprintf("cpu%d/topology/", k)
		system[folder+"thread_siblings_list"] = &fstest.MapFile{Data: fmt.Appendf(nil, "%d,%d\n", k%4, k%4+4)}
		system[folder+"physical_package_id"] = &fstest.MapFile{Data: fmt.Appendf(nil, "%d\n", k%2)}
	}
	all := []int{0, 1, 2, 3, 4, 5, 6, 7}
	for _, test := range []struct{ allowed, want []int }{
		{all, []int{0, 2, 1, 3}}, {all, []int{0, 4, 2, 6, 1, 5, 3, 7}}, {[]int{0, 4, 5}, []int{0, 5}},
	} {
		if got := chooseCores(system, test.allowed, len(test.want)); !slices.Equal(got, test.want) {
			t.Errorf("of %v: got %v, want %v", test.allowed, got, test.want)
		}
	}
}

func TestEachSlotHasCoresOfItsOwn(t *testing.T) {
	allowed, err := slot.AllowedCores()
	if err != nil {
		t.Skip(err)
	}
	cores, err := coresOfSlots(len(allowed), 1)
	if err != nil || len(cores) != len(allowed) || !slices.Equal(slices.Sorted(slices.Values(slices.Concat(cores...))), allowed) {
		t.Errorf("got %v, %v", cores, err)
	}
	for _, asked := range [][2]int{{len(allowed) + 1, 1}, {0, len(allowed) + 1}} {
		if _, err := coresOfSlots(asked[0], asked[1]); err == nil || !strings.Contains(err.Error(), "may use only") {
			t.Errorf("%v: got %v", asked, err)
		}
	}
}
