package replay

import (
	"fmt"
	"reflect"
	"slices"
	"strings"

	"github.com/gapsweep/gapsweep/internal/runfolder"
	"github.com/gapsweep/gapsweep/internal/text/safetext"
)

// Compare says whether a new result has the recorded one's answer. Times are no part of that.
func (t Task) Compare(now runfolder.Result) (text string, same bool) {
	was := t.Result
	var differences []string
	note := func(part string, equal bool) {
		if !equal {
			differences = append(differences, part)
		}
	}
	note("status", was.Status == now.Status)
	note("objective", reflect.DeepEqual(was.Objective, now.Objective))
	note("bound", reflect.DeepEqual(was.Bound, now.Bound))
	note("assignment", slices.Equal(was.Assignment, now.Assignment))
	text = fmt.Sprintf("recorded: %s\nnow:      %s\n", describe(was), describe(now))
	if len(differences) == 0 {
		return text + "The answer is the same.\n", true
	}
	text += "The answer differs in its " + strings.Join(differences, ", ") + "."
	if was.Stopped || now.Stopped {
		text += " A clock ended a run, so that is to be expected."
	}
	return text + "\n", false
}

func describe(result runfolder.Result) string {
	text := string(result.Status)
	if result.Objective != nil {
		text += ", objective " + result.Objective.String()
	}
	if result.Bound != nil {
		text += fmt.Sprintf(", bound %.10g", *result.Bound)
	}
	text += fmt.Sprintf(", %.3g s of CPU, %.3g s of wall time", result.CPUSeconds, result.WallSeconds)
	if reason, _, _ := strings.Cut(result.Message, "\n"); reason != "" {
		text += fmt.Sprintf(" (%.200s)", reason)
	}
	return safetext.Terminal(text)
}
