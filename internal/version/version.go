// Package version tells which release of gapsweep is running.
package version

import "runtime/debug"

const module = "github.com/gapsweep/gapsweep"

// stamped is set by the Makefile, through the linker.
var stamped string

// String returns the version that the Makefile stamped, else the one that the go
// command recorded, else "devel".
func String() string {
	if stamped != "" {
		return stamped
	}
	if info, ok := debug.ReadBuildInfo(); ok {
		for _, m := range append(info.Deps, &info.Main) {
			if m.Path == module && m.Version != "" && m.Version != "(devel)" {
				return m.Version
			}
		}
	}
	return "devel"
}
