// Package secret keeps the values of secret keywords out of diagnostics.
//
// It works by position. The ranges of a text that hold secrets are marked as hidden, so
// that no excerpt of their lines is printed, even for a message made after the load. A
// diagnostic within such a range loses whatever it quotes of the text.
package secret

import (
	"cmp"
	"errors"
	"iter"
	"slices"
	"strconv"
	"strings"
	"unicode"

	"github.com/grecs-go/grecs/diag"
	"github.com/grecs-go/grecs/internal/load/engine"
	"github.com/grecs-go/grecs/internal/model/ast"
	"github.com/grecs-go/grecs/internal/model/code"
	"github.com/grecs-go/grecs/internal/model/report"
	"github.com/grecs-go/grecs/internal/model/schema"
	"github.com/grecs-go/grecs/internal/text/lexical"
	"github.com/grecs-go/grecs/internal/text/source"
)

// Mark hides the values of the secret statements in a tree. keywords and root may be nil.
func Mark(keywords *schema.Secrets, root *ast.Node) {
	if keywords == nil || root == nil {
		return
	}
	ranges := map[*source.Text][]source.Range{}
	for v := range values(keywords, root) {
		text, start, end := v.Span().Bounds()
		ranges[text] = append(ranges[text], source.Range{Start: start, End: end})
	}
	for text, hidden := range ranges {
		text.Hide(hidden...)
	}
}

// Has reports whether a tree has a secret.
func Has(keywords *schema.Secrets, root *ast.Node) bool {
	for range values(keywords, root) {
		return true
	}
	return false
}

// Passwords yields the secret strings of a tree that may really be a password.
// Some keywords are secret only because their value could hold one, and these
// values of theirs plainly do not:
//
//	user-db "text:///etc/dicod"
//	apop-database-file /etc/apop
//	options "base=dc=example,dc=org; tls=yes"
func Passwords(keywords *schema.Secrets, root *ast.Node) iter.Seq[ast.Value] {
	return func(yield func(ast.Value) bool) {
		for v := range values(keywords, root) {
			text := v.Text()
			isOpenPlace := urlOrFileName().MatchString(text) && report.HidePassword(text) == text
			isOpenSettings := startsWithSetting().MatchString(text) && !passwordSetting().MatchString(text)
			if text != "" && !isOpenPlace && !isOpenSettings && !yield(v) {
				return
			}
		}
	}
}

var (
	urlOrFileName     = lexical.Regexp(`^([a-z][a-z0-9+]*://|~?/[\w.-]+/)`)
	startsWithSetting = lexical.Regexp(`^[a-z-]{2,}=[^=]`)
	passwordSetting   = lexical.Regexp(`(?i)\bpass(wd|word)?=`)
)

// values yields the secret strings of a tree.
func values(keywords *schema.Secrets, root *ast.Node) iter.Seq[ast.Value] {
	var walk func(block *ast.Node, inSecret bool, yield func(ast.Value) bool) bool
	walk = func(block *ast.Node, inSecret bool, yield func(ast.Value) bool) bool {
		for n := block.Child(); n != nil; n = n.Next() {
			name := strings.ToLower(n.Keyword())
			isBlock, isSecret := keywords.Blocks[name]
			for v := range n.Values().Strings {
				if (inSecret || (isSecret && (n.Values().Len() > 1 || !isOpenURL(keywords, name, v.Text())))) && !yield(v) {
					return false
				}
			}
			if !walk(n, inSecret || isBlock, yield) {
				return false
			}
		}
		return true
	}
	return func(yield func(ast.Value) bool) { walk(root, false, yield) }
}

// isOpenURL reports whether the value of a secret keyword is a URL with no password.
func isOpenURL(keywords *schema.Secrets, name, value string) bool {
	return slices.Contains(keywords.URLs, name) &&
		!strings.ContainsAny(value, " \t\n") && report.HidePassword(value) == value
}

// A Masker masks the diagnostics of one load.
type Masker struct {
	keywords *schema.Secrets
	root     *ast.Node
	scanned  map[*source.Text][]source.Range // the positions of the secret keywords in each text
	files    map[*source.File]*source.Text
	values   []string
}

// NewMasker returns the Masker for a tree, which may be nil, and hides the tree's secrets.
func NewMasker(keywords *schema.Secrets, root *ast.Node) *Masker {
	Mark(keywords, root)
	return &Masker{
		keywords: keywords, root: root, scanned: map[*source.Text][]source.Range{}, files: map[*source.File]*source.Text{},
	}
}

// Scan hides what may be a secret in a text that need not parse, and returns the positions of the secret keywords.
func (m *Masker) Scan(text *source.Text) []source.Range {
	keywords, done := m.scanned[text]
	if !done {
		var hidden []source.Range
		keywords, hidden = scan(m.keywords, text.String())
		text.Hide(hidden...)
		m.scanned[text] = keywords
	}
	return keywords
}

// scanAsWritten hides a span, or its line, if that is a secret in the file itself. The
// preprocessor may have replaced the keyword, and an excerpt shows the line as it was written.
func (m *Masker) scanAsWritten(span source.Span) {
	file, from, to, _ := span.InFile()
	text, start, end := span.Bounds()
	if file.Text == text.String() || from > len(file.Text) {
		return
	}
	if m.files[file] == nil {
		m.files[file] = source.New(file)
		m.Scan(m.files[file])
	}
	switch written, lineEnd := m.files[file].Span(from, to), source.LineEnd(text.String(), start); {
	case written.IsHidden():
		text.Hide(source.Range{Start: start, End: max(end, start+1)})
	case written.LineIsHidden():
		text.Hide(source.Range{Start: lineEnd, End: lineEnd + 1})
	}
}

// Mask removes any secret from a diagnostic. wording is how the message was made, if that is known.
func (m *Masker) Mask(d *diag.Diagnostic, wording report.Wording) {
	span, kind := report.SpanOf(*d), code.Code(d.Code)
	if errors.As(d.Cause, new(hiddenCause)) {
		return // the decoder has masked it already
	}
	onKeyword := false
	if span.HasLine() {
		text, _, _ := span.Bounds()
		onKeyword = span.Overlaps(m.Scan(text))
		m.scanAsWritten(span)
	}
	if d.Fix != nil && d.Fix.Text != ";" && source.Span(d.Fix.Span).IsHidden() {
		d.Fix = nil
	}
	quotesNextValue := kind == code.WrongForm || kind == code.MissingSemicolon
	switch {
	case kind == code.Limit:
	case span.IsHidden(), onKeyword && quotesNextValue:
		m.replace(d, wording)
	case kind == code.SuspectComment && span.LineIsHidden():
		d.Fix = nil
	case kind == code.StrayCharacter && span.LineIsHidden():
		d.Hint, d.Fix = "", nil // they quote the rest of the word
	case kind == code.Rejected || !kind.IsKnown(): // a program may give its errors codes of its own
		m.maskProgramText(d)
	}
}

func (m *Masker) replace(d *diag.Diagnostic, wording report.Wording) {
	message, ok := wording.Masked(m.keywords.Names)
	if summary := code.Code(d.Code).Summary(); !ok {
		message = "in a secret value: " + strings.ToLower(summary[:1]) + summary[1:]
	}
	if file, isFile := errors.AsType[engine.HookFileError](d.Cause); isFile {
		message = cmp.Or(file.Masked(), message)
	}
	needsQuotes := m.keywords.URLs != nil && wording.AdvisesQuotes
	d.Message, d.Hint, d.Cause = message, "", hiddenCause{d.Cause}
	if needsQuotes {
		d.Hint = report.QuotesHint
	}
}

// maskProgramText is for a message that the program's own validator wrote about some other
// place. No position says whether that quotes a secret, so here alone the values are looked
// for. If one is an ordinary word, masking it would give it away, so the whole message goes.
func (m *Masker) maskProgramText(d *diag.Diagnostic) {
	if m.values == nil && m.root != nil {
		for v := range values(m.keywords, m.root) {
			quoted := strconv.Quote(v.Text())
			m.values = append(m.values, v.Text(), quoted[1:len(quoted)-1])
		}
		slices.SortFunc(m.values, func(a, b string) int { return len(b) - len(a) })
	}
	notLetter := func(r rune) bool { return !unicode.IsLetter(r) }
	for _, value := range m.values {
		switch text := d.Message + " " + d.Hint; {
		case value == "" || !strings.Contains(text, value):
		case strings.ContainsFunc(value, notLetter):
			d.Message, d.Hint = strings.ReplaceAll(d.Message, value, report.Mask), strings.ReplaceAll(d.Hint, value, report.Mask)
			d.Cause = hiddenCause{d.Cause}
		case len(value) > 3 || slices.Contains(strings.FieldsFunc(text, notLetter), value):
			d.Message = "one of the program's own checks failed; its message is withheld, since it may contain a secret"
			d.Hint = ""
			d.Cause = hiddenCause{d.Cause}
			return
		}
	}
}

// hiddenCause answers errors.Is, and shows nothing.
type hiddenCause struct{ cause error }

func (hiddenCause) Error() string { return report.Mask }

func (h hiddenCause) Is(target error) bool { return errors.Is(h.cause, target) }
