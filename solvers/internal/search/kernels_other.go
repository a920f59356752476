//go:build !amd64

package search

func blend(next, stay, shifted []float64, out, in float64) {
	blendPortable(next, stay, shifted, out, in)
}

func blendAndWeigh(row, shifted, worth []float64, out, in float64) (without, with float64) {
	return blendAndWeighPortable(row, shifted, worth, out, in)
}
