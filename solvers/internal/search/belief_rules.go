package search

import (
	"cmp"
	"slices"

	"github.com/gapsweep/gapsweep/solvers/internal/work"
)

// Under rules a machine is several factors: its capacity, each of its sides, and each list of
// jobs that stay apart. Its message to a job is the product of theirs. They answer in turn,
// each from the cavity odds that the job and all the other factors give, which damps the
// swings that factors with the same jobs would cause by answering at once.
type factors struct {
	sums    []sumFactor
	cliques []clique
}

// A clique is the machine's edges, by their places among its own, of which at most one may be chosen.
type clique []cliqueMember

// A sumFactor holds a sum of weights within limits. Both lists follow the machine's edges.
type sumFactor struct {
	terms    fillTerms
	weights  []int64
	messages []float64
}

type cliqueMember struct {
	edge    int
	message float64
}

// newFactors joins a side to the capacity if both have the same weights, as a least load
// does: one table is then exact for both.
func (b *beliefs) newFactors(machine int, temperature float64) factors {
	g, m, edges := b.graph, b.graph.model, b.incident[machine]
	var f factors
	for r := range m.Resources() {
		resource, weights := m.Resource(r, machine), make([]int64, len(edges))
		for k, e := range edges {
			weights[k] = resource.Weight[b.edges[e].item]
		}
		if r == 0 || !slices.Equal(weights, f.sums[0].weights) {
			f.sums = append(f.sums, sumFactor{fillTerms{capacity: resource.Most}, weights, slices.Repeat([]float64{1}, len(edges))})
		}
		terms := &f.sums[len(f.sums)-1].terms
		if slices.Equal(weights, f.sums[0].weights) {
			terms = &f.sums[0].terms
		}
		terms.capacity, terms.least = min(terms.capacity, resource.Most), max(terms.least, resource.Least)
		terms.idleBits += g.idle[r*m.Machines+machine] / temperature
		if r == 0 {
			terms.openingBits = float64(m.OpeningCost(machine)) / temperature
		}
		terms.closable = m.Closable(machine) && (terms.least > 0 || terms.openingBits > 0)
	}
	slices.Reverse(f.sums) // the capacity answers last
	f.cliques = b.cliquesOf(machine)
	b.work += workPerEdge * work.Units(len(edges)*len(f.sums))
	return f
}

func (b *beliefs) cliquesOf(machine int) (cliques []clique) {
	type entry struct{ list, edge int }
	var entries []entry
	for k, e := range b.incident[machine] {
		for _, list := range b.graph.model.ApartOf(int(b.edges[e].job)) {
			entries = append(entries, entry{int(list), k})
		}
	}
	slices.SortFunc(entries, func(x, y entry) int { return cmp.Or(x.list-y.list, x.edge-y.edge) })
	b.work += 4 * workPerEdge * work.Units(len(entries))
	for start, end := 0, 0; start < len(entries); start = end {
		for end < len(entries) && entries[end].list == entries[start].list {
			end++
		}
		if end-start > 1 {
			members := make(clique, end-start)
			for k := range members {
				members[k] = cliqueMember{entries[start+k].edge, 1}
			}
			cliques = append(cliques, members)
		}
	}
	return cliques
}

// answer is filler.answer for a machine with rules: it sets the message of each item.
func (f *factors) answer(items []item, table *filler) (spent work.Units) {
	for _, c := range f.cliques {
		spent += c.answer(items)
	}
	for s := range f.sums {
		sum := &f.sums[s]
		table.items = table.items[:0]
		for k, it := range items {
			table.items = append(table.items, item{weight: sum.weights[k], odds: it.odds * it.message / sum.messages[k], message: sum.messages[k]})
		}
		spent += table.answer(sum.terms) + workPerEdge/2*work.Units(len(items))
		for k, it := range table.items {
			items[k].message *= it.message / sum.messages[k]
			sum.messages[k] = it.message
		}
	}
	f.multiply(items)
	return spent
}

// answer updates the factor "at most one of these". With cavity odds o, its message to
// job j is 1 / (1 + Σ_{k≠j} o_k).
func (c clique) answer(items []item) (spent work.Units) {
	// The largest odds are kept out of the sum, which taking them off again would wipe out.
	var largest, rest float64
	for _, member := range c {
		it := &items[member.edge]
		it.message /= member.message
		odds := it.odds * it.message
		if odds > largest {
			odds, largest = largest, odds
		}
		rest += odds
	}
	for k, member := range c {
		it := &items[member.edge]
		c[k].message = clampMessage(1 / (1 + rest + (largest - float64(it.odds*it.message))))
		it.message *= c[k].message
	}
	return workPerEdge * work.Units(len(c))
}

// multiply sets each item's message to the product of the factors' own, which a running
// product would drift from. It stays above 0, so that a job always has a likeliest pair.
func (f *factors) multiply(items []item) {
	for k := range items {
		items[k].message = 1
	}
	for _, c := range f.cliques {
		for _, member := range c {
			items[member.edge].message *= member.message
		}
	}
	for k := range items {
		product := items[k].message
		for s := range f.sums {
			product *= f.sums[s].messages[k]
		}
		items[k].message = min(max(product, tiny), 1/tiny)
	}
}
