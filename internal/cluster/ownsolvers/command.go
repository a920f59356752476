package ownsolvers

import (
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strings"

	"github.com/gapsweep/gapsweep/internal/builds"
	"github.com/gapsweep/gapsweep/internal/parameter"
	"github.com/gapsweep/gapsweep/internal/text/suggest"
)

// Placeholders are those that a slot fills in, for every command.
var Placeholders = []string{
	"{instance}", "{instance.json}", "{instance.lp}", "{instance.mps}", "{instance.sparse.json}",
	"{problem}", "{seconds}", "{seed}", "{solution}",
}

// Other braces, such as a script's {} or ${NAME}, are left alone. Once a solver has
// parameters, whatever could name one is taken for a placeholder.
var (
	likePlaceholder = regexp.MustCompile(`\$?\{[a-z][a-z._-]+\}`)
	likeParameter   = regexp.MustCompile(`\$?\{` + parameter.NamePattern + `\}`)
)

func checkPlaceholders(args []string, parameters parameter.Space) error {
	known, pattern := slices.Clone(Placeholders), likePlaceholder
	for _, name := range parameters.Names() {
		if slices.Contains(Placeholders, "{"+name+"}") {
			return fmt.Errorf("the parameter %q has the name of a placeholder: choose another", name)
		}
		known, pattern = append(known, "{"+name+"}"), likeParameter
	}
	used := pattern.FindAllString(strings.Join(args, " "), -1)
	for _, placeholder := range used {
		if !strings.HasPrefix(placeholder, "$") && !slices.Contains(known, placeholder) {
			return suggest.Unknown("placeholder", placeholder, known)
		}
	}
	for _, name := range parameters.Names() {
		if !slices.Contains(used, "{"+name+"}") {
			return fmt.Errorf("the parameter %q is unused: no argument has {%[1]s}", name)
		}
	}
	if !Mentions(args, "{solution}") {
		return errors.New("no argument has {solution}, the file for the answer")
	}
	return nil
}

// Source returns what makes a build of the command, whose paths start from dir.
func (s Scope) Source(command []string, dir string) builds.Source {
	return builds.Source{Command: command, Dir: dir, Files: s.Files, ExitCodes: s.ExitCodes, Parameters: s.Parameters}
}
