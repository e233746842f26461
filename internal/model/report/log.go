// Package report gathers the diagnostics of one load, up to a limit, and puts
// them in reading order.
package report

import (
	"cmp"
	"errors"
	"fmt"
	"slices"

	"github.com/grecs-go/grecs/diag"
	"github.com/grecs-go/grecs/internal/model/ast"
	"github.com/grecs-go/grecs/internal/model/code"
	"github.com/grecs-go/grecs/internal/text/source"
)

// DefaultMax is the number of errors, and of warnings, that a Log keeps.
const DefaultMax = 100

// A Log gathers diagnostics. The zero value is ready to use.
//
// Errors and warnings are counted apart, so that no number of warnings can hide
// an error or fail a load.
type Log struct {
	Max    int                        // 0 means DefaultMax
	Waives func(diag.Diagnostic) bool // if set, picks warnings to omit

	list    diag.List
	wording []Wording // of each of those
	closing diag.List // why the list is cut short; always printed last
	count   [2]int    // by severity
	seen    map[identity]bool
	stopped bool
}

type identity struct {
	span    diag.Span
	message string
}

func (l *Log) limit() int { return cmp.Or(max(l.Max, 0), DefaultMax) }

// Errorf records an error with a hint, which may be empty.
func (l *Log) Errorf(at source.Span, kind code.Code, hint, format string, args ...any) {
	l.addf(diag.Error, at, kind, hint, format, args...)
}

// Warnf records a warning with a hint, which may be empty.
func (l *Log) Warnf(at source.Span, kind code.Code, hint, format string, args ...any) {
	l.addf(diag.Warning, at, kind, hint, format, args...)
}

// Stopf records an error after which no more work should be done.
func (l *Log) Stopf(at source.Span, kind code.Code, hint, format string, args ...any) {
	l.Errorf(at, kind, hint, format, args...)
	l.stopped = true
}

func (l *Log) addf(severity diag.Severity, at source.Span, kind code.Code, hint, format string, args ...any) {
	if l.stopped || l.count[severity] > l.limit() {
		return
	}
	d := Errorf(at, format, args...)
	d.Severity, d.Code, d.Hint = severity, string(kind), hint
	l.add(d, Wording{format: format, args: args})
}

// Add records the diagnostics that err holds. Those with no position get at.
func (l *Log) Add(at source.Span, err error) { l.AddAs(code.Rejected, at, err) }

// AddAs is Add, with the code for those that have none.
func (l *Log) AddAs(kind code.Code, at source.Span, err error) {
	for _, d := range diagnosticsOf(err) {
		d.Code = cmp.Or(d.Code, string(kind))
		if !d.Span.IsValid() {
			d.Span = diag.Span(at)
		}
		if d.Severity != diag.Warning {
			d.Severity = diag.Error
		}
		l.add(d, Wording{})
	}
}

func (l *Log) add(d diag.Diagnostic, wording Wording) {
	key := identity{d.Span, d.Message}
	if l.stopped || l.count[d.Severity] > l.limit() || l.seen[key] {
		return
	}
	if d.Severity == diag.Warning && l.Waives != nil && l.Waives(d) {
		return
	}
	if l.seen == nil {
		l.seen = map[identity]bool{}
	}
	l.seen[key] = true
	l.count[d.Severity]++
	if l.count[d.Severity] <= l.limit() {
		l.list, l.wording = append(l.list, d), append(l.wording, wording)
		return
	}
	l.close(diag.Diagnostic{
		Severity: d.Severity, Code: string(code.Limit), Span: diag.Span(SpanOf(d).WholeFile()),
		Message: fmt.Sprintf("more %ss follow, beyond the limit of %d diagnostics", d.Severity, l.limit()),
		Cause:   errTooMany,
	})
	l.stopped = d.Severity == diag.Error
}

var errTooMany = errors.New("too many diagnostics")

// close adds the notice that the diagnostics of one severity are cut short, unless the log has it.
func (l *Log) close(notice diag.Diagnostic) {
	if !slices.ContainsFunc(l.closing, func(d diag.Diagnostic) bool { return d.Severity == notice.Severity }) {
		l.closing = append(l.closing, notice)
	}
}

// AddMerged records diagnostics that come from other logs, with any notices that those were cut short.
func (l *Log) AddMerged(list diag.List) {
	for _, d := range list {
		if errors.Is(d.Cause, errTooMany) {
			l.close(d)
		} else {
			l.add(d, Wording{})
		}
	}
}

// AttachFix attaches a fix to the last diagnostic, provided that diagnostic is at the given position.
func (l *Log) AttachFix(at, old source.Span, text string, certain bool) {
	if _, _, _, exact := old.InFile(); exact && len(l.list) > 0 && l.list[len(l.list)-1].Span == diag.Span(at) {
		l.list[len(l.list)-1].Fix = &diag.Fix{Span: diag.Span(old), Text: text, Certain: certain}
	}
}

// MarkAdvisesQuotes sets Wording.AdvisesQuotes for the last diagnostic, provided that is at the given position.
func (l *Log) MarkAdvisesQuotes(at source.Span) {
	if last := len(l.list) - 1; last >= 0 && l.list[last].Span == diag.Span(at) {
		l.wording[last].AdvisesQuotes = true
	}
}

// AttachSuggestion attaches a fix that replaces a misspelled word with the nearest candidate.
func (l *Log) AttachSuggestion(at source.Span, word string, candidates []string) {
	if best := Nearest(word, candidates); best != "" {
		l.AttachFix(at, at, best, false)
	}
}

// HasAt reports whether a diagnostic starts where a span does.
func (l *Log) HasAt(at source.Span) bool {
	_, start, _ := at.Bounds()
	return slices.ContainsFunc(l.list, func(d diag.Diagnostic) bool {
		_, other, _ := SpanOf(d).Bounds()
		return other == start && SpanOf(d).Start() == at.Start()
	})
}

// Unexplained returns a list without the bad values that the log has already, in the words of a program's own check.
func (l *Log) Unexplained(list diag.List) diag.List {
	return slices.DeleteFunc(list, func(d diag.Diagnostic) bool {
		return d.Code == string(code.BadValue) && slices.ContainsFunc(l.list, func(own diag.Diagnostic) bool {
			return own.Code == d.Code && own.Severity == d.Severity && own.Span == d.Span
		})
	})
}

// Rewrite lets change alter each diagnostic so far.
func (l *Log) Rewrite(change func(*diag.Diagnostic, Wording)) {
	for i := range l.list {
		change(&l.list[i], l.wording[i])
	}
}

// Supersede puts one error in place of the diagnostics that follow from it, and of any notice that they were too many.
func (l *Log) Supersede(follows func(diag.Diagnostic) bool, cause diag.Diagnostic) {
	list, wording := []diag.Diagnostic{cause}, []Wording{{}}
	for i, d := range l.list {
		if !follows(d) {
			list, wording = append(list, d), append(wording, l.wording[i])
		}
	}
	l.list, l.wording = list, wording
	l.closing = slices.DeleteFunc(l.closing, follows)
}

// Errors returns the number of errors so far.
func (l *Log) Errors() int { return l.count[diag.Error] }

// IsEmpty reports whether there has been no diagnostic.
func (l *Log) IsEmpty() bool { return len(l.list) == 0 }

// Failed reports whether there has been an error.
func (l *Log) Failed() bool { return l.Errors() > 0 }

// Stopped reports whether the load has hit a fatal error or the limit on errors.
func (l *Log) Stopped() bool { return l.stopped }

// List returns the diagnostics in reading order.
func (l *Log) List() diag.List {
	if len(l.list)+len(l.closing) == 0 {
		return nil
	}
	return append(inReadingOrder(l.list), l.closing...)
}

// Finish is Deliver for the diagnostics of the log.
func (l *Log) Finish(warn func(diag.Diagnostic)) error { return Deliver(l.List(), warn) }

// Deliver returns a list as an error if it contains one. Otherwise it passes each
// warning to warn, which may be nil.
func Deliver(list diag.List, warn func(diag.Diagnostic)) error {
	if HasErrors(list) {
		return list
	}
	if warn != nil {
		for _, d := range list {
			warn(d)
		}
	}
	return nil
}

// HasErrors reports whether a list contains anything but warnings.
func HasErrors(list diag.List) bool {
	return slices.ContainsFunc(list, func(d diag.Diagnostic) bool { return d.Severity == diag.Error })
}

func inReadingOrder(list diag.List) diag.List {
	type keyed struct {
		key []int
		d   diag.Diagnostic
	}
	rank := map[string]int{} // of each main file, by name, since several loads may have read it
	entries := make([]keyed, len(list))
	for i, d := range list {
		file, key := SpanOf(d).Order()
		main := ""
		if file != nil {
			main = source.Path(file.Root, file.Name)
		}
		if _, ok := rank[main]; !ok {
			rank[main] = len(rank)
		}
		entries[i] = keyed{append([]int{rank[main]}, key...), d}
	}
	slices.SortStableFunc(entries, func(a, b keyed) int { return slices.Compare(a.key, b.key) })
	sorted := make(diag.List, len(list))
	for i, e := range entries {
		sorted[i] = e.d
	}
	return sorted
}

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
