package infer

import (
	"cmp"
	"slices"

	"github.com/gapsweep/gapsweep/shared/formats/internal/header"
	"github.com/gapsweep/gapsweep/shared/formats/internal/layout"
	"github.com/gapsweep/gapsweep/shared/formats/internal/table"
)

// matching finds each capacity its weight.
type matching struct {
	*inference
	weights  []*field // the first in rank first
	open     []*field // the capacities that have no weight yet
	limitsOf map[*field][]*field
}

// chooseResources matches capacities to weights: by name, as "max_volume" and "volume"; by
// unit; by the same header in a table of machines; and what is left to the best weight left.
func (in *inference) chooseResources() error {
	m := matching{inference: in, weights: in.candidates(layout.Weight), open: in.candidates(layout.Capacity), limitsOf: map[*field][]*field{}}
	slices.SortStableFunc(m.weights, func(a, b *field) int { return rank(b) - rank(a) })
	named := func(w, c *field) bool { return c.Resource != "" && c.Resource == w.Resource && c.Further == w.Further }
	m.match(slices.Concat(m.weights, in.unknown(table.ByJob)), func(w, c *field) bool { return !c.bare && named(w, c) })
	if len(m.weights) > 1 {
		m.match(m.weights, func(w, c *field) bool { return c.bare && named(w, c) })
		m.match(m.unlimited(), func(w, c *field) bool { return !c.bare && c.Unit != "" && c.Unit == w.Unit })
	}
	if err := m.matchRest(); err != nil {
		return err
	}
	for _, c := range m.open {
		c.Part.Why = "no weight goes with it"
	}
	main, err := m.main()
	if err != nil {
		return err
	}
	in.weight = main
	if err := m.giveResource(main, ""); err != nil {
		return err
	}
	for _, w := range m.weights {
		if w != main && m.limitsOf[w] == nil {
			w.Part.Why = "no capacity goes with it: call one max " + cmp.Or(w.Resource, "size")
		} else if w != main {
			err = cmp.Or(err, m.giveResource(w, cmp.Or(w.Resource, "size")))
		}
	}
	if main != nil && main.Resource != "" && !slices.Contains(in.Resources, main.Resource) {
		in.Resources[0] = main.Resource
	}
	if slices.Equal(in.Resources, []string{""}) {
		in.Resources = nil
	}
	return err
}

// giveResource gives their roles to a weight, which may be nil, and to its capacities.
func (m *matching) giveResource(w *field, name string) error {
	m.Resources = append(m.Resources, name)
	err := m.giveTrusted(m.limitsOf[w])
	for _, f := range m.limitsOf[w] {
		if f.Part.Role != "" {
			f.Part.Resource = name
		}
	}
	if w != nil {
		m.give(w)
		w.Part.Resource = name
	}
	return err
}

func (m *matching) match(weights []*field, fits func(weight, capacity *field) bool) {
	m.open = slices.DeleteFunc(m.open, func(c *field) bool {
		at := slices.IndexFunc(weights, func(w *field) bool { return fits(w, c) })
		if at < 0 {
			return false
		}
		w := weights[at]
		if w != nil && w.Role == "" {
			w.Certainty, m.weights = header.Likely, append(m.weights, w)
			w.become(layout.Weight, "a capacity is named after it")
		}
		if w != nil && c.Resource == w.Resource && c.Resource != "" {
			c.Certainty = max(c.Certainty, header.Likely)
		}
		m.limitsOf[w] = append(m.limitsOf[w], c)
		return true
	})
}

// ordinary returns the weights that may be the main one.
func (m *matching) ordinary() []*field {
	return slices.DeleteFunc(slices.Clone(m.weights), func(w *field) bool { return w.Further })
}

func (m *matching) unlimited() []*field {
	return slices.DeleteFunc(m.ordinary(), func(w *field) bool { return m.limitsOf[w] != nil })
}

func (m *matching) matchRest() error {
	ordinary, unlimited := m.ordinary(), m.unlimited()
	fits := func(_, c *field) bool {
		matched := len(ordinary) > len(unlimited) // and then a vague header is no further limit
		return !c.Further && (!matched || !c.bare && (c.Sure() || slices.ContainsFunc(unlimited, (*field).Sure)))
	}
	if len(unlimited) == 0 && len(ordinary) > 0 {
		m.match(ordinary[:1], func(_, c *field) bool {
			return !c.bare && c.Resource == "" && (len(ordinary) == 1 || c.Certainty == header.ByFlag)
		})
		return nil
	}
	if !slices.ContainsFunc(m.open, func(c *field) bool { return fits(nil, c) }) {
		return nil
	}
	weight, err := best(unlimited, rank)
	m.match([]*field{weight}, fits)
	return err
}

// main picks the weight that min_load and the makespan are about.
func (m *matching) main() (*field, error) {
	const aboveRanks = 1000
	least := m.candidates(layout.MinLoad)
	score := func(w *field) int {
		signs := []bool{ // the weakest first
			m.isMakespan() == (m.limitsOf[w] == nil), m.isMakespan() && w.Timed,
			least != nil && least[0].Resource == w.Resource && w.Resource != "", w.Certainty == header.ByFlag,
		}
		score := rank(w)
		for k, sign := range signs {
			if sign {
				score += aboveRanks << k
			}
		}
		return score
	}
	ordinary := m.ordinary()
	if len(ordinary) > 0 {
		if top := slices.MaxFunc(ordinary, func(a, b *field) int { return score(a) - score(b) }); m.limitsOf[top] != nil {
			return top, nil // among resources that all hold, a tie does no harm
		}
	}
	return best(ordinary, score)
}
