// Package header tells what a header, a title, a sheet's name or a JSON key means.
package header

import (
	"cmp"
	"fmt"
	"maps"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"unicode"

	"github.com/gapsweep/gapsweep/internal/text/suggest"
	"github.com/gapsweep/gapsweep/shared/formats/internal/layout"
	"github.com/gapsweep/gapsweep/shared/formats/internal/table"
	"github.com/gapsweep/gapsweep/shared/gap"
)

// Certainty says how sure it is that a header means its role.
type Certainty int

// The degrees of certainty.
const (
	AmongOthers Certainty = iota + 1 // "Setup time"
	Likely                           // "Distance", which yields to "Cost"
	Qualified                        // "Job ID", "Hours available"
	Alone                            // "Cost (EUR)"
	ByFlag
)

// Meaning is what a header says.
type Meaning struct {
	Text      string
	Role      layout.Role
	Certainty Certainty
	// Implied is the direction of a value.
	Implied gap.Problem
	// Resource matches a weight to its capacity: it is "volume" in "max_volume". Further says
	// that it is a resource's own name, as in "weight: memory".
	Resource string
	Further  bool
	Unit     string
	// Timed marks a weight that is a time, and AlsoValue one that flags make the value too.
	Timed, AlsoValue bool
	// Budget marks a capacity that may limit costs.
	Budget bool
	// Either marks a word that can mean something else: "project" a machine, "worker" a job,
	// "conflict" a forbidden pair, "available" an allowed one, "setup cost" an opening cost,
	// "number of reviewers" a job's machines, "active" nothing.
	Either bool
	// Naming says that a link's cells are names of machines or of groups, even if they are 0 and 1.
	Naming bool
	// Everyday marks a word for a machine's rule that may as well be a name: "Rent", "Place".
	Everyday bool
	// Holds marks a capacity that has a word for one, as opposed to a mere "max".
	Holds bool
	// People marks a count of people, who may be the machines or their jobs.
	People bool
	// Rank is 2 for "second choice". Form is what a flag says of the cells.
	Rank int
	Form layout.Form
}

// Sure reports whether a text that could also be a name surely stands for a role.
func (m Meaning) Sure() bool { return m.Certainty >= Likely }

// Glossary knows the usual words, and the roles that the user gave. The zero value has none of those.
type Glossary struct {
	given  map[string]Meaning
	unseen map[string]string // the complaint for each header that was given, until it is met
}

// Give makes a header mean a role, which may be followed by a colon and the name of a
// resource, the rank of a choice, or the form of the cells.
func (g *Glossary) Give(text, spelled, flag string) error {
	spelled, detail, detailed := strings.Cut(spelled, ":")
	role := layout.Role(strings.NewReplacer("_", "-", " ", "-").Replace(strings.ToLower(strings.TrimSpace(spelled))))
	m := interpret(text)
	if direction := parse(string(role)).direction(); direction != "" && !strings.Contains(string(role), "-") {
		role, m.Implied = layout.Value, direction
	}
	if !role.Known() {
		return fmt.Errorf("%s: %w", flag, suggest.Unknown("role", spelled, layout.Roles()))
	}
	m.Role, m.Certainty, m.Either, detail = role, ByFlag, false, strings.TrimSpace(detail)
	switch rank, err := strconv.Atoi(detail); {
	case !detailed:
	case role == layout.Choice && err == nil && rank > 0:
		m.Rank = rank
	case role == layout.Choice:
		return fmt.Errorf("%s: write choice:2 for the second choice, not choice:%s", flag, detail)
	case layout.Form(detail).Known() && role != layout.Weight && role != layout.Capacity:
		m.Form = layout.Form(detail)
	default:
		m.Resource, m.Further = detail, true
	}
	if m.Timed && m.Implied == "" {
		m.Implied = gap.Min
	}
	if g.given == nil {
		g.given, g.unseen = map[string]Meaning{}, map[string]string{}
	}
	key := table.Squeeze(text)
	if earlier, known := g.given[key]; known && earlier.Role != role {
		if !earlier.Role.IsAmount() || !role.IsAmount() {
			return fmt.Errorf("%s: %q cannot be both the %s and the %s", flag, text, earlier.Role, role)
		}
		m.Role, m.AlsoValue = layout.Weight, true
	}
	g.given[key], g.unseen[key] = m, fmt.Sprintf("no column is called %q, as %s says", text, flag)
	return nil
}

// Suggest gives their roles in a layout to the headers that the usual words leave in doubt, so that their tables are found again.
func (g *Glossary) Suggest(l *layout.Layout) {
	if g.given == nil {
		g.given = map[string]Meaning{}
	}
	for _, t := range l.Tables {
		for _, part := range t.Parts() {
			key, m := table.Squeeze(part.Header), interpret(part.Header)
			vague := !m.Sure() && m.Rank == 0 && !IsPlain(part.Header) && (m.Role != part.Role || IsTotal(part.Header))
			if _, given := g.given[key]; !given && vague && (part.Role.IsNumber() || part.Role.IsLink()) {
				g.given[key] = Meaning{Role: part.Role, Certainty: ByFlag}
			}
		}
	}
}

// Unseen says which of the headers that were given have not been met, but for one role.
func (g *Glossary) Unseen(but layout.Role) (complaints []string) {
	for _, key := range slices.Sorted(maps.Keys(g.unseen)) {
		if g.given[key].Role != but {
			complaints = append(complaints, g.unseen[key])
		}
	}
	return complaints
}

// Interpret finds the meaning of a header: by the user's own roles first, then by the usual words.
func (g *Glossary) Interpret(text string) Meaning {
	const longestHeader = 1000
	if text == "" || len(text) > longestHeader {
		return Meaning{}
	}
	if m, given := g.given[table.Squeeze(text)]; given {
		delete(g.unseen, table.Squeeze(text))
		m.Text = text
		return m
	}
	m := interpret(text)
	m.Text = text
	return m
}

func interpret(text string) Meaning {
	if role, name, found := strings.Cut(text, ": "); found && (role == string(layout.Weight) || role == string(layout.Capacity)) {
		return Meaning{Role: layout.Role(role), Certainty: Alone, Resource: strings.TrimSpace(name), Further: true}
	}
	p := parse(inBrackets.ReplaceAllString(text, " "))
	m := Meaning{Role: p.rule(), Certainty: Qualified, Resource: p.resource(), Unit: Unit(text), Timed: p.has(timeWord), Budget: p.says("budget")}
	m.Everyday = p.is("rent", "rental", "place", "spot") && p.plural == 0
	m.Holds = slices.ContainsFunc(p.words, func(word string) bool { return vocabulary[word]&(capacityWord|rarerWord) == capacityWord })
	m.Rank, m.People = Choice(text), m.Role == layout.Count && p.plural&eitherWord != 0
	if m.Role != "" {
		m.Naming = p.has(machineWord|groupWord) || p.says("to", "on")
		m.Either = m.Role == layout.Apart && p.has(eitherWord) || m.Role == layout.Count && !p.has(countWord) || p.isActive()
		if !m.Role.IsLink() && !p.only(^class(0), "if", "used", "only", "when", "review", "replica", "assignment", "to", "charge") {
			m.Certainty = AmongOthers
		}
		return m
	}
	m.Role, m.Certainty, m.Either = p.plainRole()
	if m.Role == "" && parse(text).statedDirection() != "" {
		m.Role, m.Certainty = layout.Value, AmongOthers
	}
	if m.Role == layout.Value {
		m.Implied = parse(text).direction()
	}
	return m
}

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
