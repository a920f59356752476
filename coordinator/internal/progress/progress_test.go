package progress

import (
	"regexp"
	"strings"
	"testing"

	"github.com/rs/zerolog"
)

func TestBarShowsCountAndTimeLeft(t *testing.T) {
	var terminal strings.Builder
	meter := New(4, &terminal, zerolog.Nop())
	meter.Show()
	meter.Add()
	meter.Show()
	if !regexp.MustCompile(`25%.*\(1/4\) \[\w+:\w+\]`).MatchString(terminal.String()) {
		t.Errorf("the bar is %q", &terminal)
	}
}
