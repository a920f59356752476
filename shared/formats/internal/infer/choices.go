package infer

import (
	"fmt"
	"slices"
	"strings"

	"github.com/gapsweep/gapsweep/shared/formats/internal/header"
	"github.com/gapsweep/gapsweep/shared/formats/internal/layout"
	"github.com/gapsweep/gapsweep/shared/formats/internal/table"
)

// findChoices finds the columns that hold a job's choices: by flags, by their headers, or by their cells.
func (in *inference) findChoices(b *block) error {
	if b.Shaped || len(b.columns) < 2 || b.title.Role.IsLink() {
		return nil
	}
	free := func(c *column) bool { return c.Certainty < header.ByFlag && c.Dates == 0 && !in.elsewhere(b, c.Header) }
	b.choices = b.those(func(c *column) bool {
		isOption := c.Numbers > 0 && strings.HasPrefix(strings.ToLower(c.Header), "option") // which may be a machine's name
		return c.Role == layout.Choice || c.Rank > 0 && free(c) && !isOption
	})
	if b.choices == nil && !b.hasRole(layout.Value) || b.choices == nil && b.first(func(c *column) bool { return c.Role == layout.Value && !c.IsText() }) == nil {
		b.choices = b.numberedChoices(free)
	}
	if b.choices == nil {
		b.choices = b.those(func(c *column) bool {
			return free(c) && c.IsText() && header.AsksForOrder(c.Header) && (c.listsSeveral() || b.Width == nil && b.Sheet == "" && b.label().Distinct())
		})
	}
	if len(b.choices) == len(b.columns) && b.numbering != nil {
		b.numbering, b.columns = nil, slices.Insert(b.columns, 0, b.numbering)
	}
	if !slices.ContainsFunc(b.choices, func(c *column) bool { return c.Texts+c.Numbers+c.Marks > 0 }) {
		b.choices = nil
	}
	for k, c := range b.choices {
		if at := slices.IndexFunc(b.choices[:k], func(other *column) bool { return other.Rank == c.Rank }); at >= 0 {
			return b.askForOneSet(b.choices[at], c)
		}
	}
	return nil
}

func (b *block) askForOneSet(first, second *column) error {
	q := layout.Askf("%s: %s and %s are both a choice of the same rank, but a job has one list of choices", b.Label, first.Label, second.Label)
	for _, c := range []*column{first, second} {
		stem, _ := header.Numbered(c.Header)
		var others []string
		for _, other := range b.choices {
			if own, _ := header.Numbered(other.Header); own != stem || other.Rank == c.Rank && other != c {
				others = append(others, other.Header)
			}
		}
		q = q.OrIgnore(fmt.Sprintf("only the choices with %.60q count", c.Header), others...)
	}
	return q
}

// numberedChoices finds columns such as "Project 1" and "Project 2", which share their names, but seldom within a row.
func (b *block) numberedChoices(free func(*column) bool) (choices []*column) {
	var stems []string
	sets := map[string][]*column{}
	for _, c := range b.those(func(c *column) bool { return free(c) && c.Texts > 0 && c.Texts >= c.Numbers && !c.Role.IsLink() }) {
		if stem, number := header.Numbered(c.Header); number > 0 && !areOrdinals([]*column{c}) {
			stems, sets[stem] = append(stems, stem), append(sets[stem], c)
		}
	}
	for _, stem := range stems {
		if set := sets[stem]; len(set) > 1 && len(set) < len(b.columns) && b.shareNames(set) {
			for _, c := range set {
				_, c.Rank = header.Numbered(c.Header)
			}
			choices = append(choices, set...)
		}
		delete(sets, stem)
	}
	return choices
}

func (b *block) shareNames(set []*column) bool {
	rows, repeats := min(b.Rows(), table.Sample), 0
	for row := range rows {
		for k, c := range set {
			if c.cell(row) != "" && slices.ContainsFunc(set[:k], func(other *column) bool { return other.cell(row) == c.cell(row) }) {
				repeats++
				break
			}
		}
	}
	const rarely = 5
	names := set[0].Key().Names
	isOwn := func(c *column) bool {
		return !slices.Contains(set, c) && c.IsText() && c.Distinct() && holds(c.Key().Names, names) > 0.5
	}
	return rarely*repeats <= rows && holds(names, set[1].Key().Names)+holds(set[1].Key().Names, names) > 0 && b.first(isOwn) == nil &&
		!slices.ContainsFunc(names.List(), header.IsLiked)
}

// holds returns the share of the wanted names that a list has.
func holds(list, wanted *table.Names) float64 {
	found, all := 0, 0
	for _, name := range wanted.List() {
		if name != "" {
			all++
		}
		if name != "" && list != nil && list.Has(name) {
			found++
		}
	}
	return float64(found) / float64(max(all, 1))
}

func (c *column) listsSeveral() bool {
	lists, parts := 0, &table.Names{}
	filled := &table.Field{Part: &layout.Part{}, Cells: c.Cells}
	for row := range min(c.Len, table.Sample) {
		names := filled.Chosen(row)
		for _, name := range names {
			if _, added := parts.Add(name); !added && len(names) > 1 {
				lists++
			}
		}
	}
	return 2*lists >= len(parts.List()) && lists > 0
}

// findChosen finds the column that lists what another table's choices name, whatever its header.
func (in *inference) findChosen(b *block) {
	for _, other := range in.blocks {
		if other.choices == nil || b.choices != nil || b.Shaped || b.title.Role.IsLink() {
			continue
		}
		chosen, best := &table.Names{}, 0.0
		for _, c := range other.choices {
			cells := &table.Field{Part: &layout.Part{Rank: c.Rank}, Cells: c.Cells}
			for row := range c.Len {
				for _, name := range cells.Chosen(row) {
					chosen.Add(name)
				}
			}
		}
		listsJobs := b.first(func(c *column) bool {
			return c.Header != "" && c.Header == other.label().Header && c.Role == layout.Job
		}) != nil
		for _, c := range append(slices.Clip(b.columns), b.numbering) {
			if c == nil || listsJobs || c.Role.IsLink() || !c.IsText() && c.Role != "" && !c.Role.IsKey() || !c.Distinct() {
				continue
			}
			if share := holds(c.Key().Names, chosen); share > max(best, 0.5) || best == 0 && share > 0 && c.IsText() && b.has(layout.Role.OfMachine) {
				b.chosen, best = c, share
			}
		}
	}
}
