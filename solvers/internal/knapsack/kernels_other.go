//go:build !amd64

package knapsack

func fill32(row []int32, items *itemList, capacity int, taken []uint8) {
	fillPortable(row, items, capacity, taken)
}

func fill64(row []int64, items *itemList, capacity int, taken []uint8) {
	fillPortable(row, items, capacity, taken)
}

func extend(next, row []int32, weight int, value int32) { extendPortable(next, row, weight, value) }

func join(left, right []int32, capacity int) int32 { return joinPortable(left, right, capacity) }
