// Package secret keeps the values of secret keywords out of diagnostics.
//
// It works on the finished diagnostics, and by keyword alone, so that it also covers a
// statement that did not parse, is misspelled, or stands in the wrong block.
package secret

import (
	"errors"
	"slices"
	"strconv"
	"strings"
	"unicode"

	"github.com/grecs-go/grecs/diag"
	"github.com/grecs-go/grecs/internal/ast"
	"github.com/grecs-go/grecs/internal/code"
	"github.com/grecs-go/grecs/internal/lexical"
	"github.com/grecs-go/grecs/internal/report"
	"github.com/grecs-go/grecs/internal/schema"
	"github.com/grecs-go/grecs/internal/source"
)

const mask = "***"

type hider struct {
	names, others []string // the keywords that are secret, and the rest
	ranges        map[*source.Text][][2]int
	values        []string
	concealed     map[*source.Text]*source.Text
}

// Hide rewrites the diagnostics of a log. Any root may be nil.
func Hide(log *report.Log, top *schema.Record, roots ...*ast.Node) {
	if log.Empty() {
		return
	}
	h := hider{ranges: map[*source.Text][][2]int{}, concealed: map[*source.Text]*source.Text{}}
	top.Visit(func(record *schema.Record, _ []string) {
		for _, entry := range record.Entries {
			if entry.HasSecret() {
				h.names = append(h.names, entry.Names...)
			} else {
				h.others = append(h.others, entry.Names...)
			}
		}
	})
	if h.names == nil {
		return
	}
	for _, root := range roots {
		if root != nil {
			h.find(root, false)
		}
	}
	slices.SortFunc(h.values, func(a, b string) int { return len(b) - len(a) })
	log.Rewrite(h.hide)
}

func (h *hider) isSecret(word string) bool {
	return slices.Contains(h.names, word) || (!slices.Contains(h.others, word) && report.Nearest(word, h.names) != "")
}

// find notes the places and the values of the secret statements in a block.
func (h *hider) find(block *ast.Node, within bool) {
	for n := block.Child(); n != nil; n = n.Next() {
		secret := within || h.isSecret(n.Keyword())
		if secret {
			h.note(n)
		}
		h.find(n, secret)
	}
}

func (h *hider) note(n *ast.Node) {
	h.noteValues(n.Values())
	text, _, start := n.KeywordSpan().Bounds()
	_, _, end := n.Span().Bounds()
	if n.IsDamaged() { // it may reach as far as the next sound statement
		end = len(text.String())
		for next := n.Next(); next != nil; next = next.Next() {
			if in, at, _ := next.Span().Bounds(); in == text && !next.IsDamaged() && h.isKnown(next.Keyword()) {
				end = at - 1
				break
			}
		}
	}
	h.ranges[text] = append(h.ranges[text], [2]int{start, end})
}

func (h *hider) isKnown(word string) bool {
	return slices.Contains(h.names, word) || slices.Contains(h.others, word)
}

func (h *hider) noteValues(values ast.Values) {
	for v := range values.All {
		if v.IsList() {
			h.noteValues(v.Items())
		} else if text := v.Text(); text != "" {
			quoted := strconv.Quote(text)
			h.values = append(h.values, text, report.Truncate(text), quoted[1:len(quoted)-1])
		}
	}
}

func (h *hider) hide(d *diag.Diagnostic) {
	span := source.Span(d.Span)
	if span.IsConcealed() { // the table has seen to it
		return
	}
	onLine, inside := h.overlap(span)
	if onLine {
		d.Span, d.Fix = diag.Span(span.Concealed(h.concealed)), nil
	}
	before := d.Message
	switch kind := code.Code(d.Code); {
	case !inside, slices.Contains([]code.Code{code.Rejected, code.ExtraValue, code.MissingValue, code.Variable, code.Limit}, kind):
	case kind == code.BadValue:
		d.Message, _, _ = strings.Cut(d.Message, "; did you mean")
		if head, _, found := strings.Cut(h.scrub(d.Message), " is not valid: "); found {
			d.Message = head + " is not valid"
		}
	default:
		d.Message, d.Hint = "in a secret value: "+strings.ToLower(kind.Summary()[:1])+kind.Summary()[1:], ""
	}
	d.Message, d.Hint = h.scrub(d.Message), h.scrub(d.Hint)
	if d.Cause != nil && (d.Message != before || onLine) {
		d.Cause = hiddenCause{d.Cause}
	}
}

// overlap reports whether a secret may stand on the first line of a span, and whether one
// does at its start.
func (h *hider) overlap(span source.Span) (onLine, inside bool) {
	if !span.HasLine() {
		return false, false
	}
	text, start, _ := span.Bounds()
	data := text.String()
	from, to := source.LineStart(data, start), source.LineEnd(data, start)
	for _, r := range h.ranges[text] {
		onLine = onLine || (r[0] <= to && r[1] > from)
		inside = inside || (r[0] <= start && start < r[1])
	}
	for off := from; off < to; off++ { // there may be no node for it
		end := lexical.Skip(data, off, lexical.KeywordPart)
		if end > off && h.isSecret(data[off:end]) {
			onLine = true
			inside = inside || (end <= start && len(h.ranges[text]) == 0)
		}
		off = end
	}
	return onLine, inside
}

// scrub masks each known value. A short one counts only as a whole word.
func (h *hider) scrub(text string) string {
	isWordPart := func(s string) bool { return s != "" && (unicode.IsLetter(rune(s[0])) || unicode.IsDigit(rune(s[0]))) }
	for _, value := range h.values {
		parts := strings.Split(text, value)
		var out strings.Builder
		for i, part := range parts[:len(parts)-1] {
			out.WriteString(part)
			if len(value) < 4 && (isWordPart(part[max(0, len(part)-1):]) || isWordPart(parts[i+1])) {
				out.WriteString(value)
			} else {
				out.WriteString(mask)
			}
		}
		text = out.String() + parts[len(parts)-1]
	}
	return text
}

// hiddenCause answers errors.Is, and shows nothing.
type hiddenCause struct{ cause error }

func (hiddenCause) Error() string { return mask }

func (h hiddenCause) Is(target error) bool { return errors.Is(h.cause, target) }
