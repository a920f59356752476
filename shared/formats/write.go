package formats

import (
	"bufio"
	"fmt"
	"io"

	"github.com/gapsweep/gapsweep/shared/gap"
)

// Format is a file format that Write knows.
type Format string

// The formats. LP and MPS are models for other solvers, and are not read back.
const (
	Text Format = "text" // OR-Library's, which has no names and no direction
	JSON Format = "json"
	CSV  Format = "csv"
	TSV  Format = "tsv"
	XLSX Format = "xlsx"
	LP   Format = "lp"
	MPS  Format = "mps" // always minimizes: to maximize, it negates the values
)

// ParseFormat returns the format with the given name or file extension, without the dot.
func ParseFormat(name string) (Format, error) {
	switch format := Format(name); format {
	case Text, JSON, CSV, TSV, XLSX, LP, MPS:
		return format, nil
	case "txt", "orlib":
		return Text, nil
	}
	return "", fmt.Errorf("unknown format %q: use text, json, csv, tsv, xlsx, lp or mps", name)
}

// Extension returns the usual file extension, with its dot.
func (f Format) Extension() string {
	if f == Text {
		return ".txt"
	}
	return "." + string(f)
}

// Write writes an instance. LP and MPS pose the given problem, or gap.Max if it is
// empty. JSON records it, and tables call their values costs or profits after it.
func Write(w io.Writer, in *gap.Instance, format Format, problem gap.Problem) error {
	if problem != "" {
		if _, err := gap.ParseProblem(string(problem)); err != nil {
			return err
		}
	}
	out := bufio.NewWriter(w) // keeps the first error for Flush
	switch format {
	case Text:
		writeText(out, in)
	case LP:
		newModel(in, problem).writeLP(out)
	case MPS:
		newModel(in, problem).writeMPS(out)
	default:
		return fmt.Errorf("unknown format %q", format)
	}
	return out.Flush()
}

// formatRow returns a machine's values or weights in the user's units.
func formatRow(in *gap.Instance, part role, machine int, forbidden string) []string {
	row := make([]string, in.Jobs())
	for job := range row {
		switch {
		case !in.Allowed(machine, job):
			row[job] = forbidden
		case part == valueRole:
			row[job] = in.FormatValue(in.Value(machine, job))
		default:
			row[job] = in.FormatWeight(in.Weight(machine, job))
		}
	}
	return row
}

func formatCapacities(in *gap.Instance) []string {
	row := make([]string, in.Machines())
	for machine := range row {
		row[machine] = in.FormatWeight(in.Capacity(machine))
	}
	return row
}
