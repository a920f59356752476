package dataset

import (
	"bytes"
	"slices"

	fastjson "github.com/segmentio/encoding/json"

	"github.com/gapsweep/gapsweep/internal/runfolder"
)

// MostStats bounds the columns of a solver that makes up new names in each run.
const MostStats = 200

// Field is a member of a JSON object: a parameter, or one of a solver's stats.
type Field struct {
	// Value is a string's text, or any other value as JSON. It is empty for null.
	Name, Value string
	Number      bool
}

// Fields lists an object's members in their order. Anything but an object has none.
func Fields(object []byte) (fields []Field) {
	if !bytes.HasPrefix(object, []byte("{")) {
		return nil
	}
	start := 0
	for t := fastjson.NewTokenizer(object); t.Next(); {
		end := len(object) - t.Remaining()
		switch last := len(fields) - 1; {
		case t.Depth > 1 || t.Delim == ',' || t.Delim == ':' || t.Depth == 0:
		case t.Delim == '{' || t.Delim == '[':
			start = end - 1
		case t.Delim != 0:
			fields[last].Value = string(object[start:end])
		case t.IsKey:
			fields = append(fields, Field{Name: string(t.String())})
		case t.Value.String():
			fields[last].Value = string(t.String())
		case !t.Value.Null():
			fields[last].Value, fields[last].Number = string(t.Value), t.Value.Number()
		}
	}
	return fields
}

// Build is what gave a result.
type Build struct {
	// Hash is empty if the build is unknown.
	Hash       string
	Parameters []Field
}

// buildPlace returns the index of a result's build, adding it if it is new.
func (d *Dataset) buildPlace(a *Algorithm, result *runfolder.Result) int32 {
	for _, place := range a.builds {
		if known := d.builds[place]; known.Hash == result.SolverHash && bytes.Equal(known.encoded, result.Parameters) {
			return place
		}
	}
	build := encodedBuild{Build{result.SolverHash, Fields(result.Parameters)}, bytes.Clone(result.Parameters)}
	if len(build.Parameters) > 0 {
		a.Parameters = build.Parameters
	}
	a.builds, d.builds = append(a.builds, int32(len(d.builds))), append(d.builds, build)
	return int32(len(d.builds) - 1)
}

type encodedBuild struct {
	Build
	encoded []byte
}

// BuildOf returns what gave a row.
func (d *Dataset) BuildOf(row *Row) *Build { return &d.builds[row.Build].Build }

// ParameterNames lists the parameters of the algorithms in results.csv.
func (d *Dataset) ParameterNames() (names []string) {
	for _, a := range d.listed() {
		for _, place := range a.builds {
			for _, p := range d.builds[place].Parameters {
				if !slices.Contains(names, p.Name) {
					names = append(names, p.Name)
				}
			}
		}
	}
	return names
}

// StatNames lists the stats of the algorithms in results.csv, in alphabetical order.
func (d *Dataset) StatNames() (names []string, complete bool) {
	for _, a := range d.listed() {
		names = append(names, a.stats...)
	}
	names = slices.Compact(slices.Sorted(slices.Values(names)))
	return names[:min(len(names), MostStats)], len(names) <= MostStats
}

// noteStats keeps the first names of the alphabet, which the order of arrival does not change.
func (a *Algorithm) noteStats(stats []byte) {
	for _, stat := range Fields(stats) {
		if place, known := slices.BinarySearch(a.stats, stat.Name); !known {
			a.stats = slices.Insert(a.stats, place, stat.Name)
			a.stats = a.stats[:min(len(a.stats), MostStats+1)]
		}
	}
}
