package study

import (
	"cmp"
	"math"

	"github.com/gapsweep/gapsweep/coordinator/internal/report/dataset"
)

// Past these limits nobody prints a row for each instance, and a Sheet keeps only means.
const (
	MostListedInstances = 2000
	MostListedEntries   = 12_000
	mostFamilies        = 100
)

// Sheet holds how near each algorithm came to the best known values, by instance and by family.
type Sheet struct {
	Families []*Family
	All      *Line
	// Listed is true if the families list their instances.
	Listed bool

	byName map[string]*Family
	open   *Line
	family *Family
}

// Family sums up the instances of one family.
type Family struct {
	*Line
	Members []*Line
}

// Line has an Entry for each algorithm, on one instance or on several.
type Line struct {
	Name      string
	Instances int
	// On is nil for several instances.
	On      *dataset.Instance
	entries []Entry
}

// Entry sums up an algorithm's runs. Over several instances, its means are those of the
// instances' means, and it has no objectives.
type Entry struct {
	Instances, Runs, Hits int
	// Unsolved counts the failures that left no solution, which Objective and Gap leave out.
	Unsolved int
	// Best is the best objective, if Objective has any.
	Best                                    float64
	Objective, Gap, Seconds, PrimalIntegral Mean
	// Timed counts the runs that had a target, and ToTarget has the times of those that reached it.
	Timed    int
	ToTarget Mean

	// spent is the wall time of the timed runs, up to their target or their end.
	spent float64
}

// Of returns an algorithm's entry.
func (l *Line) Of(a *Algorithm) *Entry { return &l.entries[a.place] }

// Reached counts the runs that reached the target.
func (e *Entry) Reached() int { return e.ToTarget.count }

// ExpectedSeconds is the expected running time: how long it takes to reach the target, if
// each run that misses it is followed by another. It is NaN if no run reached it.
func (e *Entry) ExpectedSeconds() float64 {
	if e.Reached() == 0 {
		return math.NaN()
	}
	return e.spent / float64(e.Reached())
}

func newSheet(data *dataset.Dataset) *Sheet {
	shown := 0
	for _, in := range data.Instances {
		if !in.Hidden {
			shown++
		}
	}
	return &Sheet{
		All: &Line{Name: "all", entries: make([]Entry, len(data.Algorithms))}, byName: map[string]*Family{},
		Listed: shown <= MostListedInstances && shown*len(data.Shown) <= MostListedEntries,
	}
}

func (s *Sheet) newLine(name string) *Line {
	return &Line{Name: name, entries: make([]Entry, len(s.All.entries))}
}

// begin opens an instance's line.
func (s *Sheet) begin(in *dataset.Instance) {
	s.finish()
	name := cmp.Or(in.Family, "no family")
	if s.byName[name] == nil && len(s.Families) >= mostFamilies {
		name = "other families"
	}
	if s.byName[name] == nil {
		s.byName[name] = &Family{Line: s.newLine(name)}
		s.Families = append(s.Families, s.byName[name])
	}
	s.family = s.byName[name]
	if s.Listed || s.open == nil {
		s.open = s.newLine(in.Name)
	}
	clear(s.open.entries)
	if s.open.On, s.open.Instances = in, 1; s.Listed {
		s.family.Members = append(s.family.Members, s.open)
	}
}

func (s *Sheet) add(r dataset.Result) {
	e := &s.open.entries[r.Algorithm]
	e.Instances = 1
	e.Runs++
	e.Seconds.Add(r.CPUSeconds)
	if r.Failed {
		e.Unsolved++
	}
	if r.Hit {
		e.Hits++
	}
	if r.Feasible() {
		if e.Objective.count == 0 || r.On.Shortfall(r.Objective, e.Best) < 0 {
			e.Best = r.Objective
		}
		e.Objective.Add(r.Objective)
		e.Gap.Add(r.Gap)
	}
	if math.IsNaN(r.PrimalIntegral) {
		return
	}
	e.Timed++
	e.PrimalIntegral.Add(r.PrimalIntegral)
	if e.ToTarget.Add(r.SecondsToTarget); math.IsNaN(r.SecondsToTarget) {
		e.spent += r.WallSeconds
	} else {
		e.spent += r.SecondsToTarget
	}
}

// finish adds the open line to its family and to the whole.
func (s *Sheet) finish() {
	if s.open == nil {
		return
	}
	for _, sum := range []*Line{s.family.Line, s.All} {
		sum.Instances++
		for k := range s.open.entries {
			sum.entries[k].addInstance(&s.open.entries[k])
		}
	}
}

func (e *Entry) addInstance(one *Entry) {
	e.Instances += one.Instances
	e.Runs += one.Runs
	e.Hits += one.Hits
	e.Unsolved += one.Unsolved
	e.Gap.Add(one.Gap.Value())
	e.Seconds.Add(one.Seconds.Value())
	e.PrimalIntegral.Add(one.PrimalIntegral.Value())
	e.Timed += one.Timed
	e.ToTarget.sum += one.ToTarget.sum
	e.ToTarget.count += one.ToTarget.count
	e.spent += one.spent
}
