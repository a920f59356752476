// Package yield lets a solve be stopped in a browser. WebAssembly has one thread and no
// preemption, so while a solver works no timer fires and no message arrives.
package yield

import (
	"context"
	"runtime"
	"time"
)

// interval keeps the pauses, which a browser stretches to a few milliseconds, a small share of the time.
const interval = 100 * time.Millisecond

// InBrowser returns a context whose Err pauses now and then. On any other platform it returns ctx.
func InBrowser(ctx context.Context) context.Context {
	if runtime.GOOS != "js" {
		return ctx
	}
	return pausing{ctx}
}

type pausing struct{ context.Context }

// One thread shares these. Reading the clock is a call into JavaScript, and far slower than Err,
// so it is read only every so many calls: fewer where they come slowly.
var (
	lastPause, lastLook time.Time
	calls, stride       int
)

func (p pausing) Err() error {
	const longestStride = 16
	if calls++; calls > stride {
		now := time.Now()
		if calls, stride = 0, min(stride+1, longestStride); now.Sub(lastLook) > time.Millisecond {
			stride = 0
		}
		if lastLook = now; now.Sub(lastPause) > interval {
			time.Sleep(time.Millisecond)
			lastPause = time.Now()
		}
	}
	return p.Context.Err()
}
