package worker

import (
	"cmp"
	"fmt"
	"io/fs"
	"os"
	"slices"

	"github.com/gapsweep/gapsweep/internal/badinput"
	"github.com/gapsweep/gapsweep/worker/internal/slot"
)

// coresOfSlots has an entry for each slot: the cores that it is pinned to, or nil if
// coresPerTask is 0. If slots is 0, there are as many as fit. It fails on a system that can have no slots.
func coresOfSlots(slots, coresPerTask int) ([][]int, error) {
	if err := slot.Supported(); err != nil {
		return nil, err
	}
	if coresPerTask < 0 {
		return nil, badinput.Errorf("cores-per-task cannot be negative")
	}
	if coresPerTask == 0 {
		return make([][]int, cmp.Or(slots, usableCores())), nil
	}
	allowed, err := slot.AllowedCores()
	if err != nil {
		return nil, badinput.Errorf("cores-per-task: %w", err)
	}
	slots = cmp.Or(slots, max(1, usableCores()/coresPerTask))
	if coresPerTask > len(allowed)/slots {
		return nil, badinput.Errorf("slots × cores-per-task is %d × %d, but this process may use only %d cores: lower one of them",
			slots, coresPerTask, len(allowed))
	}
	chosen := chooseCores(os.DirFS("/sys/devices/system/cpu"), allowed, slots*coresPerTask)
	return slices.Collect(slices.Chunk(chosen, coresPerTask)), nil
}

// chooseCores takes a second hardware thread of a physical core only when each has given
// one, since two such threads slow each other. It lists those of one socket, and of one
// physical core, side by side, so that they go to the same slot.
func chooseCores(system fs.FS, allowed []int, count int) []int {
	type thread struct{ number, socket, core, rank int }
	first := func(number int, file string) (value int) {
		text, _ := fs.ReadFile(system, fmt.Sprintf("cpu%d/topology/%s", number, file))
		if _, err := fmt.Sscanf(string(text), "%d", &value); err != nil {
			return number // without a topology, each is a core by itself
		}
		return value
	}
	var threads []thread
	taken := map[int]int{}
	for _, number := range allowed {
		core := first(number, "thread_siblings_list")
		threads = append(threads, thread{number, first(number, "physical_package_id"), core, taken[core]})
		taken[core]++
	}
	byPlace := func(a, b thread) int { return cmp.Or(a.socket-b.socket, a.core-b.core, a.number-b.number) }
	slices.SortFunc(threads, func(a, b thread) int { return cmp.Or(a.rank-b.rank, byPlace(a, b)) })
	var chosen []int
	for _, t := range slices.SortedFunc(slices.Values(threads[:count]), byPlace) {
		chosen = append(chosen, t.number)
	}
	return chosen
}
