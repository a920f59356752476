package infer

import (
	"regexp"
	"slices"
	"strings"

	"github.com/gapsweep/gapsweep/internal/text/decimal"
	"github.com/gapsweep/gapsweep/shared/formats/internal/header"
	"github.com/gapsweep/gapsweep/shared/formats/internal/table"
)

// A list of jobs may hold its pairs in columns: one for each choice, or one for each machine.

// findScale marks columns that share a few words, as those of a survey's grid do.
func (in *inference) findScale(b *block) {
	const mostWords = 12
	words, columns := map[*column][]string{}, map[string]int{}
	for _, c := range b.columns {
		if b.Shaped || c.Texts+c.Marks == 0 || c.Dates > 0 || c.Sure() && !c.Role.IsKey() || slices.Contains(b.choices, c) || c.mentioned {
			continue
		}
		for row := 0; row < min(c.Len, table.Sample) && len(words[c]) <= mostWords; row++ {
			if word := strings.ToLower(c.cell(row)); word != "" && !decimal.IsNumber(word) && !slices.Contains(words[c], word) {
				words[c], columns[word] = append(words[c], word), columns[word]+1
			}
		}
	}
	isShared := func(word string) bool { return columns[word] > 1 }
	isScale := false
	for word := range columns {
		_, isMark := table.Mark(word)
		isScale = isScale || isShared(word) && !isMark && !decimal.IsEntry(word)
	}
	plain := b.choices == nil && !b.title.Role.IsLink() && b.first(func(c *column) bool { return c.Role.IsNumber() && c.Numbers > 0 }) == nil ||
		b.label().Role.IsAmount() && b.label().IsText()
	counted := b.first(func(c *column) bool { return c.Numbers > c.Texts && in.elsewhere(b, c.Header) }) != nil
	for c, own := range words {
		given := !slices.ContainsFunc(own, func(word string) bool { _, known := in.Word(word); return !known && !decimal.IsEntry(word) })
		c.worded = c != b.columns[0] && c.Texts > 0 && given || len(own) <= mostWords && (!c.Role.IsKey() || !c.Sure()) && c != b.columns[0] &&
			(plain && isScale && !counted && slices.ContainsFunc(own, isShared) || areOrdinals([]*column{c}) || !counted && in.elsewhere(b, c.Header))
	}
}

// areOrdinals reports whether cells say "1st", "2nd" and so on, and seldom anything else.
func areOrdinals(columns []*column) bool {
	ordinals, texts := 0, 0
	for _, c := range columns {
		for row := 0; row < min(c.Len, table.Sample) && c.Texts > 0; row++ {
			if table.Rank(c.cell(row)) > 0 {
				ordinals++
			}
		}
		texts += c.Texts
	}
	return 2*ordinals > texts
}

// A family is columns such as "Cost Lathe" and "Cost Mill", or "Rank the clubs [Chess]".
type family struct {
	pattern, word string
	columns       []*column
}

func (in *inference) findFamilies(b *block) (families []*family) {
	for _, c := range b.columns {
		pattern, word := in.pattern(b, c)
		if pattern == "" || slices.Contains(b.choices, c) {
			continue
		}
		at := slices.IndexFunc(families, func(f *family) bool { return strings.EqualFold(f.pattern, pattern) })
		if at < 0 {
			at, families = len(families), append(families, &family{pattern: pattern, word: word})
		}
		families[at].columns = append(families[at].columns, c)
	}
	families = slices.DeleteFunc(families, func(f *family) bool { return len(f.columns) < 2 })
	if len(families) == 0 {
		return nil
	}
	return families
}

var gridQuestion = regexp.MustCompile(`(?s)^(.*?)\s*\[(.+)\]$|^(.{12,}?) - (.+)$`)

// pattern cuts a header into a question and one of its rows, or into a word for values or
// weights and a name that another table has. It returns the header with a * for the name.
func (in *inference) pattern(b *block, c *column) (pattern, word string) {
	const joints = " _-:."
	if c.Certainty == header.ByFlag || c.mentioned {
		return "", ""
	}
	if match := gridQuestion.FindStringSubmatch(c.Header); match != nil && match[2] != "" && (header.Unit(match[2]) == "" || c.Role == "") {
		return match[1] + " [*]", match[1]
	} else if match != nil && match[3] != "" {
		return match[3] + " - *", match[3]
	}
	text := c.Header
	first, last := strings.IndexAny(text, joints), strings.LastIndexAny(text, joints)
	if first < 0 || !c.Role.IsAmount() && c.Role != "" {
		return "", ""
	}
	for _, form := range [][2]string{{text[:first], text[:first] + " *"}, {text[last+1:], "* " + text[last+1:]}} {
		if (in.Glossary.Interpret(form[0]).Role.IsAmount() || header.AsksForOrder(form[0])) && in.elsewhere(b, table.Fit(form[1], text)) {
			return form[1], form[0]
		}
	}
	return "", ""
}
