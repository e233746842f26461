package fileedit

import (
	"cmp"
	"slices"
	"strconv"

	"github.com/grecs-go/grecs/diag"
	"github.com/grecs-go/grecs/internal/load/engine"
	"github.com/grecs-go/grecs/internal/load/lint"
	"github.com/grecs-go/grecs/internal/model/ast"
	"github.com/grecs-go/grecs/internal/model/report"
	"github.com/grecs-go/grecs/internal/model/schema"
	"github.com/grecs-go/grecs/internal/text/lexical"
)

// checkNoHiddenStatement refuses to replace or remove a statement that a mistake has made
// contain others. The statement's text must be in view.
func (d *document) checkNoHiddenStatement(n *ast.Node) error {
	if v, found := hiddenKeyword(n, d.recordOf(n.Parent())); found {
		return diag.Diagnostic{
			Span: diag.Span(v.Span()),
			Message: report.Quote(v.Text()) + " is read as a value of " + report.Quote(n.Keyword()) +
				", and would be lost with it; is a semicolon missing before it?",
			Hint: "add the ';', or put the word in quotes if it is a value",
		}
	}
	e := d.extentOf(n)
	for _, t := range d.tokens[e.keyword : e.last+1] {
		if t.Kind != engine.Heredoc {
			continue
		}
		if overrun := d.overruns(t); overrun != nil {
			refusal := overrun[0]
			refusal.Severity = diag.Error
			refusal.Message = "the statements up to line " + d.lastLine(t) +
				" would be lost with " + report.Quote(n.Keyword()) + ": " + refusal.Message
			return refusal
		}
	}
	return nil
}

// hiddenKeyword returns the first value of n that seems to start another statement. The
// evidence is the layout, and the keywords of n's block if record is not nil.
func hiddenKeyword(n *ast.Node, record *schema.Record) (_ ast.Value, found bool) {
	byLayout := slices.Collect(n.SuspectKeywords())
	if record == nil {
		record = new(schema.Record)
	}
	entry := record.EntryFor(n)
	_, most := entry.Arity()
	tooMany := n.Values().Len() > most || (entry != nil && n.IsBlock() && entry.Shape.Block() == nil)
	for v := range n.Values().All {
		laidOut := slices.Contains(byLayout, v)
		isKeyword := !v.IsQuoted() && record.Find(v.Text()) != nil && (tooMany || n.StartsLine(v))
		if !laidOut && !isKeyword {
			continue
		}
		if first, second := record.Halves(n, v); (first && second) || (tooMany && (second || n.StartsLine(v))) {
			return v, true
		}
	}
	return ast.Value{}, false
}

// recordOf returns the keywords of a block, or nil if they are not known.
func (d *document) recordOf(block *ast.Node) *schema.Record {
	if table := cmp.Or(d.request.Schema, d.request.AllKeywords); table != nil {
		return table.RecordOf(block)
	}
	return nil
}

// overruns returns the warning, unless that is waived, that a here-document ran past its end.
func (d *document) overruns(t engine.Token) diag.List {
	log := report.Log{Waives: d.waivers.Cover}
	doc, _ := lexical.ParseHeredoc(d.text.String(), t.Start) // the lexer has accepted it
	lint.HeredocOverrun(&log, d.text, t.Start, &doc, t.End)
	return log.List()
}

func (d *document) lastLine(t engine.Token) string {
	return strconv.Itoa(d.text.Span(t.Start, t.End).End().Line)
}
