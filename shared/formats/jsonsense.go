package formats

import (
	"encoding/json"
	"fmt"
	"slices"
	"strings"

	"github.com/gapsweep/gapsweep/shared/gap"
)

var senseWords = map[string]gap.Problem{
	"min": gap.Min, "minimize": gap.Min, "minimise": gap.Min, "max": gap.Max, "maximize": gap.Max, "maximise": gap.Max,
}

// statedProblem reads "problem": "min" and its like, such as "sense": "minimize" and
// "maximize": false. It returns "" for any other field.
func statedProblem(key string, value json.Token) (gap.Problem, error) {
	key = strings.ToLower(key)
	text := strings.ToLower(strings.TrimSpace(fmt.Sprint(value)))
	switch holds, isFlag := value.(bool); {
	case isFlag && senseWords[key] != "":
		if holds == (senseWords[key] == gap.Min) {
			return gap.Min, nil
		}
		return gap.Max, nil
	case key == "problem" && value != nil && senseWords[text] == "":
		return gap.ParseProblem(text)
	case slices.Contains([]string{"problem", "sense", "direction", "objective", "goal"}, key):
		return senseWords[text], nil
	}
	return "", nil
}
