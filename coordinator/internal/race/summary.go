package race

import (
	"cmp"
	"context"
	"maps"
	"math"
	"path/filepath"
	"slices"

	"gonum.org/v1/gonum/stat"

	"github.com/gapsweep/gapsweep/internal/parameter"
	"github.com/gapsweep/gapsweep/internal/runfolder"
	"github.com/gapsweep/gapsweep/shared/gap"
)

// Summary is what a run folder shows of its race, finished or not. It comes from the results
// alone, so it does not depend on how the release that made them chose its tasks.
type Summary struct {
	runfolder.Tuning
	// Settings has the most runs first.
	Settings []*Standing
	// Best is the winner, or until there is one the setting with the most runs. Usual is the default.
	// Either is nil while it has no result.
	Best, Usual *Standing
	Tasks       int
	// Shared is the number of first pairs by which settings are set side by side.
	Shared int
	// Tested has the losses of Best and of Usual on the test instances, pair by pair.
	Tested [2][]float64
	// Others are the other algorithms that a sweep has added to the folder.
	Others []string
}

// Standing is a setting's record in the race.
type Standing struct {
	Name   string
	Values parameter.Values
	// Losses follow the race's order of pairs, up to the first that has no result.
	Losses []float64
	// Failures counts the runs that gave no solution.
	Failures int

	runs map[pairKey]Run
}

type pairKey struct {
	instance int
	seed     int64
}

// Mean is the mean loss on the first pairs, or NaN if it has fewer.
func (s *Standing) Mean(pairs int) float64 {
	if pairs > len(s.Losses) || pairs == 0 {
		return math.NaN()
	}
	return stat.Mean(s.Losses[:pairs], nil)
}

// NewJudge returns the judge of a folder's race, for its instances and then its test instances.
// It knows their values from the reference table.
func NewJudge(dir string, manifest runfolder.Manifest) (judge Judge, numbers map[string]int, err error) {
	numbers = map[string]int{}
	judge = Judge{Target: manifest.Tuning.Target, Limit: manifest.Settings.TimeLimitSeconds}
	for k, name := range slices.Concat(manifest.Tuning.Instances, manifest.Tuning.Test) {
		numbers[name], judge.Best = k, append(judge.Best, math.Inf(1))
	}
	_, err = runfolder.ReadInstances(filepath.Join(dir, runfolder.InstancesFile), func(in runfolder.Instance) error {
		if k, listed := numbers[in.Name]; listed && in.Best != nil {
			judge.Best[k] = costOf(*in.Best, cmp.Or(in.Goal, gap.GoalObjective).Maximizes(manifest.Settings.Problem))
		}
		return nil
	})
	return judge, numbers, err
}

// Summarize reads a folder whose manifest has a race.
func Summarize(ctx context.Context, dir string, manifest runfolder.Manifest) (*Summary, error) {
	judge, numbers, err := NewJudge(dir, manifest)
	if err != nil {
		return nil, err
	}
	s, byName := &Summary{Tuning: *manifest.Tuning}, map[string]*Standing{}
	_, err = runfolder.ReadResults(filepath.Join(dir, runfolder.ResultsFile), func(result runfolder.Result) error {
		instance, listed := numbers[result.Instance]
		if !listed {
			return nil
		}
		run := RunOf(result)
		if judge.Note(instance, run); parameter.Solver(result.Algorithm) != s.Algorithm {
			if !slices.Contains(s.Others, result.Algorithm) {
				s.Others = append(s.Others, result.Algorithm)
			}
			return nil
		}
		standing := byName[result.Algorithm]
		if standing == nil {
			standing = &Standing{Name: result.Algorithm, Values: result.Values(), runs: map[pairKey]Run{}}
			s.Settings, byName[standing.Name] = append(s.Settings, standing), standing
		}
		standing.runs[pairKey{instance, *cmp.Or(result.Seed, new(int64))}] = run
		return ctx.Err()
	})
	if err != nil {
		return nil, err
	}
	s.score(judge)
	if s.Best, s.Usual = byName[s.Winner], byName[s.Default]; s.Best == nil && len(s.Settings) > 0 {
		s.Best = s.Settings[0]
	}
	if s.Winner != "" && s.Best != nil && s.Usual != nil {
		s.scoreTest(judge)
	}
	return s, nil
}

func byPair(a, b pairKey) int {
	return cmp.Or(cmp.Compare(a.seed, b.seed), cmp.Compare(a.instance, b.instance))
}

// score finds the order of the pairs: the earlier a pair, the more settings have run on it.
func (s *Summary) score(judge Judge) {
	counts := map[pairKey]int{}
	for _, standing := range s.Settings {
		for key := range standing.runs {
			if key.instance < len(s.Instances) {
				counts[key]++
				s.Tasks++
			}
		}
	}
	order := slices.SortedFunc(maps.Keys(counts), func(a, b pairKey) int { return cmp.Or(counts[b]-counts[a], byPair(a, b)) })
	for s.Shared < len(order) && 2*counts[order[s.Shared]] > counts[order[0]] {
		s.Shared++
	}
	for _, standing := range s.Settings {
		for _, key := range order {
			run, has := standing.runs[key]
			if !has {
				break
			}
			if standing.Losses = append(standing.Losses, judge.Loss(key.instance, run)); len(run) == 0 {
				standing.Failures++
			}
		}
	}
	s.Settings = slices.DeleteFunc(s.Settings, func(standing *Standing) bool { return len(standing.Losses) == 0 })
	for _, standing := range s.Settings {
		if s.Winner != "" { // none is still on its way
			s.Shared = min(s.Shared, max(len(standing.Losses), leastFirstTest))
		}
	}
	slices.SortFunc(s.Settings, func(a, b *Standing) int {
		return cmp.Or(len(b.Losses)-len(a.Losses), cmp.Compare(a.Mean(len(a.Losses)), b.Mean(len(b.Losses))), cmp.Compare(a.Name, b.Name))
	})
}

func (s *Summary) scoreTest(judge Judge) {
	for _, key := range slices.SortedFunc(maps.Keys(s.Best.runs), byPair) {
		if usual, has := s.Usual.runs[key]; has && key.instance >= len(s.Instances) {
			s.Tested[0] = append(s.Tested[0], judge.Loss(key.instance, s.Best.runs[key]))
			s.Tested[1] = append(s.Tested[1], judge.Loss(key.instance, usual))
		}
	}
}

// Dropped reports whether a setting loses to the best by the race's test.
func (s *Summary) Dropped(setting *Standing) bool {
	return Compare(setting.Losses, s.Best.Losses).Loses()
}

// Change is a parameter in which the winner differs from the default.
type Change struct {
	Name     string
	From, To parameter.Value
	// Cost is what the winner loses when this change alone is undone. Its Pairs is 0 if that never ran.
	Cost Comparison
}

// Changes has the largest cost first. Of several, the last stands for all together, and has no name.
func (s *Summary) Changes() (changes []Change) {
	if s.Winner == "" || s.Best == nil || s.Usual == nil {
		return nil
	}
	for _, p := range s.Parameters {
		change := Change{Name: p.Name, From: s.Usual.Values[p.Name], To: s.Best.Values[p.Name], Cost: Compare(nil, nil)}
		if change.From == change.To {
			continue
		}
		values := undone(s.Best.Values, s.Usual.Values, p.Name)
		if k := slices.IndexFunc(s.Settings, func(other *Standing) bool { return maps.Equal(other.Values, values) }); k >= 0 {
			change.Cost = Compare(s.Settings[k].Losses, s.Best.Losses)
		}
		changes = append(changes, change)
	}
	slices.SortStableFunc(changes, func(a, b Change) int { return cmp.Compare(b.Cost.Mean, a.Cost.Mean) })
	if len(changes) > 1 {
		changes = append(changes, Change{Cost: Compare(s.Usual.Losses, s.Best.Losses)})
	}
	return changes
}

// Band is the settings that have one value of a list, or neighbouring values of a range.
type Band struct {
	Parameter parameter.Parameter
	// Settings are in the order of their values.
	Settings []*Standing
	// Median and Least are of their mean losses on the shared pairs.
	Median, Least float64
}

// Bands cuts a range into a few with equally many settings.
func (s *Summary) Bands(p parameter.Parameter) (bands []Band) {
	const bandsOfRange = 6
	place := func(standing *Standing) float64 { return Place(p, standing.Values[p.Name]) }
	settings := slices.DeleteFunc(slices.Clone(s.Settings), func(standing *Standing) bool {
		return len(standing.Losses) < s.Shared || !(place(standing) >= 0 && place(standing) <= 1)
	})
	slices.SortStableFunc(settings, func(a, b *Standing) int { return cmp.Compare(place(a), place(b)) })
	size := (len(settings) + bandsOfRange - 1) / bandsOfRange
	if parameter.IsList(p) {
		size = 1
	}
	for len(settings) > 0 {
		end := min(size, len(settings))
		for end < len(settings) && place(settings[end]) == place(settings[end-1]) {
			end++
		}
		means := make([]float64, end)
		for k := range means {
			means[k] = settings[k].Mean(s.Shared)
		}
		bands = append(bands, Band{Parameter: p, Settings: settings[:end], Median: median(means), Least: slices.Min(means)})
		settings = settings[end:]
	}
	return bands
}
