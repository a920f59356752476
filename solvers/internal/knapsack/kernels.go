package knapsack

// The portable kernels. Each defines what its vector twin must compute.

// fillPortable runs the items through row. It skips the cells that are too low to
// matter even if every later item is taken.
func fillPortable[T int32 | int64](row []T, items *itemList, capacity int, taken []uint8) {
	row = row[block:]
	stride := len(row) / 8
	later := items.weightSum
	for k, weight := range items.weights {
		later -= weight
		value, bits := T(items.values[k]), taken[k*stride:(k+1)*stride]
		clear(bits)
		for c, lowest := capacity, int(max(weight, int64(capacity)-later)); c >= lowest; c-- {
			with, without := row[c-int(weight)]+value, row[c]
			row[c] = max(with, without)
			bits[c>>3] |= uint8(oneIf(with > without)) << (c & 7)
		}
	}
}

// extendPortable writes to next the row that follows row when one item is added.
func extendPortable(next, row []int32, weight int, value int32) {
	copy(next, row)
	for c := block + weight; c < len(row); c++ {
		next[c] = max(row[c], row[c-weight]+value)
	}
}

// joinPortable returns the best value from splitting capacity between two rows.
func joinPortable(left, right []int32, capacity int) int32 {
	var best int32
	for c := range capacity + 1 {
		best = max(best, left[block+c]+right[block+capacity-c])
	}
	return best
}
