package compact

import "github.com/gapsweep/gapsweep/solvers/internal/presolve"

// Sums are columns that exist only to be branched on. Jobs of equal weights can trade places, so a
// branch on one of them changes little. Once it is settled how many of each weight a machine has,
// what is left is mostly a flow, whose vertices are whole.

// addSums adds the number of open machines, and of the jobs on each machine and left out: all, and by their weights.
func (p *program) addSums() {
	var counts, opened, out []int32
	var outMarks []uint64
	marksOfKind := make([]uint64, len(p.kinds))
	for i, pairs := range p.pairs {
		columns, marks := make([]int32, len(pairs)), make([]uint64, len(pairs))
		for k, x := range pairs {
			columns[k] = x.column
			for r := range p.model.Resources() {
				marks[k] = mix(marks[k], uint64(p.model.Resource(r, i).Weight[x.item]))
			}
			marksOfKind[x.kind] = mix(marksOfKind[x.kind], marks[k])
		}
		counts = append(counts, p.addCounts(columns, marks))
		if p.open[i] != none {
			opened = append(opened, p.open[i])
		}
	}
	for k, column := range p.out {
		if column != none {
			out, outMarks = append(out, column), append(outMarks, marksOfKind[k])
		}
	}
	if p.model.Machines > 1 {
		p.addCounts(out, outMarks)
	}
	p.addSum(opened, opening)
	p.orderMachines(counts)
}

// orderMachines breaks symmetry: machines that can trade all their jobs may as well have the most jobs first.
func (p *program) orderMachines(counts []int32) {
	for _, machines := range presolve.Types(p.model) {
		for k, i := range machines[1:] {
			for _, columns := range [][]int32{counts, p.open} {
				if columns[i] != none {
					p.rows = append(p.rows, row{terms: []term{{columns[machines[k]], 1}, {columns[i], -1}}, most: noMost, price: none})
				}
			}
		}
	}
}

// mix hashes. A clash gives a sum that is of less use, and no less valid.
func mix(hash, word uint64) uint64 { return (hash^hash>>29)*0x9e3779b97f4a7c15 + word + 1 }

// addCounts adds the sum of the columns, and where many share their marks, that of each class.
func (p *program) addCounts(columns []int32, marks []uint64) (sum int32) {
	var classes [][]int32
	classOf := map[uint64]int{}
	for k, mark := range marks {
		if _, known := classOf[mark]; !known {
			classOf[mark], classes = len(classes), append(classes, nil)
		}
		classes[classOf[mark]] = append(classes[classOf[mark]], columns[k])
	}
	if 2*len(classes) <= len(columns) {
		columns = nil
		for _, class := range classes {
			columns = append(columns, p.addSum(class, classCount))
		}
	}
	return p.addSum(columns, count)
}

// addSum returns a column that is the sum of the given ones.
func (p *program) addSum(columns []int32, rank rank) int32 {
	if len(columns) == 1 {
		p.columns[columns[0]].rank = min(p.columns[columns[0]].rank, rank)
		return columns[0]
	}
	sum := p.addColumn(0, 0, rank)
	terms := []term{{sum, -1}}
	for _, c := range columns {
		terms, p.columns[sum].upper = append(terms, term{c, 1}), p.columns[sum].upper+p.columns[c].upper
	}
	p.rows = append(p.rows, row{terms: terms, price: none})
	return sum
}
