package dataset

import (
	"slices"
	"strings"
	"time"

	"github.com/gapsweep/gapsweep/internal/badinput"
	"github.com/gapsweep/gapsweep/internal/text/suggest"
)

// View says which results a report covers, and how it looks at them.
type View struct {
	// Algorithms lists those to show, in order; empty for all. A name without its
	// parameters or its label stands for all that have it.
	Algorithms []string
	// Baseline, if set, is the only algorithm that the others are tested against.
	Baseline string
	// BaselineIfRanked makes it no error if the baseline has no α yet.
	BaselineIfRanked bool
	// Labels has one for each folder, or is empty.
	Labels []string
	// At lists time limits under which to rank again.
	At []time.Duration
	// Target is the gap to the best known value, as a fraction, that a run is timed to.
	Target float64
	// ScaleTo names a host to whose speed times are scaled.
	ScaleTo string
	// Instances, if set, picks the instances to show.
	Instances func(name string) bool
	// ListAll keeps the results that the view leaves out in results.csv.
	ListAll bool
	// AgainstBestFound takes α against the best solution where no better reference than a bound is known.
	AgainstBestFound bool
}

// Arrange sets the view that Load gives. Without it, algorithms of one name are one
// algorithm, however their folders differ.
func (d *Dataset) Arrange(view View) error {
	if len(view.Labels) > 0 && (len(view.Labels) != len(d.Folders) || slices.Contains(view.Labels, "")) {
		return badinput.Errorf("--labels needs one label for each run folder, in their order: got %q for %d", view.Labels, len(d.Folders))
	}
	view.At = slices.Compact(slices.Sorted(slices.Values(view.At)))
	if len(view.At) > 0 && view.At[0] <= 0 {
		return badinput.Errorf("--at %s: give times above 0, such as 1s,10s", view.At[0])
	}
	if !(view.Target >= 0) {
		return badinput.Errorf("--target is %g%%: give a gap of 0 or more, such as 0.5%%", 100*view.Target)
	}
	d.View, d.arranged = view, true
	if view.ScaleTo == "" {
		return nil
	}
	return d.scaleTimesTo(view.ScaleTo)
}

// choose settles which algorithms are shown, and the baseline.
func (d *Dataset) choose() error {
	if len(d.View.Algorithms) == 0 {
		d.Shown = slices.Clone(d.Algorithms)
	}
	for _, wanted := range d.View.Algorithms {
		found, err := d.find("--algorithms", wanted)
		if err != nil {
			return err
		}
		d.show(found...)
	}
	if d.View.Baseline != "" {
		if err := d.chooseBaseline(); err != nil {
			return err
		}
	}
	for _, a := range d.Shown {
		a.shown = true
	}
	return nil
}

func (d *Dataset) chooseBaseline() error {
	found, err := d.find("--baseline", d.View.Baseline)
	if err != nil {
		return err
	}
	if shown := slices.DeleteFunc(slices.Clone(found), func(a *Algorithm) bool { return !slices.Contains(d.Shown, a) }); len(shown) > 0 {
		found = shown
	}
	if len(found) > 1 {
		return badinput.Errorf("--baseline %q stands for %d algorithms: name one, such as %q", d.View.Baseline, len(found), found[0].Name)
	}
	d.Baseline = found[0]
	d.show(d.Baseline)
	return nil
}

func (d *Dataset) show(algorithms ...*Algorithm) {
	for _, a := range algorithms {
		if !slices.Contains(d.Shown, a) {
			d.Shown = append(d.Shown, a)
		}
	}
}

// find returns the algorithms that a name stands for.
func (d *Dataset) find(flag, wanted string) ([]*Algorithm, error) {
	var found []*Algorithm
	var names []string
	for _, a := range d.Algorithms {
		// The baseline is one algorithm, so there a whole name does not stand for its settings too.
		if a.Name == wanted && (flag == "--baseline" || a.plain != a.Base) {
			return []*Algorithm{a}, nil
		}
		if a.answersTo(wanted) {
			found = append(found, a)
		}
		name := a.Base
		if strings.ContainsAny(wanted, "[@") {
			name = a.Name
		}
		if !slices.Contains(names, name) {
			names = append(names, name)
		}
	}
	if len(found) == 0 {
		return nil, badinput.Errorf("%s: %w", flag, suggest.Unknown("algorithm", wanted, names))
	}
	return found, nil
}

// listed returns the algorithms that results.csv has.
func (d *Dataset) listed() []*Algorithm {
	if d.View.ListAll {
		return d.Algorithms
	}
	return d.Shown
}

// Shows reports whether the view covers a row.
func (d *Dataset) Shows(row *Row) bool {
	return d.Algorithms[row.Algorithm].shown && !d.Instances[row.Instance].Hidden
}
