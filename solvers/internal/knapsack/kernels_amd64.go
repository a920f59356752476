package knapsack

import "golang.org/x/sys/cpu"

var useAVX2 = cpu.X86.HasAVX2

func fill32(row []int32, items *itemList, capacity int, taken []uint8) {
	if !useAVX2 {
		fillPortable(row, items, capacity, taken)
		return
	}
	fill32AVX2(&row[block], len(row)-block, &items.values[0], &items.weights[0], len(items.values),
		int64(capacity)-items.weightSum, &taken[0])
}

func fill64(row []int64, items *itemList, capacity int, taken []uint8) {
	if !useAVX2 {
		fillPortable(row, items, capacity, taken)
		return
	}
	fill64AVX2(&row[block], len(row)-block, &items.values[0], &items.weights[0], len(items.values),
		int64(capacity)-items.weightSum, &taken[0])
}

func extend(next, row []int32, weight int, value int32) {
	if !useAVX2 {
		extendPortable(next, row, weight, value)
		return
	}
	extendAVX2(&next[0], &row[0], len(row), weight, value)
}

func join(left, right []int32, capacity int) int32 {
	if !useAVX2 {
		return joinPortable(left, right, capacity)
	}
	return joinAVX2(&left[block], &right[block], capacity)
}

// In the fill kernels, floor is the capacity less the weight of all items.

//go:noescape
func fill32AVX2(row *int32, cells int, values, weights *int64, count int, floor int64, taken *uint8)

//go:noescape
func fill64AVX2(row *int64, cells int, values, weights *int64, count int, floor int64, taken *uint8)

//go:noescape
func extendAVX2(next, row *int32, length, weight int, value int32)

//go:noescape
func joinAVX2(left, right *int32, capacity int) int32
