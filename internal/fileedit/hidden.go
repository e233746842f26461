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

// A mistake can hide statements within another. Here "group" is a value of "user",
// and an edit of "user" would silently drop it:
//
//	user nobody
//	group mail;
//
// A here-document whose closing word is mistyped can swallow statements too.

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
func hiddenKeyword(n *ast.Node, record *schema.Record) (ast.Value, bool) {
	if record == nil {
		record = new(schema.Record)
	}
	entry := record.EntryFor(n)
	_, most := entry.Arity()
	hasUnwantedBlock := entry != nil && n.IsBlock() && entry.Shape.Block() == nil
	hasTooMuch := n.Values().Len() > most || hasUnwantedBlock

	suspects := slices.Collect(n.SuspectKeywords())
	for v := range n.Values().All {
		isKnownKeyword := !v.IsQuoted() && record.Find(v.Text()) != nil
		isCandidate := slices.Contains(suspects, v) || (isKnownKeyword && (hasTooMuch || n.StartsLine(v)))
		if !isCandidate {
			continue
		}

		// A semicolon before v should leave two valid statements. If n is
		// invalid as it stands, less evidence will do.
		firstFits, secondFits := record.Halves(n, v)
		if firstFits && secondFits {
			return v, true
		}
		if hasTooMuch && (secondFits || n.StartsLine(v)) {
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

// overruns returns the warning that the here-document t ran past its intended end.
// It returns nil if t did not, or if the warning is waived.
func (d *document) overruns(t engine.Token) diag.List {
	log := report.Log{Waives: d.waivers.Cover}
	doc, _ := lexical.ParseHeredoc(d.text.String(), t.Start) // the lexer has accepted it
	lint.HeredocOverrun(&log, d.text, t.Start, &doc, t.End)
	return log.List()
}

// lastLine returns the number of the line on which t ends, for a message.
func (d *document) lastLine(t engine.Token) string {
	return strconv.Itoa(d.text.Span(t.Start, t.End).End().Line)
}
