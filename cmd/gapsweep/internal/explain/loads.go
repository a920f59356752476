package explain

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strconv"

	"github.com/gapsweep/gapsweep/shared/gap"
)

// machineUse is what an assignment asks of one machine.
type machineUse struct {
	name         string
	number, jobs int
	// gauges holds the weights' load, then that of each further resource.
	gauges []gauge
}

// A gauge is a load against its capacity.
type gauge struct {
	// resource is "" for the weights, unless they have a name and are one of several resources.
	resource       string
	load, capacity string // the capacity is "" if there is no limit
	loadSize, room float64
	over           bool
}

func newGauge(resource string, load, capacity int64, format func(int64) string) gauge {
	g := gauge{resource: resource, load: format(load), loadSize: float64(load), over: load > capacity}
	if capacity != gap.Unlimited {
		g.capacity, g.room = format(capacity), float64(capacity)
	}
	return g
}

func uses(in *gap.Instance, assignment gap.Assignment) []machineUse {
	all, verdict, resources := make([]machineUse, in.Machines()), gap.Check(in, gap.Max, assignment), in.Rules().Resources
	weightName := ""
	if resources != nil {
		weightName = in.WeightName()
	}
	for machine, load := range verdict.Loads {
		gauges := []gauge{newGauge(weightName, load, in.Capacity(machine), in.FormatWeight)}
		for k, r := range resources {
			gauges = append(gauges, newGauge(r.Name, verdict.ResourceLoads[k][machine], r.Capacities[machine], r.Format))
		}
		all[machine] = machineUse{number: machine, name: in.MachineName(machine), gauges: gauges}
	}
	for _, machine := range assignment {
		if machine >= 0 && machine < len(all) {
			all[machine].jobs++
		}
	}
	return all
}

// fullness is the share of the capacity that is used, or 0 if there is no limit.
func (g gauge) fullness() float64 {
	if g.room == 0 {
		return 0
	}
	return g.loadSize / g.room
}

// fullest returns so many machines, in their order: those with the fullest resource, and then the largest load.
func fullest(machines []machineUse, count int) []machineUse {
	fullness := func(use machineUse) (most float64) {
		for _, g := range use.gauges {
			most = max(most, g.fullness())
		}
		return most
	}
	chosen := slices.SortedStableFunc(slices.Values(machines), func(x, y machineUse) int {
		return cmp.Or(cmp.Compare(fullness(y), fullness(x)), cmp.Compare(y.gauges[0].loadSize, x.gauges[0].loadSize))
	})[:min(count, len(machines))]
	slices.SortFunc(chosen, func(x, y machineUse) int { return x.number - y.number })
	return chosen
}

// share rounds toward saying that a machine is neither full nor within its capacity when it is not.
func (g gauge) share() string {
	switch {
	case g.room == 0:
		return ""
	case g.over:
		return fmt.Sprintf("%.0f%%", math.Ceil(100*g.loadSize/g.room))
	}
	return fmt.Sprintf("%.0f%%", math.Floor(100*g.loadSize/g.room))
}

// headings names the gauge's two columns, with words joined by a separator.
func (g gauge) headings(separator string) []string {
	if g.resource == "" {
		return []string{"load", "capacity"}
	}
	return []string{g.resource + separator + "load", g.resource + separator + "capacity"}
}

// loads is a table of the machines. It leaves out capacities that no machine has.
func loads(in *gap.Instance, assignment gap.Assignment, brief bool) string {
	machines, more := uses(in, assignment), ""
	if brief && len(machines) > longTable {
		machines, more = fullest(machines, briefRows), fmt.Sprintf("these are the %d fullest of %d machines\n", briefRows, len(machines))
	}
	rows := [][]string{{"machine", "jobs"}}
	for _, use := range machines {
		rows = append(rows, []string{use.name, strconv.Itoa(use.jobs)})
	}
	for k, first := range machines[0].gauges {
		width := 1
		if slices.ContainsFunc(machines, func(use machineUse) bool { return use.gauges[k].capacity != "" }) {
			width = 3
		}
		rows[0] = append(rows[0], append(first.headings(" "), "used")[:width]...)
		for i, use := range machines {
			g := use.gauges[k]
			rows[i+1] = append(rows[i+1], []string{g.load, g.capacity, g.share()}[:width]...)
		}
	}
	for i, use := range machines {
		if slices.ContainsFunc(use.gauges, func(g gauge) bool { return g.over }) {
			rows[i+1] = append(rows[i+1], "over capacity")
		}
	}
	return columns(rows, 1) + more
}
