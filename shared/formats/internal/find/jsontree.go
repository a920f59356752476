package find

import (
	"encoding/json"
	"fmt"
	"slices"
	"strings"

	"golang.org/x/text/unicode/norm"

	"github.com/gapsweep/gapsweep/internal/text/tabular"
)

// A node is a JSON value. Scalars are rows of one sheet, so that a list of them costs no node each.
type node struct {
	open     json.Delim // '[' or '{', or 0 for a scalar
	line     int
	keys     []string
	children []node // nil if all are scalars
	// The scalars are so many rows of the store, from first on.
	first, count int
}

// The store has two cells in each row: the scalar, and its type, which keeps null from being an empty row.
const (
	isText   = "t"
	isNumber = "n"
	isOther  = "o"
)

func (n node) len() int { return max(n.count, len(n.children)) }

func (n node) child(k int) node {
	if n.children != nil {
		return n.children[k]
	}
	return node{line: n.line, first: n.first + k, count: 1}
}

func (n node) get(key string) (node, bool) {
	if at := slices.Index(n.keys, key); at >= 0 {
		return n.child(at), true
	}
	return node{}, false
}

// depth is 0 for a scalar, 1 for a list or an object of those, and so on.
func (n node) depth() int {
	if n.open == 0 {
		return 0
	}
	deepest := 0
	for _, child := range n.children {
		deepest = max(deepest, child.depth())
	}
	return deepest + 1
}

// every reports whether the node has children, and all open so.
func (n node) every(open json.Delim) bool {
	return n.children != nil && !slices.ContainsFunc(n.children, func(child node) bool { return child.open != open })
}

// A parser reads JSON into nodes.
type parser struct {
	*tokens
	store *tabular.Sheet
	// onKey is told of each key near the top that holds a list or an object.
	onKey func(key string)
}

func (p *parser) parse(token json.Token, depth int) (node, error) {
	const maxDepth, nearTop = 1000, 2
	n := node{line: p.line, first: p.store.Len()}
	var isOpen bool
	if n.open, isOpen = token.(json.Delim); !isOpen {
		n.count = 1
		return n, p.addScalar(token)
	}
	if depth == maxDepth {
		return n, p.errorf("the JSON is nested more than %d deep", maxDepth)
	}
	for {
		token, err := p.next()
		if err != nil || token == json.Delim(']') || token == json.Delim('}') {
			return n, err
		}
		if key, isKey := token.(string); isKey && n.open == '{' {
			n.keys = append(n.keys, norm.NFC.String(strings.TrimSpace(key)))
			if token, err = p.next(); err != nil {
				return n, err
			}
			if _, holdsMore := token.(json.Delim); depth < nearTop && holdsMore {
				p.onKey(key)
			}
		}
		child, err := p.parse(token, depth+1)
		if err != nil {
			return n, err
		}
		n.add(child)
	}
}

func (n *node) add(child node) {
	if child.open == 0 && n.children == nil {
		n.count++
		return
	}
	if n.children == nil {
		scalars := make([]node, n.count)
		for k := range scalars {
			scalars[k] = n.child(k)
		}
		n.children, n.count = scalars, 0
	}
	if last := len(n.children) - 1; last >= 0 && slices.Equal(n.children[last].keys, child.keys) {
		child.keys = n.children[last].keys // as in records, which would hold each key a million times
	}
	n.children = append(n.children, child)
}

func (p *parser) addScalar(token json.Token) error {
	switch token := token.(type) {
	case json.Number:
		p.store.Add(token.String(), true)
		p.store.Add(isNumber, false)
	case string:
		p.store.Add(token, false)
		p.store.Add(isText, false)
	case bool:
		p.store.Add(fmt.Sprint(token), false)
		p.store.Add(isOther, false)
	default:
		p.store.Add("", false)
		p.store.Add(isOther, false)
	}
	p.store.EndRow(p.line)
	return p.store.CheckSize()
}

// text returns a scalar, or the scalars of a list with semicolons between.
func (p *parser) text(n node) string {
	if n.open == 0 {
		return p.store.NameAt(n.first, 0)
	}
	return strings.Join(p.texts(n), ";")
}

func (p *parser) texts(n node) []string {
	texts := make([]string, n.len())
	for k := range texts {
		texts[k] = p.text(n.child(k))
	}
	return texts
}

func (p *parser) is(n node, kind string) bool { return n.open == 0 && p.store.Cell(n.first, 1) == kind }
