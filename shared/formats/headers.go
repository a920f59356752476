package formats

import (
	"regexp"
	"slices"
	"strings"
	"unicode"

	"golang.org/x/text/unicode/norm"

	"github.com/gapsweep/gapsweep/shared/gap"
)

// The usual words of headers, in the singular and without accents.
var (
	costWords   = strings.Fields("cost expense penalty loss kosten cout coste costo custo")
	profitWords = strings.Fields("profit revenue gain benefit reward utility score margin payoff gewinn beneficio lucro")
	roleWords   = map[role][]string{
		jobRole:     strings.Fields("job task item order project customer auftrag aufgabe tache tarea"),
		machineRole: strings.Fields("machine agent bin knapsack worker server person employee truck vehicle facility maschine mitarbeiter maquina"),
		valueRole:   slices.Concat(strings.Fields("value price wert valeur valor"), costWords, profitWords),
		weightRole: strings.Fields("weight size time duration hour hr minute demand load usage consumption requirement " +
			"effort volume gewicht zeit dauer poids temps duree peso tiempo"),
		capacityRole: strings.Fields("capacity cap limit budget available availability kapazitat kapazitaet capacite capacidad"),
	}
	fillerWords = strings.Fields("id name no nr num number index code of per in each the unit processing required needed " +
		"resource matrix table max maximum eur usd gbp kg h")
)

// certainty says how sure it is that a header means its role.
type certainty int

const (
	amongOthers certainty = iota + 1 // "Setup time"
	qualified                        // "Job ID", "Hours available"
	alone                            // "Cost (EUR)"
	byFlag
)

// meaning is what a header, a title or a sheet's name says.
type meaning struct {
	role      role
	certainty certainty
	implied   gap.Problem
	unit      string // of weights or capacities
}

var (
	inBrackets = regexp.MustCompile(`\([^)]*\)|\[[^]]*\]`)
	camelHump  = regexp.MustCompile(`(\p{Ll})(\p{Lu})`)
)

func headerWords(header string) []string {
	header = camelHump.ReplaceAllString(header, "$1 $2")
	header = strings.Map(func(r rune) rune {
		if unicode.Is(unicode.Mn, r) {
			return -1
		}
		return unicode.ToLower(r)
	}, norm.NFKD.String(header))
	return strings.FieldsFunc(header, func(r rune) bool { return !unicode.IsLetter(r) && !unicode.IsDigit(r) })
}

func isAmong(word string, list []string) bool {
	singular := strings.TrimSuffix(word, "s")
	if stem, plural := strings.CutSuffix(word, "ies"); plural {
		singular = stem + "y"
	}
	return slices.Contains(list, word) || slices.Contains(list, singular)
}

func anyAmong(words, list []string) bool {
	return slices.ContainsFunc(words, func(word string) bool { return isAmong(word, list) })
}

// interpret finds the role of a header: the user's own mapping first, then the usual words.
func (c Columns) interpret(header string) meaning {
	const longestHeader = 200
	if header == "" || len(header) > longestHeader {
		return meaning{}
	}
	m := meaning{role: c.roleOf(header), certainty: byFlag}
	if m.role == noRole {
		m = interpretWords(headerWords(inBrackets.ReplaceAllString(header, " ")))
	}
	if m.role == valueRole {
		m.implied = direction(headerWords(header))
	} else if m.role > valueRole {
		m.unit = unitOf(header)
	}
	return m
}

// direction also looks in brackets and at the end of compounds: "Value (cost)", "Stückkosten".
func direction(words []string) gap.Problem {
	costs := anyAmong(words, costWords) || slices.ContainsFunc(words, func(word string) bool {
		return strings.HasSuffix(strings.TrimSuffix(word, "s"), "cost") || strings.HasSuffix(word, "kosten")
	})
	switch profits := anyAmong(words, profitWords); {
	case costs == profits:
		return ""
	case costs:
		return gap.Min
	}
	return gap.Max
}

func (c Columns) mapped(r role) string {
	return [...]string{"", c.Job, c.Machine, c.Value, c.Weight, c.Capacity}[r]
}

func (c Columns) roleOf(header string) role {
	squeeze := func(text string) string { return norm.NFC.String(strings.Join(strings.Fields(text), "")) }
	for r := jobRole; r <= capacityRole; r++ {
		if c.mapped(r) != "" && strings.EqualFold(squeeze(c.mapped(r)), squeeze(header)) {
			return r
		}
	}
	return noRole
}

func interpretWords(words []string) meaning {
	var found [capacityRole + 1]bool
	m := meaning{certainty: qualified}
	for _, word := range words {
		known := isAmong(word, fillerWords)
		for r, list := range roleWords {
			if isAmong(word, list) {
				found[r], known = true, true
			}
		}
		if !known {
			m.certainty = amongOthers
		}
	}
	if len(words) == 1 {
		m.certainty = alone
	}
	numbered := strings.ContainsFunc(strings.Join(words, ""), unicode.IsDigit) // "Job 1" is a name
	switch {
	case found[capacityRole], found[weightRole] && anyAmong(words, []string{"max", "maximum"}):
		m.role = capacityRole
	case found[valueRole] && !found[weightRole]:
		m.role = valueRole
	case found[weightRole] && !found[valueRole]:
		m.role = weightRole
	case found[valueRole], numbered, found[jobRole] == found[machineRole]:
		return meaning{}
	case found[jobRole]:
		m.role = jobRole
	default:
		m.role = machineRole
	}
	return m
}

// means reports whether a text that could also be a name surely stands for a role.
func (c Columns) means(text string, r role) bool {
	m := c.interpret(text)
	return m.role == r && m.certainty >= qualified
}

var (
	totalWords     = strings.Fields("total subtotal sum summe gesamt average avg mean mittelwert durchschnitt moyenne promedio")
	totalQualities = slices.Concat(totalWords, strings.Fields("grand row column col"),
		roleWords[valueRole], roleWords[weightRole], roleWords[capacityRole])
)

// isTotal recognizes "Sum", "Row total" and "Average cost", but not "Total Energies".
func isTotal(text string) bool {
	words := headerWords(text)
	return anyAmong(words, totalWords) && !slices.ContainsFunc(words, func(word string) bool { return !isAmong(word, totalQualities) })
}
