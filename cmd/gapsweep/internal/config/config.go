// Package config reads the YAML files that hold sweeps and the settings of workers and
// brokers. A key is a flag's name, or one of instances, generate and solvers.
package config

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"maps"
	"os"
	"path/filepath"
	"reflect"
	"regexp"
	"slices"
	"strings"

	"go.yaml.in/yaml/v3"

	"github.com/gapsweep/gapsweep/internal/badinput"
	"github.com/gapsweep/gapsweep/internal/cluster/ownsolvers"
	"github.com/gapsweep/gapsweep/internal/generate"
	"github.com/gapsweep/gapsweep/internal/text/suggest"
)

// File is a config file. The zero value is an empty one.
type File struct {
	// Dir is the file's folder, which its relative paths start from.
	Dir       string
	Instances []string
	Generate  []generate.Spec
	Solvers   map[string][]string
	// SolverScopes has the solvers that declare more than a command.
	SolverScopes map[string]ownsolvers.Scope
	Settings     []Setting
	// Text is the file without its secrets, for a run folder to keep.
	Text []byte
}

// Setting gives a flag's value, or a list of them.
type Setting struct {
	Flag   string
	Values []string
	Line   int
}

type document struct {
	Instances yaml.Node              `yaml:"instances"`
	Generate  []generate.Spec        `yaml:"generate"`
	Solvers   map[string]solverEntry `yaml:"solvers"`
	Rest      map[string]yaml.Node   `yaml:",inline"`
}

// Load reads a file, and refuses any key that is neither its own nor one of flags.
func Load(path string, flags []string) (File, error) {
	content, err := os.ReadFile(path)
	if err != nil {
		return File{}, badinput.Errorf("--config: %w", err)
	}
	file := File{Dir: filepath.Dir(path)}
	if err := file.parse(content, flags); err != nil {
		return File{}, badinput.Errorf("%s: %w", path, err)
	}
	file.Text, err = withoutSecrets(content)
	return file, err
}

// Resolve returns a path of the file as seen from the working folder.
func (f *File) Resolve(path string) string {
	if path == "" || filepath.IsAbs(path) {
		return path
	}
	return filepath.Join(f.Dir, path)
}

func (f *File) parse(content []byte, flags []string) error {
	doc, err := decode(content)
	if err != nil {
		return err
	}
	if len(doc.Generate) > 0 {
		if f.Generate, err = decodeGenerate(content); err != nil {
			return err
		}
	}
	if err := f.setSolvers(doc.Solvers); err != nil {
		return err
	}
	paths, err := items("instances", &doc.Instances)
	if err != nil {
		return err
	}
	for _, path := range paths {
		f.Instances = append(f.Instances, f.Resolve(path))
	}
	for _, key := range slices.Sorted(maps.Keys(doc.Rest)) {
		node := doc.Rest[key]
		if !slices.Contains(flags, key) {
			known := slices.Concat(flags, []string{"instances", "generate", "solvers"})
			return fmt.Errorf("line %d: %w", node.Line, suggest.Unknown("config key", key, known))
		}
		values, err := items(key, &node)
		if err != nil {
			return err
		}
		if len(values) > 0 {
			f.Settings = append(f.Settings, Setting{Flag: key, Values: values, Line: node.Line})
		}
	}
	return nil
}

// rewordings turn the decoder's messages, which name Go types and quote values, into the file's terms.
var rewordings = []struct {
	pattern *regexp.Regexp
	with    string
}{
	{regexp.MustCompile(`cannot unmarshal !!map into string`), `expected text: put quotes around a placeholder, as in "{instance}"`},
	{regexp.MustCompile(`cannot unmarshal .* into \[\].*`), "expected a list, such as [a, b]"},
	{regexp.MustCompile(`cannot unmarshal .* into (map|config|generate).*`), "expected keys with values"},
	{regexp.MustCompile(`cannot unmarshal .* into (int|float).*`), "expected a number"},
}

var unknownField = regexp.MustCompile(`^(line \d+): field (.*) not found in type`)

func reword(message string) error {
	if match := unknownField.FindStringSubmatch(message); match != nil {
		var known []string
		for field := range reflect.TypeFor[generate.Spec]().Fields() {
			known = append(known, field.Tag.Get("yaml"))
		}
		return fmt.Errorf("%s: under generate: %w", match[1], suggest.Unknown("config key", match[2], known))
	}
	for _, r := range rewordings {
		message = r.pattern.ReplaceAllString(message, r.with)
	}
	return errors.New(message)
}

func decode(content []byte) (document, error) {
	decoder := yaml.NewDecoder(bytes.NewReader(content))
	decoder.KnownFields(true)
	var doc document
	err := decoder.Decode(&doc)
	if mistakes, ok := errors.AsType[*yaml.TypeError](err); ok {
		return doc, reword(mistakes.Errors[0])
	}
	for err == nil {
		var next *document
		if err = decoder.Decode(&next); next != nil {
			return doc, errors.New("it holds more than one YAML document")
		}
	}
	if errors.Is(err, io.EOF) {
		return doc, nil
	}
	if strings.Contains(err.Error(), "UTF-8") {
		return doc, errors.New("the text is in a code page, or damaged: save it as UTF-8")
	}
	return doc, err
}

// items returns a value or a list of values as they were typed.
func items(key string, node *yaml.Node) ([]string, error) {
	if node.Kind == 0 || node.Tag == "!!null" {
		return nil, nil
	}
	var one string
	if node.Decode(&one) == nil {
		return []string{one}, nil
	}
	var many []string
	if node.Decode(&many) != nil { // the decoder's message could quote a secret
		return nil, fmt.Errorf("line %d: %s takes a value or a list of values", node.Line, key)
	}
	return many, nil
}
