package search

import (
	"math"

	"github.com/gapsweep/gapsweep/solvers/internal/model"
)

// On a vast model one run of a method takes seconds, and some part of it is always unsettled,
// so a run cannot wait until all is. Runs are cut short, and lose little by it.
const (
	vastJobs = 20_000
	// Belief propagation gets vastSweeps / pace sweeps, in which the rewards reach their limits.
	vastSweeps = 18
	// A walk's penalties start this much higher, so that it mends overloads and makes few new ones.
	vastStiffness = 3
	// A pass over all jobs takes so many times as long for each, since it misses the cache.
	vastSlowdown = 3
	// A neighborhood has at least one in vastParts of the machines.
	vastParts = 30
)

// quickPacing is the quickest and coldest of those that drawPacing gives.
var quickPacing = pacing{bits: 8, pace: 0.3, fade: 0.4}

func (g *graph) vast() bool { return g.model.Jobs >= vastJobs }

// optima returns how many feasible local optima a walk waits for. Those of a vast model all
// cost about the same.
func (g *graph) optima(usual int) int {
	if g.vast() {
		return 1
	}
	return usual
}

// A tree, and a part from whose machines jobs are barred, hold a shared row once for each machine.
const (
	// maxRepeats such pairs take about 200 MB in a tree.
	maxRepeats = 1 << 22
)

// mostFreed returns the most machines that a neighborhood may have.
func mostFreed(m *model.Model) int {
	if m.Rules != nil && m.Rules.Apart != nil && m.Repeats() > maxRepeats {
		return int(math.Sqrt(maxRepeats / jobsPerMachine))
	}
	return math.MaxInt
}
