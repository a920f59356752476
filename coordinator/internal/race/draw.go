package race

import (
	"math"

	"gonum.org/v1/gonum/stat"

	"github.com/gapsweep/gapsweep/internal/parameter"
)

const (
	// The elites are this share of the settings, and the best few of them are parents.
	eliteShare, leastElites, parents = 0.15, 5, 4
	// leastSpread is a part of each range. It shrinks to nothing with the budget.
	leastSpread = 0.1
	// The model picks each new setting from so many.
	proposals = 10
	// strayChance is that of any value of a list, however far from the elites'.
	strayChance = 0.1
)

// A breeder draws the new settings of one iteration.
type breeder struct {
	*Race
	// elites are the most promising settings. Without any, settings are drawn from the whole space.
	elites []*setting
	// centre and spread are the mean and the standard deviation of their points.
	centre, spread point
	// exhausted is set once the lists have no new setting left.
	exhausted bool
}

func (r *Race) newBreeder(ranked []*setting) *breeder {
	b := &breeder{Race: r}
	// A region is only worth drawing near once enough of the space, or of a small budget, was tried.
	if len(ranked) < min(max(2*leastElites, 3*len(r.Space)), max(2, r.Budgets[0]/r.firstTest()/8)) {
		return b
	}
	b.elites = ranked[:min(len(ranked), max(leastElites, int(eliteShare*float64(len(ranked)))))]
	progress := float64(len(r.tasks)) / float64(r.Budgets[0])
	for k := range r.Space {
		coordinates, weights := make([]float64, len(b.elites)), make([]float64, len(b.elites))
		for rank, s := range b.elites {
			coordinates[rank], weights[rank] = s.point[k], float64(len(b.elites)-rank)
		}
		centre, spread := stat.PopMeanStdDev(coordinates, weights)
		b.centre, b.spread = append(b.centre, centre), append(b.spread, max(spread, leastSpread*(1-progress)))
	}
	return b
}

// draw returns a setting that is new, or false if it finds none. It looks ever further from the elites.
func (b *breeder) draw() (parameter.Values, bool) {
	const triesNearby, triesPerSetting = 30, 20
	for try := 0; !b.exhausted && try < triesNearby+triesPerSetting*len(b.settings); try++ {
		at := b.anywhere()
		if b.elites != nil && try < triesNearby {
			at = b.promising(1 + float64(try)/4)
		}
		if values := valuesAt(b.Space, at); b.byName[parameter.FullName("", values)] == nil {
			return values, true
		}
	}
	b.exhausted = true
	return nil, false
}

func (b *breeder) anywhere() point {
	at := make(point, len(b.Space))
	for k := range at {
		at[k] = b.random.Float64()
	}
	return at
}

// promising returns the point of some nearby that the model expects most of.
func (b *breeder) promising(widening float64) (best point) {
	least := math.Inf(1)
	for range proposals {
		at := b.nearby(widening)
		if y := b.model.predict(at, b.model.risk(at)); best == nil || y < least {
			best, least = at, y
		}
	}
	return best
}

// nearby draws from a normal distribution halfway between one of the best elites and the centre of
// all, which evens out their luck. A word is mostly that of some elite.
func (b *breeder) nearby(widening float64) point {
	parent, at := b.pick(b.elites[:min(len(b.elites), parents)]), make(point, len(b.Space))
	for k, p := range b.Space {
		switch {
		case parameter.IsList(p) && b.random.Float64() < strayChance*widening:
			at[k] = b.random.Float64()
		case !isOrdered(p) && b.random.IntN(2) == 0:
			at[k] = b.pick(b.elites).point[k]
		case !isOrdered(p):
			at[k] = parent.point[k]
		default:
			x := (parent.point[k]+b.centre[k])/2 + widening*b.spread[k]*b.random.NormFloat64()
			at[k] = min(max(x, 0), 1)
		}
	}
	return at
}

// pick prefers the first: chances fall evenly with the rank.
func (b *breeder) pick(settings []*setting) *setting {
	return settings[min(b.random.IntN(len(settings)), b.random.IntN(len(settings)))]
}
