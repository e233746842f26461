package testenv

import (
	"reflect"
	"regexp"
	"strings"
	"testing"

	"github.com/grecs-go/grecs/diag"
	"github.com/grecs-go/grecs/internal/text/source"
	"github.com/grecs-go/grecs/tree"
)

// Equal fails the test unless got and want are deeply equal, but does not stop the test.
// Within a loop, either use a subtest or pass a label that says which case this is.
func Equal[T any](tb testing.TB, got, want T, label ...string) {
	tb.Helper()
	if reflect.DeepEqual(got, want) {
		return
	}

	prefix := ""
	if len(label) > 0 {
		prefix = strings.Join(label, ", ") + ": "
	}
	tb.Errorf("%sgot\n%+v\nwant\n%+v", prefix, got, want)
}

// Diagnostics fails and stops the test unless err holds one diagnostic for each pattern,
// in the same order. A pattern is a regular expression, which is matched against the
// diagnostic's Error text and its hint, joined by " | ". With no patterns, err must hold
// no diagnostics.
func Diagnostics(tb testing.TB, err error, patterns ...string) {
	tb.Helper()
	list := diag.From(err)
	if len(list) != len(patterns) {
		tb.Fatalf("got %d diagnostics, want %q:\n%v", len(list), patterns, err)
	}

	for i, d := range list {
		text := d.Error() + " | " + d.Hint
		if !regexp.MustCompile(patterns[i]).MatchString(text) {
			tb.Fatalf("got  %s\nwant %s", text, patterns[i])
		}
	}
}

// Print returns the text that printer writes for the nodes.
func Print(tb testing.TB, printer tree.Printer, nodes ...*tree.Node) string {
	tb.Helper()
	var out strings.Builder
	Check(tb, printer.Print(&out, nodes...))
	return out.String()
}

// Paths returns the path listing of the nodes, which has lines such as `.server.port: "80"`.
func Paths(tb testing.TB, nodes ...*tree.Node) string {
	tb.Helper()
	return Print(tb, tree.Printer{}, nodes...)
}

// Loci returns the path listing of the nodes, with a position at the start of each line.
func Loci(tb testing.TB, nodes ...*tree.Node) string {
	tb.Helper()
	return Print(tb, tree.Printer{Locus: true}, nodes...)
}

// CheckInvariants checks what must hold for the results of any parse, whatever its input.
// There is either a tree or an error, the error can be printed, and every diagnostic, node
// and value has a position inside the input.
func CheckInvariants(tb testing.TB, root *tree.Node, err error) {
	tb.Helper()
	if (root == nil) == (err == nil) {
		tb.Fatalf("got tree %v and error %v", root != nil, err)
	}

	for _, d := range diag.From(err) {
		checkSpan(tb, d.Span)
	}
	Check(tb, diag.Print(new(strings.Builder), err))

	if root == nil {
		return
	}
	for n := range root.Walk() {
		checkSpan(tb, n.Span())
		for v := range n.Values() {
			checkSpan(tb, v.Span())
		}
	}
}

// checkSpan stops the test unless span is set, and lies inside its text.
func checkSpan(tb testing.TB, span diag.Span) {
	tb.Helper()
	if !span.IsValid() {
		tb.Fatal("a position is missing")
	}
	if !source.Span(span).HasLine() {
		return // the span stands for a whole file, so it has no offsets
	}

	text, start, end := source.Span(span).Bounds()
	if start > end || end > len(text.String()) {
		tb.Fatalf("%d-%d is outside a text of %d bytes", start, end, len(text.String()))
	}
}
