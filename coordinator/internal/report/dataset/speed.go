package dataset

import (
	"slices"

	"github.com/gapsweep/gapsweep/coordinator/internal/report/usage"
	"github.com/gapsweep/gapsweep/internal/badinput"
	"github.com/gapsweep/gapsweep/internal/text/suggest"
)

// scaleTimesTo makes Load multiply each result's times by k(target) / k(its host), where k
// is a host's time on the speed kernel. The target is named as a host, or by one of its workers.
func (d *Dataset) scaleTimesTo(name string) error {
	var listed []*usage.Usage
	for _, folder := range d.Folders {
		listed = append(listed, usage.NewRecorder(folder.Manifest.Hosts).Usage())
	}
	hosts := usage.Hosts(listed...)
	k := slices.IndexFunc(hosts, func(h *usage.Host) bool { return h.Name == name || slices.Contains(h.Workers, name) })
	if k < 0 {
		var names []string
		for _, host := range hosts {
			names = append(names, host.Name)
		}
		return badinput.Mark(suggest.Unknown("host", name, names))
	}
	target := hosts[k]
	if target.KernelSeconds == 0 {
		return unknownSpeed(name)
	}
	d.ScaledTo, d.timeFactors = target.Name, map[string]float64{}
	for _, host := range hosts {
		for _, worker := range host.Workers {
			if host.KernelSeconds > 0 {
				d.timeFactors[worker] = target.KernelSeconds / host.KernelSeconds
			}
		}
	}
	return nil
}

func (d *Dataset) scaleTimes(row *Row) error {
	if d.ScaledTo == "" {
		return nil
	}
	factor, known := d.timeFactors[row.Worker]
	if !known {
		return unknownSpeed(row.Worker)
	}
	row.CPUSeconds *= factor
	row.WallSeconds *= factor
	for k := range row.Trace {
		row.Trace[k].Seconds *= factor
	}
	return nil
}

func unknownSpeed(name string) error {
	return badinput.Errorf("times cannot be scaled, as the run does not record the speed of %q: its gapsweep was too old to measure it", name)
}
