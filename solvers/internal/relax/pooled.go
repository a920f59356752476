package relax

import (
	"cmp"
	"context"
	"slices"

	"github.com/gapsweep/gapsweep/solvers/internal/compact"
	"github.com/gapsweep/gapsweep/solvers/internal/model"
)

// maxRepeats is the most columns that the LP spends on repeating shared rows. CLP takes about
// 2 GB for so many.
const maxRepeats = 1 << 23

// solvePooled solves the relaxation with one machine for each group of alike machines that can
// take the same jobs. Without rules its value is the same, since a group's shares can be dealt
// out to its machines. With rules it may be lower, and the vertex has only its prices.
func solvePooled(ctx context.Context, m *model.Model, recorder *model.Recorder) (Vertex, error) {
	groups := groupsByFit(m)
	pooled, largest := m.Pooled(groups), make([]int64, len(groups))
	if !plain(m) {
		own := model.NewRecorder(nil) // its bound is not the model's, where opening costs differ
		prices, err := compact.Relax(ctx, pooled, own)
		if own.Infeasible() {
			recorder.ProveInfeasible()
		} else if prices != nil {
			prices = m.Spread(groups, prices)
			recorder.RaiseBound(Bound(m, prices))
		}
		return Vertex{Prices: prices}, err
	}
	for g, group := range groups {
		largest[g] = m.Capacity[group[len(group)-1]]
	}
	vertex, err := solveOver(ctx, pooled, edgesWithin(pooled, largest), func(v Vertex, costFactor float64) float64 {
		return dualValue(m, m.Spread(groups, v.Prices), costFactor)
	}, recorder)
	if err != nil {
		return Vertex{}, err
	}
	return Vertex{dealOut(m, groups, vertex.Edges), vertex.Cost, m.Spread(groups, vertex.Prices)}, nil
}

// groupsByFit splits the alike machines wherever a weight lies between two capacities. Each
// group is in order of capacity.
func groupsByFit(m *model.Model) (groups [][]int32) {
	for _, alike := range m.Alike() {
		slices.SortStableFunc(alike, func(a, b int32) int { return cmp.Compare(m.Capacity[a], m.Capacity[b]) })
		weights, lastFitting := slices.Sorted(slices.Values(m.Rows[alike[0]].Weight)), -1
		for _, i := range alike {
			fitting, _ := slices.BinarySearch(weights, m.Capacity[i]+1)
			if fitting != lastFitting {
				groups, lastFitting = append(groups, nil), fitting
			}
			groups[len(groups)-1] = append(groups[len(groups)-1], i)
		}
	}
	return groups
}

// dealOut fills each group's machines one after another, and splits the job that meets the end
// of one. A group becomes a path in the graph of split jobs, which adds no cycle to it.
func dealOut(m *model.Model, groups [][]int32, pooled []Edge) (edges []Edge) {
	places, loads := make([]int, len(groups)), make([]float64, m.Machines)
	for _, edge := range pooled {
		group, place := groups[edge.Machine], &places[edge.Machine]
		weight := float64(m.Weight(int(group[0]), edge.Job))
		for left := edge.Share; left > zeroShare; {
			i, share := int(group[*place]), left
			if room := float64(m.Capacity[i]) - loads[i]; left*weight > room && *place < len(group)-1 {
				share = max(0, room/max(weight, 1))
				*place++
			}
			if share > zeroShare {
				edges = append(edges, Edge{i, edge.Job, share})
			}
			left, loads[i] = left-share, loads[i]+share*weight
		}
	}
	slices.SortStableFunc(edges, func(a, b Edge) int { return a.Machine - b.Machine })
	return edges
}
