package infer

import (
	"cmp"
	"math"
	"math/bits"
	"slices"
	"strings"
	"unicode"

	"github.com/gapsweep/gapsweep/internal/text/decimal"
	"github.com/gapsweep/gapsweep/shared/formats/internal/header"
	"github.com/gapsweep/gapsweep/shared/formats/internal/layout"
	"github.com/gapsweep/gapsweep/shared/formats/internal/table"
	"github.com/gapsweep/gapsweep/shared/gap"
)

// direct finds whether less is better, and whether a job without any value is a question.
func (in *inference) direct() error {
	f := in.value
	switch {
	case in.Stated != "":
		in.Implied, in.Why = in.Stated, "the file says so"
	case f != nil:
		in.Implied, in.Why = in.directionOf(f)
	case in.hasCosts():
		in.Implied, in.Why = gap.Min, "there are only costs"
	}
	if in.Problem != "" {
		in.Why = layout.ByFlag
	}
	in.Problem = cmp.Or(in.Problem, in.Implied)
	isAnswers := f != nil && (f.Label == table.Ranks || f.Part.Names == layout.Machine && (f.Part.Header != "*" || f.Texts+f.Marks+f.Numbers > 0 && in.isAnswered(f)))
	if isAnswers && in.Unanswered == "" && in.Unlisted == "" && in.Problem.AssignsAll() && in.given(layout.UnassignedCost) == nil && !slices.Contains(in.Goals, string(gap.GoalAssigned)) {
		in.Unanswered = layout.Refuse
	}
	return nil
}

// isAnswered reports whether a matrix holds what people said, as opposed to what was measured.
func (in *inference) isAnswered(f *field) bool {
	return f.Cells.Profile().Texts > 0 || header.AsksForOrder(f.Text) || in.Why == byRanks
}

const byRanks = "each job's numbers count from 1"

func (in *inference) directionOf(f *field) (problem gap.Problem, why string) {
	open, file := in.Problem == "", header.Meaning{}
	if f.unnamed {
		file = in.Glossary.Interpret(strings.SplitN(f.View.Source.File, ".", 2)[0])
	}
	switch {
	case f.Implied != "":
		return f.Implied, "by the words for " + f.Label
	case f.Part.Formula != "":
		return in.directionOfFormula(f)
	case f.Part.Cells == layout.Ordinals:
		return gap.Min, "the values are ranks"
	case f.some(func(cell string) bool { return strings.Contains(cell, ":") && decimal.IsNumber(cell) }):
		return gap.Min, "the values are times"
	case file.Implied != "":
		in.Notef("%s is taken to hold %s, by its file's name", f.title(), map[gap.Problem]string{gap.Min: "costs", gap.Max: "profits"}[file.Implied])
		return file.Implied, "by the file's name"
	case open && f.unnamed && in.given(layout.Opening) != nil:
		in.Notef("%s is taken to hold costs, as there are opening costs too", f.title())
		return gap.Min, "there are opening costs too"
	case in.directionOfWords() != "":
		return in.directionOfWords(), "by the number of the word that says yes"
	case open && f.scope() == table.ByJob && (f.Certainty == header.Likely && in.hasCosts() || f.Certainty == header.AmongOthers && !header.EndsInValue(f.Text)):
		in.Doubt = askDirection("%s may be what a job is worth, or may not count", f.title()).OrRole("it does not count", f.header(), layout.Ignored)
	case open && f.Certainty <= header.Likely && f.scope() == table.ByPair:
		return in.directionOfRanks(f)
	}
	return "", ""
}

func askDirection(format string, args ...any) *layout.Question {
	return layout.Askf(format, args...).Or("less is better", "--problem", string(gap.Min)).
		Or("more is better", "--problem", string(gap.Max)).Or("more is better, and every job must be placed", "--problem", string(gap.MaxAll))
}

// directionOfFormula goes by the words in it, such as cost and km.
func (in *inference) directionOfFormula(f *field) (problem gap.Problem, why string) {
	found := map[gap.Problem]bool{}
	for _, word := range strings.FieldsFunc(f.Part.Formula, func(r rune) bool { return !unicode.IsLetter(r) }) {
		found[header.Direction(word)] = true
	}
	switch negated := strings.HasPrefix(strings.TrimSpace(f.Part.Formula), "-") || strings.Contains(f.Part.Formula, " - ") && !found[gap.Max]; {
	case found[gap.Min] != found[gap.Max] && !negated:
		return map[bool]gap.Problem{true: gap.Min, false: gap.Max}[found[gap.Min]], "by the words in --value"
	case in.Problem == "":
		in.Doubt = askDirection("--value does not tell whether it is a cost or a profit")
	}
	return "", ""
}

// directionOfWords sees whether a word such as "preferred" was given the least number or the most.
func (in *inference) directionOfWords() gap.Problem {
	var numbers, liked []float64
	for word, text := range in.Words {
		if n := table.Float(text); !math.IsNaN(n) {
			if numbers = append(numbers, n); header.IsLiked(word) {
				liked = append(liked, n)
			}
		}
	}
	if liked == nil || slices.Min(numbers) == slices.Max(numbers) {
		return ""
	}
	return map[[2]bool]gap.Problem{{true, false}: gap.Min, {false, true}: gap.Max}[[2]bool{slices.Min(liked) == slices.Min(numbers), slices.Max(liked) == slices.Max(numbers)}]
}

// directionOfRanks minimizes values of no clear direction if each job's are 1, 2, 3 and so on.
// Where they nearly are, it leaves a doubt, so that one changed number never turns the direction.
func (in *inference) directionOfRanks(f *field) (problem gap.Problem, why string) {
	const leastJobs, mostRank = 2, 63
	jobs, _ := f.View.Key(layout.Job)
	// Each job has a bit for each of its ranks. It is flawed by a tie or by another number.
	ranks, counts, flawed, strays := make([]uint64, jobs.Len()), make([]int, jobs.Len()), make([]bool, jobs.Len()), 0
	for record := 0; record < f.Cells.Len && 2*strays <= jobs.Len(); record++ {
		n, job := table.Float(f.cell(record)), jobs.Entry(record)
		switch isRank := n >= 1 && n <= mostRank && n == math.Floor(n); {
		case math.IsNaN(n):
		case isRank:
			ranks[job], counts[job] = ranks[job]|1<<(int(n)-1), counts[job]+1
		case !flawed[job]:
			flawed[job], strays = true, strays+1
		}
	}
	exact, tied := 0, 0
	for job, held := range ranks {
		if !flawed[job] && held&(held+1) == 0 && bits.Len64(held) == counts[job] {
			exact++
		}
		if !flawed[job] && (held&1 == 1 || held == 0) && bits.Len64(held) <= counts[job] {
			tied++
		}
	}
	switch {
	case jobs.Len() < leastJobs || 2*strays > jobs.Len() || slices.Max(ranks) <= 1:
	case exact == jobs.Len():
		in.Notef("%s counts from 1 for each job, so it is taken as a rank, and 1 is best; --problem max says otherwise", f.title())
		return gap.Min, byRanks
	case 2*exact >= jobs.Len() || tied == jobs.Len():
		in.Doubt = askDirection("%s nearly counts from 1 for each job, so it may hold ranks or scores", f.title())
	}
	return "", ""
}
