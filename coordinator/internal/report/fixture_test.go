package report

import (
	"bytes"
	"encoding/csv"
	"encoding/json"
	"fmt"
	"math/rand/v2"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/gapsweep/gapsweep/internal/outcome"
	"github.com/gapsweep/gapsweep/internal/runfolder"
	"github.com/gapsweep/gapsweep/shared/gap"
)

// run is a run folder under construction.
type run struct {
	manifest            runfolder.Manifest
	instances           []runfolder.Instance
	results, references []*runfolder.Result
	events              []runfolder.Event
}

func newRun(problem gap.Problem) *run {
	return &run{manifest: runfolder.Manifest{
		FormatVersion: runfolder.FormatVersion, Versions: map[string]string{"gapsweep": "1.2.3", "clp": "1.17.6"},
		Settings: runfolder.Settings{Problem: problem, Seeds: 1, TimeLimitSeconds: 10},
		Hosts:    []outcome.Host{{Worker: "w1", Processor: "Processor A", Slots: 2}},
	}}
}

// instance adds an instance whose content follows from its name. values are its best
// known value and its bound, as far as given.
func (r *run) instance(name string, values ...float64) *runfolder.Instance {
	in := runfolder.Instance{Name: name, Hash: "content of " + name, Family: "family", Machines: 5, Jobs: 15}
	if len(values) > 0 {
		in.Best = &values[0]
	}
	if len(values) > 1 {
		in.Bound = &values[1]
	}
	r.instances = append(r.instances, in)
	return &r.instances[len(r.instances)-1]
}

// result adds a result. value is its bound under StatusBound, and else its objective if it has one.
func (r *run) result(instance, algorithm string, status gap.Status, value float64) *runfolder.Result {
	result := &runfolder.Result{
		Instance: instance, Algorithm: algorithm, Problem: r.manifest.Settings.Problem, Status: status,
		CPUSeconds: 0.5, WallSeconds: 0.6, Worker: "w1", SolverHash: "build",
	}
	if status == gap.StatusBound {
		result.Bound = &value
	} else if status.Solved() || status == gap.StatusRelaxed {
		result.Objective = new(json.Number(strconv.FormatFloat(value, 'f', -1, 64)))
	}
	if !slices.Contains(r.manifest.Settings.Algorithms, algorithm) {
		r.manifest.Settings.Algorithms = append(r.manifest.Settings.Algorithms, algorithm)
	}
	r.results = append(r.results, result)
	r.manifest.Tasks++
	return result
}

func (r *run) solved(instance, algorithm string, objective float64) *runfolder.Result {
	return r.result(instance, algorithm, gap.StatusFeasible, objective)
}

func (r *run) reference(instance string, status gap.Status, value float64) {
	r.references = append(r.references, newRun(r.manifest.Settings.Problem).result(instance, "exact", status, value))
}

func (r *run) save(t testing.TB) string {
	t.Helper()
	dir := t.TempDir()
	saveLines(t, filepath.Join(dir, runfolder.ManifestFile), []runfolder.Manifest{r.manifest})
	saveLines(t, filepath.Join(dir, runfolder.InstancesFile), r.instances)
	saveLines(t, filepath.Join(dir, runfolder.ResultsFile), r.results)
	saveLines(t, filepath.Join(dir, runfolder.ReferencesFile), r.references)
	if r.events != nil {
		saveLines(t, filepath.Join(dir, runfolder.EventsFile), r.events)
	}
	return dir
}

func saveLines[T any](t testing.TB, path string, records []T) {
	t.Helper()
	var text bytes.Buffer
	for _, record := range records {
		check(t, json.NewEncoder(&text).Encode(record))
	}
	check(t, os.WriteFile(path, text.Bytes(), 0o600))
}

// sweep is a run that fills every part of a report: three families, an anytime algorithm,
// a polished one, a bound and a crash.
func sweep(instances int) *run {
	r, random := newRun(gap.Max), rand.New(rand.NewPCG(1, 2))
	for k := range instances {
		name := fmt.Sprintf("i%d", k+1)
		in := r.instance(name, 1000, 1000)
		in.Family, in.Jobs = "type-"+string(rune('a'+k%3)), 15*(1+k%4)
		r.solved(name, "naive", float64(700+random.IntN(100))).CPUSeconds = 0.001
		r.solved(name, "local-search", float64(900+random.IntN(50))).CPUSeconds = 0.02 * random.Float64()
		r.solved(name, "mine", float64(990+random.IntN(10))).Trace = []runfolder.TracePoint{
			{Seconds: 0.01 * random.Float64(), Objective: new(800.0)}, {Seconds: 0.3 * random.Float64(), Objective: new(980.0)},
		}
		r.solved(name, "naive+polish", float64(950+random.IntN(30))).CPUSeconds = 0.04 * random.Float64()
		r.result(name, "my-bound", gap.StatusBound, 1020)
	}
	crash := r.results[0]
	crash.Status, crash.Objective, crash.Message = gap.StatusCrashed, nil, "segmentation fault"
	return r
}

// addGrid adds a solver with two parameters on every instance. Each step up in either gains quality.
func (r *run) addGrid(solver string, coolings, moves int) {
	for k := range coolings * moves {
		cooling, move := k/moves+1, 10*(k%moves+1)
		for number, in := range r.instances {
			name := fmt.Sprintf("%s[cooling=0.%d moves=%d]", solver, cooling, move)
			r.solved(in.Name, name, float64(900+move+cooling-number%3)).Parameters =
				fmt.Appendf(nil, `{"cooling":0.%d,"moves":%d,"start":"warm"}`, cooling, move)
		}
	}
}

// grid is a run of addGrid's solver alone.
func grid(instances, coolings, moves int) *run {
	r := newRun(gap.Max)
	for k := range instances {
		r.instance(fmt.Sprint("i", k+1), 1000, 1000)
	}
	r.addGrid("anneal", coolings, moves)
	return r
}

// hostile is text that would act in a spreadsheet, a terminal, HTML, SVG, LaTeX and Markdown.
const hostile = "=1+1</script><b>\\x{%$&#_^~|[a](b)*\x1b[2J\n"

func hostileRun() *run {
	r := sweep(6)
	r.instance(hostile, 1000).Family = hostile
	r.solved(hostile, hostile, 500).Worker = hostile
	r.result("i1", hostile, gap.StatusError, 0).Message = hostile
	r.manifest.Hosts = append(r.manifest.Hosts, outcome.Host{Worker: hostile, Processor: hostile})
	r.manifest.Versions[hostile] = hostile
	r.schedule()
	r.events = append(r.events, runfolder.Event{Time: moment(1), Kind: runfolder.EventSetAside, Worker: hostile, Reason: hostile},
		runfolder.Event{Time: moment(1), Kind: runfolder.EventRepeated, Worker: hostile, Tasks: 1, Reason: hostile})
	return r
}

func check(t testing.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// write saves the run, reports on it, and returns the folder and what was printed.
func (r *run) write(t *testing.T) (dir, printed string) {
	t.Helper()
	dir = r.save(t)
	var out strings.Builder
	check(t, Write(t.Context(), dir, &out))
	return dir, out.String()
}

func export(t *testing.T, dirs ...string) (outDir, printed string) {
	t.Helper()
	return exportView(t, View{}, dirs...)
}

func exportView(t *testing.T, view View, dirs ...string) (outDir, printed string) {
	t.Helper()
	outDir = filepath.Join(t.TempDir(), "out")
	var out strings.Builder
	check(t, Export(t.Context(), dirs, outDir, view, &out))
	return outDir, out.String()
}

func read(t *testing.T, path ...string) string {
	t.Helper()
	data, err := os.ReadFile(filepath.Join(path...))
	check(t, err)
	return string(data)
}

// wantColumns checks some columns of a CSV file. columns and each row are joined by commas.
func wantColumns(t *testing.T, dir, file, columns string, want ...string) {
	t.Helper()
	records, err := csv.NewReader(strings.NewReader(read(t, dir, file))).ReadAll()
	check(t, err)
	var got []string
	for _, record := range records[1:] {
		var cells []string
		for column := range strings.SplitSeq(columns, ",") {
			cells = append(cells, record[slices.Index(records[0], column)])
		}
		got = append(got, strings.Join(cells, ","))
	}
	if !slices.Equal(got, want) {
		t.Errorf("%s, %s:\n got %q\nwant %q", file, columns, got, want)
	}
}

// wantText checks that text holds each part, with any run of spaces taken as one.
func wantText(t *testing.T, text string, parts ...string) {
	t.Helper()
	for _, part := range parts {
		if !strings.Contains(strings.Join(strings.Fields(text), " "), part) {
			t.Errorf("%q is missing from:\n%.3000s", part, text)
		}
	}
}

func wantNoText(t *testing.T, text string, parts ...string) {
	t.Helper()
	for _, part := range parts {
		if strings.Contains(text, part) {
			t.Errorf("%q should not be in:\n%.3000s", part, text)
		}
	}
}

// tool returns a program's path. Without it the test is skipped, unless GAPSWEEP_TEST_TOOLS is set.
func tool(t *testing.T, name string) string {
	t.Helper()
	path, err := exec.LookPath(name)
	if err != nil && os.Getenv("GAPSWEEP_TEST_TOOLS") == "" {
		t.Skipf("%s is not installed", name)
	}
	check(t, err)
	return path
}
