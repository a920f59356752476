package runfolder

import (
	"encoding/json"
	"io"
	"os"
	"path/filepath"

	"github.com/gofrs/flock"

	"github.com/gapsweep/gapsweep/internal/atomicfile"
	"github.com/gapsweep/gapsweep/internal/badinput"
)

// lockFile stays empty. The kernel holds the lock, so a killed coordinator leaves none.
const lockFile = ".lock"

// Folder is a run folder that this process alone may write.
type Folder struct {
	dir  string
	lock *flock.Flock
}

// Open creates the folder if need be, and locks it.
func Open(dir string) (*Folder, error) {
	if err := os.MkdirAll(dir, 0o777); err != nil {
		return nil, badinput.Errorf("creating the run folder: %w", err)
	}
	lock := flock.New(filepath.Join(dir, lockFile), flock.SetFlag(os.O_CREATE|os.O_RDWR), flock.SetPermissions(0o666))
	locked, err := lock.TryLock()
	if err != nil {
		return nil, badinput.Errorf("locking the run folder: %w", err)
	}
	if !locked {
		return nil, badinput.Errorf("another coordinator is using the run folder %s: wait for it, or choose another --out", dir)
	}
	return &Folder{dir: dir, lock: lock}, nil
}

// Close releases the lock.
func (f *Folder) Close() error { return f.lock.Close() }

// Path returns the path of a file in the folder.
func (f *Folder) Path(name string) string { return filepath.Join(f.dir, name) }

// HasResults reports whether either journal holds anything.
func (f *Folder) HasResults() bool {
	for _, name := range []string{ResultsFile, ReferencesFile} {
		if info, err := os.Stat(f.Path(name)); err == nil && info.Size() > 0 {
			return true
		}
	}
	return false
}

// WriteManifest replaces run.json, whole or not at all.
func (f *Folder) WriteManifest(manifest Manifest) error {
	return atomicfile.Write(f.Path(ManifestFile), func(w io.Writer) error {
		encoder := json.NewEncoder(w)
		encoder.SetIndent("", "  ")
		return encoder.Encode(manifest)
	})
}

// DropResults rewrites a journal without the results that drop picks, whole or not at all.
// Their logs go with them.
func (f *Folder) DropResults(name string, drop func(Result) bool) error {
	var logs []string
	err := atomicfile.Write(f.Path(name), func(w io.Writer) error {
		encoder := json.NewEncoder(w)
		_, err := ReadResults(f.Path(name), func(result Result) error {
			if !drop(result) {
				return encoder.Encode(result)
			}
			if len(result.Logs) > 0 {
				paths := logPaths(result)
				logs = append(logs, paths[:]...)
			}
			return nil
		})
		return err
	})
	if err != nil || len(logs) == 0 {
		return err
	}
	return f.removeLogs(logs)
}
