package search

import "golang.org/x/sys/cpu"

var useAVX = cpu.X86.HasAVX

func blend(next, stay, shifted []float64, out, in float64) {
	if !useAVX {
		blendPortable(next, stay, shifted, out, in)
		return
	}
	blendAVX(&next[0], &stay[:len(next)][0], &shifted[:len(next)][0], len(next), out, in)
}

func blendAndWeigh(row, shifted, worth []float64, out, in float64) (without, with float64) {
	if !useAVX {
		return blendAndWeighPortable(row, shifted, worth, out, in)
	}
	return blendAndWeighAVX(&row[0], &shifted[:len(row)][0], &worth[:len(row)][0], len(row), out, in)
}

//go:noescape
func blendAVX(next, stay, shifted *float64, cells int, out, in float64)

//go:noescape
func blendAndWeighAVX(row, shifted, worth *float64, cells int, out, in float64) (without, with float64)
