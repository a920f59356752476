package header

import (
	"cmp"
	"regexp"
	"slices"
	"strings"
	"unicode"

	"github.com/gapsweep/gapsweep/shared/formats/internal/layout"
	"github.com/gapsweep/gapsweep/shared/gap"
)

// rule recognizes the phrases for rules. Most are made of the words for plain roles, so it comes first.
func (p phrase) rule() layout.Role {
	cost := p.has(costWord) || p.says("charge", "price")
	jobs := p.has(jobWord) || p.says("review", "assignment")
	// At the end of "duration_min" stand minutes, but "hours_min" has its unit already.
	least := len(p.words) > 0 && vocabulary[p.words[0]]&leastWord != 0 || p.says("minimum", "least") ||
		p.has(leastWord) && (jobs || p.says("hour", "weight", "volume"))
	switch counts := !p.has(weightWord | valueWord); {
	case least && p.says("used"):
		return layout.IfUsed
	case p.has(unassignedWord) && cost:
		return layout.UnassignedCost
	case p.has(moveWord) && cost:
		return layout.MoveCost
	case p.has(openingWord) && cost, p.is("rent", "rental"):
		return layout.Opening
	case p.has(valueWord) && !p.says("affinity"):
		return ""
	case least && p.has(weightWord|capacityWord):
		return layout.MinLoad
	case least && counts && (jobs || p.has(countWord) || p.plural&machineWord != 0):
		return layout.MinJobs
	case counts && (jobs || p.has(countWord)) && (p.has(mostWord) || p.says("limit")):
		return layout.MaxJobs
	case counts && p.isPerJob():
		return layout.PerJob
	case p.has(countWord) && p.only(countWord|fillerWord|jobWord|machineWord, "available"):
		if p.has(machineWord) {
			return layout.Count
		}
		return layout.Quantity
	case p.says("number", "num") && p.only(fillerWord|machineWord, "available") && (p.says("available") || p.plural&machineWord != 0):
		return layout.Count
	}
	return p.link()
}

func (p phrase) isPerJob() bool {
	several := p.plural&machineWord != 0 || p.says("review", "replica")
	return several && (p.has(neededWord) || p.says("per") && p.has(jobWord) && vocabulary[p.words[0]]&jobWord == 0) ||
		p.says("review", "replica") && p.only(fillerWord|countWord, "review", "replica")
}

func (p phrase) isActive() bool { return p.says("active") && p.is("is", "active") }

// link allows few other words, as these are common in names and in other headers: "Start date", "Lock door".
func (p phrase) link() layout.Role {
	const linkWords = pinWord | togetherWord | apartWord | startWord | allowedWord | forbiddenWord
	if strings.Join(p.words, " ") == "in service" || p.isActive() {
		return layout.Allowed
	}
	if !p.only(linkWords|jobWord|machineWord|groupWord|fillerWord,
		"to", "on", "with", "from", "keep", "be", "go", "stay", "sit", "run", "not", "cannot", "never", "is", "as", "pair", "assignment", "assigned", "plan", "affinity", "interest") {
		return ""
	}
	together := p.has(togetherWord) || p.says("with") && !p.has(allowedWord|forbiddenWord|startWord)
	switch denied := p.says("not", "cannot", "never"); {
	case p.has(apartWord), together && denied:
		return layout.Apart
	case together, p.says("affinity") && p.has(groupWord):
		return layout.Together
	case p.has(forbiddenWord), denied && (p.has(allowedWord|pinWord) || p.says("on")):
		return layout.Forbidden
	case p.has(allowedWord):
		return layout.Allowed
	case p.has(pinWord):
		return layout.Pinned
	case p.has(startWord):
		return layout.Start
	}
	return ""
}

func (p phrase) plainRole() (role layout.Role, certainty Certainty, either bool) {
	var common, rarer class
	for _, word := range p.words {
		if c := vocabulary[word]; c&rarerWord == 0 {
			common |= c
		} else {
			rarer |= c
		}
	}
	const amounts, keys = valueWord | weightWord | capacityWord, jobWord | machineWord
	found := common
	if certainty = Qualified; len(p.words) == 1 {
		certainty = Alone
	}
	if common&amounts == 0 && (rarer&amounts != 0 || common&keys == 0) {
		found, certainty = rarer, Likely
	}
	if limitsTotal := p.has(mostWord) && p.only(weightWord|fillerWord, "total"); !limitsTotal && !p.only(amounts|keys|fillerWord) {
		certainty = AmongOthers
	}
	numbered := strings.ContainsFunc(strings.Join(p.words, ""), unicode.IsDigit) // "Job 1" is a name
	has := func(c class) bool { return found&c != 0 }
	switch {
	case has(amounts) && slices.Contains([]string{"id", "name", "code"}, p.words[len(p.words)-1]): // "Pallet ID"
		return "", 0, false
	case has(capacityWord), has(weightWord) && p.has(mostWord):
		return layout.Capacity, certainty, p.only(0, "available", "availability")
	case p.says("saved"):
		return layout.Value, Likely, false
	case p.says("story") && p.says("point"):
		return layout.Weight, Likely, false
	case has(valueWord) && !has(weightWord):
		return layout.Value, certainty, p.says("setup")
	case has(weightWord) && !has(valueWord):
		return layout.Weight, certainty, false
	case p.has(mostWord) && p.endsInUnit(2): // "Max tonnes", as opposed to "Max Weber"
		return layout.Capacity, Likely, false
	case p.has(mostWord) && !p.has(valueWord):
		return layout.Capacity, AmongOthers, false
	case p.is("min", "minimum"):
		return layout.MinLoad, AmongOthers, true
	case p.endsInUnit(1): // "kg"
		return layout.Weight, AmongOthers, false
	case p.is("resource"): // a machine to planners, and a weight in the literature
		return layout.Weight, AmongOthers, true
	case has(valueWord), numbered, has(jobWord) == has(machineWord):
		return "", 0, false
	case has(jobWord):
		return layout.Job, certainty, has(eitherWord)
	}
	return layout.Machine, certainty, has(eitherWord)
}

// direction also looks at the end of compounds: "Stückkosten".
func (p phrase) direction() gap.Problem {
	costs := p.has(costWord) || slices.ContainsFunc(p.words, func(word string) bool {
		return strings.HasSuffix(word, "cost") || strings.HasSuffix(word, "kosten")
	})
	switch stated := p.statedDirection(); {
	case stated != "":
		return stated
	case p.says("saving", "saved", "avoided"):
		return gap.Max
	case p.says("lost", "forgone"):
		return gap.Min
	case costs == p.has(profitWord):
		return ""
	case costs:
		return gap.Min
	}
	return gap.Max
}

var (
	lowIsGood  = regexp.MustCompile(`\b((low|lower|lowest|smaller|less?|fewer) (is )?(better|best)|1 (is )?(the )?(best|first|1st|highest|top|most|favou?rite))\b`)
	highIsGood = regexp.MustCompile(`\b((high|higher|highest|larger|more) (is )?(better|best)|([2-9]|10+) (is )?(the )?(best|highest)|0 (is )?(the )?(worst|lowest|least))\b`)
)

// statedDirection heeds "lower is better" and "1 = first choice".
func (p phrase) statedDirection() gap.Problem {
	switch text := strings.Join(p.words, " "); {
	case len(p.words) < 2:
	case highIsGood.MatchString(text):
		return gap.Max
	case lowIsGood.MatchString(text):
		return gap.Min
	}
	return ""
}

// resource keeps the words that tell one resource from another.
func (p phrase) resource() string {
	words := slices.DeleteFunc(slices.Clone(p.words), func(word string) bool {
		return vocabulary[word]&(fillerWord|genericWord|jobWord|machineWord|totalWord) != 0
	})
	for k, word := range words {
		words[k] = cmp.Or(synonyms[word], word)
	}
	return strings.Join(slices.Compact(words), " ")
}

var synonyms = map[string]string{"mem": "memory", "ram": "memory", "vcpu": "cpu", "core": "cpu", "hr": "hour"}
