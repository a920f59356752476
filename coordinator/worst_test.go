package coordinator

import (
	"testing"
	"time"
)

func TestWorstCase(t *testing.T) {
	config := Config{TimeLimit: time.Second, ReferenceTimeLimit: time.Minute}
	want := "at worst, the sweep takes 1m10s on 2 slots: 9 tasks of up to 1s (--time-limit), and 1 reference task of up to 1m (--reference-time-limit)"
	if got := config.worstCase(9, 1, 2); got != want {
		t.Errorf("got %q, want %q", got, want)
	}
	config.TimeLimit, config.Grace = 24*time.Hour, new(time.Duration)
	want = "at worst, the sweep takes 1000000000 days on 1 slot: 1000000000 tasks of up to 24h (--time-limit)"
	if got := config.worstCase(1e9, 0, 0); got != want {
		t.Errorf("got %q, want %q", got, want)
	}
}
