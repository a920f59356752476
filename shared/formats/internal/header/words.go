package header

import (
	"regexp"
	"slices"
	"strings"
	"unicode"

	"golang.org/x/text/unicode/norm"

	"github.com/gapsweep/gapsweep/shared/formats/internal/layout"
)

// A class is a set of kinds of words.
type class uint64

const (
	jobWord class = 1 << iota
	machineWord
	valueWord
	costWord   // a value to minimize
	profitWord // a value to maximize
	weightWord
	timeWord
	capacityWord
	mostWord
	leastWord
	countWord
	neededWord
	openingWord
	moveWord
	pinWord
	togetherWord
	apartWord
	startWord
	allowedWord
	forbiddenWord
	groupWord
	totalWord
	unassignedWord
	choiceWord
	likedWord // a cell that says that a pair is welcome
	nameWord
	identityWord // a code or an address, and so no amount
	surnameWord
	remarkWord
	skillWord
	northWord
	eastWord
	fillerWord
	genericWord // says nothing of which resource is meant
	eitherWord  // a job to some and a machine to others; or, of a conflict, with a job or a machine
	rarerWord   // yields to the other words for its role
)

// vocabulary holds the usual words of headers, in the singular and without accents.
var vocabulary = classify(map[class]string{
	jobWord:              "job task item order customer auftrag aufgabe tache tarea",
	jobWord | eitherWord: "project",
	jobWord | rarerWord: "student paper vm pod container package parcel shipment patient client product submission process service " +
		"ticket article box delivery store applicant participant guest child kid file object part piece activity chore case manuscript pupil " +
		"shard test duty proposal exam lecture batch kunde visit appointment",
	jobWord | rarerWord | eitherWord: "shift course class",
	machineWord:                      "machine agent bin knapsack server truck vehicle facility maschine maquina",
	machineWord | eitherWord:         "worker person employee mitarbeiter",
	machineWord | rarerWord: "warehouse depot host reviewer node plant factory site supplier vendor school room supervisor advisor " +
		"van driver courier processor station hub center centre assignee referee mentor bag lager sprint judge stock",
	machineWord | rarerWord | eitherWord: "people staff teacher nurse technician volunteer member engineer team ta assistant tutor crew",
	valueWord:                            "value price wert nutzwert valeur valor",
	valueWord | costWord:                 "cost expense penalty loss kosten cout coste costo custo",
	valueWord | costWord | rarerWord:     "distance dist rank ranking km mile latency fee entfernung",
	valueWord | profitWord:               "profit revenue gain benefit reward utility score margin payoff gewinn beneficio lucro",
	valueWord | profitWord | rarerWord:   "rating similarity satisfaction happiness saving affinity point",
	valueWord | rarerWord:                "preference priority bid",
	weightWord:                           "weight volume gewicht poids peso",
	weightWord | genericWord:             "size demand load usage consumption requirement effort",
	weightWord | timeWord:                "time duration hour hr minute zeit dauer temps duree tiempo",
	weightWord | timeWord | rarerWord:    "runtime day second stunden",
	weightWord | rarerWord: "cpu vcpu core memory mem ram gpu disk storage bandwidth pallet area length mass power space " +
		"workload estimate fte allocation byte bedarf",
	capacityWord | genericWord:             "capacity cap limit budget available availability kapazitat kapazitaet capacite capacidad",
	capacityWord | genericWord | rarerWord: "slot seat place spot quota supply payload velocity",
	mostWord | genericWord | fillerWord:    "max maximum most upper",
	leastWord | genericWord:                "min minimum least fewest lower",
	genericWord:                            "allocatable free spare usable installed remaining requested",
	countWord:                              "count quantity qty copy anzahl menge einheiten",
	neededWord | fillerWord:                "needed required need",
	openingWord:                            "opening open activation rent rental startup",
	openingWord | valueWord | costWord:     "fixkosten",
	openingWord | pinWord:                  "fixed",
	moveWord:                               "move moving switch switching migration reassignment",
	pinWord:                                "pinned pin locked lock forced preassigned must",
	togetherWord:                           "together bundle same colocate",
	apartWord:                              "apart away anti separate exclusive",
	apartWord | eitherWord:                 "conflict incompatible coi avoid",
	startWord:                              "current currently previous existing initial start",
	allowedWord:                            "allowed eligible eligibility feasible permitted compatible compatibility qualified enabled online",
	forbiddenWord:                          "forbidden excluded exclusion banned blocked prohibited unavailable",
	unassignedWord:                         "unassigned skip skipping rejection outsourcing",
	groupWord:                              "group set label",
	totalWord:                              totalWords,
	fillerWord: "id name no nr num number index code of per in each the unit processing resource matrix table list " +
		"eur usd gbp kg h gb mb request req at",
})

// otherWords give no role by themselves, and leave a header as doubtful as an unknown word does.
var otherWords = classify(map[class]string{
	choiceWord:   choiceWords,
	likedWord:    "yes preferred prefer eager love favorite favourite best high ideal want",
	nameWord:     "name fullname firstname nom nombre vorname",
	identityWord: "id email mail username user login number no nr code matriculation zip postcode phone",
	surnameWord:  "surname lastname last family nachname apellido",
	remarkWord:   "comment note remark description summary feedback",
	skillWord:    "skill qualification certification specialization specialisation specialty expertise language licence license capability",
	northWord:    "lat latitude",
	eastWord:     "lon lng long longitude",
})

func classify(lists map[class]string) map[string]class {
	classes := map[string]class{}
	for c, list := range lists {
		for word := range strings.FieldsSeq(list) {
			classes[word] |= c
		}
	}
	return classes
}

var (
	inBrackets = regexp.MustCompile(`\([^)]*\)|\[[^]]*\]`)
	camelHump  = regexp.MustCompile(`(\p{Ll})(\p{Lu}\p{Ll})|(\p{Ll}{2})(\p{Lu})`)
)

// A phrase is the words of a header.
type phrase struct {
	words   []string // in the singular, if they are known
	classes class    // of all words
	plural  class    // the classes of the words that were in the plural
}

func parse(text string) (p phrase) {
	text = strings.Map(func(r rune) rune {
		if unicode.Is(unicode.Mn, r) {
			return -1
		}
		return unicode.ToLower(r)
	}, norm.NFKD.String(camelHump.ReplaceAllString(text, "$1$3 $2$4")))
	for _, written := range strings.FieldsFunc(text, func(r rune) bool { return !unicode.IsLetter(r) && !unicode.IsDigit(r) }) {
		word := singular(written)
		p.words, p.classes = append(p.words, word), p.classes|vocabulary[word]
		if word != written || word == "people" || word == "staff" {
			p.plural |= vocabulary[word]
		}
	}
	return p
}

func singular(word string) string {
	if vocabulary[word] != 0 || otherWords[word] != 0 || len(word) <= 2 {
		return word
	}
	if stem, found := strings.CutSuffix(word, "ies"); found {
		return stem + "y"
	}
	if stem, found := strings.CutSuffix(word, "es"); found && vocabulary[stem] != 0 && vocabulary[stem+"e"] == 0 {
		return stem
	}
	return strings.TrimSuffix(word, "s")
}

func (p phrase) has(c class) bool { return p.classes&c != 0 }

func (p phrase) says(words ...string) bool {
	return slices.ContainsFunc(p.words, func(word string) bool { return slices.Contains(words, word) })
}

// is reports whether there are words, and all are among the given ones.
func (p phrase) is(words ...string) bool { return len(p.words) > 0 && p.only(0, words...) }

// endsInUnit reports whether the phrase has so many words, and the last is a unit of several letters.
func (p phrase) endsInUnit(length int) bool {
	return len(p.words) == length && len(p.words[length-1]) > 1 && units[p.words[length-1]] != ""
}

// only reports whether every word is of one of the classes, or among the given words.
func (p phrase) only(c class, words ...string) bool {
	return !slices.ContainsFunc(p.words, func(word string) bool { return vocabulary[word]&c == 0 && !slices.Contains(words, word) })
}

const totalWords = "total subtotal sum summe gesamt average avg mean median mittelwert durchschnitt moyenne promedio"

const choiceWords = "choice preference pref wish option pick wahl wunsch choix voeu opcion preferencia keuze"

var totals, choiceStems = strings.Fields(totalWords), strings.Fields(choiceWords + " opción préférence")

// IsTotal recognizes "Sum", "Row total" and "Average cost", but not "Total Energies".
func IsTotal(text string) bool {
	lower := strings.ToLower(text)
	if !slices.ContainsFunc(totals, func(word string) bool { return strings.Contains(lower, word) }) { // which spares most names the work
		return false
	}
	p := parse(text)
	return p.has(totalWord) && p.only(totalWord|valueWord|weightWord|capacityWord, "grand", "row", "column", "col")
}

// MayBeTotal recognizes "Subtotal week 1" and "All jobs", but also "Total Energies".
func MayBeTotal(text string) bool {
	first, _, _ := strings.Cut(text, " ")
	return slices.ContainsFunc(totalStarts, func(word string) bool { return len(word) == len(first) && strings.EqualFold(word, first) }) ||
		strings.HasSuffix(text, "otal")
}

var totalStarts = strings.Fields("total subtotal sub-total sum all overall summe zwischensumme")

// AsksSomething tells a title such as "J5 must go on CNC" from one that only describes.
func AsksSomething(text string) bool {
	const shortest = 4
	p := parse(text)
	return len(p.words) >= shortest && p.says("must", "cannot", "never", "only", "not", "together", "apart")
}

var (
	highWords = strings.Fields("best worst highest largest longest slowest")
	lowWords  = strings.Fields("best worst lowest smallest shortest fastest cheapest nearest closest")
)

// Extreme reports whether a header may stand for the most or the least of other numbers. "Best" may be either.
func Extreme(text string) (most, least bool) {
	p := parse(text)
	fits := p.only(mostWord|leastWord|valueWord|timeWord, slices.Concat(highWords, lowWords, []string{"row", "column"})...)
	return fits && (p.has(mostWord) || p.says(highWords...)), fits && (p.has(leastWord) || p.says(lowWords...))
}

// KindOf returns Job for a name such as "Task 3", Machine for "Worker B" or "M1", and else nothing.
func KindOf(name string) layout.Role {
	stem := strings.TrimRight(name, "0123456789")
	if kind := map[string]layout.Role{"j": layout.Job, "m": layout.Machine}[strings.ToLower(stem)]; kind != "" && stem != name {
		return kind
	}
	return map[class]layout.Role{jobWord: layout.Job, machineWord: layout.Machine}[parse(stem).classes&(jobWord|machineWord)]
}

// IsPlain reports whether a header is empty, or says no more than "Name" or "ID" does.
func IsPlain(text string) bool {
	p := parse(text)
	return p.only(fillerWord, "unnamed", "0") && !p.has(mostWord)
}

var units = map[string]string{
	"sec": "seconds", "second": "seconds", "min": "minutes", "minute": "minutes", "minuten": "minutes",
	"h": "hours", "hr": "hours", "hour": "hours", "std": "hours", "stunden": "hours", "heure": "hours", "hora": "hours",
	"day": "days", "tage": "days", "jour": "days", "g": "g", "gram": "g", "kg": "kg", "kilogram": "kg", "lb": "lb", "pound": "lb",
	"t": "tonnes", "ton": "tonnes", "tonne": "tonnes", "mb": "MB", "mib": "MB", "gb": "GB", "gib": "GB", "tb": "TB", "tib": "TB",
	"mm": "mm", "cm": "cm", "m": "metres", "metre": "metres", "meter": "metres", "ft": "feet", "ml": "ml",
	"m3": "m³", "liter": "litres", "litre": "litres",
}

// Unit returns the first unit in a header, so that "hours per day" is in hours and "capacity per day" in none.
func Unit(text string) string {
	text, _, _ = strings.Cut(text, "/")
	words := parse(text).words
	for k, word := range words {
		if word == "per" {
			break
		}
		if isLeast := word == "min" && k == 0 && len(words) > 1; units[word] != "" && !isLeast {
			return units[word]
		}
	}
	return ""
}

// IsUnit reports whether a cell holds a unit and no more, as "h", "[kg]" and "€" do.
func IsUnit(cell string) bool {
	words := parse(inBrackets.ReplaceAllString(cell, "")).words
	return len(words) == 0 || len(words) == 1 && (units[words[0]] != "" || slices.Contains([]string{"unit", "eur", "usd", "gbp", "km"}, words[0]))
}
