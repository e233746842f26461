package fileedit

import (
	"errors"
	"slices"

	"github.com/grecs-go/grecs/diag"
	"github.com/grecs-go/grecs/internal/model/ast"
	"github.com/grecs-go/grecs/internal/model/pathexpr"
	"github.com/grecs-go/grecs/internal/model/report"
)

// Tools that manage configurations run the same edit again and again, and need
// the second run to change nothing. That depends on the path. Given
//
//	listen a;
//	listen b;
//
// "unset --if-present .listen[1]" would remove another statement at each run.
// To find such an edit, it is planned twice: once on the real tree, and once on
// the tree that the first plan expects. No file is loaded for the second plan.

// A decideFunc fills in a plan's action and targets for one kind of edit.
type decideFunc func(*plan) error

// promisesRepeatability reports whether a second run of the edit must change nothing.
func (e Edit) promisesRepeatability() bool {
	switch e.Op {
	case Add:
		return e.Unique
	case AddItems:
		return true
	case RemoveItems, Unset:
		return e.IfPresent
	}
	return false
}

// decideRepeatably calls decide, and refuses the edit if a second run would not leave the files alone.
func (p *plan) decideRepeatably(decide decideFunc) error {
	secondRun, err := p.decideTwice(decide)
	if secondRun == nil {
		return err
	}
	refusal := report.Errorf(p.targets[0].KeywordSpan(),
		"left unchanged, since it is not safe to repeat: %s matches here now", p.shownPath(p.edit.Path))
	return diag.List{refusal, *secondRun}
}

// setAndWarn plans a Set, and warns if a second run would not leave the files
// alone. It does not refuse, since Set is also used for changes that are made once.
func (p *plan) setAndWarn() error {
	if !p.selectionMayChange() {
		return p.set()
	}

	secondRun, err := p.decideTwice((*plan).set)
	if secondRun != nil {
		secondRun.Severity = diag.Warning
		p.warnings = append(p.warnings, *secondRun)
	}
	return err
}

// selectionMayChange reports whether the path might select something else once
// its statement has new values, as .database[name=a].name would.
func (p *plan) selectionMayChange() bool {
	last := p.steps[len(p.steps)-1]
	if last.IsPattern() || last.Tag != nil {
		return true
	}

	mayTestStatement := func(condition pathexpr.Step) bool {
		return condition.IsPattern() || condition.Keyword == last.Keyword
	}
	for _, step := range p.steps {
		if step.IsWildcard() || slices.ContainsFunc(step.Where, mayTestStatement) {
			return true
		}
	}
	return false
}

// decideTwice fills in p by calling decide, and then plans the edit again on its
// own result. It returns a diagnostic that says what the second run would do,
// or nil if that would leave the files alone. The error is the first run's.
func (p *plan) decideTwice(decide decideFunc) (*diag.Diagnostic, error) {
	second := *p // copied while it is still undecided
	if err := decide(p); err != nil {
		return nil, err
	}
	if len(p.targets) == 0 {
		return nil, nil
	}

	// The nodes of the expected tree keep their positions, so messages can point at them.
	edited := *p.document
	edited.root = p.expectedTree()
	second.document = &edited
	secondErr := decide(&second)

	const hint = "use a path that matches only one statement and has no index; note that [a=b] also matches 'a b c'"
	for _, target := range second.targets {
		if second.wouldChange(target) {
			at := diag.Span(target.KeywordSpan())
			return &diag.Diagnostic{Span: at, Message: "a second run would match this too", Hint: hint}, nil
		}
	}
	if secondErr != nil && !errors.Is(secondErr, ErrNoMatch) {
		cause := diag.From(secondErr)[0]
		return &diag.Diagnostic{Span: cause.Span, Message: "a second run would fail: " + cause.Message, Hint: hint}, nil
	}
	return nil, nil
}

// wouldChange reports whether the plan alters target. It does unless it sets the values that target has already.
func (p *plan) wouldChange(target *ast.Node) bool {
	return p.action != replaceValues || !target.Values().Equal(p.newNode.Values())
}
