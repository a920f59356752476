package formats

import (
	"bufio"
	"encoding/json"
	"fmt"
	"strconv"
	"strings"

	"github.com/gapsweep/gapsweep/shared/gap"
)

func writeJSON(w *bufio.Writer, in *gap.Instance, problem gap.Problem) error {
	fmt.Fprint(w, "{\n")
	if problem != "" {
		fmt.Fprintf(w, "  \"problem\": %q,\n", problem)
	}
	if err := writeNames(w, "machines", in.Machines(), in.MachineName); err != nil {
		return err
	}
	if err := writeNames(w, "jobs", in.Jobs(), in.JobName); err != nil {
		return err
	}
	for _, part := range []role{valueRole, weightRole} {
		fmt.Fprintf(w, "  \"%ss\": [", part)
		for machine, separator := 0, ""; machine < in.Machines(); machine, separator = machine+1, "," {
			fmt.Fprintf(w, "%s\n    [%s]", separator, strings.Join(formatRow(in, part, machine, "null"), ", "))
		}
		fmt.Fprint(w, "\n  ],\n")
	}
	fmt.Fprintf(w, "  \"capacities\": [%s]\n}\n", strings.Join(formatCapacities(in), ", "))
	return nil
}

// writeNames writes nothing for names that are only the numbers from 0.
func writeNames(w *bufio.Writer, key string, count int, nameOf func(int) string) error {
	names, named := make([]string, count), false
	for k := range names {
		names[k] = nameOf(k)
		named = named || names[k] != strconv.Itoa(k)
	}
	list, err := json.Marshal(names)
	if named && err == nil {
		fmt.Fprintf(w, "  %q: %s,\n", key, list)
	}
	return err
}
