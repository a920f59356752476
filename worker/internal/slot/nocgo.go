//go:build unix && !cgo

package slot

import "runtime"

// Elsewhere than on Linux, only a build with cgo has ever run tasks, with fewer limits.
const supported = runtime.GOOS == "linux"

func keepFreedMemory() {}
