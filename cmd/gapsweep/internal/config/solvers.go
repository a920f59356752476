package config

import (
	"fmt"
	"maps"
	"slices"
	"strconv"

	"go.yaml.in/yaml/v3"

	"github.com/gapsweep/gapsweep/internal/cluster/ownsolvers"
	"github.com/gapsweep/gapsweep/internal/text/suggest"
	"github.com/gapsweep/gapsweep/shared/gap"
)

var solverKeys = []string{"command", "problems", "rules", "files", "exit-codes", "parameters"}

// A solverEntry is an argument list, or the solverKeys with their values.
type solverEntry struct {
	command []string
	scope   *ownsolvers.Scope
}

func (e *solverEntry) UnmarshalYAML(node *yaml.Node) error {
	if node.Kind != yaml.MappingNode {
		return node.Decode(&e.command)
	}
	var fields map[string]yaml.Node
	if err := node.Decode(&fields); err != nil {
		return err
	}
	for _, key := range slices.Sorted(maps.Keys(fields)) {
		if !slices.Contains(solverKeys, key) {
			return fmt.Errorf("line %d: under solvers: %w", fields[key].Line, suggest.Unknown("config key", key, solverKeys))
		}
	}
	problems, err := namesUnder(fields, "problems", append(gap.Problems(), gap.Makespan))
	if err != nil {
		return err
	}
	rules, err := namesUnder(fields, "rules", gap.AllRules())
	if err != nil {
		return err
	}
	e.scope = &ownsolvers.Scope{Problems: problems, Rules: rules}
	if e.scope.Files, err = items("files", new(fields["files"])); err != nil {
		return err
	}
	if e.scope.ExitCodes, err = exitCodes(new(fields["exit-codes"])); err != nil {
		return err
	}
	if e.scope.Parameters, err = parameters(new(fields["parameters"])); err != nil {
		return err
	}
	command := fields["command"]
	return command.Decode(&e.command)
}

func exitCodes(node *yaml.Node) (codes []int, err error) {
	texts, err := items("exit-codes", node)
	for _, text := range texts {
		code, err := strconv.Atoi(text)
		if err != nil {
			return nil, fmt.Errorf("line %d: exit-codes has %q, which is not a whole number", node.Line, text)
		}
		codes = append(codes, code)
	}
	return codes, err
}

// namesUnder reads a name, a list of names, or the word all.
func namesUnder[Name ~string](fields map[string]yaml.Node, key string, all []Name) (names []Name, err error) {
	texts, err := items(key, new(fields[key]))
	if slices.Equal(texts, []string{"all"}) {
		return all, nil
	}
	for _, text := range texts {
		names = append(names, Name(text))
	}
	return names, err
}

func (f *File) setSolvers(entries map[string]solverEntry) error {
	if len(entries) > 0 {
		f.Solvers, f.SolverScopes = map[string][]string{}, map[string]ownsolvers.Scope{}
	}
	for name, entry := range entries {
		f.Solvers[name] = entry.command
		if entry.scope != nil {
			f.SolverScopes[name] = *entry.scope
		}
	}
	return ownsolvers.CheckScopes(f.Solvers, f.SolverScopes)
}
