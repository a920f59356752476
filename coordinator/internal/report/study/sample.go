package study

import (
	"cmp"
	"maps"
	"math/rand/v2"
	"slices"

	"github.com/gapsweep/gapsweep/coordinator/internal/report/dataset"
	"github.com/gapsweep/gapsweep/coordinator/internal/report/readable"
	"github.com/gapsweep/gapsweep/shared/gap"
)

// Limits on what is kept of single results, so that a page stays small and quick.
const (
	sampledSuccesses = 10_000
	sampledFailures  = 5_000
	maxFailureGroups = 100
	maxReasonLength  = 2000
	maxNameLength    = 240
	failureExamples  = 3
)

// sampler draws failures apart from other results, so that rare ones are not crowded out.
type sampler struct {
	random              *rand.Rand
	successes, failures reservoir
}

type reservoir struct {
	size, seen int
	// kept holds copies, as pointers would pin a page of the heap each.
	kept []dataset.Row
}

func newSampler() *sampler {
	return &sampler{
		random:    rand.New(rand.NewPCG(1, 1)),
		successes: reservoir{size: sampledSuccesses}, failures: reservoir{size: sampledFailures},
	}
}

func (s *sampler) add(result dataset.Result) {
	r := &s.successes
	if result.Failed || result.FailedLater() {
		r = &s.failures
	}
	r.seen++
	place := len(r.kept)
	if place < r.size {
		r.kept = append(r.kept, dataset.Row{})
	} else if place = s.random.IntN(r.seen); place >= r.size {
		return
	}
	r.kept[place] = *result.Row
	r.kept[place].Trace, r.kept[place].Message, r.kept[place].Stats = nil, "", ""
}

func (s *sampler) results(data *dataset.Dataset) []dataset.Result {
	var results []dataset.Result
	for _, rows := range [][]dataset.Row{s.successes.kept, s.failures.kept} {
		for k := range rows {
			results = append(results, data.Judge(&rows[k]))
		}
	}
	slices.SortFunc(results, func(a, b dataset.Result) int { return dataset.CompareTasks(a.Row, b.Row) })
	return results
}

// FailureGroup is the failures of one algorithm that have the same status and reason.
type FailureGroup struct {
	failureKind
	Count int
	// Examples has a task on each of the first few instances.
	Examples []Example
}

// Example is a task that failed, with its logs and the folder that holds them.
type Example struct {
	Instance string
	Folder   int32
	Logs     []string
}

type failureKind struct {
	Algorithm string
	Status    gap.Status
	Reason    string
}

type failureLog map[failureKind]*FailureGroup

func (l failureLog) add(r dataset.Result) {
	if !r.Failed && !r.FailedLater() {
		return
	}
	kind := failureKind{readable.Shorten(r.By.Name, maxNameLength), r.Status, readable.Shorten(r.Message, maxReasonLength)}
	if l[kind] == nil && len(l) >= maxFailureGroups {
		kind.Reason = "Other reasons, which results.csv lists."
	}
	if l[kind] == nil {
		l[kind] = &FailureGroup{failureKind: kind}
	}
	group := l[kind]
	group.Count++
	if len(group.Examples) < failureExamples && !slices.ContainsFunc(group.Examples, func(e Example) bool { return e.Instance == r.On.Name }) {
		group.Examples = append(group.Examples, Example{r.On.Name, r.Folder, r.Logs})
	}
}

func (l failureLog) mostFrequentFirst() []*FailureGroup {
	return slices.SortedFunc(maps.Values(l), func(a, b *FailureGroup) int {
		return cmp.Or(cmp.Compare(b.Count, a.Count), cmp.Compare(a.Algorithm, b.Algorithm),
			cmp.Compare(a.Status, b.Status), cmp.Compare(a.Reason, b.Reason))
	})
}
