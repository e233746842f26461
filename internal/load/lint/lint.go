// Package lint finds text that is valid, but that probably does not mean what its author intended.
// Here, for example, the second line is two more values of the user statement:
//
//	user dicod
//	group dicod;
//
// [Semicolons] and [HeredocOverrun] warn about text that has swallowed what follows it in this way.
// [Portability] finds what the C libgrecs reads differently. [Waivers] reads the comments that turn a
// warning off.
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

// Semicolons warns about each statement below root that seems to include the next statement, for lack of
// a semicolon. It leaves that to the decoder if the schema comes from a struct.
func Semicolons(job *engine.Job, root *ast.Node) {
	usesGrecsLexer := job.FileLanguage.Flavor != 0
	decoderChecks := job.Schema != nil && !job.Schema.IsFromHelp()
	if !usesGrecsLexer || decoderChecks {
		return
	}

	for n := range root.Walk {
		if !n.IsDamaged() && n.SpansLines() {
			checkStatement(&job.Log, n)
		}
	}
}

// checkStatement warns about each value of n that looks like the keyword of another statement.
func checkStatement(log *report.Log, n *ast.Node) {
	// A statement may have any number of such values, and a log keeps only so many warnings.
	remaining := report.DefaultMax
	for v := range n.SuspectKeywords() {
		if remaining == 0 {
			return
		}
		remaining--

		isReported := log.HasAt(n.Before(v)) || log.HasAt(v.Span()) || log.HasAt(n.KeywordSpan())
		if !isReported {
			log.MissingSemicolon(diag.Warning, n, v)
		}
	}
}

// HeredocOverrun warns about a here-document that contains the start of another with the same
// word. It was most likely closed by the line that was meant for the second one:
//
//	banner <<EOT
//	Welcome
//	EOF;
//	help <<EOT
//	Ask the admin
//	EOT;
//
// In text, start is the offset of the first "<<", and closing is the offset of the last line.
func HeredocOverrun(log *report.Log, text *source.Text, start int, doc *lexical.Heredoc, closing int) {
	data := text.String()
	for off := doc.Body; ; off += len("<<") {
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

// warnOfOverrun warns that doc, which opens at the offset start, runs into the here-document at the offset inner.
func warnOfOverrun(log *report.Log, text *source.Text, start int, doc *lexical.Heredoc, inner int) {
	data := text.String()
	opening := text.Span(start, doc.End)

	// Point at the last line that looks like an attempt to close doc, or else at its opening.
	at := opening
	for off := doc.Body; off < source.LineStart(data, inner); off = source.NextLine(data, off) {
		end := source.LineEnd(data, off)
		if looksLikeClosing(data[off:end], doc.Word) {
			at = text.Span(off, end)
		}
	}

	const format = "the here-document %s runs on into the one on line %d; is its closing word mistyped or missing?"
	hint := fmt.Sprintf("end it with a line that holds only %s; with no indentation", report.Truncate(doc.Word))
	log.Warnf(at, code.HeredocOverrun, hint, format, report.Quote(doc.Word), text.MarkAt(inner).Line)
	if at != opening {
		const certain = false
		log.AttachFix(at, at, doc.Word+";", certain)
	}
}

// looksLikeClosing reports whether line is a lone word that is in capitals, or is a likely typo for closingWord.
func looksLikeClosing(line, closingWord string) bool {
	word := strings.Trim(line, " \t;")
	if !lexical.IsKeyword(word) {
		return false
	}
	return word == strings.ToUpper(word) || report.Nearest(word, []string{closingWord}) != ""
}
