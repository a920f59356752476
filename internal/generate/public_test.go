package generate

import (
	"testing"

	"github.com/gapsweep/gapsweep/internal/publicdata"
	"github.com/gapsweep/gapsweep/shared/formats"
)

func TestCapacityRulesGiveThePublishedCapacities(t *testing.T) {
	for file, rule := range map[string]func(*draft){
		"orlib/gapa.txt": func(d *draft) { d.capacitiesFromCheapest(10) },
		"orlib/gapb.txt": func(d *draft) { d.capacitiesFromCheapest(7) },
		"orlib/gapc.txt": (*draft).capacitiesFromShare,
		"orlib/gapd.txt": (*draft).capacitiesFromShare,
	} {
		instances, err := formats.ReadFile(publicdata.Path(t, file), formats.Options{})
		if err != nil {
			t.Fatal(err)
		}
		for _, in := range instances {
			d := newDraft(Spec{Machines: in.Machines(), Jobs: in.Jobs()}, "")
			d.fill(func(i, j int) (weight, value int64) { return in.Weight(i, j), in.Value(i, j) })
			rule(d)
			for i, capacity := range d.capacities {
				if capacity != in.Capacity(i) {
					t.Errorf("%s, machine %d: got %d, want %d", in.Name(), i, capacity, in.Capacity(i))
				}
			}
		}
	}
}
