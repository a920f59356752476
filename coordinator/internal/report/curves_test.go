package report

import (
	"fmt"
	"io"
	"strings"
	"testing"

	"github.com/gapsweep/gapsweep/coordinator/internal/report/dataset"
	"github.com/gapsweep/gapsweep/coordinator/internal/report/study"
	"github.com/gapsweep/gapsweep/internal/runfolder"
	"github.com/gapsweep/gapsweep/shared/gap"
)

func (r *run) analyze(t *testing.T) (s *study.Study) {
	t.Helper()
	data, err := dataset.Open([]string{r.save(t)})
	check(t, err)
	check(t, whileLoaded(t.Context(), data, t.TempDir(), func() (err error) {
		s, err = analyzeIntoCSV(t.Context(), data, io.Discard)
		return err
	}))
	return s
}

func wantCurves(t *testing.T, curves []study.Curve, want string) {
	t.Helper()
	var got []string
	for _, curve := range curves {
		got = append(got, fmt.Sprintf("%s %.4g", curve.Algorithm.Name, curve.Points))
	}
	if strings.Join(got, ", ") != want {
		t.Errorf("got %q, want %q", got, want)
	}
}

func TestProfilesAndGroups(t *testing.T) {
	r := newRun(gap.Max)
	for k, name := range []string{"w", "x", "y", "z"} {
		in := r.instance(name, 100, 100)
		in.Family, in.Jobs = []string{"q", "p"}[k/2], 40-10*(k%2)
		r.solved(name, "a", 80).CPUSeconds = 1
	}
	r.solved("w", "b", 100).CPUSeconds = 4
	r.solved("x", "b", 80).CPUSeconds = 0.5
	r.solved("y", "b", 72).CPUSeconds = 1
	r.result("z", "b", gap.StatusCrashed, 0).CPUSeconds = 0.001
	s := r.analyze(t)
	wantCurves(t, s.QualityProfiles(), "a [{0 0.75} {0.2 1}], b [{0 0.5} {0.1 0.75}]")
	wantCurves(t, s.TimeProfiles(), "a [{1 0.75} {2 1}], b [{1 0.5} {4 0.75}]")
	wantText(t, fmt.Sprint(s.Families, s.Sizes), "[{q 2 [0.8 0.9]} {p 2 [0.8 0.36]}] [{5 × 30 2 [0.8 0.4]} {5 × 40 2 [0.8 0.86]}]")
}

func TestProgressAveragesSeedsAndCountsFailures(t *testing.T) {
	r := newRun(gap.Min)
	r.instance("x", 100, 100)
	r.instance("y", 100, 100)
	improving := r.solved("x", "a", 100)
	improving.WallSeconds, improving.Trace = 9, []runfolder.TracePoint{
		{Seconds: 0.001, Bound: new(90.0)}, {Seconds: 0.009, Objective: new(200.0)}, {Seconds: 0.9, Objective: new(100.0)},
	}
	r.solved("y", "a", 125).WallSeconds = 0.09
	r.result("y", "a", gap.StatusTimeout, 0).Seed = new(int64(2))
	r.solved("x", "one-shot", 100)
	wantCurves(t, r.analyze(t).Progress(), "a [{0.01 0.75} {0.1 0.55} {1 0.3} {10 0.3}]")
}
