// Package lint finds text that is valid, but that probably does not mean what its author intended, or
// that the C libgrecs reads differently.
package lint

import (
	"github.com/grecs-go/grecs/diag"
	"github.com/grecs-go/grecs/internal/load/engine"
	"github.com/grecs-go/grecs/internal/model/ast"
	"github.com/grecs-go/grecs/internal/model/report"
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
