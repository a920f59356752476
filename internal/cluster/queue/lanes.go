package queue

import (
	"fmt"
	"regexp"
	"slices"
	"strings"

	"github.com/gapsweep/gapsweep/internal/builds"
	"github.com/gapsweep/gapsweep/internal/parameter"
	"github.com/gapsweep/gapsweep/shared/gap"
)

// BuiltinLane carries the tasks that every worker can run. Each other solver has a lane
// of its own name, which only the workers that have it pull from.
const BuiltinLane = "_builtin"

// Solver describes a worker's own solver. It holds no command: those travel only in a signed Parcel.
type Solver struct {
	Name       string          `json:"name"`
	Problems   []gap.Problem   `json:"problems"`
	Rules      []gap.Rule      `json:"rules,omitempty"`
	Randomized bool            `json:"randomized,omitempty"`
	Relaxes    bool            `json:"relaxes,omitempty"`
	Parameters parameter.Space `json:"parameters,omitempty"`
	// Build is set for a command, by a worker of Level3.
	Build *builds.Digest `json:"build,omitempty"`
}

// Level says which workers read a task rightly. Each lane has a twin for each level above the
// first, whose name an earlier worker does not know, and so never pulls from.
type Level uint8

// The levels.
const (
	// Level1 is for every worker.
	Level1 Level = iota + 1
	// Level2 adds rules, the problem makespan, instances with no dense form, and later algorithms.
	Level2
	// Level3 adds parameters, exit codes, a limit on CPU time, a grace, solvers that are sent,
	// and the rules that level2Rules lacks.
	Level3
)

// LaneAt returns a lane's twin of the given level. No algorithm's name has an underscore.
func LaneAt(lane string, level Level) string {
	if level <= Level1 {
		return lane
	}
	return fmt.Sprintf("%s_%d", lane, level)
}

// ExtendedLane returns a lane's twin of Level2.
func ExtendedLane(lane string) string { return LaneAt(lane, Level2) }

// level2Rules never grows.
var level2Rules = []gap.Rule{
	gap.RuleResources, gap.RuleMaxJobs, gap.RuleMinJobs, gap.RuleMinLoad, gap.RuleOpeningCosts, gap.RulePinned,
	gap.RuleTogether, gap.RuleApart, gap.RuleQuantities, gap.RuleMachinesPerJob, gap.RuleMoveCost,
}

// LevelOfRules returns the level of an instance that has these rules.
func LevelOfRules(rules []gap.Rule) Level {
	level := Level1
	for _, rule := range rules {
		if level = Level2; !slices.Contains(level2Rules, rule) {
			return Level3
		}
	}
	return level
}

// firstAlgorithms are those that every worker has built in. The list never grows.
var firstAlgorithms = []string{
	"naive", "shmoys-tardos", "iterative", "local-search", "config-lp", "config-lp-derandomized",
	"local-ratio", "greedy-regret", "exact", "auto", "lp-bound", "config-bound",
}

// IsLaterAlgorithm reports whether the first release lacks a built-in algorithm.
func IsLaterAlgorithm(name string) bool {
	return !slices.Contains(firstAlgorithms, strings.TrimSuffix(name, "+polish"))
}

// SplitLane undoes LaneAt. It leaves as it is a lane of a level that this release does not know.
func SplitLane(lane string) (plain string, level Level) {
	if plain, found := strings.CutSuffix(lane, "_2"); found {
		return plain, Level2
	}
	if plain, found := strings.CutSuffix(lane, "_3"); found {
		return plain, Level3
	}
	return lane, Level1
}

// HasLane reports whether a worker with these solvers of its own can run a lane's tasks.
func HasLane(own []Solver, lane string) bool {
	lane, _ = SplitLane(lane)
	return lane == BuiltinLane || slices.ContainsFunc(own, func(s Solver) bool { return s.Name == lane })
}

var solverName = regexp.MustCompile(`^[a-z0-9][a-z0-9-]{0,63}$`)

// CheckSolverName refuses a name that could not be a lane's.
func CheckSolverName(name string) error {
	if !solverName.MatchString(name) {
		return fmt.Errorf("solver name %.80q: use up to 64 lower-case letters, digits and hyphens", name)
	}
	return nil
}
