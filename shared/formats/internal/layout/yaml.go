package layout

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"maps"
	"reflect"
	"slices"
	"strconv"
	"strings"

	"go.yaml.in/yaml/v3"

	"github.com/gapsweep/gapsweep/internal/text/safetext"
	"github.com/gapsweep/gapsweep/internal/text/suggest"
	"github.com/gapsweep/gapsweep/shared/gap"
)

// MaxBytes limits a saved layout.
const MaxBytes = 4 << 20

// unused spells the empty role, so that a person sees where to write another.
const unused = "unused"

// Parse reads what YAML wrote, and a person may have edited. It checks each key and word by itself;
// whether they make sense together is for the loader to say.
func Parse(data []byte) (*Layout, error) {
	if len(data) > MaxBytes {
		return nil, fmt.Errorf("the layout is larger than the limit of %d MiB", MaxBytes>>20)
	}
	var document, next yaml.Node
	decoder := yaml.NewDecoder(bytes.NewReader(data))
	if err := decoder.Decode(&document); errors.Is(err, io.EOF) {
		return nil, errors.New("the layout is empty: inspect --save-layout writes one")
	} else if err != nil {
		return nil, fmt.Errorf("the layout is not YAML: %s", strings.TrimPrefix(err.Error(), "yaml: "))
	}
	if err := decoder.Decode(&next); !errors.Is(err, io.EOF) {
		return nil, errors.New("the layout goes on after its end: remove what follows ---")
	}
	var l Layout
	if err := decode(document.Content[0], reflect.ValueOf(&l).Elem(), "the layout"); err != nil {
		return nil, err
	}
	return &l, nil
}

// keysOf returns the key of each field of a struct that is saved, with the field's index.
func keysOf(t reflect.Type) (keys []string, fields []int) {
	for k := range t.NumField() {
		if key, _, _ := strings.Cut(t.Field(k).Tag.Get("yaml"), ","); key != "-" && key != "" {
			keys, fields = append(keys, key), append(fields, k)
		}
	}
	return keys, fields
}

func errorAt(node *yaml.Node, err error) error { return fmt.Errorf("line %d: %w", node.Line, err) }

// decode is stricter than the library's, which takes the header null for nothing, drops
// empty entries, and words its errors in Go's types.
func decode(node *yaml.Node, into reflect.Value, what string) error {
	want, shape := yaml.ScalarNode, `one word or number; text with a comma, a colon or a bracket goes in quotes`
	switch into.Kind() {
	case reflect.Pointer:
		into.Set(reflect.New(into.Type().Elem()))
		return decode(node, into.Elem(), what)
	case reflect.Slice:
		want, shape = yaml.SequenceNode, `a list, with "- " before each entry`
	case reflect.Struct, reflect.Map:
		want, shape = yaml.MappingNode, `keys with values, such as {key: value}`
	}
	switch {
	case node.Kind == yaml.AliasNode:
		return errorAt(node, errors.New("a layout has no aliases: put text that starts with * in quotes"))
	case node.Kind == yaml.ScalarNode && node.Value == "" && node.Style == 0 && into.Kind() != reflect.Struct:
		return nil // a key whose entries were all deleted
	case node.Kind != want:
		return errorAt(node, fmt.Errorf("%s must be %s", what, shape))
	case want == yaml.MappingNode:
		return decodeKeys(node, into)
	case want == yaml.ScalarNode:
		if err := decodeWord(node.Value, into, what); err != nil {
			return errorAt(node, err)
		}
	}
	for k, entry := range node.Content {
		into.Set(reflect.Append(into, reflect.Zero(into.Type().Elem())))
		if err := decode(entry, into.Index(k), "an entry of "+what); err != nil {
			return err
		}
	}
	return nil
}

func decodeKeys(node *yaml.Node, into reflect.Value) error {
	seen := map[string]bool{}
	for pair := range slices.Chunk(node.Content, 2) {
		var key string
		if err := decode(pair[0], reflect.ValueOf(&key).Elem(), "a key"); err != nil {
			return err
		}
		if seen[key] {
			return errorAt(pair[0], fmt.Errorf("%.40q is there twice", key))
		}
		seen[key] = true
		if err := decodeKey(key, pair[0], pair[1], into); err != nil {
			return err
		}
	}
	return nil
}

func decodeKey(key string, keyNode, value *yaml.Node, into reflect.Value) error {
	if into.Kind() == reflect.Map {
		if into.IsNil() {
			into.Set(reflect.MakeMap(into.Type()))
		}
		entry := reflect.New(into.Type().Elem()).Elem()
		err := decode(value, entry, fmt.Sprintf("%.40q", key))
		into.SetMapIndex(reflect.ValueOf(key), entry)
		return err
	}
	keys, fields := keysOf(into.Type())
	at := slices.Index(keys, key)
	switch {
	case at < 0 && value.Kind == yaml.ScalarNode && value.Value == "":
		return errorAt(keyNode, fmt.Errorf("%.40q is no key: text with a comma goes in quotes", key))
	case at < 0:
		return errorAt(keyNode, suggest.Unknown("key", key, keys))
	}
	return decode(value, into.Field(fields[at]), key)
}

func decodeWord(word string, into reflect.Value, key string) (err error) {
	switch target := into.Addr().Interface().(type) {
	case *bool:
		if *target = word == "true" || word == "yes"; !*target && word != "false" && word != "no" {
			return fmt.Errorf("%s must be true or false, not %.40q", key, word)
		}
	case *int:
		if *target, err = strconv.Atoi(word); err != nil || *target < 0 {
			return fmt.Errorf("%s must be a whole number that is not negative, not %.40q", key, word)
		}
	case *gap.Problem:
		*target, err = gap.ParseProblem(word)
	case *Role:
		switch role := Role(word); {
		case key == "names" && !role.IsKey():
			return fmt.Errorf("names must be job or machine, not %.40q", word)
		case role.Known():
			*target = role
		case word != unused:
			return suggest.Unknown("role", word, append(Roles(), unused))
		}
	case *Form:
		if *target = Form(word); !target.Known() {
			return suggest.Unknown("form of cells", word, formNames())
		}
	default:
		into.SetString(word)
	}
	return err
}

// YAML returns the layout for people to read and edit, with the reason for each role beside it.
func (l *Layout) YAML() []byte {
	var out bytes.Buffer
	out.WriteString("# What an input means. Edit it, and read with --layout. The roles:\n")
	for roles := range slices.Chunk(append(Roles(), unused), 10) {
		fmt.Fprintf(&out, "#   %s\n", strings.Join(roles, " "))
	}
	root := encode(reflect.ValueOf(l))
	if l.Problem != "" {
		root.Content[1].LineComment = comment(l.Why)
	}
	encoder := yaml.NewEncoder(&out)
	encoder.SetIndent(2)
	if err := errors.Join(encoder.Encode(root), encoder.Close()); err != nil {
		panic(err) // the nodes are well formed, and a buffer takes all
	}
	return out.Bytes()
}

func comment(why string) string {
	if why == "" {
		return ""
	}
	return "# " + safetext.Terminal(why)
}

func encode(value reflect.Value) *yaml.Node {
	node := &yaml.Node{Kind: yaml.MappingNode}
	switch value = reflect.Indirect(value); value.Kind() {
	case reflect.Struct:
		part, isPart := reflect.TypeAssert[Part](value)
		keys, fields := keysOf(value.Type())
		for k, key := range keys {
			if field := value.Field(fields[k]); !field.IsZero() || key == "tables" {
				node.Content = append(node.Content, text(key), encode(field))
			} else if isPart && key == "role" {
				node.Content = append(node.Content, text(key), text(unused))
			}
		}
		if isPart {
			node.Style, node.LineComment = yaml.FlowStyle, comment(part.Why)
		}
	case reflect.Map:
		words, _ := reflect.TypeAssert[map[string]string](value)
		for _, word := range slices.Sorted(maps.Keys(words)) {
			node.Content = append(node.Content, text(word), text(words[word]))
		}
	case reflect.Slice:
		node.Kind = yaml.SequenceNode
		for k := range value.Len() {
			node.Content = append(node.Content, encode(value.Index(k)))
		}
	default:
		return text(fmt.Sprint(value))
	}
	return node
}

// text leaves it to the library to quote what YAML's syntax needs quoted. Types do not matter, as decode reads only the words.
func text(word string) *yaml.Node {
	node := &yaml.Node{Kind: yaml.ScalarNode, Value: strings.ToValidUTF8(word, "\uFFFD")}
	if word == "" || safetext.Terminal(word) != word {
		node.Style = yaml.DoubleQuotedStyle
	}
	return node
}

func formNames() []string {
	return []string{string(Marks), string(Labels), string(Names), string(Members), string(Ordinals)}
}
