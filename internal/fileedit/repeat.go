package fileedit

import (
	"errors"
	"slices"

	"github.com/grecs-go/grecs/diag"
	"github.com/grecs-go/grecs/internal/model/ast"
	"github.com/grecs-go/grecs/internal/model/pathexpr"
	"github.com/grecs-go/grecs/internal/model/report"
)

// repeatable returns decide, made safe to run twice if that is wanted: it then refuses a change
// after which a second run would match something else.
func repeatable(decide func(*plan) error, wanted bool) func(*plan) error {
	if !wanted {
		return decide
	}
	return func(p *plan) error {
		second, err := p.decideTwice(decide)
		if second == nil {
			return err
		}
		first := report.Errorf(p.targets[0].KeywordSpan(),
			"left unchanged, since it is not safe to repeat: %s matches here now", p.shownPath(p.edit.Path))
		return diag.List{first, *second}
	}
}

// setAndWarn is set, which is also used for changes that are made only once, and so only warns.
func (p *plan) setAndWarn() error {
	last := p.steps[len(p.steps)-1]
	selectsByIt := func(step pathexpr.Step) bool {
		return step.IsWildcard() || slices.ContainsFunc(step.Where, func(s pathexpr.Step) bool {
			return s.IsPattern() || s.Keyword == last.Keyword
		})
	}
	if !last.IsPattern() && last.Tag == nil && !slices.ContainsFunc(p.steps, selectsByIt) {
		return p.set() // a second run finds the same statement
	}
	second, err := p.decideTwice((*plan).set)
	if second != nil {
		second.Severity = diag.Warning
		p.warnings = append(p.warnings, *second)
	}
	return err
}

// decideTwice plans a change, and then plans it again on its own result. It returns what that
// second run would do, or nil if it would leave the files alone.
func (p *plan) decideTwice(decide func(*plan) error) (*diag.Diagnostic, error) {
	second := *p
	if err := decide(p); err != nil || len(p.targets) == 0 {
		return nil, err
	}
	after := *p.document
	after.root, second.document = p.expectedTree(), &after // its nodes keep their positions
	err := decide(&second)
	d := diag.Diagnostic{
		Hint: "use a path that matches only one statement and has no index; note that [a=b] also matches 'a b c'",
	}
	switch i := slices.IndexFunc(second.targets, second.wouldChange); {
	case i >= 0:
		d.Span, d.Message = diag.Span(second.targets[i].KeywordSpan()), "a second run would match this too"
	case err != nil && !errors.Is(err, ErrNoMatch):
		d.Span, d.Message = diag.From(err)[0].Span, "a second run would fail: "+diag.From(err)[0].Message
	default:
		return nil, nil
	}
	return &d, nil
}

func (p *plan) wouldChange(target *ast.Node) bool {
	return p.action != replaceValues || !target.Values().Equal(p.newNode.Values())
}
