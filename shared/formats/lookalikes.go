package formats

import "slices"

// checkLookalikes refuses names such as "Mill" and "MILL" unless some row shows that
// they are two things. As a slip, they would double a machine or a job.
func (p *pairReader) checkLookalikes() error {
	lineAt := func(machine, job int) int {
		if lines := p.cells[machine].lines; job < len(lines) {
			return int(lines[job])
		}
		return 0
	}
	if err := p.checkApart(machineRole, &p.machines, len(p.jobs.names), lineAt); err != nil {
		return err
	}
	return p.checkApart(jobRole, &p.jobs, len(p.machines.names), func(job, machine int) int { return lineAt(machine, job) })
}

// checkApart takes two names for two things if both are paired with the same partner.
func (p *pairReader) checkApart(kind role, list *nameList, partners int, lineAt func(own, partner int) int) error {
	for own, name := range list.names {
		first := list.lookalikes()[looks(name)][0]
		line, apart := 0, first == own
		for partner := 0; partner < partners && !apart; partner++ {
			line = max(line, lineAt(own, partner))
			apart = lineAt(own, partner) != 0 && lineAt(first, partner) != 0
		}
		if !apart {
			return p.sheet.Errorf(line, "ambiguous: %.60q and %.60q may be one %s or two: spell them alike, or more differently",
				name, list.names[first], kind)
		}
	}
	return nil
}

// noticeTotals tells of a name that may head a row of totals. Such a row looks like any pair.
func (p *pairReader) noticeTotals(kind role, list *nameList) {
	if at := slices.IndexFunc(list.names, isTotal); at >= 0 {
		p.notify("%.60q is read as a %s: if it is a total, remove its rows", list.names[at], kind)
	}
}
