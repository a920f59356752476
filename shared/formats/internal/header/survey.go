package header

import (
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/gapsweep/gapsweep/shared/formats/internal/table"
	"github.com/gapsweep/gapsweep/shared/gap"
)

// The headers of surveys are questions, in which a few words say what a column is.

var letterThenDigits = regexp.MustCompile(`(\p{L})(\d+)\b`)

func (p phrase) mentions(c class) bool {
	return slices.ContainsFunc(p.words, func(word string) bool { return otherWords[word]&c != 0 })
}

// Choice returns 2 for "Which club is your second choice?", "Pref2" and "2. Wahl", and 0 for other headers.
func Choice(text string) int {
	const reach, shortPhrase, mostRank = 3, 3, 99
	if lower := strings.ToLower(text); !slices.ContainsFunc(choiceStems, func(stem string) bool { return strings.Contains(lower, stem) }) {
		return 0 // which spares most names the work
	}
	p := parse(letterThenDigits.ReplaceAllString(strings.ReplaceAll(text, "_", " "), "$1 $2"))
	if p.says("why", "reason", "explain", "comment", "score", "weight", "cost", "point", "rating") {
		return 0
	}
	words := slices.DeleteFunc(p.words, func(word string) bool { return word == "no" || word == "number" })
	for at, word := range words {
		for k := max(at-reach, 0); otherWords[word]&choiceWord != 0 && k < min(at+reach, len(words)); k++ {
			number, _ := strconv.Atoi(words[k])
			switch {
			case table.Ordinal(words[k]) > 0:
				return table.Ordinal(words[k])
			case number > 0 && number <= mostRank && (k == at+1 || k == at-1 && (len(words) <= shortPhrase || k > 0 && words[k-1] != "top")):
				return number
			case words[k] == "top" && k == at-1:
				return 1
			}
		}
	}
	return 0
}

var numbered = regexp.MustCompile(`^(.*?)[ _#-]*(\d\d?)$`)

// Numbered cuts "Project 2" or "2nd project" into "project" and 2. The number is 0 if there is none.
func Numbered(text string) (stem string, number int) {
	text = strings.ToLower(text)
	if match := numbered.FindStringSubmatch(text); match != nil {
		number, _ = strconv.Atoi(match[2])
		return match[1], number
	}
	first, rest, _ := strings.Cut(strings.ReplaceAll(text, "_", " "), " ")
	return rest, table.Ordinal(first)
}

// AsksForOrder reports whether a header speaks of choices or of ranking.
func AsksForOrder(text string) bool {
	p := parse(text)
	return p.mentions(choiceWord) || p.says("rank", "ranking", "ranked")
}

// IsName recognizes "What is your name?".
func IsName(text string) bool { return parse(text).mentions(nameWord) }

// IsSurname recognizes "Last name".
func IsSurname(text string) bool {
	p := parse(text)
	return p.mentions(surnameWord) && (len(p.words) == 1 || p.mentions(nameWord))
}

// IsIdentity recognizes "Email address" and "Stud_ID".
func IsIdentity(text string) bool { return parse(text).mentions(identityWord) }

// IsLiked recognizes an answer such as "Preferred" or "yes".
func IsLiked(text string) bool {
	p := parse(text)
	return p.mentions(likedWord) && !p.says("not", "no", "if")
}

// Coordinate returns "lat" or "lon" for such a header, "x" or "y" for those, and else nothing.
func Coordinate(text string) string {
	switch p := parse(text); {
	case p.mentions(northWord):
		return "lat"
	case p.mentions(eastWord):
		return "lon"
	case p.is("x", "coord", "coordinate", "pos") && p.says("x"):
		return "x"
	case p.is("y", "coord", "coordinate", "pos") && p.says("y"):
		return "y"
	}
	return ""
}

// Direction returns what a word in a formula says of the problem, if anything.
func Direction(word string) gap.Problem {
	if p := parse(word); !p.says("rate", "wage", "salary", "hypot", "sqrt") {
		return p.direction()
	}
	return gap.Min
}

// IsSkill recognizes "Required skills".
func IsSkill(text string) bool { return parse(text).mentions(skillWord) }

// EndsInValue tells "Business value", which is one, from "Priority bumps".
func EndsInValue(text string) bool {
	p := parse(inBrackets.ReplaceAllString(text, " "))
	return len(p.words) > 0 && vocabulary[p.words[len(p.words)-1]]&(valueWord|fillerWord) != 0
}

// IsRemark recognizes "Comments".
func IsRemark(text string) bool { return parse(text).mentions(remarkWord) }

// IsNamedAfter reports whether a header has all words of another, as "Supervisor limit" has of "Supervisor ID".
func IsNamedAfter(text, other string) bool {
	return !IsPlain(other) && parse(other).only(fillerWord, parse(text).words...)
}

// TellsApart recognizes "Email address" and "ID", which tell people of one name apart, as a postcode does not.
func TellsApart(text string) bool {
	p := parse(text)
	return p.says("email", "mail", "username", "login", "matriculation") || p.only(fillerWord|jobWord)
}
