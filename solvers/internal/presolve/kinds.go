package presolve

import (
	"encoding/binary"
	"strconv"

	"github.com/gapsweep/gapsweep/solvers/internal/model"
)

// Kinds groups the jobs that no machine and no rule tells apart. It returns nil as soon as
// there are more than limit kinds, which on most instances is within the first rows.
func Kinds(m *model.Model, limit int) (kinds [][]int32) {
	p := partition{part: make([]int32, m.Jobs), size: []int32{int32(m.Jobs)}, limit: limit, parts: 1}
	for _, group := range m.Alike() {
		i := int(group[0])
		p.refine(m.Rows[i].Job, m.Rows[i].Cost)
		for r := range m.Resources() {
			p.refine(m.Rows[i].Job, m.Resource(r, i).Weight)
		}
	}
	var required []int32
	for j, is := range m.Required {
		if is {
			required = append(required, int32(j))
		}
	}
	p.refine(required, nil)
	if m.Rules != nil {
		p.refineByRules(m)
	}
	if p.parts > limit {
		return nil
	}
	kindOf := map[int32]int{}
	for j, part := range p.part {
		k, known := kindOf[part]
		if !known {
			k, kinds = len(kinds), append(kinds, nil)
			kindOf[part] = k
		}
		kinds[k] = append(kinds[k], int32(j))
	}
	return kinds
}

// Types groups the machines that no job and no rule tells apart.
func Types(m *model.Model) (types [][]int32) {
	for _, alike := range m.Alike() {
		known := map[string]int{}
		for _, i := range alike {
			key := string(describe(m, int(i)))
			if _, seen := known[key]; !seen {
				known[key], types = len(types), append(types, nil)
			}
			types[known[key]] = append(types[known[key]], i)
		}
	}
	return types
}

// describe encodes all of a machine but its row.
func describe(m *model.Model, machine int) []byte {
	key := binary.AppendVarint(strconv.AppendBool(nil, m.Closable(machine)), m.OpeningCost(machine))
	for r := range m.Resources() {
		resource := m.Resource(r, machine)
		key = binary.AppendVarint(binary.AppendVarint(key, resource.Least), resource.Most)
	}
	for k := 0; m.HasLimits() && k < len(m.Rules.Limits); k++ {
		key = binary.AppendVarint(key, int64(m.Rules.Limits[k].Group[machine]))
	}
	return key
}

type partition struct {
	part         []int32 // by job
	size         []int32 // by part
	parts, limit int     // of those that are not empty
}

func (p *partition) refineByRules(m *model.Model) {
	for _, list := range m.Rules.Apart {
		p.refine(list, nil)
	}
	for _, limit := range m.Rules.Limits {
		p.refine(limit.Jobs, limit.Count)
		for i, weights := range limit.Weight {
			if limit.Group[i] != model.NoRow {
				p.refine(m.Rows[i].Job, weights)
			}
		}
	}
}

// refine splits the listed jobs from the others, and from each other by their marks, if they have any.
func (p *partition) refine(jobs []int32, marks []int64) {
	if p.parts > p.limit || p.parts == len(p.part) {
		return
	}
	moved := map[[2]int64]int32{}
	last, to := [2]int64{-1}, int32(0)
	for k := 0; k < len(jobs) && len(moved) <= p.limit; k++ {
		from := p.part[jobs[k]]
		key := [2]int64{int64(from)}
		if marks != nil {
			key[1] = marks[k]
		}
		known := key == last // as it is in a run of copies, which saves most of the time
		if !known {
			to, known = moved[key]
		}
		if last = key; !known {
			to, p.size = int32(len(p.size)), append(p.size, 0)
			moved[key] = to
			p.parts++
		}
		p.part[jobs[k]] = to
		p.size[to]++
		p.size[from]--
		if p.size[from] == 0 {
			p.parts--
		}
	}
}
