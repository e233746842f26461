package listing

import (
	"bufio"
	"strings"

	"github.com/grecs-go/grecs/internal/model/ast"
	"github.com/grecs-go/grecs/internal/model/code"
	"github.com/grecs-go/grecs/internal/model/report"
	"github.com/grecs-go/grecs/internal/text/lexical"
)

// Indent is one level of indentation in the grecs text that we write.
const Indent = "    "

// CheckConf reports the keywords and values of other languages that grecs cannot spell.
func CheckConf(log *report.Log, nodes []*ast.Node) {
	walk(nodes, func(n *ast.Node) {
		if !lexical.IsKeyword(n.Keyword()) {
			log.Errorf(n.KeywordSpan(), code.Unprintable, "use the JSON listing",
				"%s cannot be a keyword in grecs", report.Quote(n.Keyword()))
		}
		for v := range n.Values().Strings {
			if strings.Contains(v.Text(), "\x00") {
				log.Errorf(v.Span(), code.Unprintable, "use the JSON listing", "grecs text cannot hold a NUL byte")
			}
		}
	})
}

// Conf writes nodes as grecs text that parses back to the same tree. indent starts each line.
func (s Speller) Conf(out *bufio.Writer, nodes []*ast.Node, indent string) {
	for _, n := range nodes {
		if s.Locus {
			// A line end in the name of the file would end the comment.
			locus := strings.NewReplacer("\n", `\n`, "\r", `\r`).Replace(n.Span().String())
			_, _ = out.WriteString(indent + "// " + locus + "\n")
		}

		head := indent + n.Keyword()
		values := s.Spell(n.Values())
		switch {
		case !n.IsBlock():
			_, _ = out.WriteString(head + values.Before(";") + "\n")
		case n.Child() == nil:
			_, _ = out.WriteString(head + values.Before("{") + "}\n")
		default:
			_, _ = out.WriteString(head + values.Before("{") + "\n")
			s.Conf(out, n.Children(), indent+Indent)
			_, _ = out.WriteString(indent + "}\n")
		}
	}
}

// A Speller formats values as source text.
type Speller struct {
	Style      lexical.Style
	KeepQuotes bool // a value that is marked as quoted stays so
	LongTexts  bool // a last value of several lines is a here-document
	Locus      bool // a comment before each statement gives its position
}

// Spell returns values as text.
func (s Speller) Spell(values ast.Values) *lexical.Run {
	run := &lexical.Run{Style: s.Style}
	for ; !values.Empty(); values = values.Rest() {
		v := values.First()
		switch {
		case s.LongTexts && values.Rest().Empty() && isLong(v.Text()):
			run.Lines(v.Text())
		case v.IsList():
			run.Spelled(s.Item(v))
		case s.KeepQuotes && v.IsQuoted():
			run.Quoted(v.Text())
		default:
			run.String(v.Text())
		}
	}
	return run
}

// isLong reports whether text reads better as a here-document: it has several lines, or is one long
// line with its newline.
func isLong(text string) bool {
	const longLine = 40
	newline := strings.IndexByte(text, '\n')
	return newline >= 0 && (newline < len(text)-1 || len(text) > longLine)
}

// Item returns a value as it stands in a list.
func (s Speller) Item(v ast.Value) string { return string(s.appendItem(nil, v)) }

// appendItem appends what Item returns for v.
func (s Speller) appendItem(out []byte, v ast.Value) []byte {
	switch {
	case s.KeepQuotes && v.IsQuoted():
		return append(out, s.Style.Quote(v.Text())...)
	case !v.IsList():
		return append(out, s.Style.Spell(v.Text())...)
	}

	out = append(out, '(')
	for items := v.Items(); !items.Empty(); items = items.Rest() {
		out = s.appendItem(out, items.First())
		if !items.Rest().Empty() {
			out = append(out, ", "...)
		}
	}
	return append(out, ')')
}
