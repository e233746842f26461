package secret

import (
	"cmp"
	"errors"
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
	"github.com/grecs-go/grecs/internal/text/source"
)

// A Masker masks the diagnostics of one load.
type Masker struct {
	keywords *schema.Secrets
	root     *ast.Node // may be nil

	// These are caches, which are filled on demand.
	scanned   map[*source.Text][]source.Range // the positions of the secret keywords in each text
	asWritten map[*source.File]*source.Text   // the text of each file before preprocessing
	spellings []string                        // the result of secretSpellings
}

// NewMasker returns the Masker for the tree of root, which may be nil, and hides that tree's secrets.
func NewMasker(keywords *schema.Secrets, root *ast.Node) *Masker {
	Mark(keywords, root)
	return &Masker{
		keywords:  keywords,
		root:      root,
		scanned:   map[*source.Text][]source.Range{},
		asWritten: map[*source.File]*source.Text{},
	}
}

// Scan hides what may be a secret in text, which need not parse. It returns the positions of the secret keywords.
func (m *Masker) Scan(text *source.Text) []source.Range {
	if keywords, done := m.scanned[text]; done {
		return keywords
	}

	keywords, values := scan(m.keywords, text.String())
	text.Hide(values...)
	m.scanned[text] = keywords
	return keywords
}

// scanAsWritten hides span, or its line, if that is a secret in the file itself. The
// preprocessor may have replaced the keyword, and an excerpt shows the line as it was written.
func (m *Masker) scanAsWritten(span source.Span) {
	file, fileStart, fileEnd, _ := span.InFile()
	text, start, end := span.Bounds()
	if file.Text == text.String() || fileStart > len(file.Text) {
		return
	}

	if m.asWritten[file] == nil {
		m.asWritten[file] = source.New(file)
		m.Scan(m.asWritten[file])
	}

	written := m.asWritten[file].Span(fileStart, fileEnd)
	if written.IsHidden() {
		text.Hide(source.Range{Start: start, End: max(end, start+1)})
	} else if written.LineIsHidden() {
		// Hiding only the line's end suppresses the excerpt, and leaves the message as it is.
		lineEnd := source.LineEnd(text.String(), start)
		text.Hide(source.Range{Start: lineEnd, End: lineEnd + 1})
	}
}

// Mask removes any secret from d. The wording says how its message was made, and may be zero if that is unknown.
func (m *Masker) Mask(d *diag.Diagnostic, wording report.Wording) {
	if errors.As(d.Cause, new(hiddenCause)) {
		return // the decoder has masked it already
	}

	span := report.SpanOf(*d)
	onSecretKeyword := false
	if span.HasLine() {
		text, _, _ := span.Bounds()
		onSecretKeyword = span.Overlaps(m.Scan(text))
		m.scanAsWritten(span)
	}

	// A fix within a secret may spell it out, unless it only adds a semicolon.
	if d.Fix != nil && d.Fix.Text != ";" && source.Span(d.Fix.Span).IsHidden() {
		d.Fix = nil
	}

	kind := code.Code(d.Code)
	if kind == code.Limit {
		return // such a message quotes none of the text
	}

	quotesNextValue := kind == code.WrongForm || kind == code.MissingSemicolon
	switch {
	case span.IsHidden(), onSecretKeyword && quotesNextValue:
		m.replaceMessage(d, wording)
	case kind == code.SuspectComment && span.LineIsHidden():
		d.Fix = nil
	case kind == code.StrayCharacter && span.LineIsHidden():
		// Both quote the rest of the word.
		d.Hint = ""
		d.Fix = nil
	case kind == code.Rejected || !kind.IsKnown(): // a program may give its errors codes of its own
		m.maskProgramText(d)
	}
}

// replaceMessage gives d, which is about a secret, a message, a hint and a cause that quote none of the text.
func (m *Masker) replaceMessage(d *diag.Diagnostic, wording report.Wording) {
	// If the wording cannot be masked, the summary of the code is the most that can be said.
	message, ok := wording.Masked(m.keywords.Names)
	if !ok {
		summary := code.Code(d.Code).Summary()
		message = "in a secret value: " + strings.ToLower(summary[:1]) + summary[1:]
	}
	if fileErr, ok := errors.AsType[engine.HookFileError](d.Cause); ok {
		message = cmp.Or(fileErr.Masked(), message)
	}
	d.Message = message
	d.Cause = hiddenCause{d.Cause}

	// Where URLs are secret, the advice to use quotes is kept, without the value that followed it.
	d.Hint = ""
	if m.keywords.URLs != nil && wording.AdvisesQuotes {
		d.Hint = report.QuotesHint
	}
}

// maskProgramText masks a message that the program's own validator wrote about a place that is not secret.
// No position says whether such a message quotes a secret, so here alone the values are searched for.
func (m *Masker) maskProgramText(d *diag.Diagnostic) {
	notLetter := func(r rune) bool { return !unicode.IsLetter(r) }
	for _, secret := range m.secretSpellings() {
		text := d.Message + " " + d.Hint
		if secret == "" || !strings.Contains(text, secret) {
			continue
		}

		// A secret such as "hunter2" is no ordinary word, so it can be masked where it stands. This
		// assumes that it is in the message because it was quoted, and not by chance, as "65535" might be.
		if strings.ContainsFunc(secret, notLetter) {
			d.Message = strings.ReplaceAll(d.Message, secret, report.Mask)
			d.Hint = strings.ReplaceAll(d.Hint, secret, report.Mask)
			d.Cause = hiddenCause{d.Cause}
			continue
		}

		// Masking the secret "short" in "is too short" would give it away, so the whole message goes.
		// A few letters occur in any message by chance, so they count only as a whole word.
		const longestByChance = 3
		if len(secret) > longestByChance || slices.Contains(strings.FieldsFunc(text, notLetter), secret) {
			d.Message = "one of the program's own checks failed; its message is withheld, since it may contain a secret"
			d.Hint = ""
			d.Cause = hiddenCause{d.Cause}
			return
		}
	}
}

// secretSpellings returns each secret value of the tree, both as it is and as %q would escape it.
// The longest come first, so that a secret is masked before any shorter secret within it.
func (m *Masker) secretSpellings() []string {
	if m.spellings == nil && m.root != nil {
		for v := range secretValues(m.keywords, m.root) {
			quoted := strconv.Quote(v.Text())
			m.spellings = append(m.spellings, v.Text(), quoted[1:len(quoted)-1])
		}
		slices.SortFunc(m.spellings, func(a, b string) int { return len(b) - len(a) })
	}
	return m.spellings
}

// A hiddenCause stands for the cause of a masked diagnostic. It answers errors.Is as that cause
// would. It has no Unwrap method, since the cause itself may hold the secret.
type hiddenCause struct{ cause error }

// Error returns only the mask.
func (hiddenCause) Error() string { return report.Mask }

// Is reports whether the hidden cause matches target.
func (h hiddenCause) Is(target error) bool { return errors.Is(h.cause, target) }
