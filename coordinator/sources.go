package coordinator

import (
	"encoding/json"
	"path/filepath"
	"reflect"
	"strings"

	"github.com/gapsweep/gapsweep/internal/runfolder"
	"github.com/gapsweep/gapsweep/internal/text/textfile"
	"github.com/gapsweep/gapsweep/shared/formats"
)

// setFields returns the fields of a struct that are set, as a JSON object that reads back into
// it; nil if there are none. Functions cannot be recorded.
func setFields[T formats.Options | Generator](options T) json.RawMessage {
	set := map[string]json.RawMessage{}
	for field, value := range reflect.ValueOf(options).Fields() {
		if field.IsExported() && !value.IsZero() && (value.Kind() != reflect.Map && value.Kind() != reflect.Slice || value.Len() > 0) {
			if encoded, err := json.Marshal(value.Interface()); err == nil {
				set[strings.ToLower(field.Name)] = encoded
			}
		}
	}
	if len(set) == 0 {
		return nil
	}
	encoded, _ := json.Marshal(set) // its parts are JSON already
	return encoded
}

func absolute(path string) string {
	if full, err := filepath.Abs(path); err == nil && path != "" && path != textfile.Stdin {
		return full
	}
	return path
}

// describeReading returns the source that all files of a sweep share, without a path.
func describeReading(options formats.Options) (source runfolder.Source) {
	if options.Layout != nil {
		source.Layout, options.Layout = string(options.Layout.YAML()), nil
	}
	with := make([]string, len(options.With))
	for k, path := range options.With {
		with[k] = absolute(path)
	}
	options.Capacities, options.With, options.Problem = absolute(options.Capacities), with, ""
	source.Reading = setFields(options)
	return source
}

func fileSource(path string, source runfolder.Source) []byte {
	source.Path = absolute(path)
	encoded, _ := json.Marshal(source) // any text can be encoded
	return encoded
}

func generatorSource(generator Generator) []byte {
	generator.Count = 0                                                          // a larger one keeps the earlier instances as they were
	encoded, _ := json.Marshal(runfolder.Source{Generate: setFields(generator)}) // it is JSON already
	return encoded
}
