package table

import (
	"cmp"
	"slices"
	"strconv"
	"strings"

	"github.com/gapsweep/gapsweep/shared/formats/internal/layout"
)

// Ranks is the label of the values that choices make.
const Ranks = "the ranks of the choices"

// choices returns the view of the pairs that a list's choices make, valued by their ranks.
func (b *binding) choices(list *View) []*View {
	fields := slices.DeleteFunc(slices.Clone(list.Fields), func(f *Field) bool { return f.Role != layout.Choice })
	if len(fields) == 0 || list.Keys == nil {
		return nil
	}
	slices.SortStableFunc(fields, func(a, b *Field) int { return a.Rank - b.Rank })
	kind := layout.Machine
	jobs, machines := Key{Axis: list.Keys[0].Axis, Of: []int32{}}, Key{Axis: &Axis{Role: &kind, Names: &Names{}}, Of: []int32{}}
	var ranks []int
	chosen := map[[2]int32]bool{}
	for _, f := range fields {
		for record := range list.Records {
			for k, name := range f.Chosen(record) {
				machine, _ := machines.Names.Add(name)
				if pair := [2]int32{int32(record), machine}; !chosen[pair] {
					jobs.Of, machines.Of, chosen[pair] = append(jobs.Of, pair[0]), append(machines.Of, machine), true
					ranks = append(ranks, cmp.Or(f.Rank, k+1))
				} else {
					b.Notef("%s: where a row has the same choice twice, the better rank counts", b.Label)
				}
			}
		}
	}
	cells := Texts(len(ranks), func(k int) string { return strconv.Itoa(ranks[k]) }, func(k int) string { return list.Place(int(jobs.Of[k])) })
	v := &View{Source: b.Table, Label: b.Label, Keys: []Key{jobs, machines}, Records: len(ranks)}
	return []*View{v.add(&layout.Part{Role: layout.Value, Why: "a first choice costs 1"}, Ranks, cells)}
}

// Chosen returns the names in a cell of choices.
func (f *Field) Chosen(record int) []string {
	switch text := f.Text(record); {
	case IsBlank(text) && !strings.EqualFold(text, "x"):
		return nil
	case f.Rank > 0:
		return []string{text}
	case strings.ContainsAny(text, ";|\n"):
		return split(text, ";|\n")
	default:
		return split(strings.Trim(text, "[]"), ",>")
	}
}
