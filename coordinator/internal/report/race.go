package report

import (
	"context"

	"github.com/gapsweep/gapsweep/coordinator/internal/race"
	"github.com/gapsweep/gapsweep/coordinator/internal/report/dataset"
	"github.com/gapsweep/gapsweep/coordinator/internal/report/render"
	"github.com/gapsweep/gapsweep/internal/parameter"
)

// raceSections tells of the race in a folder that has one. Its settings ran on unequal instances,
// so unless others are asked for, the rest of the report is of the winner and the default, on the test instances.
func raceSections(ctx context.Context, data *dataset.Dataset, view *dataset.View) ([]render.Section, error) {
	folder := data.Folders[0]
	if len(data.Folders) > 1 || folder.Manifest.Tuning == nil {
		return nil, nil
	}
	s, err := race.Summarize(ctx, folder.Dir, folder.Manifest)
	if err != nil {
		return nil, err
	}
	view.AgainstBestFound = true
	if s.Target != nil && view.Target == 0 {
		view.Target = *s.Target
	}
	if len(view.Algorithms) == 0 && s.Best != nil && s.Usual != nil {
		narrowToFinalists(view, s)
	}
	return render.RaceSections(s), nil
}

func narrowToFinalists(view *dataset.View, s *race.Summary) {
	view.ListAll = true
	view.Algorithms = []string{parameter.FullName(s.Algorithm, s.Best.Values), parameter.FullName(s.Algorithm, s.Usual.Values)}
	view.Algorithms = append(view.Algorithms, s.Others...)
	if view.Baseline == "" && s.Best != s.Usual {
		view.Baseline, view.BaselineIfRanked = s.Usual.Name, true
	}
	if len(s.Tested[0]) > 0 {
		isTest := map[string]bool{}
		for _, name := range s.Test {
			isTest[name] = true
		}
		view.Instances = func(name string) bool { return isTest[name] }
	}
}
