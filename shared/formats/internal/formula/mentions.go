package formula

import (
	"github.com/expr-lang/expr/ast"
	"github.com/expr-lang/expr/parser"
)

// Mentions returns the names of the columns in a formula, before it is known which table holds
// the jobs. headers are those of all tables; they tell where a name with spaces ends.
func Mentions(text string, headers ...string) (job, machine []string, err error) {
	if err := checkLength(text); err != nil {
		return nil, nil, err
	}
	either := tableOf(headers...)
	tree, err := parser.Parse(newFormula(either, either).quoteHeaders(text))
	if err != nil {
		return nil, nil, syntaxError(err)
	}
	found := mentions{}
	ast.Walk(&tree.Node, found)
	return found["job"], found["machine"], nil
}

type mentions map[string][]string

// Visit implements ast.Visitor.
func (m mentions) Visit(node *ast.Node) {
	if member, is := (*node).(*ast.MemberNode); is {
		owner, isName := member.Node.(*ast.IdentifierNode)
		if column, isText := member.Property.(*ast.StringNode); isName && isText {
			m[owner.Value] = append(m[owner.Value], column.Value)
		}
	}
}

// Fits reports whether a formula may call a header by a name. Case, spaces, punctuation
// and what stands in brackets do not matter.
func Fits(header, name string) bool { return len((&side{Table: tableOf(header)}).matches(name)) > 0 }

func tableOf(headers ...string) (t Table) {
	for _, header := range headers {
		t.Columns = append(t.Columns, Column{Header: header})
	}
	return t
}
