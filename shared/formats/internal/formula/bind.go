package formula

import (
	"cmp"
	"errors"
	"fmt"
	"maps"
	"slices"

	"github.com/expr-lang/expr/ast"

	"github.com/gapsweep/gapsweep/internal/text/suggest"
)

// binder visits a formula's nodes, children first. It turns columns into calls that fetch
// their cells, gives each the view that its parent needs, and refuses what has no bound on its work.
type binder struct {
	*Formula
	bound map[ast.Node]*reference
	// loose are the names that have not turned out to be functions.
	loose []*ast.IdentifierNode
	root  ast.Node
	err   error
}

func newBinder(f *Formula) *binder { return &binder{Formula: f, bound: map[ast.Node]*reference{}} }

// Visit implements ast.Visitor.
func (b *binder) Visit(node *ast.Node) {
	switch n := (*node).(type) {
	case *ast.IdentifierNode:
		b.identifier(node, n)
	case *ast.MemberNode:
		b.member(node, n)
	case *ast.UnaryNode:
		b.unary(n)
	case *ast.BinaryNode:
		b.binary(node, n)
	case *ast.ConditionalNode:
		b.see(asTruth, n.Cond)
	case *ast.SliceNode:
		b.see(asText, n.Node)
	case *ast.BuiltinNode:
		b.builtin(n)
	case *ast.CallNode:
		b.call(n)
	case *ast.PredicateNode:
		n.Node = call(stepFunction, n.Node)
	case *ast.VariableDeclaratorNode, *ast.SequenceNode:
		b.fail(errors.New("a formula is one expression, without let or a semicolon"))
	}
	b.root = *node
}

func (b *binder) fail(err error) { b.err = cmp.Or(b.err, err) }

func call(name string, arguments ...ast.Node) *ast.CallNode {
	return &ast.CallNode{Callee: &ast.IdentifierNode{Value: name}, Arguments: arguments}
}

func (b *binder) refer(node *ast.Node, s *side, column int) {
	r := &reference{side: s, column: column}
	ast.Patch(node, call(cellFunction, &ast.IntegerNode{Value: len(b.references)}))
	b.references, b.bound[*node] = append(b.references, r), r
}

// see gives a view to those nodes that are columns, or that choose between columns.
func (b *binder) see(v view, nodes ...ast.Node) {
	for _, node := range nodes {
		switch n := node.(type) {
		case *ast.ConditionalNode:
			b.see(v, n.Exp1, n.Exp2)
		case *ast.CallNode:
			if r := b.bound[n]; r != nil {
				r.view = v
			}
		}
	}
}

func (b *binder) identifier(node *ast.Node, n *ast.IdentifierNode) {
	if s := b.sideCalled(n.Value); s != nil {
		b.refer(node, s, nameColumn)
	} else if n.Value == "forbidden" {
		ast.Patch(node, call(forbiddenFunction))
	} else {
		b.loose = append(b.loose, n)
	}
}

func (b *binder) member(node *ast.Node, n *ast.MemberNode) {
	owner := b.bound[n.Node]
	if owner == nil || owner.column != nameColumn {
		b.see(asList, n.Node)
		b.see(asText, n.Property)
		return
	}
	name, isText := n.Property.(*ast.StringNode)
	if !isText {
		b.fail(fmt.Errorf(`write the header in quotes, as in %s["Max hours"]`, owner.side.word))
		return
	}
	column, err := b.findColumn(owner.side, name.Value)
	b.fail(err)
	b.refer(node, owner.side, column)
}

func (b *binder) unary(n *ast.UnaryNode) {
	if n.Operator == "-" || n.Operator == "+" {
		b.see(asNumber, n.Node)
		return
	}
	b.see(asTruth, n.Node)
	// "a not in b" says that none of a is in b, which is more than "not (a in b)" does.
	if in, isCall := n.Node.(*ast.CallNode); isCall && in.Callee.String() == allInFunction && n.Location().From > in.Arguments[0].Location().From {
		in.Callee = &ast.IdentifierNode{Value: anyInFunction}
	}
}

func (b *binder) binary(node *ast.Node, n *ast.BinaryNode) {
	switch n.Operator {
	case "+", "-", "*", "/", "**", "^", "%":
		b.see(asNumber, n.Left, n.Right)
		if integer, is := n.Left.(*ast.IntegerNode); is { // integers would overflow in silence
			ast.Patch(&n.Left, &ast.FloatNode{Value: float64(integer.Value)})
		}
		if n.Operator == "%" {
			ast.Patch(node, call("mod", n.Left, n.Right))
		}
	case "and", "&&", "or", "||":
		b.see(asTruth, n.Left, n.Right)
	case "<", "<=", ">", ">=":
		if left, isCall := n.Left.(*ast.CallNode); isCall && left.Callee.String() == orderFunction {
			return
		}
		ast.Patch(node, &ast.BinaryNode{Operator: n.Operator, Left: call(orderFunction, n.Left, n.Right), Right: &ast.IntegerNode{}})
	case "==":
		ast.Patch(node, call(sameFunction, n.Left, n.Right))
	case "!=":
		ast.Patch(node, &ast.UnaryNode{Operator: "not", Node: call(sameFunction, n.Left, n.Right)})
	case "in":
		if _, isWrittenOut := n.Right.(*ast.ArrayNode); !isWrittenOut {
			b.see(asList, n.Left, n.Right)
		}
		ast.Patch(node, call(allInFunction, n.Left, n.Right))
	case "contains", "startsWith", "endsWith", "matches":
		b.see(asText, n.Left, n.Right)
	case "??":
		b.see(asOptional, n.Left)
	case "..":
		b.fail(errors.New("a formula has no ranges: write 1 <= job.size <= 5"))
	}
}

// builtins are the functions of expr that a formula may use, with the view of their arguments.
// Those left out can make text or lists without bound, or depend on the clock.
var builtins = map[string]view{
	"abs": asNumber, "int": asNumber, "float": asNumber, "min": asNumber, "max": asNumber,
	"lower": asText, "upper": asText, "trim": asText, "split": asText, "hasPrefix": asText, "hasSuffix": asText,
	"len": asList, "all": asList, "any": asList, "none": asList, "one": asList, "count": asList, "sum": asList,
	"filter": asList, "map": asList, "findIndex": asList, "first": asList, "last": asList,
}

func (b *binder) builtin(n *ast.BuiltinNode) {
	v, allowed := builtins[n.Name]
	if !allowed {
		b.fail(unknownFunction(n.Name))
	}
	b.see(v, n.Arguments...)
}

func (b *binder) call(n *ast.CallNode) {
	callee, isName := n.Callee.(*ast.IdentifierNode)
	if !isName {
		b.fail(errors.New("a column has no methods: write lower(job.zone), not job.zone.lower()"))
		return
	}
	b.loose = slices.DeleteFunc(b.loose, func(name *ast.IdentifierNode) bool { return name == callee })
	switch function, known := mathematics[callee.Value]; {
	case slices.Contains(ownFunctions, callee.Value): // a < b < c has b twice, so it is visited again
	case !known:
		b.fail(unknownFunction(callee.Value))
	case len(n.Arguments) < function.least || len(n.Arguments) > function.most:
		b.fail(fmt.Errorf("write %s(%s)", callee.Value, function.parameters))
	default:
		b.see(asNumber, n.Arguments...)
	}
}

func unknownFunction(name string) error {
	known := slices.AppendSeq(slices.Collect(maps.Keys(builtins)), maps.Keys(mathematics))
	slices.Sort(known)
	return suggest.Unknown("function", name, known)
}

// finish returns the first fault, once all nodes are visited.
func (b *binder) finish() error {
	if b.condition {
		b.see(asTruth, b.root)
	} else {
		b.see(asNumber, b.root)
	}
	if b.err != nil || len(b.loose) == 0 {
		return b.err
	}
	name := b.loose[0].Value
	for _, s := range []*side{&b.jobs, &b.machines} {
		if len(s.matches(name)) > 0 {
			return fmt.Errorf("unknown name %q: write %s", name, s.written(name))
		}
	}
	return fmt.Errorf("unknown name %q: a column is job.COLUMN or machine.COLUMN, and text goes in quotes", name)
}
