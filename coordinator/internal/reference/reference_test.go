package reference

import (
	"errors"
	"maps"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/gapsweep/gapsweep/coordinator/internal/catalog"
	"github.com/gapsweep/gapsweep/internal/badinput"
	"github.com/gapsweep/gapsweep/shared/gap"
)

func read(t *testing.T, content string) (map[string]Values, error) {
	t.Helper()
	path := filepath.Join(t.TempDir(), "table.csv")
	if err := os.WriteFile(path, []byte(content), 0o600); err != nil {
		t.Fatal(err)
	}
	in, err := gap.New(gap.Spec{Name: "fullest", Values: [][]int64{{1}}, Capacities: []int64{1}, Rules: gap.Rules{Goals: []gap.Goal{gap.GoalAssigned}}})
	instances, failed := catalog.New()
	if err = errors.Join(err, failed); err == nil {
		err = errors.Join(instances.Add(in, ""), instances.Seal())
	}
	if err != nil {
		t.Fatal(err)
	}
	defer func() { _ = instances.Close() }() // only scratch
	return Read(path, gap.Min, instances)
}

func TestTablesAsPeopleSaveThem(t *testing.T) {
	want := map[string]Values{"a": {Best: new(12.5), Bound: new(12.5)}, "é": {Best: new(1700.0)}}
	for name, content := range map[string]string{
		"clean":      "instance,problem,best,bound\na,max,99,99\na,min,12.5,12.5\né,min,1700,\nnothing,min,,\n",
		"European":   "\ufeffOur optima\r\n\r\nBound; Best Known ;INSTANCE\r\n12,5;1,25e1;a\r\nNA;1.700;é\r\n",
		"code page":  "instance\tbest\tbound\na\t12.5\t12.5\n\xe9\t1700.0\n",
		"duplicates": "instance,best,bound\na,12.5,12.5\n# again\na,12.50,12.5\né,1700,-inf\n",
	} {
		if got, err := read(t, content); err != nil || !maps.EqualFunc(got, want, Values.Equal) {
			t.Errorf("%s: got %v, %v", name, got, err)
		}
	}
}

func TestFamiliesAreStatedOrFollowFromLabels(t *testing.T) {
	got, err := read(t, "instance,best,Family,label\nfirst,1,,c05100\nsecond,2,hard,c10400\nthird,,easy,\nfourth,4,,\n"+
		"fourth,,late,\nfifth,,early,\nfifth,5,,\n,,a heading,\n")
	want := map[string]Values{
		"first": {Best: new(1.0), Family: "c"}, "second": {Best: new(2.0), Family: "hard"}, "third": {Family: "easy"},
		"fourth": {Best: new(4.0), Family: "late"}, "fifth": {Best: new(5.0), Family: "early"},
	}
	if err != nil || !maps.EqualFunc(got, want, Values.Equal) {
		t.Errorf("got %v, %v", got, err)
	}
	if got, err := read(t, "instance,family\nfirst,c\n"); err != nil || got["first"] != (Values{Family: "c"}) {
		t.Errorf("families alone: got %v, %v", got, err)
	}
}

func TestBadTables(t *testing.T) {
	for content, cause := range map[string]string{
		"name,value\na,1\n":                  "no header",
		"instance,best,best\na,1,2\n":        `line 1: two columns stand for "best"`,
		"instance,best\na,1\na,2\n":          `line 3: "a" has an earlier row`,
		"instance,best\n,1\n":                "line 2: it names no instance",
		"instance,best\na,1,5\n":             "line 2: it has more cells",
		"instance,best,bound\na,5,6\n":       "line 2: best 5 is beyond the bound 6",
		"instance,best,bound\nfullest,6,5\n": "beyond the bound 5 under the goal assigned",
		"instance,problem,best\na,least,5\n": `line 2: unknown problem "least"`,
		"instance,best\na,\"1,234\"\n":       "is ambiguous",
		"instance;best\na;1.234\n":           "is ambiguous",
	} {
		if _, err := read(t, content); !badinput.Is(err) || !strings.Contains(err.Error(), cause) {
			t.Errorf("%q: got %v, want %q", content, err, cause)
		}
	}
}
