package listing

import (
	"bufio"
	"bytes"
	"encoding/json"
	"strings"
	"unicode/utf8"

	"github.com/grecs-go/grecs/internal/model/ast"
	"github.com/grecs-go/grecs/internal/model/code"
	"github.com/grecs-go/grecs/internal/model/report"
	"github.com/grecs-go/grecs/internal/text/source"
)

// CheckJSON reports the text that JSON cannot hold, which an encoder would
// silently replace.
func CheckJSON(log *report.Log, nodes []*ast.Node) {
	check := func(text string, at func() source.Span) {
		if !utf8.ValidString(text) {
			hint := "save the file as UTF-8, or use the path listing"
			if in, start, end := at().Bounds(); at().HasLine() && utf8.ValidString(in.String()[start:end]) {
				hint = "the bytes come from an escape or a variable; the path listing can show them"
			}
			log.Errorf(at(), code.Unprintable, hint, "%s is not UTF-8, so JSON cannot hold it", report.Quote(text))
		}
	}
	each(nodes, func(n *ast.Node) {
		check(n.Keyword(), n.KeywordSpan)
		for v := range n.Values().Strings {
			check(v.Text(), v.Span)
		}
	})
}

func each(nodes []*ast.Node, visit func(*ast.Node)) {
	for _, n := range nodes {
		visit(n)
		each(n.Children(), visit)
	}
}

// JSON writes nodes as an array, one statement to a line.
func JSON(out *bufio.Writer, nodes []*ast.Node, locus bool) {
	w := newJSONWriter(out, locus)
	w.nodes(nodes, "")
	w.raw("\n")
}

type jsonWriter struct {
	out     *bufio.Writer
	locus   bool
	scratch bytes.Buffer
	encoder *json.Encoder
}

func newJSONWriter(out *bufio.Writer, locus bool) *jsonWriter {
	w := &jsonWriter{out: out, locus: locus}
	w.encoder = json.NewEncoder(&w.scratch)
	w.encoder.SetEscapeHTML(false)
	return w
}

func (w *jsonWriter) raw(text string) { _, _ = w.out.WriteString(text) }

func (w *jsonWriter) string(text string) {
	w.scratch.Reset()
	_ = w.encoder.Encode(text) // a string into a buffer cannot fail
	w.raw(strings.TrimSuffix(w.scratch.String(), "\n"))
}

func (w *jsonWriter) nodes(nodes []*ast.Node, indent string) {
	w.raw("[")
	inner := indent + "  "
	for i, n := range nodes {
		w.raw("\n" + inner + `{"keyword": `)
		w.string(n.Keyword())
		w.raw(`, "values": `)
		w.values(n.Values())
		if w.locus {
			w.raw(`, "locus": `)
			w.string(n.Span().String())
		}
		if n.IsBlock() {
			w.raw(`, "children": `)
			w.nodes(n.Children(), inner)
		}
		if i < len(nodes)-1 {
			w.raw("},")
		} else {
			w.raw("}\n" + indent)
		}
	}
	w.raw("]")
}

func (w *jsonWriter) values(values ast.Values) {
	w.raw("[")
	for ; !values.Empty(); values = values.Rest() {
		if v := values.First(); v.IsList() {
			w.values(v.Items())
		} else {
			w.string(v.Text())
		}
		if !values.Rest().Empty() {
			w.raw(", ")
		}
	}
	w.raw("]")
}
