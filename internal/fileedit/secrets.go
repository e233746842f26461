package fileedit

import (
	"io/fs"
	"os"
	"slices"
	"strings"

	"github.com/grecs-go/grecs/diag"
	"github.com/grecs-go/grecs/internal/load/engine"
	"github.com/grecs-go/grecs/internal/load/secret"
	"github.com/grecs-go/grecs/internal/model/pathexpr"
	"github.com/grecs-go/grecs/internal/model/report"
	"github.com/grecs-go/grecs/internal/model/schema"
)

// An edit can give a secret away in two ways: by quoting it in a message, and by
// writing it to a file that other users can read.

// maskSecrets masks an error that an edit has made itself, after the load.
func maskSecrets(request engine.Request, err error) error {
	d, isOne := err.(diag.Diagnostic) //nolint:errorlint // a list comes from a load, which has masked it
	if !isOne {
		return err
	}
	for _, keywords := range request.SecretKeywords() {
		secret.NewMasker(keywords, nil).Mask(&d, report.Wording{})
	}
	return d
}

// hideSecretLines keeps the excerpts of the diagnostics in list from showing a line that
// may hold a secret, such as a password that is commented out. A full load does
// that itself, but the loads between the lines of a script do not.
//
// The diagnostics are not changed. Scan marks the secret ranges in the text that
// they point into, and a line with such a range is never printed.
func hideSecretLines(request engine.Request, list diag.List) {
	if len(list) == 0 {
		return
	}
	for _, keywords := range request.SecretKeywords() {
		masker := secret.NewMasker(keywords, nil)
		for _, d := range list {
			if text, _, _ := report.SpanOf(d).Bounds(); text != nil {
				masker.Scan(text)
			}
		}
	}
}

// secretSteps returns the steps of a path that have a secret keyword, including
// those in brackets, as in .sql[passwd=x].
func secretSteps(request engine.Request, steps []pathexpr.Step) []pathexpr.Step {
	var found []pathexpr.Step
	for _, step := range steps {
		hasKeyword := func(keywords *schema.Secrets) bool {
			return slices.Contains(keywords.Names, strings.ToLower(step.Keyword))
		}
		if slices.ContainsFunc(request.SecretKeywords(), hasKeyword) {
			found = append(found, step)
		}
		found = append(found, secretSteps(request, step.Where)...)
	}
	return found
}

// NamesSecret reports whether a path may lead to a secret statement or into a secret block.
func NamesSecret(request engine.Request, path string) bool {
	steps, _ := pathexpr.Parse(path) // the caller reports a bad one
	if len(steps) == 0 || request.SecretKeywords() == nil {
		return false
	}
	return steps[len(steps)-1].IsWildcard() || secretSteps(request, steps) != nil
}

// ShownPath returns a path as a message may show it. A path can select a statement
// by its secret value, as .sql[passwd=x] does, and is then cut off at that value.
// The rest goes too, since a value that lacks its quotes runs on into further steps.
func ShownPath(request engine.Request, path string) string {
	steps, _ := pathexpr.Parse(path) // the caller reports a bad one
	for _, step := range secretSteps(request, steps) {
		if len(step.Tag) > 0 {
			return path[:step.Tag[0].Start] + report.Mask
		}
	}
	return path
}

// shownPath is ShownPath for the path of the plan's edit or of its anchor.
func (p *plan) shownPath(path string) string { return report.Truncate(ShownPath(p.request, path)) }

// shownPart returns a keyword or a tag from the edit's path as a message may show it.
func (p *plan) shownPart(text string) string {
	if ShownPath(p.request, p.edit.Path) != p.edit.Path {
		return report.Mask
	}
	return report.Truncate(text)
}

// hidesValues reports whether messages must not quote the edit's values. No value
// from a script is quoted, since a script keeps passwords off the command line.
func (p *plan) hidesValues() bool {
	return p.edit.Origin.IsValid() || NamesSecret(p.request, p.edit.Path)
}

// protectNewSecrets makes a new file private if its configuration holds a secret,
// and warns about the first password in a file that stays readable to everyone.
func (d *draft) protectNewSecrets() {
	const othersMayRead fs.FileMode = 0o004
	hasSecret := func(keywords *schema.Secrets) bool { return secret.Has(keywords, d.last.Tree) }

	for i, change := range d.last.Changes {
		if change.isNew {
			if !slices.ContainsFunc(d.Request.SecretKeywords(), hasSecret) {
				continue
			}
			if d.Request.IsSiteWide() {
				d.warnOfSiteWideSecret(change, "this new file")
			} else {
				d.last.Changes[i].isPrivate = true
			}
			continue
		}

		// An existing file keeps its mode, so it can only draw a warning.
		getsFirstPassword := d.last.hasPasswordIn(change) && !d.first.hasPasswordIn(change)
		if !getsFirstPassword {
			continue
		}
		if info, err := os.Stat(change.path); err != nil || info.Mode()&othersMayRead == 0 {
			continue // if the file is gone, writing it fails
		}
		if d.Request.IsSiteWide() {
			d.warnOfSiteWideSecret(change, "this file")
			continue
		}
		warning := change.warning("every user can read the secret in this file")
		warning.Hint = "take that permission away, as with chmod o-r"
		d.warnings = append(d.warnings, warning)
	}
}

// warnOfSiteWideSecret warns about a secret in a file that the programs of all
// users read, and which can therefore not be made private.
func (d *draft) warnOfSiteWideSecret(change Change, noun string) {
	warning := change.warning("every user can read the secret in " + noun + ", since their programs need the file")
	warning.Hint = d.Request.Language.SecretsHint
	d.warnings = append(d.warnings, warning)
}

// hasPasswordIn reports whether the reading has a password in the file of a change.
func (r Reading) hasPasswordIn(change Change) bool {
	for _, keywords := range r.request.SecretKeywords() {
		for v := range secret.Passwords(keywords, r.Tree) {
			if path, _ := realPath(r.request, v.Span().File().Name); path == change.path {
				return true
			}
		}
	}
	return false
}
