package coordinator

import (
	"cmp"
	"fmt"
	"math"
	"strings"
	"time"

	"github.com/gapsweep/gapsweep/internal/outcome"
)

// sayWorstCase tells how long the missing tasks take if each uses all its time and its grace.
func (s *sweep) sayWorstCase(session session) {
	_, tasks := session.meter.Count()
	_, references := session.sample.CountMissing()
	references = min(references, tasks)
	session.log.Info().Msg(s.worstCase(tasks-references, references, s.slotsPresent()))
}

func (s *sweep) slotsPresent() (slots int) {
	if s.Worker != nil {
		return s.Worker.SlotCount()
	}
	for _, member := range s.link.roster.Members() {
		slots += member.Host.Slots
	}
	return slots
}

// worstCase counts the waves in which the slots get through each kind of task.
func (c Config) worstCase(results, references, slots int) string {
	slots = max(slots, 1)
	var seconds float64
	var parts []string
	add := func(tasks int, kind string, limit time.Duration, flag string) {
		if tasks > 0 {
			seconds += math.Ceil(float64(tasks)/float64(slots)) * (limit.Seconds() + cmp.Or(c.Grace, new(outcome.DefaultGrace)).Seconds())
			parts = append(parts, fmt.Sprintf("%s of up to %s (%s)", counted(tasks, kind), readableTime(limit.Seconds()), flag))
		}
	}
	add(results, "task", c.TimeLimit, "--time-limit")
	add(references, "reference task", c.ReferenceTimeLimit, "--reference-time-limit")
	return fmt.Sprintf("at worst, the sweep takes %s on %s: %s", readableTime(math.Ceil(seconds)), counted(slots, "slot"), strings.Join(parts, ", and "))
}

func counted(count int, noun string) string {
	if count != 1 {
		noun += "s"
	}
	return fmt.Sprint(count, " ", noun)
}

func readableTime(seconds float64) string {
	const day = 24 * 3600
	if seconds >= 3*day {
		return fmt.Sprintf("%.0f days", math.Ceil(seconds/day))
	}
	text := time.Duration(math.Round(seconds * float64(time.Second))).String()
	return strings.Replace(strings.Replace(text, "m0s", "m", 1), "h0m", "h", 1)
}
