package ownsolvers

import (
	"errors"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/gapsweep/gapsweep/internal/parameter"
	"github.com/gapsweep/gapsweep/internal/text/suggest"
	"github.com/gapsweep/gapsweep/shared/gap"
)

// Scope is what a solver declares beside its command. The zero value is plain GAP.
type Scope struct {
	// Problems defaults to gap.Problems, which leaves out gap.Makespan.
	Problems []gap.Problem
	// Rules are the kinds of rules that the command honours.
	Rules []gap.Rule
	// Files are files and folders that are part of the solver, besides those that the command names.
	Files []string
	// ExitCodes are those that are no error. Default: 0.
	ExitCodes []int
	// Parameters fill the command's placeholders of their names. They are all that the scope of a
	// registered algorithm may have, where they narrow those that it declares.
	Parameters []parameter.Parameter
}

func (s Scope) problems() []gap.Problem {
	if len(s.Problems) == 0 {
		return gap.Problems()
	}
	return s.Problems
}

// Admit returns an error unless the command may be given the instance under the problem.
func (s Scope) Admit(name string, in *gap.Instance, problem gap.Problem) error {
	if !slices.Contains(s.problems(), problem) {
		return fmt.Errorf("this worker's config does not list %s among the problems of %s", problem, name)
	}
	if ignored := Ignored(s.Rules, in.Uses()); ignored != nil {
		return fmt.Errorf("this worker's config does not list %s among the rules of %s", ignored[0], name)
	}
	return nil
}

// Ignored returns the used rules that are not honoured, or nil.
func Ignored(honoured, used []gap.Rule) (ignored []gap.Rule) {
	for _, rule := range used {
		if !slices.Contains(honoured, rule) {
			ignored = append(ignored, rule)
		}
	}
	return ignored
}

// CheckScopes refuses a scope that names what does not exist, or whose command could not learn the rules.
func CheckScopes(commands map[string][]string, scopes map[string]Scope) error {
	for _, name := range slices.Sorted(maps.Keys(scopes)) {
		if err := scopes[name].check(commands[name]); err != nil {
			return fmt.Errorf("solver %q: %w", name, err)
		}
	}
	return nil
}

func (s Scope) check(args []string) error {
	if len(args) == 0 {
		return errNoCommand
	}
	for _, problem := range s.Problems {
		if _, err := gap.ParseProblem(string(problem)); err != nil {
			return err
		}
	}
	if unknown := Ignored(gap.AllRules(), s.Rules); unknown != nil {
		return suggest.Unknown("rule", string(unknown[0]), RuleNames(gap.AllRules()))
	}
	if len(s.Rules) > 0 && Mentions(args, "{instance}") {
		return errRulesInText
	}
	return nil
}

var (
	errNoCommand   = errors.New("it has no command")
	errRulesInText = errors.New("it declares rules, but the text of {instance} has no place for them: use {instance.json}, {instance.lp} or {instance.mps}")
)

// Mentions reports whether a command's arguments hold the placeholder.
func Mentions(args []string, placeholder string) bool {
	return slices.ContainsFunc(args, func(arg string) bool { return strings.Contains(arg, placeholder) })
}

// RuleNames returns the rules' JSON keys.
func RuleNames(rules []gap.Rule) []string {
	names := make([]string, len(rules))
	for k, rule := range rules {
		names[k] = string(rule)
	}
	return names
}
