package main

import (
	"encoding/csv"
	"encoding/json"
	"flag"
	"fmt"
	"hash/fnv"
	"maps"
	"math/rand/v2"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"
)

// A sampleInput is files with the arguments that read them.
type sampleInput struct {
	name  string
	args  []string
	files map[string]string
}

// sampleInputs returns every layout in layouts.txt, and every case.
func sampleInputs(t *testing.T) (samples []sampleInput) {
	for _, c := range strings.Split(contentOf(t, "testdata/layouts.txt"), "\n=== ")[1:] {
		input, _, _ := strings.Cut(c, "\n-> ")
		files := strings.Split(input, "\n-- ")
		name, flags, _ := strings.Cut(files[0], ": ")
		s := sampleInput{name, strings.Fields(flags), map[string]string{}}
		for _, file := range files[1:] {
			path, content, _ := strings.Cut(file, "\n")
			s.files[path] = content
		}
		samples = append(samples, s)
	}
	cases, err := csv.NewReader(strings.NewReader(contentOf(t, "testdata/cases/cases.csv"))).ReadAll()
	if err != nil {
		t.Fatal(err)
	}
	for _, c := range cases[1:] {
		s := sampleInput{name: c[0], files: map[string]string{}}
		for k, arg := range strings.Fields(c[1]) {
			if k > 0 && !slices.ContainsFunc(strings.Fields(c[1])[:k+1], func(arg string) bool { return arg[0] == '-' }) {
				s.args = append(s.args, "--with")
			}
			s.args = append(s.args, arg)
		}
		paths, _ := filepath.Glob(filepath.Join("testdata", "cases", c[0], "*")) // the pattern is sound
		for _, path := range paths {
			s.files[filepath.Base(path)] = contentOf(t, path)
		}
		samples = append(samples, s)
	}
	return samples
}

// run saves the files in the current folder, and runs a command on them.
func (s sampleInput) run(t *testing.T, command ...string) (stdout, refusal string) {
	for path, content := range s.files {
		saveHere(t, path, content)
	}
	got := executeLine(commands(), slices.Concat(command, s.args)...)
	if got.status != 0 && got.status != 2 {
		t.Fatalf("exit %d: %s", got.status, got.stderr)
	} else if got.status == 2 {
		return "", got.stderr
	}
	return got.stdout, ""
}

// An exported instance has each key's entries as they were written.
type exported struct {
	Problem        string
	Jobs, Machines []string
	exportedResource
	Values          [][]any
	Resources       []exportedResource
	Pinned          map[string]string
	Together, Apart [][]string
	others          map[string]any
}

type exportedResource struct {
	Weights    [][]any
	Capacities []any
}

func (s sampleInput) export(t *testing.T) (in exported, refusal string) {
	text, refusal := s.run(t, "export", "--format", "json")
	if refusal != "" || json.Unmarshal([]byte(text), &in) != nil || json.Unmarshal([]byte(text), &in.others) != nil {
		return in, refusal + text
	}
	for k := len(in.Machines); k < len(in.Weights); k++ {
		in.Machines = append(in.Machines, fmt.Sprint(k))
	}
	for k := len(in.Jobs); k < len(in.Weights[0]); k++ {
		in.Jobs = append(in.Jobs, fmt.Sprint(k))
	}
	return in, ""
}

// facts says what an instance is by its names alone, whatever the order of jobs, machines and resources.
func (in exported) facts(renamed func(string) string) []string {
	byName := func(names []string, entries []any) (facts []string) {
		for k, entry := range entries {
			facts = append(facts, fmt.Sprint(renamed(names[k]), "=", entry))
		}
		return slices.Sorted(slices.Values(facts))
	}
	byPair := func(rows [][]any) []string {
		var entries []any
		for _, row := range rows {
			entries = append(entries, byName(in.Jobs, row))
		}
		return byName(in.Machines, entries)
	}
	facts := []string{"problem " + in.Problem, fmt.Sprint("values ", byPair(in.Values))}
	for _, r := range append(in.Resources, in.exportedResource) {
		facts = append(facts, fmt.Sprint("weights ", byPair(r.Weights), " within ", byName(in.Machines, r.Capacities)))
	}
	for job, machine := range in.Pinned {
		facts = append(facts, "pinned "+renamed(job)+" to "+renamed(machine))
	}
	for rule, groups := range map[string][][]string{"together": in.Together, "apart": in.Apart} {
		for _, group := range groups {
			facts = append(facts, fmt.Sprint(rule, byName(group, make([]any, len(group)))))
		}
	}
	for key, value := range in.others {
		switch list, isList := value.([]any); {
		case key == "start":
			machines := make([]any, len(list))
			for k, machine := range list {
				machines[k] = renamed(fmt.Sprint(machine))
			}
			facts = append(facts, fmt.Sprint(key, byName(in.Jobs, machines)))
		case slices.Contains([]string{"max_jobs", "min_jobs", "min_load", "opening_costs"}, key):
			facts = append(facts, fmt.Sprint(key, byName(in.Machines, list)))
		case isList && slices.Contains([]string{"quantities", "machines_per_job", "move_cost", "unassigned_costs"}, key):
			facts = append(facts, fmt.Sprint(key, byName(in.Jobs, list)))
		case key == "move_cost", key == "minimums_if_used", key == "goals":
			facts = append(facts, fmt.Sprint(key, value))
		}
	}
	return slices.Sorted(slices.Values(facts))
}

var yamlComment = regexp.MustCompile(`(?m)(^| )#.*`)

// layout saves the layout as saved.yaml, and returns it without what leaves the instance as it is.
func (s sampleInput) layout(t *testing.T) (text, refusal string) {
	if err := os.RemoveAll("saved.yaml"); err != nil {
		t.Fatal(err)
	}
	if _, refusal = s.run(t, "inspect", "--save-layout", "saved.yaml"); refusal != "" {
		return "", refusal
	}
	return strings.ReplaceAll(yamlComment.ReplaceAllString(contentOf(t, "saved.yaml"), ""), "role: ignore", "role: unused"), ""
}

// eachReadSample visits the samples that are not refused, each in a folder of its own.
func eachReadSample(t *testing.T, visit func(t *testing.T, s sampleInput, layout string)) {
	for _, s := range sampleInputs(t) {
		t.Run(s.name, func(t *testing.T) {
			t.Chdir(t.TempDir())
			if layout, refusal := s.layout(t); refusal == "" {
				visit(t, s, layout)
			}
		})
	}
}

func TestASavedLayoutGivesTheSameInstance(t *testing.T) {
	eachReadSample(t, func(t *testing.T, s sampleInput, layout string) {
		want, _ := s.run(t, "export", "--format", "json")
		// The flags are in the layout now, but for those that name files.
		files := []string{s.args[0], "--layout", "saved.yaml"}
		for k, arg := range s.args[1:] {
			if _, isFile := s.files[arg]; isFile {
				files = append(files, s.args[k], arg)
			}
		}
		s.args = files
		if got, refusal := s.run(t, "export", "--format", "json"); got != want {
			t.Errorf("got %s%s, want %s, with%s", got, refusal, want, layout)
		}
	})
}

var seedsOfEdits = flag.Uint64("edits", 1, "how often each harmless edit is tried on each input")

// knownChanges are the edits that still change the reading of a sample, in three kinds.
var knownChanges = map[string][]string{
	// Another column gives the names, and all else stays.
	"bins":                    {"an unrelated column"},
	"idname":                  {"numbers for machines"},
	"sprint":                  {"numbers for jobs"},
	"ranked list in one cell": {"numbers for jobs"},
	"ranks in brackets":       {"numbers for jobs"},
	"machines first":          {"numbers for jobs"},
	"forms-question-headers":  {"numbers for jobs"},
	// Nothing says which side is the machines, so the order or the names decide.
	"times matrix2":         {"numbers for machines", "other names"},
	"time value":            {"columns in any order"},
	"availability in marks": {"an unrelated column"},
	"cost-in-file-name":     {"an unrelated column"},
	// A column or a row takes another role.
	"headings in a matrix":         {"an unrelated column", "columns in any order"},
	"files":                        {"numbers for machines"},
	"pallet":                       {"numbers for jobs"},
	"total under margin":           {"another number", "columns in any order"},
	"pins matrix":                  {"columns in any order"},
	"a job called place":           {"numbers for machines"},
	"numbered columns of projects": {"numbers for machines"},
	"answered twice":               {"an unrelated column"},
}

func TestHarmlessEditsNeverChangeTheMeaning(t *testing.T) {
	tried, refused := map[string]int{}, map[string]int{}
	eachReadSample(t, func(t *testing.T, s sampleInput, layout string) {
		in, refusal := s.export(t)
		if refusal != "" {
			t.Fatal(refusal)
		}
		for _, kind := range slices.Sorted(maps.Keys(harmlessEdits)) {
			for seed := uint64(0); seed < *seedsOfEdits && !slices.Contains(knownChanges[s.name], kind); seed++ {
				hash := fnv.New64()
				fmt.Fprint(hash, s.name, kind)
				e := newEditor(s, in, rand.New(rand.NewPCG(seed, hash.Sum64())))
				harmlessEdits[kind](e)
				if edited := e.result(); !maps.Equal(edited.files, s.files) || !slices.Equal(edited.args, s.args) {
					tried[kind]++
					if refusal := e.expectSameMeaning(t, kind, layout); refusal != "" {
						refused[kind]++
						t.Logf("%s: %s%s", kind, refusal, edited)
					}
				}
			}
		}
	})
	for kind := range harmlessEdits {
		t.Logf("%s: %d tried, %d refused", kind, tried[kind], refused[kind])
		if tried[kind] < 20 || 4*refused[kind] > tried[kind] {
			t.Errorf("%s: %d of %d are refused, so the test shows little", kind, refused[kind], tried[kind])
		}
	}
}

func (e *editor) expectSameMeaning(t *testing.T, kind, layout string) (refusal string) {
	edited, got, want := e.result(), "", layout
	if e.changedNumber {
		got, refusal = edited.layout(t)
	} else {
		var in exported
		if in, refusal = edited.export(t); refusal == "" {
			got, want = strings.Join(in.facts(strings.Clone), "\n"), strings.Join(e.in.facts(e.renamed), "\n")
		}
	}
	if refusal == "" && got != want {
		t.Errorf("%s gives\n%s\nwant\n%s\nfrom %s", kind, got, want, edited)
	}
	return refusal
}

func (s sampleInput) String() string {
	text := strings.Join(s.args, " ")
	for _, path := range slices.Sorted(maps.Keys(s.files)) {
		text += "\n-- " + path + "\n" + strings.ToValidUTF8(s.files[path], "?")
	}
	return text
}
