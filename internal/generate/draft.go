package generate

import (
	"cmp"
	"crypto/sha256"
	"math/rand/v2"
)

// draft is an instance being drawn. It takes only raw words from its source, whose
// stream is fixed by a specification, while rand.Rand's methods are free to change.
type draft struct {
	Spec
	source          *rand.ChaCha8
	values, weights [][]int64
	capacities      []int64
}

func newDraft(spec Spec, seed string) *draft {
	spec.Tightness = cmp.Or(spec.Tightness, DefaultTightness)
	spec.Tail = cmp.Or(spec.Tail, DefaultTail)
	spec.Scale = cmp.Or(spec.Scale, DefaultScale)
	d := &draft{Spec: spec, source: rand.NewChaCha8(sha256.Sum256([]byte(seed))), capacities: make([]int64, spec.Machines)}
	for range spec.Machines {
		d.values = append(d.values, make([]int64, spec.Jobs))
		d.weights = append(d.weights, make([]int64, spec.Jobs))
	}
	return d
}

// between draws from least to most, both included. The ranges are far too small for
// the remainder's bias to show.
func (d *draft) between(least, most int64) int64 {
	return least + int64(d.source.Uint64()%uint64(most-least+1))
}

// unit draws from (0, 1].
func (d *draft) unit() float64 { return float64(d.source.Uint64()>>11+1) / (1 << 53) }

// fill draws every pair, machine by machine.
func (d *draft) fill(pair func(machine, job int) (weight, value int64)) {
	for i := range d.Machines {
		for j := range d.Jobs {
			d.weights[i][j], d.values[i][j] = pair(i, j)
		}
	}
}
