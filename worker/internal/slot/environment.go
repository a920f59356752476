package slot

import (
	"os"
	"slices"
	"strings"
)

// A child gets only these variables, as any other might hold a secret.
var (
	passedNames = []string{
		"PATH", "HOME", "USER", "LANG", "TZ", "TMPDIR", "LD_LIBRARY_PATH", "DYLD_LIBRARY_PATH",
		"GODEBUG", "GORACE", "GOCOVERDIR",
		"PYTHONPATH", "PYENV_ROOT", "PYENV_VERSION", "VIRTUAL_ENV", "CONDA_PREFIX", "JAVA_HOME",
	}
	passedPrefixes = []string{"LC_", "OMP_", "OPENBLAS_"}
)

func childEnvironment() []string {
	return slices.DeleteFunc(os.Environ(), func(entry string) bool {
		name, _, _ := strings.Cut(entry, "=")
		return !slices.Contains(passedNames, name) &&
			!slices.ContainsFunc(passedPrefixes, func(prefix string) bool { return strings.HasPrefix(name, prefix) })
	})
}
