//go:build !unix && !windows

package cputime

import "time"

var started = time.Now()

// self gives wall time. WebAssembly has no other clock, and only one thread.
func self() time.Duration { return time.Since(started) }
