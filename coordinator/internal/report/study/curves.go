package study

import (
	"math"
	"slices"

	"github.com/gapsweep/gapsweep/coordinator/internal/report/dataset"
)

// Curve is an algorithm's step function: from each point's X on, it has that point's Y.
type Curve struct {
	Algorithm *Algorithm
	Points    []Point
}

// Point is a step of a Curve.
type Point struct{ X, Y float64 }

const (
	// maxSteps is finer than a printed figure can show.
	maxSteps = 250
	// ShortestSeconds is the least time that can be told from none.
	ShortestSeconds = 1e-5
)

// QualityProfiles gives, for each featured algorithm, the share of the common instances on
// which its score falls short of the best algorithm's by at most the fraction X.
func (s *Study) QualityProfiles() []Curve {
	return s.profiles(func(a *Algorithm, instance int) float64 { return -a.scores[instance] },
		func(own, best float64) float64 {
			if own == 0 {
				return math.Inf(1)
			}
			return Difference(1, own/best)
		})
}

// TimeProfiles gives Dolan and Moré's profiles: the share of the common instances on which
// an algorithm never failed, and took at most X times the CPU time of the fastest.
func (s *Study) TimeProfiles() []Curve {
	return s.profiles(func(a *Algorithm, instance int) float64 {
		if a.failedOn[instance] {
			return math.Inf(1)
		}
		return max(a.seconds[instance], ShortestSeconds)
	}, func(own, best float64) float64 { return own / best })
}

// profiles gives the distribution of each algorithm's distance from the lowest cost.
func (s *Study) profiles(cost func(*Algorithm, int) float64, distance func(own, best float64) float64) []Curve {
	ranked := s.Of(Ranked)
	if len(ranked) < 2 || len(s.common) == 0 {
		return nil
	}
	best := slices.Repeat([]float64{math.Inf(1)}, len(s.common))
	for _, a := range ranked {
		for k, instance := range s.common {
			best[k] = min(best[k], cost(a, instance))
		}
	}
	var curves []Curve
	distances := make([]float64, 0, len(s.common))
	for _, a := range s.Featured() {
		distances = distances[:0]
		for k, instance := range s.common {
			if d := distance(cost(a, instance), best[k]); d < math.Inf(1) {
				distances = append(distances, d)
			}
		}
		curves = append(curves, Curve{a, cumulativeShare(distances, len(s.common))})
	}
	return curves
}

func cumulativeShare(values []float64, total int) []Point {
	slices.Sort(values)
	var points []Point
	drawn := 0
	for k, value := range values {
		last := k == len(values)-1
		if last || values[k+1] != value && (len(points) == 0 || (k+1-drawn)*maxSteps >= total) {
			points, drawn = append(points, Point{value, float64(k+1) / float64(total)}), k+1
		}
	}
	return points
}

// Times are gathered on a logarithmic grid from ShortestSeconds to about eleven days.
const (
	stepsPerDecade = 10
	gridSize       = 11*stepsPerDecade + 1
)

// progress sums how much α rose in each step of the grid.
type progress struct {
	total, instance  [gridSize]float64
	instances, seeds int
	latest           int
}

func gridStep(seconds float64) int {
	step := math.Ceil(stepsPerDecade * math.Log10(max(seconds, ShortestSeconds)/ShortestSeconds))
	return int(min(step, gridSize-1))
}

func gridSeconds(step int) float64 {
	return ShortestSeconds * math.Pow(10, float64(step)/stepsPerDecade)
}

func (p *progress) add(r dataset.Result) {
	if math.IsNaN(r.Score) {
		return
	}
	p.seeds++
	if r.Failed {
		return
	}
	reached := 0.0
	for _, point := range r.Trace {
		if alpha := min(r.On.Alpha(point.Objective), r.Score); alpha > reached {
			p.instance[gridStep(point.Seconds)] += alpha - reached
			reached = alpha
		}
	}
	end := gridStep(r.WallSeconds)
	p.instance[end] += r.Score - reached
	p.latest = max(p.latest, end)
}

func (p *progress) closeInstance() {
	if p.seeds == 0 {
		return
	}
	for step, rise := range &p.instance {
		p.total[step] += rise / float64(p.seeds)
	}
	p.instance, p.seeds = [gridSize]float64{}, 0
	p.instances++
}

// Progress gives, for each featured anytime algorithm, the mean of 1 − α after X seconds of
// wall time. A task has α = 0 until its first solution.
func (s *Study) Progress() []Curve {
	var curves []Curve
	for _, a := range s.Featured() {
		if a.progress == nil {
			continue
		}
		curve, alpha := Curve{Algorithm: a}, 0.0
		for step, rise := range &a.progress.total {
			alpha += rise / float64(a.progress.instances)
			if rise > 0 || step == a.progress.latest {
				curve.Points = append(curve.Points, Point{gridSeconds(step), max(0, Difference(1, alpha))})
			}
		}
		curves = append(curves, curve)
	}
	return curves
}

// TimesToTarget gives, for each featured algorithm, the share of its runs that had reached
// the target after X seconds of wall time. It is empty if no run did.
func (s *Study) TimesToTarget() []Curve {
	var curves []Curve
	for _, a := range s.Featured() {
		curve, reached := Curve{Algorithm: a}, 0
		for step, count := range &a.arrivals {
			if reached += count; count > 0 {
				curve.Points = append(curve.Points, Point{gridSeconds(step), float64(reached) / float64(s.Sheet.All.Of(a).Timed)})
			}
		}
		curves = append(curves, curve)
	}
	if !slices.ContainsFunc(curves, func(c Curve) bool { return len(c.Points) > 0 }) {
		return nil
	}
	return curves
}
