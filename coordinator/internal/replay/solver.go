package replay

import (
	"fmt"
	"maps"
	"path/filepath"
	"regexp"
	"slices"
	"strings"

	"github.com/gapsweep/gapsweep/internal/badinput"
	"github.com/gapsweep/gapsweep/internal/builds"
	"github.com/gapsweep/gapsweep/internal/cluster/ownsolvers"
	"github.com/gapsweep/gapsweep/internal/parameter"
	"github.com/gapsweep/gapsweep/internal/runfolder"
	"github.com/gapsweep/gapsweep/internal/text/safetext"
	"github.com/gapsweep/gapsweep/shared/gap"
)

// Stored returns the build that the folder has of the task's solver, or nil.
func (t Task) Stored() *builds.Build {
	solver := t.Manifest.Solver(parameter.Solver(t.Result.Algorithm))
	if solver == nil || solver.Build == nil || len(solver.Build.Command) == 0 {
		return nil
	}
	return solver.Build
}

// Restore copies the stored solver to a new folder, so that running it changes nothing in the
// record. One that was too large to keep is taken where it was, if it is still the same there.
func (t Task) Restore(folder string) (*builds.Installed, ownsolvers.Scope, error) {
	name := parameter.Solver(t.Result.Algorithm)
	solver := builds.Installed{Build: *t.Stored()}
	scope := ownsolvers.Scope{Problems: []gap.Problem{t.Manifest.Settings.Problem}, Rules: gap.AllRules()}
	for _, key := range slices.Sorted(maps.Keys(t.Values)) {
		scope.Parameters = append(scope.Parameters, parameter.Parameter{Name: key, Values: []parameter.Value{t.Values[key]}})
	}
	if t.Manifest.Solver(name).Kept == "" {
		if err := solver.Check(new(builds.Hasher)); err != nil {
			return nil, scope, badinput.Errorf("the run folder has only the hashes of the files of %s, and they are not as they were: %w", name, err)
		}
		return &solver, scope, nil
	}
	solver.Copy = filepath.Join(t.Dir, runfolder.KeptCopy(name, solver.Build))
	restored, err := solver.CopyTo(folder)
	if err != nil {
		return nil, scope, badinput.Errorf("the run folder's copy of %s is not the one that ran: %w", name, err)
	}
	return &restored, scope, nil
}

// BuildNote says how a build differs from the one that gave the task's result, or returns "".
func (t Task) BuildNote(build builds.Build) string {
	name := parameter.Solver(t.Result.Algorithm)
	switch {
	case t.Result.SolverHash == "":
		return "the build that gave the recorded result is unknown"
	case build.Digest(nil).SolverHash(name, t.Values) == t.Result.SolverHash:
		return ""
	case t.Stored() != nil && len(build.Changes(*t.Stored())) > 0:
		return "this is another build: " + strings.Join(build.Changes(*t.Stored()), "; ")
	}
	return "this is another build than the one that gave the recorded result"
}

var plainArgument = regexp.MustCompile(`^[\w@%+=:,./-]+$`)

// CommandLine writes arguments as a shell takes them, with nothing that a terminal would act on.
func CommandLine(args []string) string {
	words := slices.Clone(args)
	for k, arg := range args {
		switch {
		case plainArgument.MatchString(arg):
		case safetext.Terminal(arg) == arg:
			words[k] = "'" + strings.ReplaceAll(arg, "'", `'\''`) + "'"
		default:
			quoted := fmt.Sprintf("%+q", arg)
			words[k] = "$'" + strings.ReplaceAll(quoted[1:len(quoted)-1], "'", `\'`) + "'"
		}
	}
	return strings.Join(words, " ")
}
