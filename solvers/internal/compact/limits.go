package compact

import (
	"slices"

	"github.com/gapsweep/gapsweep/solvers/internal/model"
)

// addLimit adds the rows of one of the model's limits.
func (p *program) addLimit(index int) {
	l := &p.model.Rules.Limits[index]
	rows := make([]row, len(l.Most))
	for g := range rows {
		rows[g] = row{least: l.Least[g], most: l.Most[g], price: p.model.FirstRow(index) + g}
	}
	for i, g := range l.Group {
		if g == model.NoRow {
			continue
		}
		pairs, terms := p.covered(l, i)
		switch y, all := p.open[i], len(pairs) == len(p.pairs[i]); {
		case !l.InUse:
			rows[g].terms = append(rows[g].terms, terms...)
		case len(pairs) > 0:
			if y == none || !all {
				y = p.addColumn(0, 1, opening)
				p.requireOpen(pairs, y)
			}
			rows[g].terms = append(rows[g].terms, term{y, 1})
			if l.Least[g] > 0 { // a machine with none of the jobs is not in use
				p.rows = append(p.rows, row{terms: append(terms, term{y, -1}), most: noMost, price: none})
			}
		}
	}
	largest, _ := p.model.Extent(l)
	for _, r := range rows {
		over, under := r.most < largest, r.least > 0
		// The two sides are two rows, since a soft limit's Least may be above its Most.
		if over {
			p.addSoftened(row{terms: r.terms, least: noLeast, most: r.most, price: r.price}, l.Penalty, -1, largest-r.most)
		}
		if under {
			p.addSoftened(row{terms: r.terms, least: r.least, most: noMost, price: r.price}, l.Penalty, 1, r.least)
		}
	}
}

// covered returns the machine's pairs that add something to the limit, and what they add.
func (p *program) covered(l *model.Limit, machine int) (pairs []pair, terms []term) {
	rest := p.pairs[machine]
	for place, j := range l.Jobs {
		at, found := slices.BinarySearchFunc(rest, j, func(x pair, j int32) int { return int(p.kinds[x.kind][0] - j) })
		if rest = rest[at:]; !found {
			continue
		}
		if adds := l.Adds(place, machine, int(rest[0].item)); adds > 0 {
			pairs, terms = append(pairs, rest[0]), append(terms, term{rest[0].column, adds})
		}
	}
	return pairs, terms
}

// addSoftened adds a row, with a column for its excess if that has a penalty.
func (p *program) addSoftened(r row, penalty, sign, excess int64) {
	if penalty > 0 {
		r.terms = append(slices.Clip(r.terms), term{p.addColumn(penalty, excess, implied), sign})
	}
	p.rows = append(p.rows, r)
}
