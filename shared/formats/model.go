package formats

import (
	"bufio"
	"cmp"
	"fmt"
	"strings"

	"github.com/gapsweep/gapsweep/shared/gap"
)

// model is the integer program of an instance, in the user's units. Its rows and
// columns are numbered, so that no name can break a model file.
type model struct {
	*gap.Instance
	problem gap.Problem
}

func newModel(in *gap.Instance, problem gap.Problem) model {
	return model{in, cmp.Or(problem, gap.Max)}
}

func (m model) description() string {
	return fmt.Sprintf("GAP, problem %s. x_i_j is 1 if machine i takes job j, both counted from 0.", m.problem)
}

func variable(machine, job int) string { return fmt.Sprintf("x_%d_%d", machine, job) }

// eachPair calls visit with the allowed pairs among the given machines and jobs.
func (m model) eachPair(machines, jobs span, visit func(machine, job int)) {
	for machine := machines.from; machine < machines.to; machine++ {
		for job := jobs.from; job < jobs.to; job++ {
			if m.Allowed(machine, job) {
				visit(machine, job)
			}
		}
	}
}

type span struct{ from, to int }

func only(index int) span      { return span{index, index + 1} }
func (m model) machines() span { return span{0, m.Machines()} }
func (m model) jobs() span     { return span{0, m.Jobs()} }

func (m model) writeLP(w *bufio.Writer) {
	direction, relation := "Minimize", "<="
	if m.problem.Maximizes() {
		direction = "Maximize"
	}
	if m.problem.AssignsAll() {
		relation = "="
	}
	fmt.Fprintf(w, "\\ %s\n%s\n obj:", m.description(), direction)
	m.writeSum(w, m.machines(), m.jobs(), func(i, j int) string { return m.FormatValue(m.Value(i, j)) })
	fmt.Fprint(w, "\nSubject To\n")
	for machine := range m.Machines() {
		fmt.Fprintf(w, " cap_%d:", machine)
		m.writeSum(w, only(machine), m.jobs(), func(i, j int) string { return m.FormatWeight(m.Weight(i, j)) })
		fmt.Fprintf(w, " <= %s\n", m.FormatWeight(m.Capacity(machine)))
	}
	for job := range m.Jobs() {
		fmt.Fprintf(w, " job_%d:", job)
		m.writeSum(w, m.machines(), only(job), func(int, int) string { return "1" })
		fmt.Fprintf(w, " %s 1\n", relation)
	}
	fmt.Fprint(w, "Binary\n")
	m.eachPair(m.machines(), m.jobs(), func(i, j int) { fmt.Fprintf(w, " %s\n", variable(i, j)) })
	fmt.Fprint(w, "End\n")
}

// writeSum keeps its lines within the 255 characters that some readers allow.
func (m model) writeSum(w *bufio.Writer, machines, jobs span, coefficient func(machine, job int) string) {
	const termsPerLine = 4
	terms := 0
	m.eachPair(machines, jobs, func(machine, job int) {
		if terms > 0 && terms%termsPerLine == 0 {
			fmt.Fprint(w, "\n ")
		}
		sign := "+"
		size, negative := strings.CutPrefix(coefficient(machine, job), "-")
		if negative {
			sign = "-"
		}
		fmt.Fprintf(w, " %s %s %s", sign, size, variable(machine, job))
		terms++
	})
	if terms == 0 {
		fmt.Fprint(w, " 0 none") // the format has no empty sum
	}
}

// writeMPS writes free MPS. cbc ignores an OBJSENSE section and would minimize the
// profit, so a maximum is posed as the minimum of the negated values.
func (m model) writeMPS(w *bufio.Writer) {
	sign, relation := int64(1), "L"
	fmt.Fprintf(w, "* %s\n", m.description())
	if m.problem.Maximizes() {
		sign = -1
		fmt.Fprint(w, "* The values are negated: the maximum is minus this model's minimum.\n")
	}
	if m.problem.AssignsAll() {
		relation = "E"
	}
	fmt.Fprint(w, "NAME gap FREE\nROWS\n N obj\n")
	for machine := range m.Machines() {
		fmt.Fprintf(w, " L cap_%d\n", machine)
	}
	for job := range m.Jobs() {
		fmt.Fprintf(w, " %s job_%d\n", relation, job)
	}
	fmt.Fprint(w, "COLUMNS\n M1 'MARKER' 'INTORG'\n")
	m.eachPair(m.machines(), m.jobs(), func(i, j int) {
		fmt.Fprintf(w, " %[1]s obj %[2]s cap_%[3]d %[4]s\n %[1]s job_%[5]d 1\n",
			variable(i, j), m.FormatValue(sign*m.Value(i, j)), i, m.FormatWeight(m.Weight(i, j)), j)
	})
	fmt.Fprint(w, " M2 'MARKER' 'INTEND'\nRHS\n")
	for machine := range m.Machines() {
		fmt.Fprintf(w, " rhs cap_%d %s\n", machine, m.FormatWeight(m.Capacity(machine)))
	}
	for job := range m.Jobs() {
		fmt.Fprintf(w, " rhs job_%d 1\n", job)
	}
	fmt.Fprint(w, "BOUNDS\n")
	m.eachPair(m.machines(), m.jobs(), func(i, j int) { fmt.Fprintf(w, " UP bound %s 1\n", variable(i, j)) })
	fmt.Fprint(w, "ENDATA\n")
}
