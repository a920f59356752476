package race

import (
	"cmp"
	"maps"
	"math"
	"slices"

	"github.com/gapsweep/gapsweep/internal/parameter"
)

const (
	// An iteration waits for this part of the tasks that are ahead.
	stride = 1.0 / 8
	// New settings get newShare of the tasks, until drawingShare of the race has passed.
	newShare, drawingShare = 0.85, 0.75
	// A survivor's tasks may number so many times its results.
	growth = 3
	// With fewer pairs, the test would drop next to nothing.
	leastFirstTest = 3
	// The ablation needs no more pairs than these to show a change that matters.
	mostAblationPairs = 30
)

// LeastBudget lets the default and a few others run on a few pairs.
const LeastBudget = 10

// MostAhead is the most tasks that can run at once. Unless the Config says otherwise, both it and
// the number of turns from task to result grow with the budget's square root.
func (r *Race) MostAhead() int {
	return cmp.Or(r.Ahead, min(int(4*math.Sqrt(float64(r.Budgets[0]))), r.Budgets[0]/4))
}

// firstTest is the number of pairs that a setting runs on before it can be dropped.
func (r *Race) firstTest() int {
	return min(max(leastFirstTest, int(math.Sqrt(float64(r.Budgets[0]))/10)), r.pairs())
}

// iterate chooses tasks until enough are ahead, or ends the race if none is left to choose or to wait for.
func (r *Race) iterate() {
	ahead, ranked := r.MostAhead(), r.rank()
	budget := r.Budgets[0] - r.ablationPairs()*(len(r.Space)+1)
	r.choose(ranked, min(r.seen+ahead, budget), budget)
	r.due = min(len(r.tasks), r.seen+max(1, int(stride*float64(ahead))))
	if r.seen == len(r.tasks) {
		r.winner = leaderOf(ranked)
		r.ablate()
		r.due = len(r.tasks)
	}
}

// choose shares the tasks up to the given number between new settings and survivors.
func (r *Race) choose(ranked []*setting, until, budget int) {
	survivors := slices.DeleteFunc(slices.Clone(ranked), func(s *setting) bool { return s.dropped })
	breeder := r.newBreeder(ranked)
	draw := func(until int) {
		for len(r.tasks) < until && len(r.tasks)+r.firstTest() <= budget {
			values, found := breeder.draw()
			if !found {
				return
			}
			r.extend(r.settingOf(values), r.firstTest())
		}
	}
	if float64(len(r.tasks)) < drawingShare*float64(budget) {
		draw(len(r.tasks) + int(newShare*float64(until-len(r.tasks))))
	}
	// Beyond these pairs, telling survivors apart gains less than trying others.
	const leastPairs, tasksPerPair = 12, 12
	mostPairs := max(leastPairs, len(r.tasks)/tasksPerPair)
	r.deepen(survivors, until, func(s *setting) int { return min(growth*len(s.runs), mostPairs) })
	draw(until)
	// Few settings are left, so those without results yet go on too.
	for _, s := range r.settings {
		if len(s.runs) < r.firstTest() {
			survivors = append(survivors, s)
		}
	}
	r.deepen(survivors, until, func(*setting) int { return math.MaxInt })
}

// deepen gives each task to the survivor that has had the fewest for its rank, so that the k-th
// gets a share of 1/(k + 2). A lone survivor has nothing to show.
func (r *Race) deepen(survivors []*setting, until int, mostPairs func(*setting) int) {
	for len(r.tasks) < until && len(survivors) > 1 {
		var next *setting
		least := math.MaxInt
		for k, s := range survivors {
			if had := s.chosen * (k + 3); had < least && s.chosen < min(mostPairs(s), r.pairs()) {
				next, least = s, had
			}
		}
		if next == nil {
			return
		}
		r.extend(next, next.chosen+1)
	}
}

// ablationPairs is the number of pairs that the budget keeps for each setting of the ablation.
func (r *Race) ablationPairs() int {
	const share, mostShare = 0.05, 0.2
	each := float64(r.Budgets[0]) / float64(len(r.Space)+1)
	if pairs := min(max(int(share*each), r.firstTest()), mostAblationPairs, r.pairs()); float64(pairs) <= mostShare*each {
		return pairs
	}
	return 0
}

// undone returns the winner's values with one parameter back at its default.
func undone(winner, defaults parameter.Values, name string) parameter.Values {
	values := maps.Clone(winner)
	values[name] = defaults[name]
	return values
}

// ablate runs the default, and the winner with each of its changes undone, on as many of the
// winner's pairs as the budget has left.
func (r *Race) ablate() {
	defaults := r.settings[0]
	compared := []*setting{defaults}
	for _, p := range r.Space {
		if s := r.settingOf(undone(r.winner.values, defaults.values, p.Name)); !slices.Contains(compared, s) {
			compared = append(compared, s)
		}
	}
	for pairs := 1; pairs <= min(r.winner.chosen, mostAblationPairs) && r.winner != defaults; pairs++ {
		lacking := slices.DeleteFunc(slices.Clone(compared), func(s *setting) bool { return s.chosen >= pairs })
		if len(r.tasks)+len(lacking) > r.Budgets[0] {
			return
		}
		for _, s := range lacking {
			r.extend(s, pairs)
		}
	}
}
