package dataset

import (
	"slices"

	"github.com/gapsweep/gapsweep/internal/parameter"
	"github.com/gapsweep/gapsweep/shared/gap"
	"github.com/gapsweep/gapsweep/solvers"
)

// Algorithm is an algorithm that the folders planned or have results of.
type Algorithm struct {
	// Name is the one in the journal, and its label if it has one: anneal[cooling=0.9]@old.
	Name string
	// Base is the name without parameters and label.
	Base, Label string
	Parameters  []Field
	// Guarantee is the share of the optimum that it promises on this problem; 0 for none.
	Guarantee float64
	// Anytime is true if some result records how its solutions came.
	Anytime bool

	// builds has its places in the Dataset's, and stats the sorted names of its stats.
	builds                                            []int32
	stats                                             []string
	plain                                             string
	shown, registered                                 bool
	registeredAsBound, gaveBoundAlone, gaveAssignment bool
}

// BoundOnly reports whether the algorithm gives bounds in place of solutions.
func (a *Algorithm) BoundOnly() bool {
	return !a.gaveAssignment && (a.registeredAsBound || a.gaveBoundAlone)
}

// Guarantee returns the α that an algorithm promises under the problem, or 0. A user's
// command is not in the registry, and promises nothing.
func Guarantee(name string, problem gap.Problem) float64 {
	entry, err := solvers.Lookup(name)
	if err == nil && (problem == gap.Max || problem == gap.Makespan && len(entry.Problems) == 1) {
		return entry.Ratio
	}
	return 0
}

func (a *Algorithm) observe(row *Row) {
	a.Anytime = a.Anytime || len(row.Trace) > 1 || len(row.Trace) == 1 && !a.registered
	a.gaveBoundAlone = a.gaveBoundAlone || row.Status == gap.StatusBound
	a.gaveAssignment = a.gaveAssignment || row.Assigned()
}

// listAlgorithms adds the planned algorithms in their order, with X+polish after X, and
// an algorithm's labels side by side.
func (d *Dataset) listAlgorithms() {
	var bases []string
	relatives := map[string][]string{}
	for _, folder := range d.Folders {
		for _, name := range folder.Manifest.Settings.Algorithms {
			base := unpolished(name)
			if relatives[base] == nil {
				bases = append(bases, base)
			}
			if name == base {
				relatives[base] = slices.Insert(relatives[base], 0, name)
			} else {
				relatives[base] = append(relatives[base], name)
			}
		}
	}
	for _, base := range bases {
		for _, name := range relatives[base] {
			for k := range d.Folders {
				if folder := &d.Folders[k]; slices.Contains(folder.Manifest.Settings.Algorithms, name) {
					d.algorithmPlace(folder, name)
				}
			}
		}
	}
}

// algorithmPlace returns the index of a folder's algorithm, adding it if it is new.
func (d *Dataset) algorithmPlace(folder *Folder, name string) int32 {
	if place, known := folder.algorithms[name]; known {
		return place
	}
	label := folder.labelOf(name)
	place := slices.IndexFunc(d.Algorithms, func(a *Algorithm) bool { return a.plain == name && a.Label == label })
	if place < 0 {
		a := &Algorithm{plain: name, Label: label}
		a.Base = parameter.Solver(name)
		a.Name, a.Guarantee = a.Labelled(name), Guarantee(a.Base, d.Problem)
		if entry, err := solvers.Lookup(a.Base); err == nil {
			a.registered, a.registeredAsBound = true, entry.BoundOnly
		}
		place, d.Algorithms = len(d.Algorithms), append(d.Algorithms, a)
	}
	folder.algorithms[name] = int32(place)
	return int32(place)
}
