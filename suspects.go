package grecs

import (
	"fmt"
	"strings"

	"github.com/grecs-go/grecs/diag"
	"github.com/grecs-go/grecs/internal/ast"
	"github.com/grecs-go/grecs/internal/code"
	"github.com/grecs-go/grecs/internal/engine"
	"github.com/grecs-go/grecs/internal/lexical"
	"github.com/grecs-go/grecs/internal/report"
	"github.com/grecs-go/grecs/internal/secret"
	"github.com/grecs-go/grecs/internal/source"
)

// This file warns of text that is valid, but is likely to hide some of the configuration.

// checkSemicolons warns of each statement that seems to have taken in the next. A
// struct knows better, and a schema may have spoken already.
func checkSemicolons(job *engine.Job, root *ast.Node) {
	switch {
	case root == nil || job.Language.Flavor == 0:
	case job.Schema == nil:
		warnOfJoined(job.Log, root)
	case job.Schema.IsDescribed():
		warnOfJoined(job.Log, root)
		secret.Hide(job.Log, job.Schema.Top().Record, root)
	}
}

func warnOfJoined(log *report.Log, block *ast.Node) {
	for n := block.Child(); n != nil; n = n.Next() {
		if !n.IsDamaged() && n.SpansLines() {
			left := report.DefaultMax
			for v := range n.Swallowed() {
				if left--; left < 0 {
					break
				}
				if !log.Has(n.Before(v)) && !log.Has(v.Span()) && !log.Has(n.KeywordSpan()) {
					log.Joined(diag.Warning, n, v)
				}
			}
		}
		warnOfJoined(log, n)
	}
}

// checkOverrun warns of a here-document that holds the start of another with the same
// word: it has then most likely been closed by the line that was meant for that one.
func (p *parser) checkOverrun(start int, doc *lexical.Heredoc, closing int) {
	for off := doc.Body; ; off += 2 {
		found := strings.Index(p.data[off:closing], "<<")
		if found < 0 {
			return
		}
		off += found
		if inner, ok := lexical.ParseHeredoc(p.data, off); ok && inner.Word == doc.Word {
			p.overrun(start, doc, off)
			return
		}
	}
}

func (p *parser) overrun(start int, doc *lexical.Heredoc, inner int) {
	const format = "the here-document %s runs on to take in the one on line %d; is its closing word mistyped or missing?"
	at, name := p.text.Span(start, doc.End), report.Quote(doc.Word)
	for off := doc.Body; off < source.LineStart(p.data, inner); off = source.NextLine(p.data, off) {
		word := strings.Trim(p.restOfLine(off), " \t;")
		if lexical.IsKeyword(word) && (word == strings.ToUpper(word) || report.Nearest(word, []string{doc.Word}) != "") {
			at = p.text.Span(off, source.LineEnd(p.data, off))
		}
	}
	hint := fmt.Sprintf("end it with a line that holds only %s; with no indentation", report.Clip(doc.Word))
	p.job.Log.Warnf(at, code.HeredocOverrun, hint, format, name, p.text.MarkAt(inner).Line)
	if _, from, to := at.Bounds(); from != start {
		p.offer(ast.Bare(from, to), from, to, doc.Word+";", false)
	}
}
