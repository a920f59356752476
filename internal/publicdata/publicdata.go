// Package publicdata finds the public instances and reference tables for tests and
// benchmarks. They are not part of the project: GAPSWEEP_TESTDATA names their folder.
package publicdata

import (
	"os"
	"path/filepath"
	"testing"
)

// Variable is the environment variable that names the data folder.
const Variable = "GAPSWEEP_TESTDATA"

// Path returns the path of a file under the data folder. It skips the test if
// Variable is not set, and fails it if the file is missing.
func Path(tb testing.TB, name string) string {
	tb.Helper()
	root := os.Getenv(Variable)
	if root == "" {
		tb.Skipf("set %s to run tests on public data", Variable)
	}
	path := filepath.Join(root, name)
	if _, err := os.Stat(path); err != nil {
		tb.Fatalf("%s is set, but the data is missing: %v", Variable, err)
	}
	return path
}
