package layout

import "slices"

// Role is what a column, a row or a matrix is for, as --column spells it.
type Role string

// The roles. A part with none is not used, and is named as such.
const (
	Job            Role = "job"
	Machine        Role = "machine"
	Value          Role = "value"
	Weight         Role = "weight"
	Capacity       Role = "capacity"
	MaxJobs        Role = "max-jobs"
	MinJobs        Role = "min-jobs"
	MinLoad        Role = "min-load"
	IfUsed         Role = "minimums-if-used"
	Opening        Role = "opening-cost"
	Count          Role = "count" // of alike machines
	MoveCost       Role = "move-cost"
	Quantity       Role = "quantity"
	PerJob         Role = "machines-per-job"
	UnassignedCost Role = "unassigned-cost"
	Pinned         Role = "pinned"
	Start          Role = "start"
	Allowed        Role = "allowed"
	Forbidden      Role = "forbidden"
	Together       Role = "together"
	Apart          Role = "apart"
	Choice         Role = "choice"       // a machine's name, whose rank is the pair's value
	RestOfName     Role = "rest-of-name" // such as a surname: part of the name beside it, or else of the first
	Attribute      Role = "attribute"    // for formulas and limits
	Ignored        Role = "ignore"
)

var (
	machineRoles = []Role{Capacity, MaxJobs, MinJobs, MinLoad, IfUsed, Opening, Count}
	jobRoles     = []Role{MoveCost, Quantity, PerJob, UnassignedCost}
	linkRoles    = []Role{Pinned, Start, Allowed, Forbidden, Together, Apart}
	allRoles     = slices.Concat([]Role{Job, Machine, Value, Weight}, machineRoles, jobRoles, linkRoles, []Role{Choice, RestOfName, Attribute, Ignored})
)

// Roles lists the roles. The first five are job, machine, value, weight and capacity.
func Roles() (names []string) {
	for _, role := range allRoles {
		names = append(names, string(role))
	}
	return names
}

// Known reports whether the role is one of Roles.
func (r Role) Known() bool { return slices.Contains(allRoles, r) }

// IsKey reports whether the role is that of the names of jobs or of machines.
func (r Role) IsKey() bool { return r == Job || r == Machine }

// IsAmount reports whether the role is a number that a pair has.
func (r Role) IsAmount() bool { return r == Value || r == Weight }

// OfMachine reports whether the role is something that a machine has.
func (r Role) OfMachine() bool { return slices.Contains(machineRoles, r) }

// OfJob reports whether the role is a rule with a number for each job.
func (r Role) OfJob() bool { return slices.Contains(jobRoles, r) }

// IsNumber reports whether the role's cells are numbers.
func (r Role) IsNumber() bool { return r.IsAmount() || r.OfJob() || r.OfMachine() && r != IfUsed }

// IsLink reports whether the role ties a job to a machine or to other jobs.
func (r Role) IsLink() bool { return slices.Contains(linkRoles, r) }

// IsGroup reports whether the role ties jobs to each other.
func (r Role) IsGroup() bool { return r == Together || r == Apart }

// Other returns Machine for Job, and Job for Machine.
func (r Role) Other() Role { return map[Role]Role{Job: Machine, Machine: Job}[r] }

// Form says what a part's cells hold, where its role leaves that open.
type Form string

// The forms. Without one, the cells of an amount hold numbers, and those of a link names.
const (
	Marks    Form = "marks"    // yes or no
	Labels   Form = "labels"   // of groups of jobs
	Names    Form = "names"    // of machines, or of other jobs, each tied to the row's own
	Members  Form = "members"  // other jobs, which make one group with all of their row
	Ordinals Form = "ordinals" // 1st, 2nd, third
)

// Known reports whether the form is one of the constants.
func (f Form) Known() bool {
	return slices.Contains([]Form{Marks, Labels, Names, Members, Ordinals}, f)
}
