package race

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat"

	"github.com/gapsweep/gapsweep/internal/parameter"
)

const (
	// A fit takes cubic time, so it has only the best settings and the latest. Those were drawn
	// near the best, and show how much of their lead is luck.
	bestModelled, latestModelled = 40, 80
	// Far from all settings, y is expected to be so many deviations worse than their mean.
	priorMean = 0.5
)

// A model lets settings learn from their neighbours' runs, which guards against luck on few. It is a
// Gaussian process on y = log(mean − least mean + offset), standardized, with the covariance
//
//	k(a, b) = (1 + r + r²/3) e^(−r),   r² = Σ ((aᵢ − bᵢ) / lengthᵢ)²,
//
// which is Matérn's of order 5/2, and with noise²/runs on the diagonal.
type model struct {
	// ordered is false for a parameter of words, any two of which are half the range apart.
	ordered []bool
	// logScales has the logarithm of each length, and then that of the noise. They are learned a step at a time.
	logScales []float64
	turn      int

	settings []*setting
	y        []float64
	// flaky is true if any setting fails now and then. A failure has the loss failure.
	flaky   bool
	failure float64
	// These turn a mean into y.
	least, offset, centre, deviation float64
	// inverseLengths and weights, which are K⁻¹y, are those of the last fit.
	inverseLengths, weights []float64
}

const usualLogScale, scaleStep = -1.0, 0.4

func newModel(space parameter.Space, failure float64) *model {
	m := &model{failure: failure, logScales: slices.Repeat([]float64{usualLogScale}, len(space)+1)}
	for _, p := range space {
		m.ordered = append(m.ordered, isOrdered(p))
	}
	return m
}

// learn takes settings with the best mean first, and in the order of drawing. It tries a step of some scales, and keeps each
// that makes the means more likely.
func (m *model) learn(ranked, drawn []*setting) {
	m.settings, m.y = slices.Clone(ranked[:min(len(ranked), bestModelled)]), nil
	for _, s := range drawn[max(0, len(drawn)-latestModelled):] {
		if !slices.Contains(m.settings, s) {
			m.settings = append(m.settings, s)
		}
	}
	// The offset is the lower quartile's, or failing that the first that is above 0.
	least := ranked[0].mean
	offset := ranked[min(len(m.settings)/4, bestModelled-1)].mean - least
	if k := slices.IndexFunc(ranked, func(s *setting) bool { return s.mean > least }); offset == 0 {
		offset = max(ranked[max(k, 0)].mean-least, math.SmallestNonzeroFloat64)
	}
	for _, s := range m.settings {
		m.y = append(m.y, math.Log(s.mean-least+offset))
	}
	centre, deviation := stat.PopMeanStdDev(m.y, nil)
	m.flaky, m.least, m.offset, m.centre, m.deviation = countFailures(drawn), least, offset, centre, max(deviation, 1e-9)
	for k, s := range m.settings {
		m.y[k] = m.yOf(s.mean)
	}
	likelihood := m.fit()
	for range 2 {
		scale, step := &m.logScales[m.turn/2%len(m.logScales)], scaleStep*float64(1-m.turn%2*2)
		trial := *m
		*scale += step
		if tried := trial.fit(); tried > likelihood {
			*m, likelihood = trial, tried
		} else {
			*scale -= step
			m.turn++
		}
	}
}

func (m *model) yOf(mean float64) float64 {
	return (math.Log(mean-m.least+m.offset)-m.centre)/m.deviation - priorMean
}

// fit returns the logarithm of the marginal likelihood, with a normal prior on each scale's logarithm.
func (m *model) fit() (likelihood float64) {
	const jitter = 1e-4 // keeps K positive definite
	n, noise := len(m.settings), math.Exp(m.logScales[len(m.ordered)])
	m.inverseLengths, m.weights = make([]float64, len(m.ordered)), make([]float64, n)
	for k := range m.inverseLengths {
		m.inverseLengths[k] = math.Exp(-m.logScales[k])
	}
	covariances := mat.NewSymDense(n, nil)
	for i, a := range m.settings {
		for j, b := range m.settings[:i] {
			covariances.SetSym(j, i, m.covariance(a.point, b.point))
		}
		covariances.SetSym(i, i, 1+jitter+noise*noise/float64(len(a.losses)))
	}
	var factor mat.Cholesky
	if !factor.Factorize(covariances) || factor.SolveVecTo(mat.NewVecDense(n, m.weights), mat.NewVecDense(n, m.y)) != nil {
		return math.Inf(-1)
	}
	likelihood = -floats.Dot(m.y, m.weights) - factor.LogDet()
	for _, scale := range m.logScales {
		likelihood -= (scale - usualLogScale) * (scale - usualLogScale)
	}
	return likelihood / 2
}

// squares returns r², where any two words are so much of a range apart.
func (m *model) squares(a, b point, wordsApart float64) (sum float64) {
	for k, inverse := range m.inverseLengths {
		apart := a[k] - b[k]
		if apart != 0 && !m.ordered[k] {
			apart = wordsApart
		}
		sum += apart * apart * inverse * inverse
	}
	return sum
}

func (m *model) covariance(a, b point) float64 {
	squares := m.squares(a, b, 0.5)
	r := math.Sqrt(squares)
	return (1 + r + squares/3) * math.Exp(-r)
}

// predict returns the expected y at a point with such a risk of failure. It is lower where settings are better.
func (m *model) predict(at point, risk float64) float64 {
	y := math.Log1p(risk*m.failure/m.offset) / m.deviation
	for k, s := range m.settings {
		y += m.weights[k] * m.covariance(at, s.point)
	}
	return y
}
