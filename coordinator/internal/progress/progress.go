// Package progress shows how far a sweep has come: as a bar on a terminal, and as log
// lines elsewhere.
package progress

import (
	"io"
	"sync/atomic"
	"time"

	"github.com/rs/zerolog"
	"github.com/schollz/progressbar/v3"
)

const logInterval = 5 * time.Second

// Meter counts finished tasks. A failure to draw never stops a sweep.
type Meter struct {
	total       int
	begun, done atomic.Int64
	bar         *progressbar.ProgressBar
	log         zerolog.Logger
	started     time.Time
	logged      time.Time
}

// New returns a meter that draws on terminal, or logs if that is nil. A total of 0 is
// unknown: the tasks that were begun stand for it.
func New(total int, terminal io.Writer, log zerolog.Logger) *Meter {
	m := &Meter{total: total, log: log, started: time.Now(), logged: time.Now()}
	if terminal != nil {
		m.bar = progressbar.NewOptions(total,
			progressbar.OptionSetWriter(terminal), progressbar.OptionSetDescription("tasks"),
			progressbar.OptionShowCount(), progressbar.OptionSetPredictTime(true), progressbar.OptionSetWidth(30),
			progressbar.OptionClearOnFinish())
	}
	return m
}

// Run wipes the bar before a log line is written. It implements zerolog.Hook.
func (m *Meter) Run(*zerolog.Event, zerolog.Level, string) { m.Clear() }

// Clear wipes the bar, until the next Show.
func (m *Meter) Clear() {
	if m.bar != nil {
		_ = m.bar.Clear()
	}
}

// Begin counts a task that was given out.
func (m *Meter) Begin() { m.begun.Add(1) }

// Add counts a task that has its result.
func (m *Meter) Add() { m.done.Add(1) }

// Count returns the tasks done and their total. Any goroutine may call it.
func (m *Meter) Count() (done, total int) {
	return int(m.done.Load()), max(m.total, int(m.begun.Load()))
}

// Show redraws the bar, or logs a line if one is due.
func (m *Meter) Show() {
	done, total := m.Count()
	if m.bar != nil {
		_ = m.bar.Set(done)
		return
	}
	if time.Since(m.logged) < logInterval {
		return
	}
	m.logged = time.Now()
	line := m.log.Info().Int("done", done).Int("total", total)
	if done > 0 {
		left := time.Duration(float64(time.Since(m.started)) * float64(total-done) / float64(done))
		line = line.Stringer("left", left.Round(time.Second))
	}
	line.Msg("progress")
}
