// Package report gathers the diagnostics of one load, up to a limit, and puts
// them in reading order.
//
// Each stage of a load writes to one [Log]:
//
//	log.Errorf(v.Span(), code.BadValue, hint, "%s is not a port", report.Quote(v.Text()))
//
// The log keeps the format and the arguments of each message, as a [Wording], so that the message can be
// made again with a mask in place of a value that turns out to be secret. At the end, [Log.Finish] turns
// the log into the load's error. The package also has functions that word messages, such as [Quote] and
// [Suggest], and functions that compare lists of diagnostics, such as [Added].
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

	list    diag.List         // in the order in which they were added
	wording []Wording         // the wording of each diagnostic in list
	closing diag.List         // the notices that list is cut short, which are always printed last
	count   [2]int            // indexed by severity; it stops at one more than the limit
	seen    map[identity]bool // for dropping duplicates
	stopped bool              // the log takes no more diagnostics
}

// An identity is what two diagnostics share if one is a duplicate of the other.
type identity struct {
	span    diag.Span
	message string
}

// limit returns how many diagnostics of each severity the log keeps.
func (l *Log) limit() int {
	if l.Max <= 0 {
		return DefaultMax
	}
	return l.Max
}

// isFull reports whether the log takes no more diagnostics of the given severity.
func (l *Log) isFull(severity diag.Severity) bool {
	return l.stopped || l.count[severity] > l.limit()
}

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

// addf formats a message and records it with its wording. A full log does not pay for the formatting.
func (l *Log) addf(severity diag.Severity, at source.Span, kind code.Code, hint, format string, args ...any) {
	if l.isFull(severity) {
		return
	}

	d := Errorf(at, format, args...)
	d.Severity = severity
	d.Code = string(kind)
	d.Hint = hint
	l.add(d, Wording{format: format, args: args})
}

// Add records the diagnostics that err holds. A diagnostic that has no position gets the position at.
func (l *Log) Add(at source.Span, err error) { l.AddAs(code.Rejected, at, err) }

// AddAs is like Add, and gives the code kind to each diagnostic that has no code.
func (l *Log) AddAs(kind code.Code, at source.Span, err error) {
	for _, d := range diagnosticsOf(err) {
		d.Code = cmp.Or(d.Code, string(kind))
		if !d.Span.IsValid() {
			d.Span = diag.Span(at)
		}
		if d.Severity != diag.Warning { // a hook may have put any number there
			d.Severity = diag.Error
		}
		l.add(d, Wording{})
	}
}

// add records d, unless the log is full, has d already, or waives it.
func (l *Log) add(d diag.Diagnostic, wording Wording) {
	key := identity{span: d.Span, message: d.Message}
	if l.isFull(d.Severity) || l.seen[key] {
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
		l.list = append(l.list, d)
		l.wording = append(l.wording, wording)
		return
	}

	// d is the first diagnostic beyond the limit. A notice takes its place.
	l.addNotice(diag.Diagnostic{
		Severity: d.Severity,
		Code:     string(code.Limit),
		Span:     diag.Span(SpanOf(d).WholeFile()),
		Message:  fmt.Sprintf("more %ss follow, beyond the limit of %d diagnostics", d.Severity, l.limit()),
		Cause:    errTooMany,
	})
	l.stopped = d.Severity == diag.Error
}

// errTooMany is the cause of a notice that a log is cut short, by which AddMerged knows such a notice.
var errTooMany = errors.New("too many diagnostics")

// addNotice adds the notice that the diagnostics of one severity are cut short, unless the log has it.
func (l *Log) addNotice(notice diag.Diagnostic) {
	if !slices.ContainsFunc(l.closing, func(d diag.Diagnostic) bool { return d.Severity == notice.Severity }) {
		l.closing = append(l.closing, notice)
	}
}

// AddMerged records diagnostics that come from other logs, with any notices that those logs were cut short.
func (l *Log) AddMerged(list diag.List) {
	for _, d := range list {
		if errors.Is(d.Cause, errTooMany) {
			l.addNotice(d)
		} else {
			l.add(d, Wording{})
		}
	}
}

// AttachFix attaches a fix that replaces old by text to the last diagnostic. It does nothing if the file
// does not have old exactly as it was parsed, or if the last diagnostic is not at the position at.
func (l *Log) AttachFix(at, old source.Span, text string, certain bool) {
	if _, _, _, exact := old.InFile(); exact && l.lastIsAt(at) {
		l.list[len(l.list)-1].Fix = &diag.Fix{Span: diag.Span(old), Text: text, Certain: certain}
	}
}

// lastIsAt reports whether the last diagnostic has the given position. A caller that has just reported
// a diagnostic must ask this before adding to it, since the log may have dropped it.
func (l *Log) lastIsAt(at source.Span) bool {
	return len(l.list) > 0 && l.list[len(l.list)-1].Span == diag.Span(at)
}

// MarkAdvisesQuotes sets Wording.AdvisesQuotes for the last diagnostic, provided that is at the given position.
func (l *Log) MarkAdvisesQuotes(at source.Span) {
	if l.lastIsAt(at) {
		l.wording[len(l.list)-1].AdvisesQuotes = true
	}
}

// AttachSuggestion attaches a fix that replaces a misspelled word with the nearest candidate.
func (l *Log) AttachSuggestion(at source.Span, word string, candidates []string) {
	if best := Nearest(word, candidates); best != "" {
		l.AttachFix(at, at, best, false)
	}
}

// HasAt reports whether the log has a diagnostic that starts where the span at starts.
func (l *Log) HasAt(at source.Span) bool {
	_, start, _ := at.Bounds()
	return slices.ContainsFunc(l.list, func(d diag.Diagnostic) bool {
		_, other, _ := SpanOf(d).Bounds()
		return other == start && SpanOf(d).Start() == at.Start()
	})
}

// Unexplained removes from list each bad value for which the log has a diagnostic of the same severity and
// position already, perhaps in other words. It returns what is left, in the memory of list.
func (l *Log) Unexplained(list diag.List) diag.List {
	return slices.DeleteFunc(list, func(d diag.Diagnostic) bool {
		return d.Code == string(code.BadValue) && slices.ContainsFunc(l.list, func(own diag.Diagnostic) bool {
			return own.Code == d.Code && own.Severity == d.Severity && own.Span == d.Span
		})
	})
}

// Rewrite calls change for each diagnostic so far, with its wording. change may alter the diagnostic.
func (l *Log) Rewrite(change func(*diag.Diagnostic, Wording)) {
	for i := range l.list {
		change(&l.list[i], l.wording[i])
	}
}

// Supersede puts the error cause in place of the diagnostics that follow from it, which are the ones for
// which follows returns true. That goes for a notice that they were too many, too.
func (l *Log) Supersede(follows func(diag.Diagnostic) bool, cause diag.Diagnostic) {
	list := diag.List{cause}
	wording := []Wording{{}}
	for i, d := range l.list {
		if !follows(d) {
			list = append(list, d)
			wording = append(wording, l.wording[i])
		}
	}

	l.list = list
	l.wording = wording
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

// Deliver returns list as an error if it contains an error. Otherwise it passes each
// warning to warn, which may be nil, and returns nil.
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

// inReadingOrder returns a sorted copy of list. Within one main file, the order is that in which a person
// would read it, following each include. Main files are in the order of their first diagnostics.
func inReadingOrder(list diag.List) diag.List {
	type keyed struct {
		key        []int
		diagnostic diag.Diagnostic
	}

	// Main files are told apart by name, since several loads may have read the same file.
	rank := map[string]int{}
	entries := make([]keyed, len(list))
	for i, d := range list {
		mainFile, offsets := SpanOf(d).Order()
		name := ""
		if mainFile != nil {
			name = source.Path(mainFile.Root, mainFile.Name)
		}
		if _, ok := rank[name]; !ok {
			rank[name] = len(rank)
		}
		entries[i] = keyed{key: append([]int{rank[name]}, offsets...), diagnostic: d}
	}
	slices.SortStableFunc(entries, func(a, b keyed) int { return slices.Compare(a.key, b.key) })

	sorted := make(diag.List, len(list))
	for i, entry := range entries {
		sorted[i] = entry.diagnostic
	}
	return sorted
}

// MissingSemicolon reports that v, a value of n, seems to be the keyword of the next statement.
// The diagnostic is at the value or keyword after which the semicolon is missing.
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
