package dispatch

import (
	"strconv"

	"github.com/gapsweep/gapsweep/coordinator/internal/catalog"
	"github.com/gapsweep/gapsweep/coordinator/internal/plan"
	"github.com/gapsweep/gapsweep/internal/cluster/queue"
	"github.com/gapsweep/gapsweep/shared/gap"
)

// Upper bounds on the bytes of JSON that the parts of a task take on the broker.
const (
	taskFields   = 450
	buildFields  = 150
	resultFields = 700
	// A trace has a few hundred points at most.
	traceBytes = 32 << 10
	// A byte of a name may turn into \u00XX.
	escapedByte = 6
	// Workers only display an instance's name.
	maxLabel = 200
)

// LargestTask returns the most bytes that one task takes on the broker, with its instance
// and its result.
func LargestTask(p *plan.Plan, problem gap.Problem) (most int64) {
	for instance := range p.Catalog.Len() {
		bundle, _, _ := p.Catalog.Locate(instance)
		most = max(most, int64(p.Catalog.BundleSize(bundle))+taskBytes(p.Catalog, problem, instance))
	}
	return most + traceBytes
}

// taskBytes leaves out the instance, which tasks share.
func taskBytes(instances *catalog.Catalog, problem gap.Problem, instance int) int64 {
	machines, jobs := instances.Size(instance)
	entry := len(strconv.Itoa(machines))
	if !problem.AssignsAll() {
		entry = max(entry, len("null"))
	}
	return taskFields + resultFields + int64(jobs)*int64(entry+len(","))
}

// claimRoom reports whether a new task may become pending, and how many bytes that sets
// aside for it. Instances must never fill a quota, or no result could be stored.
func (d *dispatcher) claimRoom(f *feed, task plan.Task) (claimed int64, fits bool) {
	room := d.Sweep.Room()
	if room == queue.Unlimited {
		return 0, true
	}
	if f.slots == 0 && len(d.feeds) > 1 {
		return 0, false // it would hold room that another lane can use
	}
	if claimed = taskBytes(task.Catalog, d.Problem, task.Instance); task.Step.Long {
		claimed += traceBytes
	}
	claimed += task.Piece.Room()
	needed := claimed + int64(d.objects.bytes+d.objects.growth(task))
	if len(d.pending) > 0 && d.claimed+needed > room {
		return 0, false
	}
	d.claimed += claimed
	return claimed, true
}

// messageBytes bounds the task's share of a batch.
func (t *flight) messageBytes() int {
	size := taskFields + escapedByte*len(t.label())
	if t.Step.Build() != nil {
		size += buildFields
	}
	for name, value := range t.Step.Parameters {
		size += len(`"":"",`) + len(name) + escapedByte*len(value)
	}
	return size
}

func (t *flight) label() string { return t.name[:min(len(t.name), maxLabel)] }
