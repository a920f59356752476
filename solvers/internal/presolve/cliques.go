package presolve

import (
	"cmp"
	"context"
	"math/bits"
	"slices"

	"github.com/gapsweep/gapsweep/solvers/internal/work"
)

// maxGraph jobs make a conflict graph of 16 MB.
const maxGraph = 1 << 13

// A conflictGraph has a vertex for each job that is on a list, by falling degree.
type conflictGraph struct {
	jobs   []int32
	vertex map[int32]int
	// uncovered has the edges that are in no clique yet.
	edges, uncovered []vertexSet
}

type vertexSet []uint64

func (s vertexSet) add(v int)    { s[v/64] |= 1 << (v % 64) }
func (s vertexSet) remove(v int) { s[v/64] &^= 1 << (v % 64) }

// firstIn returns the first vertex of both sets, or −1.
func (s vertexSet) firstIn(other vertexSet) int {
	for w, word := range s {
		if both := word & other[w]; both != 0 {
			return w*64 + bits.TrailingZeros64(both)
		}
	}
	return -1
}

// joinConflicts replaces the lists of jobs apart by maximal cliques that cover the same conflicts. One
// row on a clique is far stronger than a row on each of its pairs. It reports false if a clique has
// more jobs to place than there are machines.
func (p *presolver) joinConflicts(ctx context.Context) (possible bool) {
	if g := newConflictGraph(p.Rules.Apart); g != nil {
		var cliques [][]int32
		for _, list := range slices.SortedStableFunc(slices.Values(p.Rules.Apart), func(a, b []int32) int { return len(b) - len(a) }) {
			if ctx.Err() != nil {
				return true
			}
			if clique := g.extend(list); clique != nil {
				cliques, p.work = append(cliques, clique), p.work+work.Items(len(clique)*(20+len(g.edges[0])))
			}
			p.work += 50 * work.Items(len(list))
		}
		p.Rules.Apart, p.changed = cliques, true
	}
	return !slices.ContainsFunc(p.Rules.Apart, func(list []int32) bool {
		return len(list) > p.Machines && len(slices.DeleteFunc(slices.Clone(list), func(j int32) bool { return p.MaySkip(int(j)) })) > p.Machines
	})
}

// newConflictGraph returns nil if no lists meet, or if they have too many jobs.
func newConflictGraph(lists [][]int32) *conflictGraph {
	g, degree, meet := &conflictGraph{vertex: map[int32]int{}}, map[int32]int{}, false
	for _, list := range lists {
		for _, j := range list {
			if degree[j] == 0 {
				g.jobs = append(g.jobs, j)
			}
			meet, degree[j] = meet || degree[j] > 0, degree[j]+len(list)-1
		}
		if len(g.jobs) > maxGraph {
			return nil
		}
	}
	if !meet {
		return nil
	}
	slices.SortStableFunc(g.jobs, func(a, b int32) int { return cmp.Compare(degree[b], degree[a]) })
	for v, j := range g.jobs {
		g.vertex[j], g.edges = v, append(g.edges, make(vertexSet, len(g.jobs)/64+1))
	}
	for _, list := range lists {
		members := g.setOf(list)
		for _, j := range list {
			for w, word := range members {
				g.edges[g.vertex[j]][w] |= word
			}
		}
	}
	for v, edges := range g.edges {
		edges.remove(v)
		g.uncovered = append(g.uncovered, slices.Clone(edges))
	}
	return g
}

func (g *conflictGraph) setOf(jobs []int32) vertexSet {
	set := make(vertexSet, len(g.edges[0]))
	for _, j := range jobs {
		set.add(g.vertex[j])
	}
	return set
}

// extend returns a maximal clique around a list, or nil if earlier cliques have all its edges. It
// prefers vertices that cover a new edge, and then those of high degree.
func (g *conflictGraph) extend(list []int32) (clique []int32) {
	members := g.setOf(list)
	if !slices.ContainsFunc(list, func(j int32) bool { return members.firstIn(g.uncovered[g.vertex[j]]) >= 0 }) {
		return nil
	}
	candidates, wanted := slices.Clone(g.edges[g.vertex[list[0]]]), make(vertexSet, len(members))
	join := func(v int) {
		clique = append(clique, g.jobs[v])
		members.add(v)
		for w := range candidates {
			candidates[w], wanted[w] = candidates[w]&g.edges[v][w], wanted[w]|g.uncovered[v][w]
		}
	}
	for _, j := range list {
		join(g.vertex[j])
	}
	for v := candidates.firstIn(candidates); v >= 0; v = candidates.firstIn(candidates) {
		join(max(v, candidates.firstIn(wanted)))
	}
	for _, j := range clique {
		for w, word := range members {
			g.uncovered[g.vertex[j]][w] &^= word
		}
	}
	slices.Sort(clique)
	return clique
}
