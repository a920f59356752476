package render

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/stat"

	"github.com/gapsweep/gapsweep/coordinator/internal/race"
	"github.com/gapsweep/gapsweep/coordinator/internal/report/figure"
	"github.com/gapsweep/gapsweep/coordinator/internal/report/readable"
	"github.com/gapsweep/gapsweep/internal/parameter"
)

// raceLayout writes a race's losses as what they are: gaps, or times.
type raceLayout struct {
	*race.Summary
	loss, unit string
}

// RaceSections lays out a race: its outcome, how it went, and how the loss depends on each parameter.
func RaceSections(s *race.Summary) []Section {
	if s.Best == nil {
		return nil
	}
	r := raceLayout{s, "gap", "%"}
	meaning := "The gap is 1 − α against the best known solution of each instance, and 100% for a run with no solution."
	if s.Target != nil {
		r.loss, r.unit = "time to target", " s"
		meaning = fmt.Sprintf("The target is a gap of %.10g%% to the best known solution of each instance. "+
			"A run that misses it counts as %d times the time limit, and more the further it misses.", 100**s.Target, race.MissFactor)
	}
	return []Section{
		{ID: "tuning", Title: "Tuning", Printed: true, Text: r.findings(), Tables: []Table{r.ablationTable()}, Figures: []figure.Figure{figure.Ablation(s)}},
		{ID: "the-race", Title: "The race", Text: []string{meaning}, Tables: []Table{r.settingsTable()}, Figures: []figure.Figure{figure.Race(s)}},
		{ID: "by-parameter", Title: "Each parameter in the race", Tables: []Table{r.bandsTable()}, Figures: figure.RaceParameters(s)},
	}
}

func (r raceLayout) number(loss float64) string {
	if r.Target == nil {
		return readable.Fixed(100*loss, 3)
	}
	if loss < 0 {
		return "-" + readable.Seconds(-loss)
	}
	return readable.Seconds(loss)
}

func (r raceLayout) head(what string) string {
	if r.Target == nil {
		return what + ", %"
	}
	return what + ", s"
}

func (r raceLayout) findings() []string {
	effort := fmt.Sprintf("%s in %s", readable.Count(len(r.Settings), "setting"), readable.Count(r.Tasks, "task"))
	if r.Winner == "" {
		return []string{fmt.Sprintf("The race has no winner yet. Of %s, %s has the most runs.", effort, r.Best.Name)}
	}
	if r.Best == r.Usual {
		return []string{fmt.Sprintf("The default, %s, is the best of %s.", r.Best.Name, effort)}
	}
	findings := []string{fmt.Sprintf("The winner is %s, of %s.", r.Best.Name, effort)}
	switch {
	case len(r.Tested[0]) > 0:
		findings = append(findings, r.against("on the test instances", r.Tested[0], r.Tested[1]))
	case r.Usual != nil && len(r.Usual.Losses) > 0:
		pairs := min(len(r.Best.Losses), len(r.Usual.Losses))
		findings = append(findings, r.against("in the race", r.Best.Losses[:pairs], r.Usual.Losses[:pairs])+
			" It was chosen on these runs, so they flatter it: --test runs both on other instances.")
	}
	return findings
}

func (r raceLayout) against(where string, best, usual []float64) string {
	return fmt.Sprintf("Over %s %s, its mean %s is %s%s, and the default's %s%[5]s.",
		readable.Count(len(best), "run"), where, r.loss, r.number(stat.Mean(best, nil)), r.unit, r.number(stat.Mean(usual, nil)))
}

func (r raceLayout) interval(c race.Comparison) string {
	if math.IsNaN(c.Margin()) {
		return readable.Missing
	}
	return r.number(c.Mean-c.Margin()) + " to " + r.number(c.Mean+c.Margin())
}

func (r raceLayout) ablationTable() Table {
	return fill(Table{
		Name: "race-changes", Title: "Changes from the default",
		Caption: "Each row undoes one of the winner's changes and keeps the others. The gain is how much worse the mean " + r.loss +
			" then is, on the race's first runs. Changes that work together do not add up, and one may gain more than all.",
	}, r.Changes(),
		textField("parameter", func(c race.Change) string { return cmp.Or(c.Name, "all together") }),
		textField("default", func(c race.Change) string { return string(c.From) }),
		textField("winner", func(c race.Change) string { return string(c.To) }),
		numberField("runs", func(c race.Change) string { return readable.Integer(c.Cost.Pairs) }),
		numberField(r.head("gain"), func(c race.Change) string { return r.number(c.Cost.Mean) }),
		numberField("95% interval", func(c race.Change) string { return r.interval(c.Cost) }),
	)
}

func (r raceLayout) settingsTable() Table {
	const mostRows = 20
	shown := slices.Clone(r.Settings[:min(len(r.Settings), mostRows)])
	for _, s := range []*race.Standing{r.Best, r.Usual} {
		if s != nil && !slices.Contains(shown, s) {
			shown = append(shown, s)
		}
	}
	behind := func(s *race.Standing) race.Comparison { return race.Compare(s.Losses, r.Best.Losses) }
	fields := []field[*race.Standing]{textField("outcome", r.outcome)}
	for _, p := range r.Parameters {
		fields = append(fields, numberField(p.Name, func(s *race.Standing) string { return string(s.Values[p.Name]) }))
	}
	return fill(Table{
		Name: "race", Title: "The settings that ran longest", keys: 1,
		Caption: fmt.Sprintf("These are %d of %s. Each mean is over a setting's own runs, so compare by how far it is behind the best on the runs that both have. "+
			"The p-value is that of a one-sided paired t-test, which drops a setting below %g.", len(shown), readable.Count(len(r.Settings), "setting"), race.Level),
	}, shown, append(fields,
		numberField("runs", func(s *race.Standing) string { return readable.Integer(len(s.Losses)) }),
		numberField("no solution", func(s *race.Standing) string { return readable.Integer(s.Failures) }),
		numberField(r.head("mean "+r.loss), func(s *race.Standing) string { return r.number(s.Mean(len(s.Losses))) }),
		numberField(r.head("behind"), func(s *race.Standing) string { return r.number(behind(s).Mean) }),
		numberField("p", func(s *race.Standing) string {
			if s == r.Best {
				return readable.Missing
			}
			return readable.PValue(behind(s).P())
		}),
	)...)
}

func (r raceLayout) outcome(s *race.Standing) string {
	outcome := "undecided"
	switch {
	case s == r.Best && r.Winner != "":
		outcome = "winner"
	case r.Dropped(s):
		outcome = "dropped"
	}
	if s == r.Usual {
		return outcome + " (default)"
	}
	return outcome
}

func (r raceLayout) bandsTable() Table {
	var bands []race.Band
	for _, p := range r.Parameters {
		bands = append(bands, r.Bands(p)...)
	}
	return fill(Table{
		Name: "race-parameters", Title: "The race by parameter",
		Caption: fmt.Sprintf("Each setting counts with its mean %s over the first %s. The race drew more settings where they did well, "+
			"so the rows also differ in the other parameters.", r.loss, readable.Count(r.Shared, "run")),
	}, bands,
		textField("parameter", func(b race.Band) string { return b.Parameter.Name }),
		textField("value", func(b race.Band) string { return bandValues(b.Parameter, b.Settings) }),
		numberField("settings", func(b race.Band) string { return readable.Integer(len(b.Settings)) }),
		numberField(r.head("median"), func(b race.Band) string { return r.number(b.Median) }),
		numberField(r.head("best"), func(b race.Band) string { return r.number(b.Least) }),
	)
}

func bandValues(p parameter.Parameter, settings []*race.Standing) string {
	low, high := settings[0].Values[p.Name], settings[len(settings)-1].Values[p.Name]
	if low == high {
		return string(low)
	}
	return string(low) + " to " + string(high)
}
