package yield

import (
	"context"
	"runtime"
	"testing"
	"testing/synctest"
	"time"
)

// A bubble's clock stands still while any goroutine runs, as a browser's timers do.
func TestErrGivesTimersTheirTurn(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		ctx, cancel := context.WithTimeout(t.Context(), time.Microsecond)
		defer cancel()
		if runtime.GOOS != "js" && InBrowser(ctx) != ctx {
			t.Error("another platform pays for the pauses")
		}
		if ctx.Err() != nil || (pausing{ctx}).Err() == nil {
			t.Error("the deadline should pass in the pause, and only there")
		}
	})
}
