package parameter

import (
	"encoding/json"
	"maps"
	"math"
	"slices"
	"strings"
	"testing"
)

var anneal = Space{
	{Name: "cooling", Values: []Value{"0.9", "0.99"}},
	{Name: "moves", Min: 1, Max: 1000, Integer: true, Log: true, Default: "50"},
	{Name: "start", Values: []Value{"greedy", "at random"}},
}

func wantError(t *testing.T, err error, want string) {
	t.Helper()
	if (err == nil) != (want == "") || err != nil && !strings.Contains(err.Error(), want) {
		t.Errorf("got the error %v, want %q", err, want)
	}
}

func TestGridNamesItsSettingsInTheConfigsOrder(t *testing.T) {
	for asked, want := range map[string]string{
		"a":                          `a[cooling=0.9 start=greedy] a[cooling=0.9 start="at random"] a[cooling=0.99 start=greedy] a[cooling=0.99 start="at random"]`,
		"a[start=greedy, moves=5e1]": "a[cooling=0.9 start=greedy] a[cooling=0.99 start=greedy]",
		"a[moves=70.0 start=greedy cooling=0.90]": "a[cooling=0.9 moves=70 start=greedy]",
	} {
		_, fixed, err := Parse(asked)
		wantError(t, err, "")
		grid, err := anneal.Grid(fixed)
		wantError(t, err, "")
		var names []string
		for _, values := range grid {
			name := anneal.Name("a", values)
			if names = append(names, name); !Matches(asked, name, values) || Matches("a[moves=3]", name, values) || Matches("b", name, values) {
				t.Errorf("%s is matched wrongly", name)
			}
		}
		if got := strings.Join(names, " "); got != want {
			t.Errorf("%s gives %s, want %s", asked, got, want)
		}
	}
}

func TestRefusedSettings(t *testing.T) {
	for asked, want := range map[string]string{
		"a[coolng=0.9]":         `did you mean "cooling"`,
		"a[cooling=0.95]":       "one of 0.9, 0.99",
		"a[moves=1001]":         "a whole number from 1 to 1000",
		"a[moves=1.5]":          "a whole number",
		"a[moves=NaN]":          "a whole number",
		`a[moves="1; rm x"]`:    "a whole number",
		"a[moves=1 moves=2]":    "twice",
		"a[moves=1":             "not the name of a setting",
		"a[moves]":              "not the name of a setting",
		`a[start="x"moves=1]`:   "not the name of a setting",
		`a[start="\q" moves=1]`: "not the name of a setting",
	} {
		_, fixed, err := Parse(asked)
		if err == nil {
			_, err = anneal.Grid(fixed)
		}
		wantError(t, err, want)
	}
	_, err := Space{{Name: "x", Max: 1}}.Grid(nil)
	wantError(t, err, "no default")
	ten := []Value{"0", "1", "2", "3", "4", "5", "6", "7", "8", "9"}
	_, err = Space{{Name: "a", Values: ten}, {Name: "b", Values: ten}, {Name: "c", Values: ten}, {Name: "d", Values: ten}, {Name: "e", Values: ten}}.Grid(nil)
	wantError(t, err, "more than 10000 settings")
}

func TestAnyTextSurvivesANameAndJSON(t *testing.T) {
	for _, value := range []Value{"", "a b", `"`, "x,y", "]", "[", "a=b", "\n", "\\", "é", "007", "1e999", "-0.5", "true", "null"} {
		values := Values{"p": value, "q": "1"}
		name := FullName("s", values)
		if _, got, err := Parse(name); err != nil || !maps.Equal(got, values) {
			t.Errorf("%s reads as %q, %v", name, got, err)
		}
		if got := SplitNames(name + ", other " + name); !slices.Equal(got, []string{name, "other", name}) {
			t.Errorf("a list with %s splits into %q", name, got)
		}
		var got Values
		if encoded := (Space{{Name: "q"}, {Name: "p"}}).JSON(values); json.Unmarshal(encoded, &got) != nil || !maps.Equal(got, values) {
			t.Errorf("%s reads as %q", encoded, got)
		}
	}
	if got := string(anneal.JSON(anneal.Defaults())); got != `{"cooling":0.9,"moves":50,"start":"greedy"}` {
		t.Error("the defaults are", got)
	}
}

func TestValidate(t *testing.T) {
	wantError(t, anneal.Validate(), "")
	wantError(t, slices.Concat(anneal, anneal).Validate(), "named twice")
	for want, p := range map[string]Parameter{
		"starts with a letter": {Name: "a b", Max: 1},
		"has 1 twice":          {Name: "a", Values: []Value{"1", "1"}},
		"a min below a max":    {Name: "a", Min: 2, Max: 1},
		"from 0 to +Inf":       {Name: "a", Max: math.Inf(1)},
		"above 0":              {Name: "a", Max: 1, Log: true},
		"whole numbers":        {Name: "a", Max: 1.5, Integer: true},
		"its default is 2":     {Name: "a", Max: 1, Default: "2"},
	} {
		wantError(t, Space{p}.Validate(), want)
	}
	if got := (Space{{Name: "a", Min: 1, Max: 100, Log: true}, {Name: "b", Max: 5, Integer: true}}).Defaults(); got["a"] != "10" || got["b"] != "3" {
		t.Error("the middles are", got)
	}
}

func TestNarrow(t *testing.T) {
	got, err := anneal.Narrow(Space{{Name: "moves", Min: 10, Max: 100}})
	if wantError(t, err, ""); !got[0].Integer || got[0].Default != "50" {
		t.Errorf("got %+v, want the declared type and default", got)
	}
	for want, p := range map[string]Parameter{
		"moves is 2000":     {Name: "moves", Values: []Value{"1", "2000"}},
		"moves is 0":        {Name: "moves", Max: 5},
		"has no range":      {Name: "cooling", Max: 1},
		"unknown parameter": {Name: "heat", Max: 1},
	} {
		_, err := anneal.Narrow(Space{p})
		wantError(t, err, want)
	}
}
