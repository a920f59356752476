package runfolder

import (
	"crypto/sha256"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path"
	"regexp"

	"github.com/gapsweep/gapsweep/internal/outcome"
)

// LogsFolder holds what own solvers printed: a folder for each setting, and there two files for each task.
const LogsFolder = "logs"

var unsafeInName = regexp.MustCompile(`^[.-]|[^A-Za-z0-9._=+-]+`)

// fileName keeps what it can of a user's name. If that is not all of it, a hash tells it from others.
func fileName(name string) string {
	const longest = 100
	safe := unsafeInName.ReplaceAllString(name, "_")
	if safe == name && len(name) <= longest {
		return name
	}
	return fmt.Sprintf("%.*s~%.4x", longest, safe, sha256.Sum256([]byte(name)))
}

// logPaths returns where a task's stdout and stderr go. It does not go by the paths in a
// result, which may be anyone's.
func logPaths(result Result) [2]string {
	stem := path.Join(LogsFolder, fileName(result.Algorithm), fileName(result.Instance))
	if result.Seed != nil {
		stem += fmt.Sprint(".seed", *result.Seed)
	}
	return [2]string{stem + ".stdout", stem + ".stderr"}
}

// WriteLog stores the streams that are not empty, and returns their paths within the folder.
func (f *Folder) WriteLog(result Result, log outcome.Log) (paths []string, err error) {
	root, err := os.OpenRoot(f.dir)
	if err != nil {
		return nil, err
	}
	defer func() { err = errors.Join(err, root.Close()) }()
	for k, text := range [][]byte{log.Stdout, log.Stderr} {
		if len(text) == 0 {
			continue
		}
		name := logPaths(result)[k]
		if err := errors.Join(root.MkdirAll(path.Dir(name), 0o777), root.WriteFile(name, text, 0o666)); err != nil {
			return nil, explainWrite(err)
		}
		paths = append(paths, name)
	}
	return paths, nil
}

func (f *Folder) removeLogs(paths []string) (err error) {
	root, err := os.OpenRoot(f.dir)
	if err != nil {
		return err
	}
	for _, name := range paths {
		if failure := root.Remove(name); !errors.Is(failure, fs.ErrNotExist) {
			err = errors.Join(err, failure)
		}
		_ = root.Remove(path.Dir(name)) // it stays unless it is empty
	}
	return errors.Join(err, root.Close())
}
