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

// Equal fails the test unless got and want are deeply equal, and lets it go on.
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

// Diagnostics fails the test unless err has one diagnostic for each pattern, and
// its line and hint match that.
func Diagnostics(tb testing.TB, err error, patterns ...string) {
	tb.Helper()
	list := diag.From(err)
	if len(list) != len(patterns) {
		tb.Fatalf("got %d diagnostics, want %q:\n%v", len(list), patterns, err)
	}
	for i, d := range list {
		if text := d.Error() + " | " + d.Hint; !regexp.MustCompile(patterns[i]).MatchString(text) {
			tb.Fatalf("got  %s\nwant %s", text, patterns[i])
		}
	}
}

// Print returns what a printer makes of the nodes.
func Print(tb testing.TB, printer tree.Printer, nodes ...*tree.Node) string {
	tb.Helper()
	var out strings.Builder
	Check(tb, printer.Print(&out, nodes...))
	return out.String()
}

// Paths returns the path listing of the nodes.
func Paths(tb testing.TB, nodes ...*tree.Node) string {
	tb.Helper()
	return Print(tb, tree.Printer{}, nodes...)
}

// Loci returns the path listing of the nodes, with positions.
func Loci(tb testing.TB, nodes ...*tree.Node) string {
	tb.Helper()
	return Print(tb, tree.Printer{Locus: true}, nodes...)
}

// CheckInvariants checks that a parse gave either a tree or printable diagnostics, and that every position
// is inside the input.
func CheckInvariants(tb testing.TB, root *tree.Node, err error) {
	tb.Helper()
	if (root == nil) == (err == nil) {
		tb.Fatalf("got tree %v and error %v", root != nil, err)
	}
	for _, d := range diag.From(err) {
		inside(tb, d.Span)
	}
	Check(tb, diag.Print(new(strings.Builder), err))
	if root == nil {
		return
	}
	for n := range root.Walk() {
		inside(tb, n.Span())
		for v := range n.Values() {
			inside(tb, v.Span())
		}
	}
}

func inside(tb testing.TB, span diag.Span) {
	tb.Helper()
	if !span.IsValid() {
		tb.Fatal("a position is missing")
	}
	text, start, end := source.Span(span).Bounds()
	if source.Span(span).HasLine() && (start > end || end > len(text.String())) {
		tb.Fatalf("%d-%d is outside a text of %d bytes", start, end, len(text.String()))
	}
}
