package catalog

import (
	"bytes"
	"testing"

	"github.com/gapsweep/gapsweep/internal/generate"
	"github.com/gapsweep/gapsweep/shared/gap"
)

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func TestEachInstanceComesBackAloneAndFromItsBundle(t *testing.T) {
	c, err := New()
	must(t, err)
	defer func() { must(t, c.Close()) }()
	var added []*gap.Instance
	for _, spec := range []generate.Spec{{Type: "c", Machines: 5, Jobs: 100, Count: 150}, {Type: "d", Machines: 20, Jobs: 2000, Count: 2}} {
		for in, err := range spec.Instances() {
			must(t, err)
			must(t, c.Add(in, spec.Family()))
			added = append(added, in)
		}
	}
	must(t, c.Seal())
	for _, in := range added {
		index, _ := c.Find(in.Name())
		record, err := c.Record(index)
		must(t, err)
		alone, err := c.Instance(index)
		must(t, err)
		bundle, offset, size := c.Locate(index)
		content, err := c.Bundle(bundle)
		must(t, err)
		if record.Hash != in.Hash() || alone.Hash() != in.Hash() || !bytes.Equal(content[offset:offset+size], in.Encode()) {
			t.Fatalf("%s came back changed", in.Name())
		}
	}
	if len(c.bundles) != 2+3 {
		t.Errorf("%d bundles, want one for each large instance and three for the small ones", len(c.bundles))
	}
}
