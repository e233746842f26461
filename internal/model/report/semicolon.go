package report

import (
	"github.com/grecs-go/grecs/diag"
	"github.com/grecs-go/grecs/internal/model/ast"
	"github.com/grecs-go/grecs/internal/model/code"
)

// MissingSemicolon reports a value of n that seems to be the keyword of the next statement. The
// place is that of the missing semicolon.
func (l *Log) MissingSemicolon(severity diag.Severity, n *ast.Node, v ast.Value) {
	hint := ""
	if severity == diag.Warning {
		hint = "if the statement really continues, indent its next line further"
	}
	at := n.Before(v)
	l.addf(severity, at, code.MissingSemicolon, hint,
		"%s is read as a value of %s; is a semicolon missing before it?", Quote(v.Text()), Quote(n.Keyword()))
	l.AttachFix(at, at.After(), ";", false)
}
