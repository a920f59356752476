package infer

import (
	"cmp"
	"slices"
	"strings"

	"github.com/gapsweep/gapsweep/shared/formats/internal/header"
	"github.com/gapsweep/gapsweep/shared/formats/internal/layout"
	"github.com/gapsweep/gapsweep/shared/formats/internal/table"
)

// chooseForms says of each link what its cells hold: marks, names or labels.
func (in *inference) chooseForms() error {
	for _, f := range in.fields(func(f *field) bool { return f.Part.Role.IsLink() && f.Part.Formula == "" && f.Form == "" }) {
		if err := cmp.Or(in.settleConflicts(f), in.chooseForm(f)); err != nil {
			return err
		}
	}
	var rounds []*field
	for _, f := range in.fields(func(f *field) bool { return f.Part.Role == "" && f.Part.Why == "" && f.IsText() }) {
		if f.scope() != table.ByJob || !in.namesSome(f, layout.Machine) {
			continue
		}
		f.Part.Why = "it names machines: call it pinned, current, allowed or forbidden"
		if _, number := header.Numbered(f.Part.Header); number > 0 && in.value != nil && in.value.Label == table.Ranks {
			rounds = append(rounds, f)
		}
	}
	if rounds != nil {
		return layout.Askf("%s names machines too, but a job has one list of choices: plan each round by itself", rounds[0].title()).
			OrIgnore("those do not count", headersOf(rounds)...)
	}
	return nil
}

// settleConflicts tells conflicts with machines, as a paper's with its authors, from those with other jobs.
func (in *inference) settleConflicts(f *field) error {
	if f.Role != layout.Apart || !f.Either || f.View.Grid {
		return nil
	}
	machines, jobs := in.countNames(f, layout.Machine), in.countNames(f, layout.Job)
	hasNames := slices.ContainsFunc(in.views, func(v *table.View) bool { k, found := v.Key(layout.Machine); return found && k.Names != nil })
	switch {
	case f.scope() == table.ByMachine, hasNames && machines.known > jobs.known:
		f.become(layout.Forbidden, "its conflicts are with machines")
		in.give(f)
	case hasNames && !f.Naming && f.Label != "" && jobs.known > 0 && machines.known == jobs.known:
		return layout.Askf("%s has names that are those of jobs and of machines too", f.title()).
			OrRole("a job must not share a machine with those jobs", f.header(), layout.Apart).OrRole("it must not go on those machines", f.header(), layout.Forbidden)
	}
	return nil
}

// A tally counts the names in a field's cells, and those among them of one kind.
type tally struct{ all, known int }

func (in *inference) countNames(f *field, kind layout.Role) (t tally) {
	known := func(name string) bool { return in.names(kind, name) }
	for record := 0; record < f.Cells.Len && t.all < table.Sample; record++ {
		for _, name := range table.NamesIn(f.cell(record), known) {
			if t.all++; known(name) {
				t.known++
			}
		}
	}
	return t
}

// namesSome reports whether a cell names a job, or a machine, or all are empty.
func (in *inference) namesSome(f *field, kind layout.Role) bool {
	t := in.countNames(f, kind)
	return t.known > 0 || t.all == 0
}

func (f *field) drop(why string) { f.Part.Role, f.Part.Why = "", why }

func (in *inference) chooseForm(f *field) error {
	about, marks := f.scope(), f.OnlyMarks() && !f.Naming
	opens := f.Role == layout.Allowed || f.Role == layout.Forbidden
	_, ofJobs := f.View.Key(layout.Job)
	switch {
	case f.Role.IsGroup() && (!ofJobs || f.View.Grid && f.isOfMachines()):
		f.drop("it is not about jobs")
	case f.View.Grid, !f.Role.IsGroup() && marks && (about == table.ByPair || about == table.ByMachine && opens),
		about == table.ByJob && marks && f.Role == layout.Pinned && in.given(layout.Start) != nil && (f.Marks > 0 || !in.names(layout.Machine, "0") && !in.names(layout.Machine, "1")):
		f.Part.Cells = layout.Marks
	case f.Role.IsGroup():
		return in.chooseGroupForm(f)
	case about == table.ForAll && f.Role != layout.Start:
		f.drop("it names no machine")
	case about == table.ByMachine || in.namesSome(f, layout.Machine) || f.Certainty == header.ByFlag:
	case f.Role == layout.Start && f.Naming && f.Dates == 0:
		return layout.Askf("%s names no machine, though its header says so: it has %.40q", f.title(), f.firstFilled()).
			OrRole("those machines are all gone", f.header(), layout.Start).OrRole("it does not count", f.header(), layout.Ignored)
	case f.Role == layout.Start, about == table.ByJob && marks && opens:
		f.drop("it names no machine")
	}
	return nil
}

func (f *field) firstFilled() (text string) {
	f.some(func(cell string) bool { text = cell; return cell != "" })
	return text
}

// chooseGroupForm tells cells that name other jobs from those that label groups. Numbers may be either.
func (in *inference) chooseGroupForm(f *field) error {
	jobs, words := in.countNames(f, layout.Job), strings.Fields(strings.ToLower(strings.ReplaceAll(f.Part.Header, "_", " ")))
	points := f.Either || f.Part.Why == byTitle || slices.Contains(words, "with") || slices.Contains(words, "from") || slices.Contains(words, "as")
	switch shared := f.sharesLabel(); {
	case !f.Naming && jobs.known > 0 && f.Texts == 0 && shared && !points && !f.some(func(cell string) bool { return strings.ContainsAny(cell, ",;|") }):
		return layout.Askf("%s has numbers that may label groups, or name other jobs", f.title()).
			OrRole("jobs with the same number are a group", f.header(), f.Role+":"+layout.Role(layout.Labels)).
			OrRole("each number names a job", f.header(), f.Role+":"+layout.Role(layout.Names))
	case f.Naming || jobs.known == 0 && jobs.all > 0:
		if f.Part.Cells = layout.Labels; !shared && jobs.all > 0 && in.given(layout.Quantity) == nil && in.given(layout.PerJob) == nil {
			f.drop("it names no job, and no two jobs share a label in it")
		}
	case f.Role == layout.Together || f.Part.Why == byTitle:
		f.Part.Cells = layout.Members
	default:
		f.Part.Cells = layout.Names
	}
	return nil
}

func (f *field) sharesLabel() bool {
	jobs, _ := f.View.Key(layout.Job)
	first := map[string]int{}
	for record := range f.Cells.Len {
		for _, label := range table.NamesIn(f.cell(record), nil) {
			if job, met := first[table.Looks(label)]; met && job != jobs.Entry(record) {
				return true
			}
			first[table.Looks(label)] = jobs.Entry(record)
		}
	}
	return false
}
