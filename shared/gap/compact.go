package gap

import (
	"cmp"
	"maps"
	"slices"
)

// compactForm writes the instance's spec, field by field. A list is its length and then
// its entries. A table is its number of rows, and then for each row either 0 and a list,
// or one more than the number of an earlier row that is equal.
func (in *Instance) compactForm() []byte {
	spec := cmp.Or(in.given, in).sharedSpec()
	out := appendNumbers([]byte(compactTag), len(spec.Capacities), spec.Jobs, spec.ValueDecimals, spec.WeightDecimals)
	out = appendNumbers(out, spec.Capacities...)
	out = appendTable(appendTable(appendTable(out, spec.Listed), spec.Values), spec.Weights)
	r := &spec.Rules
	out = appendNumbers(out, len(r.Resources))
	for _, resource := range r.Resources {
		out = appendTable(appendList(appendNumbers(out, resource.Decimals), resource.Capacities), resource.Weights)
	}
	for _, list := range r.lists(0, 0) {
		out = appendList(out, *list.entries)
	}
	out = appendNumbers(out, oneIf(r.MinimumsIfUsed), len(r.Pinned))
	for _, job := range slices.Sorted(maps.Keys(r.Pinned)) {
		out = appendNumbers(out, job, r.Pinned[job])
	}
	for _, groups := range [][][]int{r.Together, r.Apart} {
		out = appendNumbers(out, len(groups))
		for _, group := range groups {
			out = appendList(out, group)
		}
	}
	out = appendNumbers(appendList(out, r.Start), r.MoveCost)
	if r.MoveCosts == nil && r.UnassignedCosts == nil && r.Limits == nil && r.Goals == nil {
		return out
	}
	copy(out, laterTag)
	return r.appendLaterRules(out)
}

func oneIf(condition bool) int {
	if condition {
		return 1
	}
	return 0
}

// appendLaterRules writes what a limit sums as its place in limitKinds, after which the resources follow.
func (r *Rules) appendLaterRules(out []byte) []byte {
	out = appendNumbers(appendList(appendList(out, r.MoveCosts), r.UnassignedCosts), len(r.Goals))
	for _, goal := range r.Goals {
		out = appendNumbers(out, slices.Index(AllGoals(), goal))
	}
	var lists [][]int
	for _, l := range r.Limits {
		lists = append(lists, l.Jobs, l.Machines)
	}
	out = appendTable(out, lists)
	for _, l := range r.Limits {
		of := slices.Index(limitKinds, l.Of)
		if of < 0 {
			of = len(limitKinds) + r.resourceNamed(l.Of)
		}
		out = appendNumbers(out, of, oneIf(l.EachMachine))
		for _, n := range []*int64{l.Min, l.Max, l.Penalty} {
			out = appendNumbers(out, *cmp.Or(n, new(int64(noNumber))))
		}
	}
	return out
}

// noNumber stands for a limit's number that is nil.
const noNumber = -1

func (d *decoder) readLaterRules(r *Rules) {
	r.MoveCosts, r.UnassignedCosts = readList[int64](d), readList[int64](d)
	for range d.expect(d.next()) {
		r.Goals = append(r.Goals, readOneOf(d, AllGoals()))
	}
	kinds := slices.Clone(limitKinds)
	for k := range r.Resources {
		kinds = append(kinds, unnamedResource(k))
	}
	lists := readTable[int](d)
	for k := range lists {
		if len(lists[k]) == 0 {
			lists[k] = nil
		}
	}
	if len(lists)%2 != 0 {
		d.fail()
		return
	}
	for pair := range slices.Chunk(lists, 2) {
		l := Limit{Jobs: pair[0], Machines: pair[1], Of: readOneOf(d, kinds), EachMachine: d.next() != 0}
		for _, field := range []**int64{&l.Min, &l.Max, &l.Penalty} {
			if n := d.next(); n != noNumber {
				*field = new(int64(n))
			}
		}
		r.Limits = append(r.Limits, l)
	}
}

func readOneOf[T ~string](d *decoder, choices []T) T {
	k := d.next()
	if k < 0 || k >= len(choices) {
		d.fail()
		return choices[0]
	}
	return choices[k]
}

func (d *decoder) readCompactForm(spec *Spec) {
	spec.Listed, spec.Values, spec.Weights = readTable[int32](d), readTable[int64](d), readTable[int64](d)
	r := &spec.Rules
	for range d.expect(d.next()) {
		r.Resources = append(r.Resources, Resource{Decimals: d.next(), Capacities: readList[int64](d), Weights: readTable[int64](d)})
	}
	for _, list := range r.lists(0, 0) {
		*list.entries = readList[int64](d)
	}
	r.MinimumsIfUsed, r.Pinned = d.next() != 0, map[int]int{}
	for range d.expect(d.next()) {
		job := d.next()
		r.Pinned[job] = d.next()
	}
	for _, groups := range []*[][]int{&r.Together, &r.Apart} {
		for range d.expect(d.next()) {
			*groups = append(*groups, readList[int](d))
		}
	}
	r.Start, r.MoveCost = readList[int](d), int64(d.next())
}

func appendList[T number](out []byte, list []T) []byte {
	return appendNumbers(appendNumbers(out, len(list)), list...)
}

func readList[T number](d *decoder) []T { return readNumbers[T](d, d.next()) }

// appendTable relies on the instance's store, in which equal rows share their memory.
func appendTable[T number](out []byte, rows [][]T) []byte {
	out = appendNumbers(out, len(rows))
	earlier := map[place[T]]int{}
	for i, numbers := range rows {
		reference := earlier[placeOf(numbers)]
		if out = appendNumbers(out, reference); reference == 0 {
			out, earlier[placeOf(numbers)] = appendList(out, numbers), i+1
		}
	}
	return out
}

func readTable[T number](d *decoder) (rows [][]T) {
	for i := range d.expect(d.next()) {
		switch reference := d.next(); {
		case reference == 0:
			rows = append(rows, readList[T](d))
		case reference > 0 && reference <= i:
			rows = append(rows, rows[reference-1])
		default:
			d.fail()
			return nil
		}
	}
	return rows
}
