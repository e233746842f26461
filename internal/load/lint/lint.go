// Package lint finds text that is valid, but that probably does not mean what its author intended, or
// that the C libgrecs reads differently.
package lint

import (
	"fmt"
	"strings"

	"github.com/grecs-go/grecs/diag"
	"github.com/grecs-go/grecs/internal/load/engine"
	"github.com/grecs-go/grecs/internal/model/ast"
	"github.com/grecs-go/grecs/internal/model/code"
	"github.com/grecs-go/grecs/internal/model/report"
	"github.com/grecs-go/grecs/internal/text/lexical"
	"github.com/grecs-go/grecs/internal/text/source"
)

// Semicolons warns about each statement that seems to include the next one, for lack of a
// semicolon. It leaves that to the decoder if the schema comes from a struct.
func Semicolons(job *engine.Job, root *ast.Node) {
	if job.FileLanguage.Flavor == 0 || (job.Schema != nil && !job.Schema.IsFromHelp()) {
		return
	}
	for n := range root.Walk {
		if !n.IsDamaged() && n.SpansLines() {
			checkStatement(&job.Log, n)
		}
	}
}

func checkStatement(log *report.Log, n *ast.Node) {
	left := report.DefaultMax
	for v := range n.SuspectKeywords() {
		left--
		if left < 0 {
			return
		}
		if !log.HasAt(n.Before(v)) && !log.HasAt(v.Span()) && !log.HasAt(n.KeywordSpan()) {
			log.MissingSemicolon(diag.Warning, n, v)
		}
	}
}

// HeredocOverrun warns about a here-document that contains the start of another with the same
// word. It was most likely closed by the line that was meant for the second one.
// start is the offset of its "<<", and closing that of its last line.
func HeredocOverrun(log *report.Log, text *source.Text, start int, doc *lexical.Heredoc, closing int) {
	data := text.String()
	for off := doc.Body; ; off += 2 {
		found := strings.Index(data[off:closing], "<<")
		if found < 0 {
			return
		}
		off += found
		if inner, ok := lexical.ParseHeredoc(data, off); ok && inner.Word == doc.Word {
			warnOfOverrun(log, text, start, doc, off)
			return
		}
	}
}

func warnOfOverrun(log *report.Log, text *source.Text, start int, doc *lexical.Heredoc, inner int) {
	const format = "the here-document %s runs on into the one on line %d; is its closing word mistyped or missing?"
	data, opening := text.String(), text.Span(start, doc.End)
	at := opening
	for off := doc.Body; off < source.LineStart(data, inner); off = source.NextLine(data, off) {
		end := source.LineEnd(data, off)
		word := strings.Trim(data[off:end], " \t;")
		if lexical.IsKeyword(word) && (word == strings.ToUpper(word) || report.Nearest(word, []string{doc.Word}) != "") {
			at = text.Span(off, end)
		}
	}
	hint := fmt.Sprintf("end it with a line that holds only %s; with no indentation", report.Truncate(doc.Word))
	log.Warnf(at, code.HeredocOverrun, hint, format, report.Quote(doc.Word), text.MarkAt(inner).Line)
	if at != opening {
		log.AttachFix(at, at, doc.Word+";", false)
	}
}
