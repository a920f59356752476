package search

// lanes is the number of cells that the kernels take at once. Their first slice has a
// positive multiple of it as its length, and the others are at least as long.
//
// The portable kernels round as the vector ones do: the conversions keep the compiler
// from fusing a product with a sum, and sums are kept lane by lane.
const lanes = 8

// blendPortable sets each cell of next to out × stay + in × shifted.
func blendPortable(next, stay, shifted []float64, out, in float64) {
	stay, shifted = stay[:len(next)], shifted[:len(next)]
	for x := range next {
		next[x] = float64(out*stay[x]) + float64(in*shifted[x])
	}
}

// blendAndWeighPortable returns the dot products of worth with row and with shifted, and
// then blends shifted into row. Shifted may be a later part of row.
func blendAndWeighPortable(row, shifted, worth []float64, out, in float64) (without, with float64) {
	shifted, worth = shifted[:len(row)], worth[:len(row)]
	var withouts, withs [lanes]float64
	for x, stay := range row {
		withouts[x%lanes] += float64(worth[x] * stay)
		withs[x%lanes] += float64(worth[x] * shifted[x])
		row[x] = float64(out*stay) + float64(in*shifted[x])
	}
	return sumLanes(&withouts), sumLanes(&withs)
}

func sumLanes(s *[lanes]float64) float64 {
	return ((s[0] + s[4]) + (s[2] + s[6])) + ((s[1] + s[5]) + (s[3] + s[7]))
}
