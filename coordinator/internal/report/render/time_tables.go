package render

import (
	"fmt"
	"slices"
	"strconv"

	"github.com/gapsweep/gapsweep/coordinator/internal/report/readable"
	"github.com/gapsweep/gapsweep/coordinator/internal/report/study"
)

// suffix sets the files of a study under another time limit apart: "-at-10s".
func suffix(s *study.Study) string {
	if s.Limit == 0 {
		return ""
	}
	return AtMark + readable.Fixed(s.Limit, -1) + "s"
}

// AtMark is in the name of each table that holds under another time limit.
const AtMark = "-at-"

// anytimeTable says how soon each algorithm came near the best known values.
func anytimeTable(s *study.Study) Table {
	all := s.Sheet.All
	timed := slices.DeleteFunc(solving(s), func(a algorithm) bool { return all.Of(a).Timed == 0 })
	seconds := func(head string, value func(*study.Entry) float64) field[algorithm] {
		return numberField(head, func(a algorithm) string { return readable.Seconds(value(all.Of(a))) })
	}
	return fill(Table{
		Name: "anytime", Title: fmt.Sprintf("Time to target and primal integral (problem %s, %s)", s.Data.Problem, readable.Count(s.Instances, "instance")),
		Caption: fmt.Sprintf("The target is %s. The time to target is the mean over the runs that reached it; the expected time also charges "+
			"the runs that did not. The primal integral is the area under the primal gap up to %s s, so lower is better; the gap is 1 "+
			"until the first solution. Times are seconds of wall time%s.", s.Target(), readable.Seconds(s.Data.Horizon), s.Scaled()),
	}, timed, nameField,
		numberField("reached", func(a algorithm) string { return outOf(all.Of(a).Reached(), all.Of(a).Timed) }),
		seconds("time to target", func(e *study.Entry) float64 { return e.ToTarget.Value() }),
		seconds("expected time", (*study.Entry).ExpectedSeconds),
		seconds("primal integral", func(e *study.Entry) float64 { return e.PrimalIntegral.Value() }))
}

// AtTable ranks the algorithms under each of the view's time limits, and as they ran.
func AtTable(s *study.Study) Table {
	t := Table{
		Name: "at", Title: "Ranking under other time limits (" + s.Scope() + ")", keys: 1, bold: map[place]bool{},
		Caption: "Each task counts with the best solution that it had by then, in wall time" + s.Scaled() + ". One that had none has failed, and counts as α = 0.",
	}
	if len(s.At) == 0 {
		return t
	}
	ranked := s.Table(study.Ranked)
	t = fill(t, ranked, nameField)
	for _, at := range append(slices.Clone(s.At), s) {
		group, decimals := "as run", max(s.Decimals(), at.Decimals())
		if at != s {
			group = "at " + readable.TimeLimit(at.Limit)
		}
		for number, whole := range ranked {
			a := at.Algorithms[slices.Index(s.Algorithms, whole)]
			t.bold[place{number, len(t.Columns) + 1}] = a.Rank == 1 && len(ranked) > 1
			t.Rows[number] = append(t.Rows[number], strconv.Itoa(a.Rank), readable.Fixed(a.RankedMean, decimals), readable.Integer(a.Failed))
		}
		for _, head := range []string{"rank", "mean α", "failed"} {
			t.Columns = append(t.Columns, Column{Head: head, Group: group, Numeric: true})
		}
	}
	return t
}
