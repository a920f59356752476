package solvers_test

import (
	"os/exec"
	"strings"
	"testing"
)

func TestTheLibraryImportsNoNATS(t *testing.T) {
	const module = "github.com/gapsweep/gapsweep/"
	list, err := exec.CommandContext(t.Context(), "go", "list", "-deps", module+"shared/gap", module+"shared/formats", module+"solvers").Output()
	if err != nil || !strings.Contains(string(list), module+"solvers/internal/model") {
		t.Fatalf("go list gave %q and %v", list, err)
	}
	for dependency := range strings.Lines(string(list)) {
		if strings.Contains(dependency, "nats-io") {
			t.Errorf("the library imports %s", dependency)
		}
	}
}
