package bestfirst

import (
	"cmp"
	"slices"
)

// queue is a heap with the least bound first. Of equal nodes the deepest is first, which is the nearest to a solution.
type queue[V comparable] []*Node[V]

func (q queue[V]) Len() int      { return len(q) }
func (q queue[V]) Swap(a, b int) { q[a], q[b] = q[b], q[a] }

func (q queue[V]) Less(a, b int) bool {
	return cmp.Or(cmp.Compare(q[a].Bound, q[b].Bound), cmp.Compare(q[a].Value, q[b].Value), q[b].depth-q[a].depth) < 0
}

func (q *queue[V]) Push(n any) { *q = append(*q, n.(*Node[V])) } //nolint:errcheck // only nodes are pushed

func (q *queue[V]) Pop() any {
	last := (*q)[len(*q)-1]
	*q = slices.Delete(*q, len(*q)-1, len(*q))
	return last
}
