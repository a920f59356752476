package search

import "math"

const (
	// maxJobBits limits the entropy of a job, where machines have few jobs to share theirs.
	maxJobBits = 1.7
	// No job can be expected to hold more than this share of the entropy of an even choice,
	// which only an infinite temperature reaches.
	maxEvenShare = 0.6
	// The search for a temperature halves a range of this many doublings, which spans any
	// costs, down to 7% of the answer. A mean over sampledJobs is about as exact.
	temperatureDoublings = 48
	temperatureHalvings  = 9
	sampledJobs          = 300
)

// temperature returns the one at which each machine's jobs hold the given bits of
// entropy, if each takes a candidate with probability proportional to
// 2^(−reduced cost/temperature). So it follows the instance's own scale of costs.
func (g *graph) temperature(bits float64) float64 {
	var sample [][]pair
	var evenBits float64
	for j := 0; j < len(g.pairs); j += 1 + len(g.pairs)/sampledJobs {
		sample = append(sample, g.pairs[j])
		evenBits += math.Log2(float64(len(g.pairs[j])))
	}
	jobBits := min(maxJobBits, bits*float64(g.model.Machines)/float64(len(g.pairs)))
	want := min(jobBits*float64(len(sample)), maxEvenShare*evenBits)
	low, high := 0.0, float64(temperatureDoublings)
	for range temperatureHalvings {
		middle := (low + high) / 2
		var total float64
		for _, pairs := range sample {
			total += entropy(pairs, g.resolution*math.Exp2(middle))
		}
		if total < want {
			low = middle
		} else {
			high = middle
		}
	}
	return g.resolution * math.Exp2(low)
}

// entropy returns H = log₂ Z + Σ p_k × bits_k, in bits, where p_k = 2^(−bits_k) / Z.
func entropy(pairs []pair, temperature float64) float64 {
	var total, meanBits float64
	for _, p := range pairs {
		bits := p.Reduced / temperature
		odds := math.Exp2(-bits)
		total, meanBits = total+odds, meanBits+odds*bits
	}
	return math.Log2(total) + meanBits/total
}
