package ownsolvers

import (
	"errors"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/gapsweep/gapsweep/internal/cluster/queue"
	"github.com/gapsweep/gapsweep/internal/parameter"
	"github.com/gapsweep/gapsweep/internal/text/suggest"
	"github.com/gapsweep/gapsweep/shared/gap"
	"github.com/gapsweep/gapsweep/solvers"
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

// CheckScopes refuses solvers that could run on no host: by their names, their placeholders,
// their parameters, or a scope that names what does not exist.
func CheckScopes(commands map[string][]string, scopes map[string]Scope) error {
	names := slices.AppendSeq(slices.Collect(maps.Keys(commands)), maps.Keys(scopes))
	slices.Sort(names)
	for _, name := range slices.Compact(names) {
		if err := queue.CheckSolverName(name); err != nil {
			return err
		}
		algorithm, unregistered := solvers.Lookup(name)
		var err error
		switch {
		case unregistered != nil:
			err = scopes[name].checkCommand(commands[name])
		case len(commands[name]) > 0:
			return fmt.Errorf("solver %q has the name of an algorithm: choose another", name)
		default:
			err = scopes[name].checkRegistered(algorithm)
		}
		if errors.Is(err, errNoCommand) && len(scopes[name].Parameters) > 0 {
			err = fmt.Errorf("%w, and is no algorithm to give parameters to (%w)", err, unregistered)
		}
		if err != nil {
			return fmt.Errorf("solver %q: %w", name, err)
		}
	}
	return nil
}

func (s Scope) checkRegistered(algorithm solvers.Algorithm) error {
	if len(s.Problems)+len(s.Rules)+len(s.Files)+len(s.ExitCodes) > 0 {
		return errors.New("it is an algorithm and no command, so it takes only parameters")
	}
	_, err := parameter.Space(algorithm.Parameters).Narrow(s.Parameters)
	return err
}

func (s Scope) checkCommand(args []string) error {
	if len(args) == 0 {
		return errNoCommand
	}
	const largestExitCode = 255
	if k := slices.IndexFunc(s.ExitCodes, func(code int) bool { return code < 0 || code > largestExitCode }); k >= 0 {
		return fmt.Errorf("exit-codes has %d: a code is from 0 to %d", s.ExitCodes[k], largestExitCode)
	}
	if slices.Contains(s.Files, "") {
		return errors.New("files has an empty path")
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
	if err := parameter.Space(s.Parameters).Validate(); err != nil {
		return err
	}
	return checkPlaceholders(args, s.Parameters)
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
