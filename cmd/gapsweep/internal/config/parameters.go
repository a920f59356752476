package config

import (
	"errors"
	"fmt"
	"maps"
	"math"
	"slices"
	"strings"

	"go.yaml.in/yaml/v3"

	"github.com/gapsweep/gapsweep/internal/parameter"
	"github.com/gapsweep/gapsweep/internal/text/suggest"
)

var parameterKeys = []string{"min", "max", "integer", "log", "default", "values"}

// resolved follows an alias to its anchor.
func resolved(node *yaml.Node) *yaml.Node {
	if node.Kind == yaml.AliasNode {
		return node.Alias
	}
	return node
}

// parameters reads a solver's parameters, in the file's order.
func parameters(node *yaml.Node) (space []parameter.Parameter, err error) {
	if node = resolved(node); node.Kind == 0 || node.Tag == "!!null" {
		return nil, nil
	}
	var entries map[string]yaml.Node
	if node.Kind != yaml.MappingNode {
		return nil, fmt.Errorf("line %d: parameters takes names, each with a list of values or a range", node.Line)
	}
	if err := node.Decode(&entries); err != nil {
		return nil, err
	}
	for _, name := range keysInOrder(node) {
		entry := entries[name]
		p, err := readParameter(resolved(&entry))
		if err != nil {
			return nil, fmt.Errorf("line %d: parameter %q: %w", entry.Line, name, err)
		}
		p.Name = name
		space = append(space, p)
	}
	return space, nil
}

// keysInOrder lists each key of a mapping once, those that << merges into it included.
func keysInOrder(node *yaml.Node) (keys []string) {
	add := func(more ...string) {
		keys = append(keys, slices.DeleteFunc(more, func(key string) bool { return slices.Contains(keys, key) })...)
	}
	for k, child := range node.Content {
		switch {
		case node.Kind == yaml.SequenceNode:
			add(keysInOrder(resolved(child))...)
		case k%2 == 1:
		case child.Tag == "!!merge":
			add(keysInOrder(resolved(node.Content[k+1]))...)
		default:
			add(resolved(child).Value)
		}
	}
	return keys
}

// readParameter takes a value, a list, or a mapping of the parameterKeys.
func readParameter(node *yaml.Node) (p parameter.Parameter, err error) {
	if node.Kind != yaml.MappingNode {
		p.Values, err = valueList(node)
		return p, err
	}
	var fields map[string]yaml.Node
	if err := node.Decode(&fields); err != nil {
		return p, err
	}
	for _, key := range slices.Sorted(maps.Keys(fields)) {
		if err := setField(&p, key, resolved(new(fields[key]))); err != nil {
			return p, err
		}
	}
	has := func(key string) bool { return fields[key].Kind != 0 }
	switch {
	case has("values") && (has("min") || has("max") || has("integer") || has("log")):
		return p, errors.New("it has both values and a range: choose one")
	case !has("values") && (!has("min") || !has("max")):
		return p, errors.New("a range needs both min and max")
	}
	return p, nil
}

func setField(p *parameter.Parameter, key string, node *yaml.Node) (err error) {
	switch key {
	case "values":
		p.Values, err = valueList(node)
	case "default":
		p.Default, err = value(node)
	case "min":
		p.Min, err = number(key, node)
	case "max":
		p.Max, err = number(key, node)
	case "integer", "log":
		if node.Decode(map[string]*bool{"integer": &p.Integer, "log": &p.Log}[key]) != nil {
			err = fmt.Errorf("%s is true or false", key)
		}
	default:
		err = suggest.Unknown("config key", key, parameterKeys)
	}
	return err
}

func number(key string, node *yaml.Node) (float64, error) {
	text, err := value(node)
	if err != nil || math.IsNaN(text.Float()) {
		return 0, fmt.Errorf("%s is %q, which is not a number", key, node.Value)
	}
	return text.Float(), nil
}

func valueList(node *yaml.Node) (values []parameter.Value, err error) {
	nodes := []*yaml.Node{node}
	if node.Kind == yaml.SequenceNode {
		nodes = node.Content
	}
	if len(nodes) == 0 {
		return nil, errors.New("its list is empty")
	}
	values = make([]parameter.Value, len(nodes))
	for k, item := range nodes {
		if values[k], err = value(resolved(item)); err != nil {
			return nil, err
		}
	}
	return values, nil
}

// value keeps what was typed, since that is what a solver will be given. Only a number in a
// form that few programs read, such as .5, 1_000 or 010, is spelt anew.
func value(node *yaml.Node) (parameter.Value, error) {
	if node.Kind != yaml.ScalarNode || node.Tag == "!!null" {
		return "", errors.New("a value is a number, true, false or text")
	}
	typed := parameter.Value(node.Value)
	if encoded, _ := typed.MarshalJSON(); encoded[0] != '"' || node.Tag != "!!int" && node.Tag != "!!float" {
		return typed, nil
	}
	if x := parameter.Value(strings.ReplaceAll(node.Value, "_", "")).Float(); !math.IsNaN(x) {
		return parameter.Number(x), nil
	}
	return typed, nil
}
