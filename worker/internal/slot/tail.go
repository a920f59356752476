package slot

import (
	"bytes"
	"strings"
	"sync"
)

const (
	tailSize = 2048
	// A Go program dies with its cause first and then pages of stacks, of which this much is kept.
	stacksStart = "\n\ngoroutine "
	stacksKept  = tailSize / 2
)

// tail keeps the end of what is written to it.
type tail struct {
	mu   sync.Mutex
	data []byte
}

func (t *tail) Write(data []byte) (int, error) {
	t.mu.Lock()
	defer t.mu.Unlock()
	t.data = append(t.data, data...)
	if start := bytes.Index(t.data, []byte(stacksStart)); start >= 0 {
		t.data = t.data[:min(len(t.data), start+stacksKept)]
	}
	if extra := len(t.data) - tailSize; extra > 0 {
		t.data = append(t.data[:0], t.data[extra:]...)
	}
	return len(data), nil
}

func (t *tail) reset() {
	t.mu.Lock()
	defer t.mu.Unlock()
	t.data = t.data[:0]
}

// after returns the reason for a failure, followed by the text that was kept.
func (t *tail) after(reason string) string {
	t.mu.Lock()
	defer t.mu.Unlock()
	text := strings.TrimSpace(strings.ToValidUTF8(string(t.data), "\uFFFD"))
	if text == "" {
		return reason
	}
	return reason + "; stderr ends:\n" + text
}
