package atomicfile

import (
	"errors"
	"io"
	"os"
	"path/filepath"
	"strings"
	"testing"
)

func TestAFileIsReplacedWholeOrNotAtAll(t *testing.T) {
	folder := t.TempDir()
	path, link := filepath.Join(folder, "plan"), filepath.Join(folder, "link")
	if err := errors.Join(os.WriteFile(path, []byte("old"), 0o600), os.Symlink(path, link)); err != nil {
		t.Fatal(err)
	}
	large := strings.Repeat("new", 1<<16)
	for _, c := range []struct {
		failure error
		want    string
	}{{io.ErrShortWrite, "old"}, {nil, large}} {
		err := Write(link, func(w io.Writer) error {
			_, err := io.WriteString(w, large)
			return errors.Join(err, c.failure)
		})
		content, readErr := os.ReadFile(path)
		info, statErr := os.Stat(path)
		files, listErr := os.ReadDir(folder)
		if err := errors.Join(readErr, statErr, listErr); err != nil {
			t.Fatal(err)
		}
		if !errors.Is(err, c.failure) || string(content) != c.want || info.Mode() != 0o600 || len(files) != 2 {
			t.Errorf("after %v: error %v, %d bytes, mode %v, files %v", c.failure, err, len(content), info.Mode(), files)
		}
	}
}

func TestAMissingFolderIsNamed(t *testing.T) {
	path := filepath.Join(t.TempDir(), "absent", "plan")
	err := Write(path, func(io.Writer) error { return nil })
	if !errors.Is(err, os.ErrNotExist) || !strings.Contains(err.Error(), path) {
		t.Errorf("got %v", err)
	}
}
