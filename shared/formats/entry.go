package formats

import (
	"fmt"
	"math/big"

	"github.com/gapsweep/gapsweep/internal/text/safetext"
	"github.com/gapsweep/gapsweep/shared/formats/internal/layout"
	"github.com/gapsweep/gapsweep/shared/formats/internal/load"
	"github.com/gapsweep/gapsweep/shared/formats/internal/table"
	"github.com/gapsweep/gapsweep/shared/gap"
)

// Entry is an instance with what its file says about it.
type Entry struct {
	Instance *gap.Instance
	Path     string
	// Implied is the problem that the file states, or that its headers imply: gap.Min
	// for costs. It is empty if they leave that open.
	Implied gap.Problem

	reading *reading
}

type reading struct {
	account  Account
	start    gap.Assignment
	rounding *load.Rounding
	layout   *layout.Layout
	doubt    *layout.Question
	// stated says that Implied was not inferred.
	stated bool
}

// Account says how a file was understood, in lines that are safe to print.
type Account struct {
	// Used and Unused name every sheet, block, column, row and key between them.
	Used, Unused []string
	// Notes tells of what was assumed or rounded.
	Notes []string
}

func newAccount(a table.Account) Account {
	const mostLines = 100 // a file of a million stray rows is no clearer for naming each
	safe := func(lines []string) (shown []string) {
		for _, line := range lines[:min(len(lines), mostLines)] {
			shown = append(shown, safetext.Terminal(line))
		}
		if len(lines) > mostLines {
			shown = append(shown, fmt.Sprintf("and %d more", len(lines)-mostLines))
		}
		return shown
	}
	return Account{Used: safe(a.Used), Unused: safe(a.Unused), Notes: safe(a.Notes)}
}

// Layout returns what the input was taken to mean, or nil for an entry that was not read.
func (e Entry) Layout() *Layout {
	if e.reading == nil {
		return nil
	}
	return &Layout{e.reading.layout.Clone()}
}

// Doubt returns a *Question if it is open what makes a plan good, as where values may be ranks or
// scores, and else nil. That is no error in reading, and Options.Problem settles it.
func (e Entry) Doubt() error {
	if e.reading == nil || e.reading.doubt == nil {
		return nil
	}
	return badInput(e.Path, newQuestion(e.reading.doubt, e.reading.layout))
}

// Account returns how the file was understood.
func (e Entry) Account() Account {
	if e.reading == nil {
		return Account{}
	}
	return e.reading.account
}

// Start returns the plan to start from, or nil.
func (e Entry) Start() gap.Assignment {
	if e.reading == nil {
		return nil
	}
	return e.reading.start
}

// Rounded reports whether the file's numbers had too many digits for the instance. What is
// proved of the instance then holds for them only through Unrounded and Relaxed.
func (e Entry) Rounded() bool { return e.reading != nil && e.reading.rounding != nil }

// Unrounded returns by how much an assignment's objective in the file's own numbers is above
// that in the instance's, and the most by which any assignment's values are better there.
// Both are in the user's units.
func (e Entry) Unrounded(problem gap.Problem, assignment gap.Assignment) (excess *big.Rat, slack float64) {
	if !e.Rounded() {
		return new(big.Rat), 0
	}
	return e.reading.rounding.Excess(e.Instance, problem, assignment), e.reading.rounding.Slack(e.Instance, problem)
}

// Relaxed returns an instance that allows every assignment that the file's own weights do.
// It is Instance itself unless those were rounded.
func (e Entry) Relaxed() (*gap.Instance, error) {
	if !e.Rounded() {
		return e.Instance, nil
	}
	return e.reading.rounding.Relaxed(e.Instance)
}

// Problem returns the problem to solve, given the user's choice, which may be empty.
// The notice is not empty if the file decided it, points the other way, or leaves it open.
func (e Entry) Problem(chosen gap.Problem) (problem gap.Problem, notice string) {
	source := safetext.Terminal(e.Path)
	switch {
	case chosen == "" && e.Implied == "" && e.Path != "":
		return gap.Max, source + ": nothing in it tells the direction, so the problem max is assumed; --problem chooses another"
	case chosen == "" && (e.Implied == "" || e.Implied == gap.Max):
		return gap.Max, ""
	case chosen == "" && e.reading != nil && e.reading.stated:
		return e.Implied, ""
	case chosen == "":
		return e.Implied, fmt.Sprintf("%s: %s, so the problem is %s; --problem chooses another", source, e.reason(), e.Implied)
	case e.Implied != "" && e.Implied.Maximizes() != chosen.Maximizes() && chosen != gap.Makespan:
		return chosen, fmt.Sprintf("%s: %s, but the problem is %s, as asked", source, e.reason(), chosen)
	}
	return chosen, ""
}

func (e Entry) reason() string {
	switch e.Implied {
	case gap.Min:
		return "its values are costs"
	case gap.MaxAll:
		return "it asks for the most profit with every job assigned"
	case gap.Makespan:
		return "it asks for the least largest load"
	default:
		return "its values are profits"
	}
}
