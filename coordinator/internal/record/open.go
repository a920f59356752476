package record

import (
	"cmp"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"runtime"
	"strings"
	"time"

	"github.com/docker/go-units"
	"github.com/nats-io/nats-server/v2/server"
	"github.com/rs/zerolog"

	"github.com/gapsweep/gapsweep/coordinator/internal/plan"
	"github.com/gapsweep/gapsweep/internal/badinput"
	"github.com/gapsweep/gapsweep/internal/outcome"
	"github.com/gapsweep/gapsweep/internal/runfolder"
	"github.com/gapsweep/gapsweep/internal/version"
	"github.com/gapsweep/gapsweep/solvers"
)

// Open locks a run folder, new or old. It refuses settings whose results could not stand
// beside those in the folder. The settings' algorithms come from the plan, in Resume.
func Open(dir string, settings runfolder.Settings, log zerolog.Logger) (*Recorder, error) {
	folder, err := runfolder.Open(dir)
	if err != nil {
		return nil, err
	}
	r := &Recorder{Log: log, folder: folder, identities: map[*plan.Step]identity{}, synced: time.Now()}
	if err := r.adopt(dir, settings); err != nil {
		return nil, errors.Join(err, folder.Close())
	}
	return r, nil
}

func (r *Recorder) adopt(dir string, settings runfolder.Settings) error {
	manifest, err := runfolder.ReadManifest(dir)
	inUse := r.folder.HasResults()
	switch {
	case errors.Is(err, fs.ErrNotExist) && !inUse:
		manifest.Started = time.Now().UTC()
	case err != nil:
		return err
	}
	if !inUse { // with no result yet, nothing can mix
		r.manifest = runfolder.Manifest{
			FormatVersion: runfolder.FormatVersion, Started: manifest.Started, Settings: settings, Hosts: []outcome.Host{},
			Versions: map[string]string{
				"gapsweep": version.String(), "go": runtime.Version(), "clp": solvers.CLPVersion(), "nats-server": server.VERSION,
			},
		}
		r.earlier = settings
		for _, name := range []string{runfolder.InstancesFile, runfolder.EventsFile} {
			if err := os.Remove(r.folder.Path(name)); err != nil && !errors.Is(err, fs.ErrNotExist) {
				return err
			}
		}
		return nil
	}
	if changes := describeChanges(manifest.Settings, settings); len(changes) > 0 {
		return badinput.Errorf("%s holds results made with other settings (%s): repeat those, or choose another --out",
			dir, strings.Join(changes, "; "))
	}
	if earlier := manifest.Versions["gapsweep"]; earlier != version.String() {
		r.Log.Warn().Str("then", earlier).Str("now", version.String()).Msg("another version of gapsweep began this run")
	}
	r.manifest, r.earlier = manifest, manifest.Settings
	r.manifest.Settings.Seeds = max(settings.Seeds, r.earlier.Seeds)
	r.manifest.Settings.ReferenceTimeLimitSeconds = settings.ReferenceTimeLimitSeconds
	return nil
}

func describeChanges(was, now runfolder.Settings) (changes []string) {
	note := func(flag string, changed bool, was, now string) {
		if changed {
			changes = append(changes, fmt.Sprintf("--%s was %s, and is now %s", flag, was, now))
		}
	}
	seconds := func(s float64) string { return fmt.Sprintf("%gs", s) }
	note("problem", was.Problem != now.Problem, string(was.Problem), string(now.Problem))
	note("time-limit", was.TimeLimitSeconds != now.TimeLimitSeconds, seconds(was.TimeLimitSeconds), seconds(now.TimeLimitSeconds))
	note("memory-limit", was.MemoryLimitBytes != now.MemoryLimitBytes,
		units.BytesSize(float64(was.MemoryLimitBytes)), units.BytesSize(float64(now.MemoryLimitBytes)))
	orNone := func(value float64, text string) string {
		if value == 0 {
			return "not given"
		}
		return text
	}
	note("cpu-limit", was.CPULimitSeconds != now.CPULimitSeconds,
		orNone(was.CPULimitSeconds, seconds(was.CPULimitSeconds)), orNone(now.CPULimitSeconds, seconds(now.CPULimitSeconds)))
	note("cores-per-task", was.CoresPerTask != now.CoresPerTask,
		orNone(float64(was.CoresPerTask), fmt.Sprint(was.CoresPerTask)), orNone(float64(now.CoresPerTask), fmt.Sprint(now.CoresPerTask)))
	grace := func(s runfolder.Settings) float64 {
		return *cmp.Or(s.GraceSeconds, new(outcome.DefaultGrace.Seconds()))
	}
	note("grace", grace(was) != grace(now), seconds(grace(was)), seconds(grace(now)))
	note("epsilon", was.Epsilon != now.Epsilon, fmt.Sprint(was.Epsilon), fmt.Sprint(now.Epsilon))
	return changes
}
