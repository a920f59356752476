package slot

import (
	"cmp"
	"errors"
	"fmt"
	"maps"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/gapsweep/gapsweep/internal/cluster/ownsolvers"
	"github.com/gapsweep/gapsweep/internal/text/suggest"
	"github.com/gapsweep/gapsweep/shared/formats"
)

const solutionPlaceholder, textPlaceholder, solutionName = "{solution}", "{instance}", "solution.json"

// instanceFormats maps each placeholder for the instance to the format of its file. Each has
// one layout at any size, since a user's program knows only one.
var instanceFormats = map[string]formats.Format{
	textPlaceholder: formats.Text, "{instance.json}": formats.DenseJSON, "{instance.sparse.json}": formats.SparseJSON,
	"{instance.lp}": formats.LP, "{instance.mps}": formats.MPS,
}

// noLimit stands for no time limit. It is a year, which fits any solver's integers.
const noLimit = 365 * 24 * time.Hour

// Other braces, such as a script's {} or ${NAME}, are left alone.
var placeholderPattern = regexp.MustCompile(`\$?\{[a-z][a-z._-]+\}`)

// placeholderValues returns what each placeholder stands for.
func placeholderValues(next *request) map[string]string {
	limit := cmp.Or(next.TimeLimit, noLimit)
	seconds := min(limit, cmp.Or(next.CPULimit, limit)).Seconds()
	values := map[string]string{
		solutionPlaceholder: filepath.Join(next.Scratch, solutionName),
		"{problem}":         string(next.Problem),
		"{seed}":            strconv.FormatInt(next.Seed, 10),
		"{seconds}":         strconv.FormatFloat(seconds, 'f', -1, 64),
	}
	for placeholder := range instanceFormats {
		values[placeholder] = filepath.Join(next.Scratch, strings.Trim(placeholder, "{}"))
	}
	values[textPlaceholder] += formats.Text.Extension()
	return values
}

func substitute(args []string, values map[string]string) []string {
	filled := make([]string, len(args))
	for k, arg := range args {
		filled[k] = placeholderPattern.ReplaceAllStringFunc(arg, func(placeholder string) string {
			if value, known := values[placeholder]; known {
				return value
			}
			return placeholder
		})
	}
	return filled
}

// ResolveCommand checks the argument list of a user's solver, and returns it ready to
// run from any folder: the program and each argument that starts with ./ or ../ are
// found from dir, the folder of the config file. Each of the parameters is a placeholder too.
func ResolveCommand(args []string, dir string, parameters ...string) ([]string, error) {
	if len(args) == 0 {
		return nil, errors.New("the argument list is empty")
	}
	if err := checkPlaceholders(args, parameters); err != nil {
		return nil, err
	}
	dir, err := filepath.Abs(dir)
	if err != nil {
		return nil, err
	}
	resolved := slices.Clone(args)
	for k, arg := range args {
		relativeProgram := k == 0 && strings.Contains(arg, "/") && !filepath.IsAbs(arg)
		if relativeProgram || strings.HasPrefix(arg, "./") || strings.HasPrefix(arg, "../") {
			resolved[k] = filepath.Join(dir, arg)
		}
	}
	if resolved[0], err = exec.LookPath(resolved[0]); err != nil {
		if strings.Contains(args[0], " ") {
			err = fmt.Errorf("%w (there is no shell: give each argument as an item of the list)", err)
		}
		return nil, err
	}
	return resolved, nil
}

func checkPlaceholders(args, parameters []string) error {
	known := slices.Sorted(maps.Keys(placeholderValues(&request{})))
	for _, name := range parameters {
		placeholder := "{" + name + "}"
		if slices.Contains(known, placeholder) {
			return fmt.Errorf("the parameter %q has the name of a placeholder: choose another", name)
		}
		if !ownsolvers.Mentions(args, placeholder) {
			return fmt.Errorf("no argument has %s, so that parameter would change nothing", placeholder)
		}
		known = append(known, placeholder)
	}
	for _, placeholder := range placeholderPattern.FindAllString(strings.Join(args, " "), -1) {
		if !strings.HasPrefix(placeholder, "$") && !slices.Contains(known, placeholder) {
			return suggest.Unknown("placeholder", placeholder, known)
		}
	}
	if !ownsolvers.Mentions(args, solutionPlaceholder) {
		return fmt.Errorf("no argument has %s, the file for the answer", solutionPlaceholder)
	}
	return nil
}
