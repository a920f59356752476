//go:build !unix

package builds

import "os"

// stampOf has only the time of modification here.
func stampOf(path string) (stamp, error) {
	info, err := os.Stat(path)
	if err != nil {
		return stamp{}, err
	}
	modified := info.ModTime().UnixNano()
	return stamp{size: info.Size(), modified: modified, changed: modified, regular: info.Mode().IsRegular()}, nil
}

func holdForks() (release func()) { return func() {} }
