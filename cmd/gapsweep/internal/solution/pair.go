package solution

import (
	"github.com/gapsweep/gapsweep/internal/text/suggest"
	"github.com/gapsweep/gapsweep/shared/gap"
)

// FindPair returns the numbers of a job's first copy and of a machine, by their names.
func FindPair(in *gap.Instance, jobName, machineName string) (job, machine int, err error) {
	if job, err = findName("job", jobName, in.Jobs(), in.JobName); err == nil {
		machine, err = findName("machine", machineName, in.Machines(), in.MachineName)
	}
	return job, machine, err
}

func findName(kind, name string, count int, nameOf func(int) string) (int, error) {
	if k, found := indexNames(count, nameOf).find(name); found {
		return k, nil
	}
	known := make([]string, count)
	for k := range known {
		known[k] = nameOf(k)
	}
	return 0, suggest.Unknown(kind, name, known)
}
