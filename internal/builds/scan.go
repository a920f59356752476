package builds

import (
	"errors"
	"fmt"
	"io/fs"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/gapsweep/gapsweep/internal/parameter"
)

// mostFiles stops a scan of a home folder that was named by mistake.
const mostFiles = 100_000

// Source is what a config says of a solver.
type Source struct {
	Command []string
	// Dir is where relative paths start from, and Files are files and folders besides those that the command names.
	Dir        string
	Files      []string
	ExitCodes  []int
	Parameters parameter.Space
}

type scan struct {
	hasher *Hasher
	dir    string
	files  map[string]File
	// above has the folders that are being read, so that a link to one of them is not followed.
	above []fs.FileInfo
}

// Scan finds and hashes a solver's files. A path in the command that leads nowhere may be one
// that the solver writes, so it is only listed as absent. One in Files is an error too.
func (s Source) Scan(hasher *Hasher) (build Build, absent []string, err error) {
	dir, err := filepath.Abs(s.Dir)
	if err != nil {
		return Build{}, nil, err
	}
	found := &scan{hasher: hasher, dir: dir, files: map[string]File{}}
	var missing error
	for k, path := range slices.Concat(s.Files, s.namedPaths()) {
		err := found.add(filepath.Clean(path), k < len(s.Files) || !filepath.IsAbs(path) && !isAbove(path))
		switch {
		case errors.Is(err, errAbsent) && k < len(s.Files):
			missing = fmt.Errorf("under files: %s: %w", in(dir, path), fs.ErrNotExist)
			fallthrough
		case errors.Is(err, errAbsent):
			absent = append(absent, path)
		case err != nil:
			return Build{}, nil, err
		}
	}
	build = Build{Command: s.Command, Dir: dir, ExitCodes: s.ExitCodes}
	build.Files = slices.SortedFunc(maps.Values(found.files), func(a, b File) int { return strings.Compare(a.Path, b.Path) })
	return build, absent, missing
}

func (s Source) namedPaths() (paths []string) {
	for k, arg := range s.Command {
		for _, form := range Forms(arg, s.Parameters) {
			if isRelative(k, form) || filepath.IsAbs(form) && !isHosts(form) {
				paths = append(paths, form)
			}
		}
	}
	return paths
}

// isAbove reports whether a relative path leads to the config file's folder or one above it,
// which a command names as a place and not as a part.
func isAbove(path string) bool {
	return slices.Contains([]string{".", ".."}, filepath.Base(filepath.Clean(path)))
}

// in returns the absolute form of a path that may start from dir.
func in(dir, path string) string {
	if filepath.IsAbs(path) {
		return filepath.Clean(path)
	}
	return filepath.Join(dir, path)
}

var errAbsent = errors.New("absent")

func (s *scan) add(path string, withFolders bool) error {
	full := in(s.dir, path)
	info, err := os.Stat(full)
	switch {
	case errors.Is(err, fs.ErrPermission):
		return err
	case err != nil: // text that only looks like a path fails in many ways
		return errAbsent
	case info.IsDir() && withFolders:
		return s.addFolder(path, info)
	case !info.Mode().IsRegular():
		return nil
	case len(s.files) >= mostFiles:
		return fmt.Errorf("it has more than %d files, %s among them: name smaller folders", mostFiles, path)
	}
	file, err := s.hasher.File(full)
	file.Path = path
	s.files[path] = file
	return err
}

func (s *scan) addFolder(path string, info fs.FileInfo) error {
	entries, err := os.ReadDir(in(s.dir, path))
	has := func(name string) bool {
		return slices.ContainsFunc(entries, func(entry fs.DirEntry) bool { return entry.Name() == name })
	}
	isRunFolder := len(s.above) > 0 && has(".lock") && (has("run.json") || has("hunt.json") || has("proof.json"))
	if err != nil || isRunFolder || slices.ContainsFunc(s.above, func(other fs.FileInfo) bool { return os.SameFile(info, other) }) {
		return err
	}
	s.above = append(s.above, info)
	defer func() { s.above = s.above[:len(s.above)-1] }()
	for _, entry := range entries {
		if isLitter(entry.Name()) {
			continue
		}
		if err := s.add(filepath.Join(path, entry.Name()), true); err != nil && !errors.Is(err, errAbsent) {
			return err
		}
	}
	return nil
}

// isLitter picks what tools leave in a folder, and what differs between two copies of one solver.
func isLitter(name string) bool {
	return slices.Contains([]string{".git", "__pycache__", ".DS_Store"}, name) ||
		strings.HasSuffix(name, "~") || strings.HasSuffix(name, ".swp") || strings.HasPrefix(name, ".nfs")
}
