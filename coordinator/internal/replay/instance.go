package replay

import (
	"context"
	"encoding/json"
	"errors"
	"os"
	"reflect"

	"github.com/gapsweep/gapsweep/internal/badinput"
	"github.com/gapsweep/gapsweep/internal/generate"
	"github.com/gapsweep/gapsweep/internal/runfolder"
	"github.com/gapsweep/gapsweep/internal/text/safetext"
	"github.com/gapsweep/gapsweep/shared/formats"
	"github.com/gapsweep/gapsweep/shared/gap"
)

// Elsewhere is where the user says that an instance is, in place of where the folder does.
type Elsewhere struct {
	Paths    []string
	Generate []generate.Spec
	// Reading, if set, has options that add to those that were recorded.
	Reading *formats.Options
}

// Load returns the instance, which must have the numbers that it had in the sweep. If it is not
// where the user says, it may still be where the folder does.
func (t Task) Load(ctx context.Context, from Elsewhere) (*gap.Instance, error) {
	in, err := t.load(ctx, from)
	if err != nil && len(from.Paths)+len(from.Generate) > 0 {
		if recorded, failure := t.load(ctx, Elsewhere{Reading: from.Reading}); failure == nil {
			return recorded, nil
		}
	}
	return in, err
}

func (t Task) load(ctx context.Context, from Elsewhere) (*gap.Instance, error) {
	source, err := t.source()
	if err != nil && len(from.Paths)+len(from.Generate) == 0 {
		return nil, err
	}
	if from.Reading, err = reading(source, from.Reading); err != nil {
		return nil, badinput.Errorf("the record of how %q was read is damaged: %w", t.Instance.Name, err)
	}
	from.Reading.Problem = t.Manifest.Settings.Problem
	if len(from.Paths)+len(from.Generate) == 0 {
		if from.Paths, from.Generate, err = t.recorded(source); err != nil {
			return nil, err
		}
	}
	in, err := t.search(ctx, from)
	if in != nil || err != nil {
		return in, err
	}
	return nil, badinput.Errorf("no instance there has the numbers that %q had in the sweep: its file has changed, or was read with "+
		"a --start, which must be given again. The file as it was can be named after the run folder", t.Instance.Name)
}

// reading returns the options that were recorded, with those that the user has set in their place.
func reading(source runfolder.Source, given *formats.Options) (_ *formats.Options, err error) {
	options := new(formats.Options)
	if len(source.Reading) > 0 {
		if err := json.Unmarshal(source.Reading, options); err != nil {
			return nil, err
		}
	}
	if source.Layout != "" {
		if options.Layout, err = formats.ParseLayout([]byte(source.Layout)); err != nil {
			return nil, err
		}
	}
	if given != nil {
		for field, value := range reflect.ValueOf(*given).Fields() {
			if field.IsExported() && !value.IsZero() {
				reflect.ValueOf(options).Elem().FieldByIndex(field.Index).Set(value)
			}
		}
	}
	return options, nil
}

func (t Task) recorded(source runfolder.Source) (paths []string, generators []generate.Spec, err error) {
	if len(source.Generate) > 0 {
		generators = make([]generate.Spec, 1)
		err = json.Unmarshal(source.Generate, &generators[0])
		generators[0].Count = max(t.Manifest.Tasks, 1<<20) // the search ends at the instance's name
		return nil, generators, badinput.Mark(err)
	}
	if info, err := os.Stat(source.Path); err != nil || !info.Mode().IsRegular() {
		return nil, nil, badinput.Errorf("%q came from %s, which is no file here: give its file after the run folder",
			t.Instance.Name, safetext.Terminal(source.Path))
	}
	return []string{source.Path}, nil, nil
}

var errFound = errors.New("found")

func (t Task) search(ctx context.Context, from Elsewhere) (found *gap.Instance, err error) {
	if len(from.Paths) > 0 {
		err = formats.Walk(from.Paths, *from.Reading, func(entry formats.Entry) error {
			if entry.Instance.Hash() != t.Instance.Hash {
				return ctx.Err()
			}
			found = entry.Instance
			return errFound
		})
		if found != nil {
			return found, nil
		}
		if err != nil {
			return nil, err
		}
	}
	for _, generator := range from.Generate {
		for in, err := range generator.Instances() {
			if err != nil || ctx.Err() != nil {
				return nil, errors.Join(badinput.Mark(err), ctx.Err())
			}
			if in.Name() != t.Instance.Name {
				continue
			}
			if in.Hash() == t.Instance.Hash {
				return in, nil
			}
			break
		}
	}
	return nil, nil
}
