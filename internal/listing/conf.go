package listing

import (
	"bufio"
	"strings"

	"github.com/grecs-go/grecs/internal/ast"
	"github.com/grecs-go/grecs/internal/lexical"
	"github.com/grecs-go/grecs/internal/report"
)

// Indent is one level of indentation in the grecs text that we write.
const Indent = "    "

// CheckConf reports the keywords of other languages that grecs cannot spell.
func CheckConf(log *report.Log, nodes []*ast.Node) {
	each(nodes, func(n *ast.Node) {
		if !lexical.IsKeyword(n.Keyword()) {
			log.Errorf(n.KeywordSpan(), "use the JSON listing", "%s cannot be a keyword in grecs", report.Quote(n.Keyword()))
		}
	})
}

// Conf writes nodes as grecs text that parses back to the same tree. indent
// starts each line, and unit is added to it within a block.
func Conf(out *bufio.Writer, nodes []*ast.Node, locus bool, indent, unit string) {
	for _, n := range nodes {
		if locus {
			_, _ = out.WriteString(indent + "// " + strings.NewReplacer("\n", `\n`, "\r", `\r`).Replace(n.Span().String()) + "\n")
		}
		head := indent + n.Keyword()
		switch run := Spell(n.Values()); {
		case !n.IsBlock():
			_, _ = out.WriteString(head + run.Before(";") + "\n")
		case n.Child() == nil:
			_, _ = out.WriteString(head + run.Before("{") + "}\n")
		default:
			_, _ = out.WriteString(head + run.Before("{") + "\n")
			Conf(out, appendChildren(nil, n), locus, indent+unit, unit)
			_, _ = out.WriteString(indent + "}\n")
		}
	}
}

// Spell returns values as grecs text.
func Spell(values ast.Values) *lexical.Run {
	run := new(lexical.Run)
	for v := range values.All {
		if v.IsList() {
			run.Spelled(string(appendItem(nil, v)))
		} else {
			run.String(v.Text())
		}
	}
	return run
}

func appendItem(out []byte, v ast.Value) []byte {
	if !v.IsList() {
		return append(out, lexical.Spell(v.Text())...)
	}
	out = append(out, '(')
	for items := v.Items(); !items.Empty(); items = items.Rest() {
		if out = appendItem(out, items.First()); !items.Rest().Empty() {
			out = append(out, ", "...)
		}
	}
	return append(out, ')')
}
