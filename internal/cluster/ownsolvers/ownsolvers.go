// Package ownsolvers describes a program's algorithms and commands in the queue's terms.
package ownsolvers

import (
	"maps"
	"slices"

	"github.com/gapsweep/gapsweep/internal/cluster/queue"
	"github.com/gapsweep/gapsweep/solvers"
)

// Describe returns what a coordinator must know of an algorithm.
func Describe(a solvers.Algorithm) queue.Solver {
	return queue.Solver{Name: a.Name, Problems: a.Problems, Rules: a.Rules, Randomized: a.Randomized, Relaxes: a.Relaxes, Parameters: a.Parameters}
}

// DescribeCommand is Describe for a command. One that takes a seed is randomized.
func DescribeCommand(name string, command []string, scope Scope) queue.Solver {
	return queue.Solver{
		Name: name, Problems: scope.problems(), Rules: scope.Rules, Randomized: Mentions(command, "{seed}"), Parameters: scope.Parameters,
	}
}

// List describes the algorithms that this program registered, and the given commands.
func List(commands map[string][]string, scopes map[string]Scope) []queue.Solver {
	var own []queue.Solver
	for _, a := range solvers.Algorithms() {
		if !a.BuiltIn() {
			own = append(own, Describe(a))
		}
	}
	for _, name := range slices.Sorted(maps.Keys(commands)) {
		if len(commands[name]) > 0 {
			own = append(own, DescribeCommand(name, commands[name], scopes[name]))
		}
	}
	return own
}
