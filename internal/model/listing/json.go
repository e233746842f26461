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
	walk(nodes, func(n *ast.Node) {
		if !utf8.ValidString(n.Keyword()) {
			reportNotUTF8(log, n.Keyword(), n.KeywordSpan())
		}
		for v := range n.Values().Strings {
			if !utf8.ValidString(v.Text()) {
				reportNotUTF8(log, v.Text(), v.Span())
			}
		}
	})
}

// reportNotUTF8 reports a keyword or a value. The hint depends on whether the file itself has the bad bytes.
func reportNotUTF8(log *report.Log, text string, at source.Span) {
	hint := "save the file as UTF-8, or use the path listing"
	written, start, end := at.Bounds()
	if at.HasLine() && utf8.ValidString(written.String()[start:end]) {
		hint = "the bytes come from an escape or a variable; the path listing can show them"
	}
	log.Errorf(at, code.Unprintable, hint, "%s is not UTF-8, so JSON cannot hold it", report.Quote(text))
}

// walk calls visit for each of the nodes and all that they hold, in reading order.
func walk(nodes []*ast.Node, visit func(*ast.Node)) {
	for _, n := range nodes {
		visit(n)
		walk(n.Children(), visit)
	}
}

// JSON writes nodes as an array, one statement to a line. With locus, each has its position.
func JSON(out *bufio.Writer, nodes []*ast.Node, locus bool) {
	w := newJSONWriter(out)
	w.locus = locus
	w.nodes(nodes, "")
	w.raw("\n")
}

// A jsonWriter writes JSON in our own layout. It leaves only the quoting of strings to encoding/json.
type jsonWriter struct {
	out     *bufio.Writer
	locus   bool          // add the position of each node
	scratch bytes.Buffer  // holds one quoted string at a time
	encoder *json.Encoder // writes to scratch
}

// newJSONWriter returns a writer that leaves '<', '>' and '&' as they are.
func newJSONWriter(out *bufio.Writer) *jsonWriter {
	w := &jsonWriter{out: out}
	w.encoder = json.NewEncoder(&w.scratch)
	w.encoder.SetEscapeHTML(false)
	return w
}

// raw writes text that is JSON already.
func (w *jsonWriter) raw(text string) { _, _ = w.out.WriteString(text) }

// string writes text as a JSON string.
func (w *jsonWriter) string(text string) {
	w.scratch.Reset()
	_ = w.encoder.Encode(text) // a string into a buffer cannot fail
	w.raw(strings.TrimSuffix(w.scratch.String(), "\n"))
}

// nodes writes an array with an object for each node. indent is the indentation of the closing bracket.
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

// values writes an array of strings, in which a list is an inner array.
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
