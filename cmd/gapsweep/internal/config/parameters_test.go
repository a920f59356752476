package config

import (
	"reflect"
	"strings"
	"testing"

	"github.com/gapsweep/gapsweep/internal/badinput"
	"github.com/gapsweep/gapsweep/internal/cluster/ownsolvers"
	"github.com/gapsweep/gapsweep/internal/parameter"
)

func TestParametersKeepTheirOrderAndSpelling(t *testing.T) {
	file, err := load(t, `
solvers:
  first:
    command: [run, "{solution}", "{t0}"]
    parameters: &shared
      t0: [1.0, .5, 010, 1_000, 1e-3, "007", no]
  second:
    command: [run, "{solution}", "{z}", "{t0}", "{a}", "{b}"]
    files: ./lib
    exit-codes: [0, 10]
    parameters:
      z: {min: 1, max: 1e3, integer: true, log: true, default: 50}
      <<: *shared
      a: fast
      b: {values: [true, false], default: false}
`)
	want := ownsolvers.Scope{Files: []string{"./lib"}, ExitCodes: []int{0, 10}, Parameters: []parameter.Parameter{
		{Name: "z", Min: 1, Max: 1000, Integer: true, Log: true, Default: "50"},
		{Name: "t0", Values: []parameter.Value{"1.0", "0.5", "10", "1000", "1e-3", "007", "no"}},
		{Name: "a", Values: []parameter.Value{"fast"}},
		{Name: "b", Values: []parameter.Value{"true", "false"}, Default: "false"},
	}}
	if got := file.SolverScopes["second"]; err != nil || !reflect.DeepEqual(got, want) {
		t.Errorf("got %+v and %v, want %+v", got, err, want)
	}
}

func TestBadSolvers(t *testing.T) {
	const command = `a: {command: [run, "{solution}", "{x}"], `
	for entry, cause := range map[string]string{
		command + "parameters: {x: 1, y: 2}}":                      `the parameter "y" is unused`,
		command + "parameters: {X: 1}}":                            `unknown placeholder "{x}": did you mean "{X}"`,
		command + "parameters: {x: 1, seed: 2}}":                   "the name of a placeholder",
		command + "parameters: {x: []}}":                           "its list is empty",
		command + "parameters: {x: }}":                             "a value is a number",
		command + "parameters: {x: [[1]]}}":                        "a value is a number",
		command + "parameters: [x]}":                               "parameters takes names",
		command + "parameters: {x: 1, x: 2}}":                      "already defined",
		command + "parameters: {x: {min: 1}}}":                     "both min and max",
		command + "parameters: {x: {min: a, max: 2}}}":             `min is "a"`,
		command + "parameters: {x: {min: 1, max: 2, logs: on}}}":   `did you mean "log"`,
		command + "parameters: {x: {min: 1, max: 2, log: 10}}}":    "log is true or false",
		command + "parameters: {x: {min: 1, max: 2, default: 3}}}": "its default is 3",
		command + "parameters: {x: {min: 1, values: [2]}}}":        "choose one",
		command + "exit-codes: [256]}":                             "from 0 to 255",
		command + "exit-codes: [one]}":                             "not a whole number",
		`a: [run, "{solution}", "{cooling}"]`:                      `unknown placeholder "{cooling}"`,
		`sa-0.5: [run, "{solution}"]`:                              `solver name "sa-0.5": use`,
		`naive: [run, "{solution}"]`:                               "the name of an algorithm",
		"naive: {parameters: {x: 1}}":                              "it has no parameters",
		"naive: {files: [x]}":                                      "takes only parameters",
		"local-search: {parameters: {epsilon: [0.1, 2]}}":          "epsilon is 2",
		"local-serch: {parameters: {epsilon: 0.1}}":                `did you mean "local-search"`,
	} {
		if _, err := load(t, "solvers: {"+entry+"}"); !badinput.Is(err) || !strings.Contains(err.Error(), cause) {
			t.Errorf("%s: got %v, want %q", entry, err, cause)
		}
	}
}

func TestTheKeptTextHasNoSecret(t *testing.T) {
	for _, content := range []string{
		"seeds: 5 # was: sesame\ntoken: sesame\n",
		"seeds: 5\nnats: nats://ada:sesame@host\n",
		"seeds: 5\nnats: [nats://a, nats://sesame@b]\n",
		"seeds: 5\nuser: &secret sesame\npassword: *secret\n",
		"seeds: 5\n<<: {password: sesame}\n",
	} {
		kept, err := withoutSecrets([]byte(content))
		if err != nil || strings.Contains(string(kept), "sesame") || !strings.Contains(string(kept), "seeds: 5") {
			t.Errorf("%q is kept as %q, %v", content, kept, err)
		}
	}
	const harmless = "# mine\r\nnats: nats://host\r\ntoken-file:   token\r\n"
	if kept, err := withoutSecrets([]byte(harmless)); err != nil || string(kept) != harmless {
		t.Errorf("got %q, %v", kept, err)
	}
}
