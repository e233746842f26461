package testenv

// This file has the checks that apply to the parser of any language. The loader that a
// test passes says which language that is.

import (
	"fmt"
	"maps"
	"slices"
	"strings"
	"testing"
	"testing/fstest"

	"github.com/grecs-go/grecs"
	"github.com/grecs-go/grecs/diag"
	"github.com/grecs-go/grecs/tree"
)

// Parse parses text as a file named "t", and calls [CheckInvariants] on the result.
func Parse(tb testing.TB, loader grecs.Loader, text string) (*tree.Node, error) {
	tb.Helper()
	root, err := loader.Parse(tb.Context(), "t", []byte(text))
	CheckInvariants(tb, root, err)
	return root, err
}

// MustParse is like [Parse], but stops the test if text has an error.
func MustParse(tb testing.TB, loader grecs.Loader, text string) *tree.Node {
	tb.Helper()
	root, err := Parse(tb, loader, text)
	if err != nil {
		tb.Fatalf("%v\n%q", err, text)
	}
	return root
}

// Mistakes checks that each key of patterns is a text that gets exactly one diagnostic.
// The key's value is a pattern as for [Diagnostics], which must match from the line
// number on. So "1.3: " is for a diagnostic at "t:1.3: ". Each text is a subtest.
func Mistakes(t *testing.T, loader grecs.Loader, patterns map[string]string) {
	t.Helper()
	for _, text := range slices.Sorted(maps.Keys(patterns)) {
		t.Run(text, func(t *testing.T) {
			_, err := Parse(t, loader, text)
			Diagnostics(t, err, "^t:"+patterns[text])
		})
	}
}

// Fuzz runs a fuzz target that parses any text with each of the loaders. The result must
// pass [CheckInvariants]. If the tree can be written as grecs text, then parsing that text
// must give the same path listing.
func Fuzz(f *testing.F, loaders ...grecs.Loader) {
	f.Helper()

	// A text may include any file, so the loaders see these files instead of the disk.
	// In INN's language, "t" includes itself.
	files := fstest.MapFS{
		"body": {Data: []byte("b: 1\n")},
		"t":    {Data: []byte("g <t>\n")},
	}

	f.Fuzz(func(t *testing.T, text string) {
		for i, loader := range loaders {
			loader.FS = files
			loader.Limits.Nodes = 100_000
			root, err := Parse(t, loader, text)
			if err != nil {
				continue
			}

			var written strings.Builder
			printer := tree.Printer{Format: tree.Conf}
			if err := printer.Print(&written, root); err != nil {
				continue // not every tree of another language can be written as grecs text
			}
			reparsed := MustParse(t, grecs.Loader{}, written.String())
			Equal(t, Paths(t, reparsed), Paths(t, root), fmt.Sprintf("loaders[%d]", i))
		}
	})
}

// Benchmark times the parsing of text by loader, and counts its allocations.
func Benchmark(b *testing.B, loader grecs.Loader, text string) {
	b.Helper()
	src := []byte(text)
	b.SetBytes(int64(len(src)))
	b.ReportAllocs()
	for b.Loop() {
		_, err := loader.Parse(b.Context(), "t", src)
		Check(b, err)
	}
}

// DetectionRate measures how many of the mistakes that a real program refuses are also
// noticed by loader. The function accepts asks that program about a text.
//
// Each mistake is the valid text good with one byte deleted, which is any byte that is
// listed in characters. The result is the share of the refused texts, from 0 to 1, for
// which loader reports an error or a warning. The test fails if loader reports anything
// for a text that the program accepts.
func DetectionRate(t *testing.T, loader grecs.Loader, good, characters string, accepts func(text string) bool) float64 {
	t.Helper()
	MustParse(t, loader, good)
	Equal(t, accepts(good), true, "the program accepts the text without mistakes")

	var refused, noticed int
	for at := range len(good) {
		if strings.IndexByte(characters, good[at]) < 0 {
			continue
		}
		text := good[:at] + good[at+1:]

		warned := false
		loader.Warn = func(diag.Diagnostic) { warned = true }
		_, err := Parse(t, loader, text)
		weObject := err != nil || warned

		if accepts(text) {
			if weObject {
				t.Errorf("without the %c at %d, only we object: %v", good[at], at, err)
			}
			continue
		}
		refused++
		if weObject {
			noticed++
		}
	}
	return float64(noticed) / float64(refused)
}

// Limits checks that loader stops at its limits on the number of nodes and on nesting.
// The other parameters are texts in the loader's language: one statement, and the start
// and the end of a block, such as "a;", "a {" and "}". If open is empty, the limit on
// nesting is not checked.
func Limits(t *testing.T, loader grecs.Loader, statement, open, closing string) {
	t.Helper()
	loader.Limits = grecs.Limits{Nodes: 100, Nesting: 10}

	_, err := Parse(t, loader, strings.Repeat(statement, 200))
	Diagnostics(t, err, "limit of 100")

	if open != "" {
		const depth = 1_000_000
		_, err = Parse(t, loader, strings.Repeat(open, depth)+strings.Repeat(closing, depth))
		Diagnostics(t, err, "limit of 10 levels")
	}
}

// ParseAndList parses text, and returns the listing that list makes of the tree. That
// function is usually [Paths] or [Loci].
//
// The error is for [Diagnostics]. It is never nil: if the parse succeeds, it is the
// list of warnings, which may be empty. If the parse fails, the listing is empty.
func ParseAndList(
	tb testing.TB, loader grecs.Loader, text string, list func(testing.TB, ...*tree.Node) string,
) (string, error) {
	tb.Helper()
	var warnings diag.List
	loader.Warn = func(d diag.Diagnostic) { warnings = append(warnings, d) }

	root, err := Parse(tb, loader, text)
	if err != nil {
		return "", err
	}
	return list(tb, root), warnings
}
