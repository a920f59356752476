package runfolder

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path"

	"github.com/gapsweep/gapsweep/internal/atomicfile"
	"github.com/gapsweep/gapsweep/internal/builds"
)

const (
	// KeptFolder holds copies of what the run was made with: its config files, and its solvers' files.
	KeptFolder = "kept"
	// KeptLimit is the most bytes of one solver's files that a run folder keeps.
	KeptLimit = 64 << 20
)

// KeepConfig stores a config file as config.yaml. One that differs from all before it
// becomes config-2.yaml, and so on.
func (f *Folder) KeepConfig(text []byte) error {
	if err := os.MkdirAll(f.Path(KeptFolder), 0o777); err != nil {
		return err
	}
	for number, name := 2, "config.yaml"; ; number, name = number+1, fmt.Sprintf("config-%d.yaml", number) {
		name := f.Path(path.Join(KeptFolder, name))
		earlier, err := os.ReadFile(name)
		if errors.Is(err, fs.ErrNotExist) {
			return atomicfile.Write(name, func(w io.Writer) error {
				_, err := w.Write(text)
				return err
			})
		}
		if err != nil || bytes.Equal(earlier, text) {
			return err
		}
	}
}

// KeptCopy returns where, within a run folder, the files of a solver's build are kept.
func KeptCopy(solver string, build builds.Build) string {
	return path.Join(KeptFolder, fileName(solver)+"-"+build.Digest(nil).Files[:8])
}

// KeepSolver copies a solver's files, unless the folder has them already. Those of its earlier builds stay.
func (f *Folder) KeepSolver(solver string, build builds.Build) (err error) {
	target := f.Path(KeptCopy(solver, build))
	if (builds.Installed{Build: build, Copy: target}).Check(new(builds.Hasher)) == nil {
		return nil
	}
	if err := errors.Join(os.RemoveAll(target), os.MkdirAll(f.Path(KeptFolder), 0o777)); err != nil {
		return err
	}
	_, err = builds.Installed{Build: build}.CopyTo(target)
	return err
}
