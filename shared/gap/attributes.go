package gap

import (
	"fmt"
	"slices"
)

// Attribute is a column of the jobs' or the machines' table, as text. It is no part of the
// problem, and so none of the encoding or the hash.
type Attribute struct {
	Name string
	// Cells has an entry for each machine, or for each job before copies.
	Cells []string
}

// JobAttributes returns a copy of the jobs' columns. A job's cell is at its Origin.
func (in *Instance) JobAttributes() []Attribute { return cloneAttributes(in.jobAttributes) }

// MachineAttributes returns a copy of the machines' columns.
func (in *Instance) MachineAttributes() []Attribute { return cloneAttributes(in.machineAttributes) }

// WeightName returns what the weights measure, such as "cpu", or "" if that is not known.
func (in *Instance) WeightName() string { return in.weightName }

func cloneAttributes(attributes []Attribute) []Attribute {
	attributes = slices.Clone(attributes)
	for k := range attributes {
		attributes[k].Cells = slices.Clone(attributes[k].Cells)
	}
	return attributes
}

func checkAttributes(attributes []Attribute, count int, kind string) error {
	for _, attribute := range attributes {
		if len(attribute.Cells) != count {
			return fmt.Errorf("the attribute %q has %d cells for %d %s", attribute.Name, len(attribute.Cells), count, kind)
		}
	}
	return nil
}
