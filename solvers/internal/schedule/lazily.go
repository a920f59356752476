package schedule

import "github.com/gapsweep/gapsweep/solvers/internal/work"

// Lazily returns a run that is built at its first Advance. A build that gives no advance ends it. end may be nil.
func Lazily(build func() (advance func(work.Units) (work.Units, bool), end func())) *Run {
	var advance func(work.Units) (work.Units, bool)
	var end func()
	return &Run{
		Advance: func(budget work.Units) (work.Units, bool) {
			if advance == nil {
				if advance, end = build(); advance == nil {
					return 0, false
				}
			}
			return advance(budget)
		},
		Close: func() {
			if end != nil {
				end()
			}
		},
	}
}
