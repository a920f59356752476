package study

import (
	"fmt"
	"slices"
	"strconv"

	"github.com/gapsweep/gapsweep/coordinator/internal/report/dataset"
	"github.com/gapsweep/gapsweep/coordinator/internal/report/readable"
)

// Warnings lists what a reader must know before trusting the numbers, the gravest first.
func (s *Study) Warnings() []string { return s.warnings(true) }

// LiveWarnings is Warnings for a run that the reader knows to be going on.
func (s *Study) LiveWarnings() []string { return s.warnings(false) }

func (s *Study) warnings(ifUnfinished bool) []string {
	t := s.tally
	var w warnings
	w.count(t.beating[dataset.Certified]+t.beating[dataset.Optimal]+t.beating[dataset.Bound], "checked solution",
		"The reference is wrong: an optimum or a bound is beaten by %s. Look for α above 1, and check that the reference is for this problem.")
	w.count(t.refuted, "instance",
		"A certificate refutes the --reference table on %s. α is against the certified optimum.")
	for _, a := range s.Data.Algorithms {
		if below := t.belowGuarantee[a]; below > 0 {
			w = append(w, fmt.Sprintf("%s falls below its guarantee of α = %.3g on %s: the algorithm or the reference is wrong.",
				a.Name, a.Guarantee, readable.Count(below, "instance")))
		}
	}
	for k, folder := range s.Data.Folders {
		if ifUnfinished {
			w = append(w, unfinished(folder, t.byFolder[k], len(s.Data.Folders) > 1)...)
		}
	}
	failed, failedLater := 0, 0
	for _, a := range s.Algorithms {
		failed, failedLater = failed+a.Failed, failedLater+a.FailedLater
	}
	w.count(failed-failedLater, "task", "%s failed. A failure counts as α = 0, and as the time limit in geometric mean times.")
	w.count(failedLater, "task", "The solver failed in %s after it had written a solution. That solution was checked, and counts.")
	if ifUnfinished {
		w.count(t.uncertified, "instance",
			"The reference is not certified on %s. Resume with --certify, and with a longer --reference-time-limit if a clock stopped the proof.")
	}
	w.count(t.references[dataset.Bound], "instance",
		"α is against a bound on %s, so it may understate how near the optimum a solution is.")
	w.count(t.beating[dataset.BestKnown], "checked solution", "A best known value is beaten by %s, where α is above 1.")
	w.count(t.infeasible, "instance", "No α is taken on %s proved to have no solution.")
	w.count(t.unscored, "solution", "α is left empty for %s: there is no reference, or signs make the ratio meaningless.")
	if len(s.common) > 0 && slices.ContainsFunc(s.Of(Ranked), func(a *Algorithm) bool { return a.Score.Count != len(s.common) }) {
		w.count(len(s.common), "instance",
			"The algorithms do not all have the same instances. Ranks and profiles use the %s in common; other statistics use all that an algorithm or a pair has.")
	}
	w.count(t.repeated, "task", "The folders overlap in %s. The result of the folder named last counts.")
	w.count(t.stopped, "task", "A clock stopped %s, so another run may give other answers.")
	return slices.Concat(w, s.viewWarnings(), s.provenance.warnings(s.Data), machineWarnings(s.Data), unlikeConditions(s.Data))
}

type warnings []string

// count adds a warning about n things, if there are any.
func (w *warnings) count(n int, noun, format string) {
	if n > 0 {
		*w = append(*w, fmt.Sprintf(format, readable.Count(n, noun)))
	}
}

// viewWarnings says what the view left out or renamed, and where its time limits mislead.
func (s *Study) viewWarnings() (w warnings) {
	if s.Data.HasGoals {
		w = append(w, "Where an instance has goals, α, gaps and times to target judge only the first. results.csv has the values of all.")
	}
	if shown, all := len(s.Data.Shown), len(s.Data.Algorithms); shown < all && !s.Data.View.ListAll {
		w = append(w, fmt.Sprintf("The report and its CSV files have only %s of the %s.", readable.Integer(shown), readable.Count(all, "algorithm")))
	}
	w = append(w, labelWarning(s.Data)...)
	for _, at := range s.At {
		limit := readable.TimeLimit(at.Limit)
		w.count(at.tally.untraced, "task", "At "+limit+", no solution is counted for %s that ran longer and recorded no trace.")
		if s.tally.stopped > 0 && slices.ContainsFunc(s.Data.Folders, func(f dataset.Folder) bool {
			return f.Manifest.Settings.TimeLimitSeconds > 0 && f.Manifest.Settings.TimeLimitSeconds < at.Limit
		}) {
			w = append(w, "A run had less time than "+limit+". At "+limit+", its tasks keep the answers that they had when they were stopped.")
		}
	}
	return w
}

// labelWarning tells of the labels that the user did not ask for.
func labelWarning(data *dataset.Dataset) warnings {
	labelled := slices.DeleteFunc(slices.Clone(data.Folders), func(f dataset.Folder) bool { return f.Label == "" })
	if len(labelled) == 0 || len(data.View.Labels) > 0 {
		return nil
	}
	cause := "builds"
	var labels []string
	for _, folder := range labelled {
		label := "@" + folder.Label
		if slices.ContainsFunc(labelled, func(other dataset.Folder) bool { return other.Limits() != folder.Limits() }) {
			cause, label = "limits", label+" ("+folder.Limits()+")"
		} else if folder.Manifest.Settings.Epsilon != labelled[0].Manifest.Settings.Epsilon {
			cause = "builds or values of ε"
		}
		labels = append(labels, label)
	}
	return warnings{"Runs of one algorithm with different " + cause + " stand side by side, as " + fewNames(labels) +
		". --labels gives them other names, and merges those that get the same."}
}

// unfinished warns if a folder, which has results of done tasks, lacks some.
func unfinished(folder dataset.Folder, done int, named bool) []string {
	subject := "The run"
	if named {
		subject += " in " + folder.Dir
	}
	var w warnings
	if planned := folder.Manifest.Tasks; done < planned {
		w = append(w, fmt.Sprintf("%s is unfinished: it has %s of %s.", subject, readable.Integer(done), readable.Count(planned, "result")))
	}
	if folder.Torn {
		w = append(w, subject+" has an incomplete last line in its journal, which is left out.")
	}
	return w
}

// unlikeConditions warns of results that were not made under the same conditions.
func unlikeConditions(data *dataset.Dataset) []string {
	const mostListed = 5
	var processors, timeLimits, memoryLimits, cpuLimits, cores, epsilons []string
	for _, folder := range data.Folders {
		for _, host := range folder.Manifest.Hosts {
			processors = append(processors, host.Processor)
		}
		settings := folder.Manifest.Settings
		timeLimits = append(timeLimits, readable.TimeLimit(settings.TimeLimitSeconds))
		memoryLimits = append(memoryLimits, readable.MemoryLimit(settings.MemoryLimitBytes))
		cpuLimits = append(cpuLimits, readable.TimeLimit(settings.CPULimitSeconds))
		cores = append(cores, readable.Count(settings.CoresPerTask, "pinned core"))
		epsilons = append(epsilons, strconv.FormatFloat(settings.Epsilon, 'g', -1, 64))
	}
	var w warnings
	differ := func(values []string, format string) {
		slices.Sort(values)
		values = slices.DeleteFunc(slices.Compact(values), func(value string) bool { return value == "" })
		if len(values) > mostListed {
			values = append(values[:mostListed], "others")
		}
		if len(values) > 1 {
			w = append(w, fmt.Sprintf(format, readable.List(values)))
		}
	}
	if data.ScaledTo == "" {
		differ(processors, "Times come from different processors (%s), so they are not comparable.")
	}
	differ(timeLimits, "The runs have different time limits (%s).")
	differ(memoryLimits, "The runs have different memory limits (%s).")
	differ(cpuLimits, "The runs have different CPU limits (%s).")
	differ(cores, "The runs have different numbers of cores for a task (%s).")
	differ(epsilons, "The runs have different values of ε for local search (%s).")
	return append(w, unlikeBuilds(data)...)
}
