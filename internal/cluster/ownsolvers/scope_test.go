package ownsolvers

import (
	"reflect"
	"strings"
	"testing"

	"github.com/gapsweep/gapsweep/internal/cluster/queue"
	"github.com/gapsweep/gapsweep/shared/gap"
)

func wantError(t *testing.T, err error, want string) {
	t.Helper()
	if (err == nil) != (want == "") || err != nil && !strings.Contains(err.Error(), want) {
		t.Errorf("got the error %v, want %q", err, want)
	}
}

var pins = Scope{Problems: []gap.Problem{gap.Makespan}, Rules: []gap.Rule{gap.RulePinned}}

func TestACommandIsPlainUnlessItDeclaresMore(t *testing.T) {
	got := List(map[string][]string{"a": {"run", "--seed={seed}"}, "b": {"run"}}, map[string]Scope{"b": pins})
	want := []queue.Solver{{Name: "a", Problems: gap.Problems(), Randomized: true}, {Name: "b", Problems: pins.Problems, Rules: pins.Rules}}
	if !reflect.DeepEqual(got, want) {
		t.Errorf("got %+v, want %+v", got, want)
	}
	in, err := gap.New(gap.Spec{Jobs: 1, Capacities: []int64{1}, Rules: gap.Rules{Pinned: map[int]int{0: 0}}})
	wantError(t, err, "")
	wantError(t, pins.Admit("b", in, gap.Makespan), "")
	wantError(t, pins.Admit("b", in, gap.Min), "min among the problems of b")
	wantError(t, Scope{}.Admit("a", in, gap.Min), "pinned among the rules of a")
	wantError(t, Scope{}.Admit("a", in, gap.Makespan), "makespan among the problems of a")
}

func TestBadScopes(t *testing.T) {
	commands := map[string][]string{"json": {"run", "{instance.json}", "{solution}"}, "text": {"run", "{instance}", "{solution}"}}
	for want, scopes := range map[string]map[string]Scope{
		"":                        {"json": pins, "text": {Problems: pins.Problems}},
		"it has no command":       {"jsn": pins},
		"no place for them":       {"text": pins},
		`did you mean "max_jobs"`: {"json": {Rules: []gap.Rule{"max-jobs"}}},
		`unknown problem "span"`:  {"json": {Problems: []gap.Problem{"span"}}},
	} {
		wantError(t, CheckScopes(commands, scopes), want)
	}
}
