package lagrange

import (
	"gonum.org/v1/gonum/mat"

	"github.com/gapsweep/gapsweep/solvers/internal/model"
	"github.com/gapsweep/gapsweep/solvers/internal/work"
)

// curvature is the covariance of the machines' loads, summed over jobs. A job with shares
// s_i and weights w_i, a vector over the rows, adds
//
//	Σ_i s_i w_i w_iᵀ − ℓ ℓᵀ, where ℓ = Σ_i s_i w_i is its expected load.
type curvature interface {
	clear()
	add(job []softChoice)
	diagonal(price int) *float64
	// solve sets the free entries of x so that curvature × x = b in those. If it fails, x stays as it is.
	solve(free []int, b, x []float64) work.Units
}

const (
	// maxFactored is the most prices for which a Cholesky factorization, about 10 ms, is
	// no dearer than the evaluations between two of them.
	maxFactored = 400
	// Smaller shares are left out of ℓ ℓᵀ off its diagonal, which bounds its cost.
	minCoupledShare = 0.01
)

// factored reports whether the model's Newton steps are solved exactly.
func factored(m *model.Model) bool { return m.Prices() == m.Machines && m.Machines <= maxFactored }

func newCurvature(m *model.Model) curvature {
	if factored(m) {
		return &denseCurvature{upper: model.Matrix[float64](m.Machines, m.Machines)}
	}
	return &sparseCurvature{whole: make([]float64, m.Prices()), stored: make([]float64, m.Prices())}
}

// denseCurvature holds the matrix itself, for few machines with one resource.
type denseCurvature struct {
	upper   [][]float64
	coupled []softChoice
}

func (c *denseCurvature) clear() {
	for _, row := range c.upper {
		clear(row)
	}
}

func (c *denseCurvature) diagonal(price int) *float64 { return &c.upper[price][price] }

func (c *denseCurvature) add(job []softChoice) {
	coupled := c.coupled[:0]
	for _, choice := range job {
		i, load := choice.machine, float64(choice.share*choice.weight)
		c.upper[i][i] += float64(load * (choice.weight - load))
		if choice.share > minCoupledShare {
			for _, other := range coupled {
				c.upper[min(i, other.machine)][max(i, other.machine)] -= float64(load * other.share * other.weight)
			}
			coupled = append(coupled, choice)
		}
	}
	c.coupled = coupled
}

func (c *denseCurvature) solve(free []int, b, x []float64) work.Units {
	matrix, vector := mat.NewSymDense(len(free), nil), mat.NewVecDense(len(free), nil)
	for row, v := range free {
		vector.SetVec(row, b[v])
		for column := row; column < len(free); column++ {
			matrix.SetSym(row, column, c.upper[v][free[column]])
		}
	}
	var factors mat.Cholesky
	solved := factors.Factorize(matrix) && factors.SolveVecTo(vector, vector) == nil
	if solved {
		for row, v := range free {
			x[v] = vector.AtVec(row)
		}
	}
	size := work.Units(len(free))
	return size * size * size / 3
}

// sparseCurvature holds the choices of the jobs that are split between machines, so its size follows
// the pairs. A choice of a small share counts only on the diagonal.
type sparseCurvature struct {
	// whole is the diagonal. stored is the part of it that the stored choices give.
	whole, stored []float64
	// A job's choices end at its place in ends, and a choice's terms at its own end.
	ends    []int
	choices []storedChoice
	terms   []softTerm
	// shares counts the terms added, which the evaluation's own cost follows.
	shares int
	sums   []float64
}

type storedChoice struct {
	share float64
	end   int
}

func (c *sparseCurvature) clear() {
	clear(c.whole)
	clear(c.stored)
	c.ends, c.choices, c.terms, c.shares = c.ends[:0], c.choices[:0], c.terms[:0], 0
}

func (c *sparseCurvature) diagonal(price int) *float64 { return &c.whole[price] }

func (c *sparseCurvature) add(job []softChoice) {
	first := len(c.choices)
	for _, choice := range job {
		coupled := choice.share > minCoupledShare && choice.share < 1-minCoupledShare
		for _, t := range choice.terms {
			variance := float64(choice.share * (1 - choice.share) * float64(t.weight) * float64(t.weight))
			if c.whole[t.price] += variance; coupled {
				c.stored[t.price] += variance
			}
		}
		if c.shares += len(choice.terms); coupled {
			c.terms = append(c.terms, choice.terms...)
			c.choices = append(c.choices, storedChoice{choice.share, len(c.terms)})
		}
	}
	if len(c.choices) > first {
		c.ends = append(c.ends, len(c.choices))
	}
}

// multiply sets y = curvature × x. A job adds Σ_i s_i w_i (w_i·x − ℓ·x).
func (c *sparseCurvature) multiply(y, x []float64) {
	for v := range y {
		y[v] = float64((c.whole[v] - c.stored[v]) * x[v])
	}
	first, start := 0, 0
	for _, end := range c.ends {
		choices, at, mean := c.choices[first:end], start, 0.0
		c.sums = c.sums[:0]
		for _, choice := range choices {
			var sum float64
			for ; at < choice.end; at++ {
				sum += float64(float64(c.terms[at].weight) * x[c.terms[at].price])
			}
			c.sums, mean = append(c.sums, sum), mean+float64(choice.share*sum)
		}
		for k, choice := range choices {
			for factor := choice.share * (c.sums[k] - mean); start < choice.end; start++ {
				y[c.terms[start].price] += float64(factor * float64(c.terms[start].weight))
			}
		}
		first = end
	}
}

const (
	// Conjugate gradients stop once the squared residual has fallen to this share: Newton's
	// method needs no exact step. They also stop when they have cost about as much as
	// three evaluations, which take 6 times as long for each share as a product does for each entry.
	residualShare      = 1e-3
	entriesPerShare    = 3 * 6
	workPerProductTerm = 4
)

// solve runs conjugate gradients from 0, with the diagonal as the preconditioner.
func (c *sparseCurvature) solve(free []int, b, x []float64) work.Units {
	scratch := model.Matrix[float64](4, len(b))
	solution, residual, direction, product := scratch[0], scratch[1], scratch[2], scratch[3]
	var norm float64
	for _, v := range free {
		residual[v], direction[v] = b[v], b[v] / *c.diagonal(v)
		norm += float64(residual[v] * direction[v])
	}
	terms, rounds := len(c.terms)+len(b), 0
	for goal := residualShare * norm; norm > goal && rounds <= entriesPerShare*c.shares/terms; rounds++ {
		c.multiply(product, direction)
		var bend, next float64
		for _, v := range free {
			bend += float64(direction[v] * product[v])
		}
		if !(bend > 0) {
			break
		}
		for _, v := range free {
			solution[v] += float64(norm / bend * direction[v])
			residual[v] -= float64(norm / bend * product[v])
			next += residual[v] * residual[v] / *c.diagonal(v)
		}
		for _, v := range free {
			direction[v] = residual[v] / *c.diagonal(v) + float64(next/norm*direction[v])
		}
		norm = next
	}
	if rounds > 0 {
		copy(x, solution)
	}
	return workPerProductTerm * work.Units(rounds*terms)
}
