package record

import (
	"cmp"
	"encoding/json"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/gapsweep/gapsweep/coordinator/internal/plan"
	"github.com/gapsweep/gapsweep/internal/badinput"
	"github.com/gapsweep/gapsweep/internal/builds"
	"github.com/gapsweep/gapsweep/internal/cluster/queue"
	"github.com/gapsweep/gapsweep/internal/parameter"
	"github.com/gapsweep/gapsweep/internal/runfolder"
	"github.com/gapsweep/gapsweep/internal/text/suggest"
)

// An identity is what all results of a step say of their solver.
type identity struct {
	hash       string
	parameters json.RawMessage
}

func hashOf(step *plan.Step, values parameter.Values) string {
	return cmp.Or(step.Build(), &builds.Digest{}).SolverHash(parameter.Solver(step.Algorithm), values)
}

// identify says in a result what ran.
func (r *Recorder) identify(result *runfolder.Result, step *plan.Step, claim queue.Result) {
	id, known := r.identities[step]
	if !known {
		if step.Solver != nil {
			id.parameters = step.Solver.Parameters.JSON(step.Parameters)
		}
		r.identities[step] = id
	}
	if result.Parameters = id.parameters; claim.Build == nil {
		return
	}
	if id.hash == "" { // by now the step's build is known in full
		id.hash = hashOf(step, step.Parameters)
		r.identities[step] = id
		r.enterSolver(step)
	}
	if result.SolverHash = id.hash; claim.Program != nil {
		r.enterProgram(runfolder.Program{Solver: parameter.Solver(step.Algorithm), Worker: result.Worker, Program: *claim.Program})
	}
}

// enterSolver puts a step's solver in the manifest, unless it is a registered algorithm with no values.
func (r *Recorder) enterSolver(step *plan.Step) {
	if step.Solver == nil || step.Build() == nil && len(step.Parameters) == 0 {
		return
	}
	if earlier := r.manifest.Solver(step.Solver.Name); earlier != nil {
		*earlier = *step.Solver
	} else {
		r.manifest.Solvers = append(r.manifest.Solvers, *step.Solver)
	}
	r.manifestOld = true
}

func (r *Recorder) enterProgram(now runfolder.Program) {
	programs := r.manifest.Programs
	if slices.Contains(programs, now) {
		return
	}
	other := slices.IndexFunc(programs, func(p runfolder.Program) bool { return p.Solver == now.Solver && p.Hash != now.Hash })
	if other >= 0 && !slices.ContainsFunc(programs, func(p runfolder.Program) bool { return p.Solver == now.Solver && p.Hash == now.Hash }) {
		r.Log.Warn().Str("solver", now.Solver).Str("program", now.Path).Str("worker", now.Worker).Str("differs_from", programs[other].Worker).
			Msg("a solver's results come from more than one program")
	}
	r.manifest.Programs, r.manifestOld = append(r.manifest.Programs, now), true
}

// A buildCheck holds the results in a folder against the solvers of a plan.
type buildCheck struct {
	*Recorder
	redo              []string
	bySolver, setting map[string]*plan.Step
	// verdicts has, for each setting and hash in the journal, what has changed since.
	verdicts map[[2]string]string
}

func (r *Recorder) newBuildCheck(redo []string) (*buildCheck, error) {
	c := &buildCheck{Recorder: r, redo: redo, bySolver: map[string]*plan.Step{}, setting: map[string]*plan.Step{}, verdicts: map[[2]string]string{}}
	for _, step := range r.plan.Steps {
		if !step.Reference {
			c.bySolver[parameter.Solver(step.Algorithm)], c.setting[step.Algorithm] = step, step
		}
	}
	for _, asked := range redo {
		if !slices.ContainsFunc(r.plan.Steps, func(s *plan.Step) bool { return !s.Reference && parameter.Matches(asked, s.Algorithm, s.Parameters) }) {
			names := slices.Sorted(maps.Keys(c.bySolver))
			if c.bySolver[parameter.Solver(asked)] != nil {
				names = slices.Sorted(maps.Keys(c.setting))
			}
			return nil, badinput.Errorf("--redo takes an algorithm of this sweep: %w", suggest.Unknown("algorithm", asked, names))
		}
	}
	return c, nil
}

// run refuses a folder with results of another build, unless they are to be redone.
func (c *buildCheck) run() error {
	// A coordinator that lacks a solver's files keeps to the build that the folder has.
	for name, step := range c.bySolver {
		recorded, now := c.manifest.Solver(name), step.Build()
		if recorded != nil && recorded.Digest != nil && now != nil && now.Files == "" && !slices.Contains(c.redo, name) {
			now.Command, now.Files = cmp.Or(now.Command, recorded.Digest.Command), recorded.Digest.Files
			step.Solver.Build, step.Solver.Kept = recorded.Build, recorded.Kept
		}
	}
	if len(c.manifest.Solvers) == 0 && !slices.ContainsFunc(c.plan.Steps, func(s *plan.Step) bool { return s.Build() != nil || len(s.Parameters) > 0 }) {
		return nil // there is nothing that could change
	}
	_, err := runfolder.ReadResults(c.folder.Path(runfolder.ResultsFile), func(result runfolder.Result) error {
		if change := c.change(result); change != "" && !c.isAsked(result) {
			return badinput.Errorf("the solver %s has changed since its results in %s were made (%s): "+
				"add --redo %[1]s to replace them, or choose another --out", parameter.Solver(result.Algorithm), c.folder.Path(""), change)
		}
		return nil
	})
	return err
}

func (c *buildCheck) isAsked(result runfolder.Result) bool {
	return slices.ContainsFunc(c.redo, func(asked string) bool {
		return parameter.Solver(asked) == parameter.Solver(result.Algorithm) && parameter.Matches(asked, result.Algorithm, result.Values())
	})
}

// change says how the plan's solver differs from the one that gave a result, or returns "".
func (c *buildCheck) change(result runfolder.Result) string {
	step := c.bySolver[parameter.Solver(result.Algorithm)]
	if step == nil || result.SolverHash == "" {
		return ""
	}
	key := [2]string{result.Algorithm, result.SolverHash}
	verdict, judged := c.verdicts[key]
	if judged {
		return verdict
	}
	values := result.Values()
	if hashOf(step, values) != result.SolverHash {
		verdict = describeBuilds(c.manifest.Solver(parameter.Solver(result.Algorithm)), step.Solver)
	} else if planned := c.setting[result.Algorithm]; planned != nil && !maps.Equal(values, planned.Parameters) {
		verdict = describeValues(values, planned.Parameters)
	}
	c.verdicts[key] = verdict
	return verdict
}

func describeBuilds(was, now *runfolder.Solver) string {
	switch {
	case was == nil || now == nil || was.Digest == nil || now.Digest == nil || was.Digest.Differences(*now.Digest) == "":
		return "its solver_hash differs"
	case was.Build != nil && now.Build != nil && len(now.Build.Changes(*was.Build)) > 0:
		return strings.Join(now.Build.Changes(*was.Build), "; ")
	}
	return "it differs in its " + was.Digest.Differences(*now.Digest)
}

func describeValues(was, now parameter.Values) string {
	all := parameter.Values{}
	maps.Copy(all, was)
	maps.Copy(all, now)
	var changes []string
	for _, name := range slices.Sorted(maps.Keys(all)) {
		if was[name] != now[name] {
			changes = append(changes, fmt.Sprintf("the parameter %s was %s, and is now %s", name, cmp.Or(was[name], "not given"), cmp.Or(now[name], "not given")))
		}
	}
	return strings.Join(changes, "; ")
}

// replaces reports whether --redo removes a result: one that the plan runs again, or one of another build.
func (c *buildCheck) replaces(result runfolder.Result, planned bool) bool {
	return c.isAsked(result) && (planned || c.change(result) != "")
}

// forget takes from the manifest what only the replaced results needed.
func (c *buildCheck) forget(kept map[string]bool) {
	m := &c.manifest
	m.Settings.Algorithms = slices.DeleteFunc(m.Settings.Algorithms, func(name string) bool {
		return !kept[name] && c.setting[name] == nil && c.isAsked(runfolder.Result{Algorithm: name})
	})
	m.Programs = slices.DeleteFunc(m.Programs, func(p runfolder.Program) bool {
		return !slices.ContainsFunc(m.Settings.Algorithms, func(name string) bool { return kept[name] && parameter.Solver(name) == p.Solver })
	})
}
