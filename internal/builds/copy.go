package builds

import (
	"bytes"
	"crypto/sha256"
	"encoding/hex"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"
)

// Installed is a build with its files on this host: where it was found, or in a copy.
//
// A copy has the layout that the files had, from the lowest folder that holds them all and the
// config's folder, so paths from one to another still lead there.
type Installed struct {
	Build
	// Copy is the absolute path of the copy, or empty.
	Copy string
}

// root returns the folder that a copy stands for.
func (b Build) root() string {
	root := filepath.Clean(b.Dir)
	for _, file := range b.Files {
		for root != filepath.Dir(root) && !strings.HasPrefix(in(b.Dir, file.Path), root+"/") {
			root = filepath.Dir(root)
		}
	}
	return root
}

// locator returns the function that tells where a path of the build is on this host.
func (i Installed) locator() func(path string) string {
	if i.Copy == "" {
		return func(path string) string { return in(i.Dir, path) }
	}
	root := i.root()
	return func(path string) string { return filepath.Join(i.Copy, strings.TrimPrefix(in(i.Dir, path), root)) }
}

// locate points the paths in a command at the files on this host.
func (i Installed) locate(args []string) []string {
	find, located := i.locator(), slices.Clone(args)
	for k, arg := range args {
		if isRelative(k, arg) || i.Copy != "" && filepath.IsAbs(arg) && i.holds(filepath.Clean(arg)) {
			located[k] = find(arg)
		}
	}
	return located
}

// holds reports whether a copy has the file or the folder at an absolute path.
func (b Build) holds(path string) bool {
	return len(path) >= len(b.root()) && slices.ContainsFunc(b.Files, func(file File) bool { return strings.HasPrefix(in(b.Dir, file.Path)+"/", path+"/") })
}

// Check returns an error that names a file whose content is not the build's.
func (i Installed) Check(hasher *Hasher) error {
	locate := i.locator()
	for _, file := range i.Files {
		now, err := hasher.File(locate(file.Path))
		if err != nil {
			return err
		}
		if now.Hash != file.Hash {
			return changed(file)
		}
	}
	return nil
}

func changed(file File) error { return fmt.Errorf("the file %q has changed", file.Path) }

// Pack writes the contents of the files, end to end.
func (i Installed) Pack(to io.Writer) error {
	locate := i.locator()
	for _, file := range i.Files {
		now, err := read(locate(file.Path), to)
		if err != nil {
			return err
		}
		if now.Hash != file.Hash {
			return changed(file)
		}
	}
	return nil
}

// CopyTo makes a copy in a new folder.
func (i Installed) CopyTo(folder string) (Installed, error) {
	var content bytes.Buffer
	if err := i.Pack(&content); err != nil {
		return Installed{}, err
	}
	return i.Unpack(&content, folder)
}

// Unpack makes a copy in a new folder, from what Pack wrote. It makes only folders and regular
// files, and none outside that folder, whatever paths the build has.
func (b Build) Unpack(from io.Reader, folder string) (_ Installed, err error) {
	if !filepath.IsAbs(b.Dir) || len(b.Command) == 0 {
		return Installed{}, errors.New("the solver has no command, or no absolute folder")
	}
	if folder, err = filepath.Abs(folder); err != nil {
		return Installed{}, err
	}
	if err := os.Mkdir(folder, 0o777); err != nil {
		return Installed{}, err
	}
	within, err := os.OpenRoot(folder)
	if err != nil {
		return Installed{}, err
	}
	defer func() { err = errors.Join(err, within.Close()) }()
	place := Installed{Build: b, Copy: "."}.locator()
	if err := within.MkdirAll(place("."), 0o777); err != nil {
		return Installed{}, err
	}
	for _, file := range b.Files {
		if err := write(within, place(file.Path), file, from); err != nil {
			return Installed{}, err
		}
	}
	return Installed{Build: b, Copy: folder}, nil
}

func write(within *os.Root, path string, file File, from io.Reader) error {
	mode := fs.FileMode(0o666)
	if file.Executable {
		mode = 0o777
	}
	if err := within.MkdirAll(filepath.Dir(path), 0o777); err != nil {
		return err
	}
	defer holdForks()()
	to, err := within.OpenFile(path, os.O_WRONLY|os.O_CREATE|os.O_TRUNC, mode)
	if err != nil {
		return err
	}
	sum := sha256.New()
	_, err = io.CopyN(io.MultiWriter(to, sum), from, file.Size)
	if err = errors.Join(err, to.Close()); err == nil && hex.EncodeToString(sum.Sum(nil)) != file.Hash {
		return changed(file)
	}
	return err
}
