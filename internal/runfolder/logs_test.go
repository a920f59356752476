package runfolder

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/gapsweep/gapsweep/internal/outcome"
)

func TestEachTaskHasItsOwnLogInsideTheFolder(t *testing.T) {
	folder, err := Open(t.TempDir())
	if err != nil {
		t.Fatal(err)
	}
	defer func() { _ = folder.Close() }()
	texts := map[string]string{}
	for _, name := range []string{"a", "..", "../../a", "/a", "a b", "a_b", "a[x=1]", "é", "è", strings.Repeat("a", 300), strings.Repeat("a", 301)} {
		paths, err := folder.WriteLog(Result{Instance: name, Algorithm: name}, outcome.Log{Stderr: []byte(name)})
		if err != nil || len(paths) != 1 || !filepath.IsLocal(paths[0]) || strings.Count(paths[0], "/") != 2 {
			t.Fatalf("%q: got %q, %v", name, paths, err)
		}
		texts[name] = paths[0]
	}
	for want, path := range texts {
		if got, _ := os.ReadFile(folder.Path(path)); string(got) != want {
			t.Errorf("%s holds %q, want %q", path, got, want)
		}
	}
}
