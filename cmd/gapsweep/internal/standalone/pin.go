package standalone

import (
	"slices"
	"strings"

	"github.com/gapsweep/gapsweep/internal/badinput"
	"github.com/gapsweep/gapsweep/shared/gap"
)

// Pin returns the instance with each JOB=MACHINE as a rule. Of a job with copies, one must be there.
func Pin(in *gap.Instance, pins []string) (*gap.Instance, error) {
	if len(pins) == 0 {
		return in, nil
	}
	spec := in.CompactSpec()
	rules := &spec.Rules
	for _, text := range pins {
		job, machine, err := pairOf(in, text)
		if err != nil {
			return nil, badinput.Errorf("%s", strings.Replace(err.Error(), "--why", "--pin", 1))
		}
		if !in.Allowed(machine, job) {
			return nil, badinput.Errorf("--pin %q: %q is not allowed on %q", text, in.JobName(job), in.MachineName(machine))
		}
		origin := in.Origin(job)
		_, pinned := rules.Pinned[origin]
		switch hasCopies := job+1 < in.Jobs() && in.Origin(job+1) == origin; {
		case pinned || hasCopies:
			rules.Limits = append(slices.Clip(rules.Limits), gap.Limit{Name: "the pin " + text, Jobs: []int{origin}, Machines: []int{machine}, Min: new(int64(1))})
		case rules.Pinned == nil:
			rules.Pinned = map[int]int{origin: machine}
		default:
			rules.Pinned[origin] = machine
		}
	}
	pinned, err := gap.New(spec)
	return pinned, badinput.Mark(err)
}
