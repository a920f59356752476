package dataset

import (
	"cmp"
	"context"
	"fmt"
	"hash/fnv"
	"math"
	"path/filepath"
	"slices"
	"strings"

	"github.com/gapsweep/gapsweep/coordinator/internal/catalog"
	"github.com/gapsweep/gapsweep/internal/runfolder"
	"github.com/gapsweep/gapsweep/shared/gap"
)

// Instance is an instance of one or more of the folders.
type Instance struct {
	Name, Family   string
	Machines, Jobs int32
	Reference      Reference
	// Maximizes is the direction of its first goal. All its values, bounds and traces are that goal's.
	Maximizes bool
	// Certified is true if a certificate proves the optimum, or that there is none. Refuted is
	// true if that optimum shows the user's table to be wrong.
	Certified, Refuted bool
	// Hidden is true if the view leaves the instance out.
	Hidden bool

	provedInfeasible, foundIsOptimal bool
	content                          contentKey
	// found is the best objective of any result, or NaN.
	found float64
}

// Infeasible reports whether a result proved that there is no solution, and none refutes it.
func (in *Instance) Infeasible() bool { return in.provedInfeasible && math.IsNaN(in.found) }

// contentKey stands for an instance's hash in a quarter of the space.
type contentKey [16]byte

func (d *Dataset) newInstance(record runfolder.Instance) *Instance {
	in := &Instance{
		Name: record.Name, Family: shared(record.Family),
		Machines: int32(record.Machines), Jobs: int32(record.Jobs),
		Reference: userReference(record.Best, record.Bound), found: math.NaN(),
		Maximizes: cmp.Or(record.Goal, gap.GoalObjective).Maximizes(d.Problem),
	}
	if record.Goal != "" && !slices.Contains(d.FirstGoals, record.Goal) {
		d.FirstGoals = append(d.FirstGoals, record.Goal)
	}
	identity := record.Hash
	if identity == "" {
		identity = "name:" + record.Name
	}
	digest := fnv.New128a()
	_, _ = digest.Write([]byte(identity)) // a hash never fails
	digest.Sum(in.content[:0])
	return in
}

// offer holds a reference against the one so far, and keeps the one that is preferred.
func (in *Instance) offer(other Reference) {
	in.Refuted = in.Refuted || other.refutes(in.Maximizes, in.Reference) || in.Reference.refutes(in.Maximizes, other)
	in.Reference.offer(in.Maximizes, other)
}

// observe notes what a row tells of the instance, and offers its bound as a reference.
func (in *Instance) observe(row *Row, boundOrigin origin) {
	if row.Feasible() && !(in.Shortfall(row.Objective, in.found) > 0) {
		in.foundIsOptimal = row.Status == gap.StatusOptimal || in.foundIsOptimal && row.Objective == in.found
		in.found = row.Objective
	}
	in.provedInfeasible = in.provedInfeasible || row.Status == gap.StatusInfeasible
	if row.provenBound() {
		in.Reference.offer(in.Maximizes, Reference{row.Bound, boundOrigin})
	}
}

// readInstances adds a folder's instances, and returns their places by the folder's names.
func (d *Dataset) readInstances(ctx context.Context, dir string) (map[string]int32, error) {
	var listed []*Instance
	places := map[string]int32{}
	_, err := runfolder.ReadInstances(filepath.Join(dir, runfolder.InstancesFile), func(record runfolder.Instance) error {
		if place, repeated := places[record.Name]; repeated {
			listed[place] = d.newInstance(record)
		} else {
			places[record.Name] = int32(len(listed))
			listed = append(listed, d.newInstance(record))
		}
		return ctx.Err()
	})
	if err != nil {
		return nil, err
	}
	if len(d.Instances) == 0 {
		d.Instances = listed
	} else {
		d.mergeInstances(listed, places)
	}
	return places, nil
}

// mergeInstances joins each listed instance to a known one with the same content, or adds
// it, and updates places. A folder may hold one content under several names, so equal
// names are joined first and no known instance is joined twice.
func (d *Dataset) mergeInstances(listed []*Instance, places map[string]int32) {
	joined := make([]bool, len(listed))
	join := func(k int32, known int) {
		joined[k], places[listed[k].Name] = true, int32(known)
		d.Instances[known].offer(listed[k].Reference)
	}
	free := map[contentKey][]int{}
	for known, in := range d.Instances {
		if k, found := places[in.Name]; found && listed[k].content == in.content {
			join(k, known)
		} else {
			free[in.content] = append(free[in.content], known)
		}
	}
	for k, in := range listed {
		if twins := free[in.content]; !joined[k] && len(twins) > 0 {
			join(int32(k), twins[0])
			free[in.content] = twins[1:]
		} else if !joined[k] {
			places[in.Name] = int32(len(d.Instances))
			d.Instances = append(d.Instances, in)
		}
	}
}

// renewFamilies mends a folder of an earlier release, which took gapc for a family apart from c.
func (d *Dataset) renewFamilies(places map[string]int32) {
	for name, place := range places {
		if in := d.Instances[place]; len(in.Family) == len("gapc") && strings.HasPrefix(in.Family, "gap") && strings.HasPrefix(name, in.Family) {
			in.Family = shared(catalog.Family(in.Family))
		}
	}
}

// settleInstances does what needs every folder's results.
func (d *Dataset) settleInstances() {
	for _, in := range d.Instances {
		in.Hidden = d.View.Instances != nil && !d.View.Instances(in.Name)
		if in.Infeasible() {
			in.Reference = Reference{}
		}
		if d.View.AgainstBestFound && !math.IsNaN(in.found) {
			in.Reference.offer(in.Maximizes, Reference{in.found, bestFound})
		}
	}
	if len(d.Folders) > 1 {
		d.separateNames()
	}
}

// separateNames renames instances of later folders that share a name but not their content.
func (d *Dataset) separateNames() {
	taken := make(map[string]struct{}, len(d.Instances))
	for _, in := range d.Instances {
		name := in.Name
		for number := 2; ; number++ {
			if _, clash := taken[name]; !clash {
				break
			}
			name = fmt.Sprintf("%s (%d)", in.Name, number)
		}
		in.Name, taken[name] = name, struct{}{}
	}
}
