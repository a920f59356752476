package evaluator

import "math"

// A row is a sum with a least and a most. Its term in the penalized cost is
//
//	price × (limit − sum) + over × (units above the most) + under × (units below the least),
//
// where limit is the one that the price refers to, and the first part stops at the most.
type row struct {
	// room is the most less the sum. It is width at the least, and priced at the price's limit.
	room, width, priced int64
	// Any excess counts as grain more, so that a few units in 10⁹ are still felt.
	grain              int64
	price, over, under float64
	// unit is the penalty that the row's own numbers suggest.
	unit float64
	// least is set where the row's machine may close: a sum is then as near to allowed as it is to 0.
	least int64
}

func newRow(least, most int64, price float64) row {
	r := row{room: most, width: most - least, price: price}
	if price < 0 {
		r.priced = r.width
	}
	return r
}

func (r *row) term(room int64) float64 {
	excess := max(0, -room)
	term := float64(r.price*float64(room+excess-r.priced)) + float64(r.over*float64(excess+r.grain*min(excess, 1)))
	if room > r.width {
		term += r.shortfall(room - r.width)
	}
	return term
}

func (r *row) shortfall(units int64) float64 {
	term := float64(max(0, -r.price) * float64(units))
	if r.least > 0 {
		units = min(units, r.least-units)
	}
	return term + float64(r.under*float64(units+r.grain))
}

// capacityTerm is term for a row with no least and no negative price. It is the kernel of plain GAP.
func (r *row) capacityTerm(room int64) float64 {
	if room >= 0 {
		return r.price * float64(room)
	}
	return r.over * float64(r.grain-room)
}

func (r *row) broken() bool { return r.room < 0 || r.room > r.width }

// grainShare of the mean weight is too small to matter where weights are small whole numbers.
const grainShare = 0.01

// setUnit makes the unit the row's price, and a cost for each mean weight.
func (r *row) setUnit(price, cost, meanWeight float64) {
	r.unit, r.grain = math.Abs(price)+cost/meanWeight, int64(grainShare*meanWeight)
}

// MaxPenalty outweighs any cost, and times any excess it is still finite.
const MaxPenalty = 1e30

func scaled(penalty, factor float64) float64 { return min(MaxPenalty, penalty*factor) }

// smoothed moves a penalty a share of the way to a target, on a logarithmic scale.
func smoothed(penalty, target, share float64) float64 {
	if share == 1 || penalty == target {
		return target
	}
	return penalty * math.Exp2(share*math.Log2(target/penalty))
}

func (r *row) smooth(level, share float64) {
	r.over, r.under = smoothed(r.over, level*r.unit, share), smoothed(r.under, level*r.unit, share)
}

// raise scales the penalty of the side that is broken.
func (r *row) raise(factor float64) {
	if r.room < 0 {
		r.over = scaled(r.over, factor)
	} else {
		r.under = scaled(r.under, factor)
	}
}
