package generate

import (
	"fmt"
	"slices"

	"github.com/gapsweep/gapsweep/shared/gap"
)

// Virtual machines that lie on hosts already, and students who choose projects.

// A cluster is alike hosts with three resources, and a plan that is within their full sizes.
type cluster struct {
	needs [3][]int64 // cores, memory and disk, by job
	sizes [3]int64
	start gap.Assignment
}

// drawCluster fills the hosts to 75 to 78% on average, some nearly in full and some by half.
// A job starts only on a host that admits it beside the jobs before it.
func (d *draft) drawCluster(admits func(start gap.Assignment, job, host int) bool) (c cluster) {
	for range d.Jobs {
		cores := []int64{1, 1, 2, 2, 4, 4, 8}[d.between(0, 6)]
		for r, need := range []int64{cores, cores * d.between(2, 6), cores*d.between(10, 30) + 20} {
			c.needs[r] = append(c.needs[r], need)
		}
	}
	for r, needs := range c.needs {
		c.sizes[r] = max(2*slices.Max(needs), 100*sum(needs)/(d.between(75, 78)*int64(d.Machines)))
	}
	c.start = gap.NewAssignment(d.Jobs)
	loads, percent := make([][3]int64, d.Machines), d.list(d.Machines, 60, 110)
	for job := range c.start {
		// The target of a host rises with each miss, so the last jobs find a place too.
		for miss := int64(0); c.start[job] == gap.Unassigned; miss++ {
			host := int(d.between(0, int64(d.Machines-1)))
			fits := admits(c.start, job, host)
			for r, load := range loads[host] {
				fits = fits && 100*(load+c.needs[r][job]) <= min(100, percent[host]+miss/10)*c.sizes[r]
			}
			if fits || miss > 1000 {
				c.start[job] = host
			}
		}
		for r := range c.needs {
			loads[c.start[job]][r] += c.needs[r][job]
		}
	}
	return c
}

// pose asks that each host be within a percentage of its size.
func (c cluster) pose(d *draft, percent int64) {
	d.weights, d.rules.Start = [][]int64{c.needs[0]}, c.start
	d.setCapacities(c.sizes[0] * percent / 100)
	for r, name := range []string{"memory", "disk"} {
		d.rules.Resources = append(d.rules.Resources, gap.Resource{
			Name: name, Weights: [][]int64{c.needs[r+1]}, Capacities: []int64{c.sizes[r+1] * percent / 100},
		})
	}
}

// drawClusterWithTriples keeps a third of the jobs apart in threes.
func (d *draft) drawClusterWithTriples() cluster {
	if d.Machines >= 3 {
		d.rules.Apart = slices.Collect(slices.Chunk(d.deal(newDeck(d.Jobs), d.Jobs/9*3), 3))
	}
	others := make([][]int, d.Jobs)
	for _, list := range d.rules.Apart {
		for _, job := range list {
			others[job] = list
		}
	}
	return d.drawCluster(func(start gap.Assignment, job, host int) bool {
		return !slices.ContainsFunc(others[job], func(other int) bool { return start[other] == host })
	})
}

// drawReplan brings every host under 85%, where a move costs the job's memory.
func drawReplan(d *draft) {
	c := d.drawClusterWithTriples()
	c.pose(d, 85)
	d.rules.MoveCosts = c.needs[1]
}

// drawDrain empties the host with the most jobs, in the fewest moves.
func drawDrain(d *draft) {
	c := d.drawClusterWithTriples()
	c.pose(d, 100)
	counts := make([]int, d.Machines)
	for _, host := range c.start {
		counts[host]++
	}
	d.capacities[slices.Index(counts, slices.Max(counts))], d.rules.MoveCost = 0, 1
}

// The type zones has services of ServiceSize jobs in a row, and host i is in zone i modulo Zones.
const (
	ServiceSize = 10
	Zones       = 5
	JobsPerZone = 3
)

// drawZones pays for cores and memory above 85% of a host, within moves of a twentieth of the jobs.
func drawZones(d *draft) {
	zones := min(Zones, d.Machines)
	c := d.drawCluster(func(start gap.Assignment, job, host int) bool {
		there := 0
		for _, home := range start[job-job%ServiceSize : job] {
			if home%zones == host%zones {
				there++
			}
		}
		return there < JobsPerZone
	})
	c.pose(d, 100)
	hosts := make([][]int, zones)
	for host := range d.Machines {
		hosts[host%zones] = append(hosts[host%zones], host)
	}
	d.rules.MoveCost = 1
	d.rules.Limits = []gap.Limit{
		{Name: "moves", Of: gap.OfMoves, Max: new(int64(d.Jobs / 20))},
		{Name: "cores", Of: gap.OfWeight, EachMachine: true, Max: new(c.sizes[0] * 85 / 100), Penalty: new(int64(20))},
		{Name: "memory", Of: "memory", EachMachine: true, Max: new(c.sizes[1] * 85 / 100), Penalty: new(int64(5))},
	}
	for service := range slices.Chunk(newDeck(d.Jobs), ServiceSize) {
		for zone := range zones {
			d.rules.Limits = append(d.rules.Limits, gap.Limit{
				Name: fmt.Sprintf("service %d in zone %d", service[0]/ServiceSize, zone),
				Jobs: service, Machines: hosts[zone], Max: new(int64(JobsPerZone)),
			})
		}
	}
}

// drawSupervisors has students rank projects, of which some are far more popular. Five
// projects share a supervisor, who takes fewer students than they have places.
func drawSupervisors(d *draft) {
	const projectsEach = 5
	d.listed, d.values = make([][]int32, d.Machines), make([][]int64, d.Machines)
	for job := range d.Jobs {
		var chosen []int
		for len(chosen) < choices(d.Spec) {
			u := 1 - d.unit()
			if project := int(float64(d.Machines) * u * (1 + u) / 2); !slices.Contains(chosen, project) {
				chosen = append(chosen, project)
				d.listed[project], d.values[project] = append(d.listed[project], int32(job)), append(d.values[project], int64(len(chosen)))
			}
		}
	}
	d.setCapacities(int64(3*d.Jobs/(2*d.Machines) + 1))
	for projects := range slices.Chunk(d.deal(newDeck(d.Machines), d.Machines), projectsEach) {
		most := d.scaled(int64(len(projects)*d.Jobs))/int64(d.Machines) + 1
		d.rules.Limits = append(d.rules.Limits, gap.Limit{Name: fmt.Sprint("supervisor ", len(d.rules.Limits)), Machines: projects, Max: &most})
	}
}
