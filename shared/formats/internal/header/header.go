// Package header tells what a header, a title, a sheet's name or a JSON key means.
package header

import (
	"fmt"
	"maps"
	"slices"
	"strconv"
	"strings"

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
