package slot

import (
	"cmp"
	"path/filepath"
	"regexp"
	"strconv"
	"strings"
	"time"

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
