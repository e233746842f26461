package edit

import (
	"errors"

	"github.com/grecs-go/grecs/diag"
	"github.com/grecs-go/grecs/internal/ast"
	"github.com/grecs-go/grecs/internal/report"
)

// repeatable returns decide, made safe to run twice if that is wanted: it then refuses a change
// after which a second run would change something else.
func repeatable(decide func(*plan) error, wanted bool) func(*plan) error {
	if !wanted {
		return decide
	}
	return func(p *plan) error {
		second := *p
		if err := decide(p); err != nil || len(p.targets) == 0 {
			return err
		}
		after := *p.document
		after.root, second.document = p.expected(), &after // its nodes keep their positions
		if err := decide(&second); len(second.targets) == 0 || (err != nil && !errors.Is(err, ErrAmbiguous)) {
			return nil
		}
		return p.unrepeatable(second.targets[0])
	}
}

func (p *plan) unrepeatable(next *ast.Node) error {
	path := report.Truncate(p.path)
	first := diag.Errorf(diag.Span(p.targets[0].KeywordSpan()), "left unchanged, since it is not safe to repeat: %s matches here now", path)
	second := diag.Errorf(diag.Span(next.KeywordSpan()), "a second run would change this too")
	second.Hint = "give a path that matches only what is meant, with no index; a value also matches those that start with it"
	return diag.List{first, second}
}
