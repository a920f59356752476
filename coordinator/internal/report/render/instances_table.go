package render

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/gapsweep/gapsweep/coordinator/internal/report/dataset"
	"github.com/gapsweep/gapsweep/coordinator/internal/report/readable"
	"github.com/gapsweep/gapsweep/coordinator/internal/report/study"
)

// sheetLayout holds what all rows of the table of instances share.
type sheetLayout struct {
	*study.Study
	algorithms []algorithm
	lines      []*study.Line
	// kinds counts the instances by the kind of their best known value.
	kinds map[dataset.Kind]int
	// places is the decimals of objectives, and gapPlaces of gaps.
	places, gapPlaces int
}

// A measure is one of the columns that each algorithm has.
type measure struct {
	head string
	text func(*study.Line, *study.Entry) string
	// cost, if set, is lowest for the entries to set in bold, and NaN for those that cannot be.
	cost func(*study.Line, *study.Entry) float64
}

// solving lists the algorithms that give solutions within capacity, a crowd by rank.
func solving(s *study.Study) []algorithm {
	ranked := s.Of(study.Ranked)
	if s.Crowded() {
		ranked = s.ByRank()
	}
	return append(ranked, s.Of(study.Unscored)...)
}

// instancesTable is the table that papers print: a row for each instance, and means by family.
func instancesTable(s *study.Study) Table {
	l := newSheetLayout(s)
	t := fill(Table{
		Name: "instances" + suffix(s), Title: fmt.Sprintf("Results by instance (problem %s, %s%s)", s.Data.Problem, readable.Count(s.Instances, "instance"), s.Under()),
		Caption: l.caption(), bold: map[place]bool{}, sums: map[int]bool{},
	}, l.lines, l.keyFields()...)
	t.keys = len(t.Columns)
	for number, line := range l.lines {
		t.sums[number] = line.On == nil && s.Sheet.Listed
	}
	measures := l.measures()
	lowest := make([][]float64, len(measures))
	for k, m := range measures {
		lowest[k] = l.lowestCosts(m)
	}
	for _, a := range l.algorithms {
		for k, m := range measures {
			if m.head != "failed" || s.Sheet.All.Of(a).Unsolved > 0 {
				l.addColumn(&t, a, m, lowest[k])
			}
		}
	}
	return t
}

func newSheetLayout(s *study.Study) *sheetLayout {
	l := &sheetLayout{Study: s, algorithms: solving(s), kinds: map[dataset.Kind]int{}}
	if len(l.algorithms) == 0 {
		return l
	}
	// A mean of one instance, or of the only family, would repeat another row.
	worthMeans := len(s.Sheet.Families) > 1 && (len(s.Sheet.Families) < s.Instances || !s.Sheet.Listed)
	for _, family := range s.Sheet.Families {
		if l.lines = append(l.lines, family.Members...); worthMeans {
			l.lines = append(l.lines, family.Line)
		}
	}
	if s.Instances > 1 || !s.Sheet.Listed {
		l.lines = append(l.lines, s.Sheet.All)
	}
	smallest := math.Inf(1)
	for _, line := range l.lines {
		if line.On != nil {
			best, kind := line.On.BestKnown()
			l.kinds[kind]++
			l.places = max(l.places, decimalsOf(best))
		}
		for _, a := range l.algorithms {
			entry := line.Of(a)
			l.places = max(l.places, decimalsOf(entry.Best))
			if gap := math.Abs(entry.Gap.Value()); gap > 0 && line == s.Sheet.All {
				smallest = min(smallest, gap/10) // a second digit, to tell the means apart
			} else if gap > 0 {
				smallest = min(smallest, gap)
			}
		}
	}
	l.gapPlaces = percentPlaces(smallest)
	return l
}

func decimalsOf(value float64) int {
	_, decimals, _ := strings.Cut(rounded(value), ".")
	return len(decimals)
}

// percentPlaces is the number of decimals, from two to five, at which a fraction shows in per cent.
func percentPlaces(smallest float64) int {
	const fewest, most = 2, 5
	return int(min(most, max(fewest, math.Ceil(-math.Log10(100*smallest)-1e-9))))
}

func (l *sheetLayout) keyFields() []field[*study.Line] {
	type line = *study.Line
	if !l.Sheet.Listed {
		return []field[line]{
			textField("family", func(f line) string { return shortName(f.Name) }),
			numberField("instances", func(f line) string { return readable.Integer(f.Instances) }),
		}
	}
	ofInstance := func(text func(float64, dataset.Kind) string) func(line) string {
		return func(f line) string {
			if f.On == nil {
				return ""
			}
			return text(f.On.BestKnown())
		}
	}
	fields := []field[line]{
		textField("instance", func(f line) string {
			if f.On == nil {
				return "mean of " + shortName(f.Name)
			}
			return shortName(f.Name)
		}),
		numberField("best known", ofInstance(func(best float64, _ dataset.Kind) string { return readable.Fixed(best, l.places) })),
	}
	if len(study.Kinds(l.kinds)) > 1 {
		fields = append(fields, textField("kind", ofInstance(func(_ float64, kind dataset.Kind) string { return strings.TrimPrefix(string(kind), "best-") })))
	}
	return fields
}

func (l *sheetLayout) measures() []measure {
	type (
		line  = *study.Line
		entry = *study.Entry
	)
	objective := func(value func(entry) float64, places int) func(line, entry) string {
		return func(on line, e entry) string {
			if on.On == nil {
				return ""
			}
			return readable.Fixed(value(e), places)
		}
	}
	best := func(e entry) float64 {
		if math.IsNaN(e.Objective.Value()) {
			return math.NaN()
		}
		return e.Best
	}
	mean := func(e entry) float64 { return e.Objective.Value() }
	cost := func(on line, objective float64) float64 {
		if on.On == nil {
			return math.NaN()
		}
		return on.On.Shortfall(objective, 0)
	}
	// A mean that leaves something out would flatter its algorithm.
	ifWhole := func(on line, e entry, cost float64) float64 {
		if e.Unsolved > 0 || e.Instances < on.Instances {
			return math.NaN()
		}
		return cost
	}
	measures := []measure{
		{"best", objective(best, l.places), func(on line, e entry) float64 { return cost(on, best(e)) }},
		{"mean", objective(mean, l.places+1), func(on line, e entry) float64 { return ifWhole(on, e, cost(on, mean(e))) }},
		{
			"gap %", func(_ line, e entry) string { return readable.Fixed(100*e.Gap.Value(), l.gapPlaces) },
			func(on line, e entry) float64 { return ifWhole(on, e, e.Gap.Value()) },
		},
		{"hits", func(_ line, e entry) string { return outOf(e.Hits, e.Runs) }, nil},
		{"time", func(_ line, e entry) string { return briefSeconds(e.Seconds.Value()) }, nil},
		{"failed", func(_ line, e entry) string { return readable.Integer(e.Unsolved) }, nil},
	}
	if !l.Sheet.Listed {
		return measures[2:]
	}
	return measures
}

func outOf(part, whole int) string {
	if whole == 0 {
		return readable.Missing
	}
	return readable.Integer(part) + "/" + readable.Integer(whole)
}

// briefSeconds stops at milliseconds, to keep a wide table narrow.
func briefSeconds(seconds float64) string {
	if seconds < 0.1 {
		return readable.Fixed(seconds, 3)
	}
	return readable.Seconds(seconds)
}

// lowestCosts gives the cost to be bold in each line, or NaN if nothing is.
func (l *sheetLayout) lowestCosts(m measure) []float64 {
	lowest := slices.Repeat([]float64{math.NaN()}, len(l.lines))
	if m.cost == nil || len(l.algorithms) < 2 {
		return lowest
	}
	for number, line := range l.lines {
		for _, a := range l.algorithms {
			if cost := m.cost(line, line.Of(a)); cost < lowest[number] || math.IsNaN(lowest[number]) {
				lowest[number] = cost
			}
		}
	}
	return lowest
}

func (l *sheetLayout) addColumn(t *Table, a algorithm, m measure, lowest []float64) {
	for number, line := range l.lines {
		entry := line.Of(a)
		if !math.IsNaN(lowest[number]) && same(m.cost(line, entry), lowest[number]) {
			t.bold[place{number, len(t.Columns)}] = true
		}
		t.Rows[number] = append(t.Rows[number], m.text(line, entry))
	}
	t.Columns = append(t.Columns, Column{Head: m.head, Group: name(a), Numeric: true})
}

// same allows for the rounding error of a mean.
func same(a, b float64) bool { return math.Abs(a-b) <= 1e-13*max(1, math.Abs(a)) }

func (l *sheetLayout) caption() string {
	sentences := []string{
		"Best and mean are of the " + l.Judged() + ", over seeds. The gap is the mean's shortfall, in per cent of the best known value.",
		"Hits are the runs that reached that value, and time is CPU seconds a run" + l.Scaled() + ".",
	}
	if !l.Sheet.Listed {
		sentences[0] = "There are too many instances and algorithms for a row each; results.csv has every result. " +
			"The gap is the mean shortfall, in per cent of the best known value."
	}
	if len(l.algorithms) > 1 {
		sentences = append(sentences, "The best in each row is bold.")
	}
	if slices.ContainsFunc(l.algorithms, func(a algorithm) bool { return l.Sheet.All.Of(a).Unsolved > 0 }) {
		sentences = append(sentences, "Means leave out the runs that failed, and are then never bold.")
	}
	meanings := map[string]string{
		string(dataset.Certified): "a certified optimum", string(dataset.Optimal): "an optimum",
		string(dataset.BestKnown): "from the reference table", string(dataset.Found): "the best that these runs found",
	}
	kinds := study.Kinds(l.kinds)
	for _, kind := range kinds {
		if len(kinds) == 1 {
			sentences = append(sentences, "Each best known value is "+meanings[kind]+".")
		} else if short, needsWords := strings.CutPrefix(kind, "best-"); needsWords {
			sentences = append(sentences, "A value marked "+short+" is "+meanings[kind]+".")
		}
	}
	return strings.Join(sentences, " ")
}
