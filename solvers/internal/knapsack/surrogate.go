package knapsack

import (
	"math"

	"github.com/gapsweep/gapsweep/solvers/internal/work"
)

// surrogate is the sum of all rows, each times a price λ_r: Σ charge_k x_k ≤ budget, where
//
//	charge_k = Σ_r λ_r w_rk,  budget = Σ_r λ_r × (Most_r if λ_r > 0, else Least_r).
//
// Every packing that obeys the rules obeys this row, whatever the prices. So with
// surplus = value − charge, none is worth more than ceiling = budget + Σ max(0, surplus),
// less the size of each surplus whose sign it goes against.
type surrogate struct {
	simplex dualSimplex
	// The budget and the ceiling are raised by several times the worst rounding error of any
	// sum of charges and values.
	budget, ceiling float64
	// rulesPriced says that some row other than the capacity has a price.
	rulesPriced bool
	lists       []int32   // those that are rows of the program, after the sides
	listShares  []float64 // by list; zero between calls
}

// maxListRows keeps the tableau small. A list that is left out only weakens the bound.
const maxListRows = 48

// fold finds the prices of the linear relaxation, and sets the charges from them.
func (r *ruledSearch) fold() {
	r.solveRelaxation()
	for k := range r.candidates {
		r.candidates[k].charge = 0
	}
	r.budget, r.rulesPriced = 0, false
	magnitude := r.simplex.valueSize
	for index, row := range r.rows {
		price := r.simplex.price(index) / rowScale(row)
		if price == 0 || !(math.Abs(price) < maxRowPrice) {
			continue
		}
		limit := row.Most
		if price < 0 {
			limit = row.Least
		}
		r.budget += float64(price * float64(limit))
		for k := range r.candidates {
			c := &r.candidates[k]
			c.charge += float64(price * float64(row.Weight[c.item]))
		}
		magnitude += float64(math.Abs(price) * float64(row.Most) * float64(len(r.candidates)+1))
		r.rulesPriced = r.rulesPriced || &row.Weight[0] != &r.problem.Weights[0]
	}
	for index, list := range r.lists {
		price := r.simplex.price(len(r.rows) + index)
		if !(price > 0 && price < maxRowPrice) {
			continue
		}
		for k := range r.candidates {
			if c := &r.candidates[k]; r.problem.isOn(c.item, list) {
				c.charge += price
			}
		}
		r.budget, r.rulesPriced = r.budget+price, true
		magnitude += float64(price * float64(len(r.candidates)+1))
	}
	r.budget += float64(magnitude * float64(len(r.candidates)+len(r.simplex.basic)+8) * 0x1p-50)
	r.ceiling = r.budget
	for k := range r.candidates {
		r.ceiling += max(0, r.candidates[k].surplus())
	}
	r.work += work.Items(len(r.candidates) * (2 + len(r.simplex.basic)))
}

// maxRowPrice screens out what a tableau that has lost all accuracy may hold, so that sums stay finite.
const maxRowPrice = 1e100

func rowScale(row Side) float64 { return float64(max(row.Most, 1)) }

// solveRelaxation starts with the sides, and adds lists as rows for as long as some are broken.
func (r *ruledSearch) solveRelaxation() {
	lp, listRows := &r.simplex, 0
	if r.problem.Conflicts != nil && !r.problem.Conflicts.Dense() { // where they are, packings have so few items that the search is quicker
		listRows = maxListRows
	}
	lp.start(r.candidates, len(r.rows)+listRows)
	for _, row := range r.rows {
		entries, scale := lp.draftRow(), 1/rowScale(row)
		for k := range r.candidates {
			entries[k] = float64(row.Weight[r.candidates[k].item]) * scale
		}
		lp.addRow(float64(row.Most)*scale, float64(row.Most-row.Least)*scale)
	}
	r.lists = r.lists[:0]
	for solved := lp.solve(); solved && len(r.lists) < listRows; solved = lp.solve() {
		known := len(r.lists)
		r.findBrokenLists()
		if len(r.lists) == known {
			return
		}
		for _, list := range r.lists[known:] {
			entries := lp.draftRow()
			for k := range r.candidates {
				entries[k] = float64(oneIf(r.problem.isOn(r.candidates[k].item, list)))
			}
			lp.addRow(1, 1)
			r.work += 8 * work.Items(len(r.candidates))
		}
	}
}

// findBrokenLists appends the lists of which the relaxation takes more than one item.
func (r *ruledSearch) findBrokenLists() {
	const broken = 1.01 // a list that is broken by less would get next to no price
	shares := r.simplex.x[:len(r.candidates)]
	for k, share := range shares {
		if share < simplexTolerance {
			continue
		}
		for _, list := range r.problem.listsOf(r.candidates[k].item) {
			if missing := int(list) + 1 - len(r.listShares); missing > 0 {
				r.listShares = append(r.listShares, make([]float64, missing)...)
			}
			r.listShares[list] += share
		}
	}
	for k, share := range shares {
		if share < simplexTolerance {
			continue
		}
		for _, list := range r.problem.listsOf(r.candidates[k].item) {
			if r.listShares[list] > broken && len(r.lists) < maxListRows {
				r.lists = append(r.lists, list)
			}
			r.listShares[list] = 0
		}
	}
	r.work += 2 * work.Items(len(shares))
}
