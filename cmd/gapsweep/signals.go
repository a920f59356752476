package main

import (
	"context"
	"os"
	"os/signal"
	"syscall"

	"github.com/rs/zerolog"
)

// drainThenStop closes drain at the first SIGINT or SIGTERM, and ends the context at the
// second. A third has its usual effect.
func drainThenStop(parent context.Context) (ctx context.Context, drain <-chan struct{}, release context.CancelFunc) {
	ctx, release = context.WithCancel(parent)
	first := make(chan struct{})
	signals := make(chan os.Signal, 2)
	signal.Notify(signals, syscall.SIGINT, syscall.SIGTERM)
	arrives := func() bool {
		select {
		case <-signals:
			return true
		case <-ctx.Done():
			return false
		}
	}
	go func() {
		defer release()
		defer signal.Stop(signals)
		if arrives() {
			close(first)
			zerolog.Ctx(ctx).Warn().Msg("draining: running tasks may finish; signal again to stop at once")
			arrives()
		}
	}()
	return ctx, first, release
}
