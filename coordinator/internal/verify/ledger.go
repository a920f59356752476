package verify

import (
	"fmt"
	"math"
	"slices"

	"github.com/gapsweep/gapsweep/internal/runfolder"
	"github.com/gapsweep/gapsweep/shared/gap"
)

// Ledger keeps each instance's best checked solution and tightest claimed bound, and
// finds where they cross, whichever came first.
type Ledger struct {
	problem  gap.Problem
	accounts []account
	sources  []string
}

// An account holds scores in the user's units. A claim of infeasibility is a limit of −∞.
type account struct {
	best, limit     float64
	bestBy, limitBy uint16
	crossed         bool
}

// NewLedger returns a ledger for instances numbered from 0.
func NewLedger(problem gap.Problem, instances int) *Ledger {
	blank := account{best: math.Inf(-1), limit: math.Inf(1)}
	return &Ledger{problem: problem, accounts: slices.Repeat([]account{blank}, instances)}
}

// NoteReference enters the bound of the user's reference table. It comes before any result.
func (l *Ledger) NoteReference(instance int, firstGoal gap.Goal, bound float64) {
	l.claim(&l.accounts[instance], score(firstGoal.Maximizes(l.problem), bound), "the --reference table")
}

// Note enters a checked result, by its first goal. It describes the instance's first contradiction, if this makes one.
func (l *Ledger) Note(instance, decimals int, result runfolder.Result) error {
	a := &l.accounts[instance]
	result.Problem = l.problem
	result, maximizes := result.OnFirstGoal()
	if result.Status != gap.StatusRelaxed && result.Objective != nil {
		objective, err := result.Objective.Float64()
		if err != nil {
			return err
		}
		objective = score(maximizes, objective)
		if objective > a.best {
			a.best, a.bestBy = objective, l.source(result.Algorithm)
		}
		if result.Status == gap.StatusOptimal {
			l.claim(a, objective, result.Algorithm)
		}
	}
	if result.Bound != nil {
		l.claim(a, score(maximizes, *result.Bound), result.Algorithm)
	}
	if result.Status == gap.StatusInfeasible {
		l.claim(a, math.Inf(-1), result.Algorithm)
	}
	if a.crossed || !beats(a.best, a.limit, math.Pow10(-decimals)) {
		return nil
	}
	a.crossed = true
	return l.describe(result.Instance, a, maximizes)
}

func (l *Ledger) claim(a *account, limit float64, source string) {
	if limit < a.limit {
		a.limit, a.limitBy = limit, l.source(source)
	}
}

func (l *Ledger) source(name string) uint16 {
	if !slices.Contains(l.sources, name) {
		l.sources = append(l.sources, name)
	}
	return uint16(slices.Index(l.sources, name))
}

func (l *Ledger) describe(instance string, a *account, maximizes bool) error {
	claim := fmt.Sprintf("no solution is better than %.16g", score(maximizes, a.limit))
	if math.IsInf(a.limit, -1) {
		claim = "there is no solution"
	}
	return fmt.Errorf("on %q, %s claims that %s, but %s found a checked solution of %.16g",
		instance, l.sources[a.limitBy], claim, l.sources[a.bestBy], score(maximizes, a.best))
}
