package limit

import (
	"errors"
	"fmt"
	"slices"
	"strings"
	"unicode"
)

// Grammar is the form of a limit as text.
const Grammar = "WHAT [per COLUMN, …] <=|>=|= NUMBER-or-COLUMN [penalty P]"

// A sentence is a limit as text, before its words meet an instance.
type sentence struct {
	what     string
	per      []string
	relation string // <=, >= or =
	amount   string
	penalty  string // "" for a hard limit
}

// A token is a word, a relation or a comma, or any text in double quotes.
type token struct {
	text   string
	quoted bool
	// spaced is true if white space comes before it.
	spaced bool
}

func (t token) is(words ...string) bool {
	return !t.quoted && slices.ContainsFunc(words, func(word string) bool { return strings.EqualFold(t.text, word) })
}

var relations = map[string]string{"<=": "<=", "≤": "<=", "=<": "<=", ">=": ">=", "≥": ">=", "=>": ">=", "=": "=", "==": "="}

func isRelationSign(r rune) bool { return strings.ContainsRune("<>=≤≥", r) }

func tokenize(text string) (tokens []token, err error) {
	for {
		rest := strings.TrimLeftFunc(text, unicode.IsSpace)
		if rest == "" {
			return tokens, nil
		}
		t, end := token{spaced: rest != text}, 1
		switch sign := strings.TrimLeftFunc(rest, isRelationSign); {
		case rest[0] == '"':
			if end = strings.IndexByte(rest[1:], '"') + 2; end < 2 {
				return nil, errors.New("a quote is not closed")
			}
			t.quoted = true
		case sign != rest:
			end = len(rest) - len(sign)
		case rest[0] != ',':
			end = strings.IndexFunc(rest+" ", func(r rune) bool { return unicode.IsSpace(r) || isRelationSign(r) || r == ',' })
		}
		if t.text, text = rest[:end], rest[end:]; t.quoted {
			t.text = t.text[1 : end-1]
		}
		tokens = append(tokens, t)
	}
}

func join(tokens []token) string {
	var text strings.Builder
	for k, t := range tokens {
		if k > 0 && t.spaced {
			text.WriteByte(' ')
		}
		text.WriteString(t.text)
	}
	return text.String()
}

func cut(tokens []token, at func(token) bool) (before, after []token, found bool) {
	k := slices.IndexFunc(tokens, at)
	if k < 0 {
		return tokens, nil, false
	}
	return tokens[:k], tokens[k+1:], true
}

func parse(text string) (s sentence, err error) {
	tokens, err := tokenize(text)
	if err != nil {
		return s, err
	}
	isRelation := func(t token) bool { return !t.quoted && strings.TrimFunc(t.text, isRelationSign) == "" }
	left, right, found := cut(tokens, isRelation)
	if !found || slices.ContainsFunc(right, isRelation) {
		return s, fmt.Errorf("it needs one of <=, >= and =, as in %s", Grammar)
	}
	if s.relation = relations[tokens[len(left)].text]; s.relation == "" {
		return s, fmt.Errorf("%s is no relation: use <=, >= or =", tokens[len(left)].text)
	}
	what, per, more := cut(left, func(t token) bool { return t.is("per") })
	for more {
		var column []token
		column, per, more = cut(per, func(t token) bool { return t.is(",") })
		s.per = append(s.per, join(column))
	}
	amount, penalty, soft := cut(right, func(t token) bool { return t.is("penalty") })
	s.what, s.amount, s.penalty = join(what), join(amount), join(penalty)
	if s.what == "" || s.amount == "" || soft && s.penalty == "" || slices.Contains(s.per, "") {
		return s, fmt.Errorf("a part is missing: write %s", Grammar)
	}
	return s, nil
}

// Columns returns the words of a limit that may be columns. A text that does not parse has none.
func Columns(text string) []string {
	s, err := parse(text)
	if err != nil {
		return nil
	}
	columns := slices.Concat(s.per, []string{s.what, s.amount})
	if s.penalty != "" {
		columns = append(columns, s.penalty)
	}
	return columns
}
