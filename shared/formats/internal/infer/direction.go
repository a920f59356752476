package infer

import (
	"cmp"
	"math"
	"math/bits"
	"regexp"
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
	if isAnswers {
		in.countTheSilent(f)
	}
	return nil
}

// countTheSilent makes jobs of those whom another list has beside all who answered.
func (in *inference) countTheSilent(answers *field) {
	answered, _ := answers.View.Key(layout.Job)
	for _, v := range in.views {
		if v.Scope() == table.ByJob && v.Keys[0].Len() > answered.Len() && answered.Names != nil && holds(v.Keys[0].Names, answered.Names) == 1 {
			plan := in.blocks[slices.IndexFunc(in.blocks, func(b *block) bool { return b.Table == v.Source })].plan
			plan.Columns = append(plan.Columns, &layout.Part{Header: layout.EachRow, Role: layout.Attribute, Why: "it is a job, answered or not"})
		}
	}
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
		in.Doubt = askDirection("%s may be what a job is worth, or may not count", f.title()).
			OrIgnore("it does not count", headersOf(in.fields(func(own *field) bool { return own.Role == layout.Value && own.View == f.View }))...)
	case open && f.Certainty <= header.Likely && f.scope() == table.ByPair:
		return in.directionOfRanks(f)
	}
	return "", ""
}

func askDirection(format string, args ...any) *layout.Question {
	return layout.Askf(format, args...).Or("less is better", "--problem", string(gap.Min)).
		Or("more is better", "--problem", string(gap.Max)).Or("more is better, and every job must be placed", "--problem", string(gap.MaxAll))
}

var call = regexp.MustCompile(`\w\(([^()]|\([^()]*\))*\)`)

// directionOfFormula goes by the words in it, such as cost and km.
func (in *inference) directionOfFormula(f *field) (problem gap.Problem, why string) {
	found := map[gap.Problem]bool{}
	for _, word := range strings.FieldsFunc(f.Part.Formula, func(r rune) bool { return !unicode.IsLetter(r) }) {
		found[header.Direction(word)] = true
	}
	switch negated := strings.Contains(call.ReplaceAllString(f.Part.Formula, ""), "-") && !found[gap.Max]; {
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
	const leastJobs = 2
	jobs, _ := f.View.Key(layout.Job)
	switch exact, tied := f.countRankings(jobs); {
	case jobs.Len() < leastJobs:
	case exact == jobs.Len():
		in.Notef("%s counts from 1 for each job, so it is taken as a rank, and 1 is best; --problem max says otherwise", f.title())
		return gap.Min, byRanks
	case 2*exact >= jobs.Len() || tied == jobs.Len():
		in.Doubt = askDirection("%s nearly counts from 1 for each job, so it may hold ranks or scores", f.title())
	}
	return "", ""
}

// countRankings returns how many entries of a key have the numbers 1, 2, 3 and so on, and how many have
// those or ties among them. Both are 0 if most have other numbers, or none has more than 1.
func (f *field) countRankings(key table.Key) (exact, tied int) {
	const mostRank = 63
	// Each entry has a bit for each of its ranks.
	ranks, counts, strayed, strays := make([]uint64, key.Len()), make([]int, key.Len()), make([]bool, key.Len()), 0
	for record := 0; record < f.Cells.Len && 2*strays <= key.Len(); record++ {
		n, entry := table.Float(f.cell(record)), key.Entry(record)
		switch isRank := n >= 1 && n <= mostRank && n == math.Floor(n); {
		case math.IsNaN(n):
		case isRank:
			ranks[entry], counts[entry] = ranks[entry]|1<<(int(n)-1), counts[entry]+1
		case !strayed[entry]:
			strayed[entry], strays = true, strays+1
		}
	}
	if key.Len() == 0 || 2*strays > key.Len() || slices.Max(ranks) <= 1 {
		return 0, 0
	}
	for entry, held := range ranks {
		if !strayed[entry] && held&(held+1) == 0 && bits.Len64(held) == counts[entry] {
			exact++
		}
		if !strayed[entry] && (held&1 == 1 || held == 0) && bits.Len64(held) <= counts[entry] {
			tied++
		}
	}
	return exact, tied
}
