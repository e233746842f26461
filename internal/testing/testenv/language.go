package testenv

import (
	"bytes"
	"maps"
	"slices"
	"strings"
	"testing"
	"testing/fstest"

	"github.com/grecs-go/grecs"
	"github.com/grecs-go/grecs/diag"
	"github.com/grecs-go/grecs/tree"
)

// Parse parses text as the file t, and checks that the result is Sound.
func Parse(tb testing.TB, loader grecs.Loader, text string) (*tree.Node, error) {
	tb.Helper()
	root, err := loader.Parse(tb.Context(), "t", []byte(text))
	CheckInvariants(tb, root, err)
	return root, err
}

// MustParse is Parse for text that has no mistakes.
func MustParse(tb testing.TB, loader grecs.Loader, text string) *tree.Node {
	tb.Helper()
	root, err := Parse(tb, loader, text)
	if err != nil {
		tb.Fatalf("%v\n%q", err, text)
	}
	return root
}

// Mistakes checks that each text gets the one diagnostic that its pattern matches,
// from the line number on.
func Mistakes(t *testing.T, loader grecs.Loader, patterns map[string]string) {
	t.Helper()
	for _, text := range slices.Sorted(maps.Keys(patterns)) {
		t.Run(text, func(t *testing.T) {
			_, err := Parse(t, loader, text)
			Diagnostics(t, err, "^t:"+patterns[text])
		})
	}
}

// Fuzz checks that any text gives a Sound result with each loader, none of which
// reaches the disk, and that grecs text written from a tree gives that tree again.
func Fuzz(f *testing.F, loaders ...grecs.Loader) {
	f.Helper()
	files := fstest.MapFS{"body": {Data: []byte("b: 1\n")}, "t": {Data: []byte("g <t>\n")}}
	f.Fuzz(func(t *testing.T, text string) {
		for _, loader := range loaders {
			loader.FS, loader.Limits.Nodes = files, 100_000
			root, err := Parse(t, loader, text)
			var conf bytes.Buffer
			if err == nil && (tree.Printer{Format: tree.Conf}).Print(&conf, root) == nil {
				Equal(t, Paths(t, MustParse(t, grecs.Loader{}, conf.String())), Paths(t, root))
			}
		}
	})
}

// Benchmark times the parsing of a text.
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

// DetectionRate deletes each of some characters from a valid text in turn. Of the results that accepts
// rejects, it returns the share for which the loader reports something. The loader must report nothing for
// the others.
func DetectionRate(t *testing.T, loader grecs.Loader, good, characters string, accepts func(text string) bool) float64 {
	t.Helper()
	MustParse(t, loader, good)
	Equal(t, accepts(good), true)
	refused, noticed := 0, 0
	for at := range len(good) {
		if strings.IndexByte(characters, good[at]) < 0 {
			continue
		}
		text, warned := good[:at]+good[at+1:], false
		loader.Warn = func(diag.Diagnostic) { warned = true }
		_, err := Parse(t, loader, text)
		switch theirs := accepts(text); {
		case theirs && (err != nil || warned):
			t.Errorf("without the %c at %d, only we object: %v", good[at], at, err)
		case !theirs && (err != nil || warned):
			noticed++
			fallthrough
		case !theirs:
			refused++
		}
	}
	return float64(noticed) / float64(refused)
}

// Limits checks that a loader stops at each limit. A statement is a piece of text, and a
// block is open and closing around some.
func Limits(t *testing.T, loader grecs.Loader, statement, open, closing string) {
	t.Helper()
	loader.Limits = grecs.Limits{Nodes: 100, Nesting: 10}
	_, err := Parse(t, loader, strings.Repeat(statement, 200))
	Diagnostics(t, err, "limit of 100")
	if open != "" {
		_, err = Parse(t, loader, strings.Repeat(open, 1_000_000)+strings.Repeat(closing, 1_000_000))
		Diagnostics(t, err, "limit of 10 levels")
	}
}

// ParseAndList returns the listing that list makes of a text, and every diagnostic.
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
