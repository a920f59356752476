package formats

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"strings"

	"github.com/gapsweep/gapsweep/internal/badinput"
	"github.com/gapsweep/gapsweep/internal/text/safetext"
	"github.com/gapsweep/gapsweep/internal/text/textfile"
	"github.com/gapsweep/gapsweep/shared/gap"
)

// ReadFile returns the instances in a file; the path "-" is standard input. Walk also
// tells whether a file's values are costs.
func ReadFile(path string, options Options) ([]*gap.Instance, error) {
	var instances []*gap.Instance
	err := Walk([]string{path}, options, func(entry Entry) error {
		instances = append(instances, entry.Instance)
		return nil
	})
	if err != nil {
		return nil, err
	}
	return instances, nil
}

// Walk calls visit with each instance in the given files and folders, holding one at a
// time. It stops at the first error, and returns visit's as it is.
//
// Folders are read in name order, subfolders too. There, hidden files are ignored, and
// a file that is no kind of instance is skipped with a notice. A name that is already
// taken gets the suffix ~2, ~3 and so on.
func Walk(paths []string, options Options, visit func(Entry) error) error {
	if err := options.check(); err != nil {
		return badinput.Mark(err)
	}
	w := &walker{options: options, visit: visit, uses: map[string]int{}, seen: map[string]bool{}}
	for _, path := range paths {
		before := w.reached
		if err := w.walk(path, false); err != nil {
			return err
		}
		if w.reached == before {
			return badInput(path, errors.New("the folder holds no instance"))
		}
	}
	return nil
}

type walker struct {
	options Options
	visit   func(Entry) error
	uses    map[string]int  // of each name
	seen    map[string]bool // real paths
	reached int             // instances, and paths that were read earlier
}

func badInput(path string, err error) error {
	return badinput.Errorf("%s: %w", safetext.Terminal(path), textfile.WithoutPath(err))
}

func (w *walker) walk(path string, inFolder bool) error {
	if path == textfile.Stdin {
		return w.walkFile(path, inFolder)
	}
	info, err := os.Stat(path)
	switch readable := err == nil && (info.IsDir() || info.Mode().IsRegular()); {
	case inFolder && !readable:
		w.options.notify(path, "skipped: not a file that can be read")
		return nil
	case err != nil:
		return badInput(path, err)
	case !w.firstVisit(path):
		w.options.notify(path, "skipped: it was given already")
		w.reached++
		return nil
	case info.IsDir():
		return w.walkFolder(path)
	}
	return w.walkFile(path, inFolder)
}

// firstVisit also ends a loop of symbolic links.
func (w *walker) firstVisit(path string) bool {
	if absolute, err := filepath.Abs(path); err == nil {
		path = absolute
	}
	if resolved, err := filepath.EvalSymlinks(path); err == nil {
		path = resolved
	}
	first := !w.seen[path]
	w.seen[path] = true
	return first
}

func (w *walker) walkFolder(folder string) error {
	children, err := os.ReadDir(folder)
	if err != nil {
		return badInput(folder, err)
	}
	for _, child := range children {
		if strings.HasPrefix(child.Name(), ".") {
			continue
		}
		path := filepath.Join(folder, child.Name())
		if path == textfile.Stdin {
			path = "./" + path
		}
		if err := w.walk(path, true); err != nil {
			return err
		}
	}
	return nil
}

func (w *walker) walkFile(path string, inFolder bool) error {
	var visitErr error
	err := readPath(path, w.options, func(entry Entry) error {
		w.reached++
		entry.Instance = entry.Instance.WithName(w.uniqueName(entry))
		visitErr = w.visit(entry)
		return visitErr
	})
	switch {
	case err == nil || visitErr != nil:
		return visitErr
	case inFolder && errors.Is(err, errNoInstance):
		if q := new(Question); errors.As(err, &q) {
			err = errors.New(q.Doubt)
		}
		w.options.notify(path, "skipped: %v", err)
		return nil
	}
	return badInput(displayPath(path), err)
}

func (w *walker) uniqueName(entry Entry) string {
	wanted := entry.Instance.Name()
	name := wanted
	for w.uses[name] > 0 {
		w.uses[wanted]++
		name = fmt.Sprintf("%s~%d", wanted, w.uses[wanted])
	}
	w.uses[name] = 1
	if name != wanted {
		w.options.notify(entry.Path, "another instance is named %q, so this one is %q", wanted, name)
	}
	return name
}
