package grecs_test

import (
	"flag"
	"fmt"
	"maps"
	"slices"
	"testing"

	"github.com/grecs-go/grecs"
	"github.com/grecs-go/grecs/internal/testing/gen"
	"github.com/grecs-go/grecs/internal/testing/peer"
	"github.com/grecs-go/grecs/internal/testing/testenv"
	"github.com/grecs-go/grecs/tree"
)

var seeds = flag.Int("seeds", 400, "the number of inputs for each seeded property")

// These name the last argument of generate.
const (
	portableText = true
	anyText      = false
)

// stopIfFailed ends a seeded test after the first seed that fails, and says which that is.
func stopIfFailed(t *testing.T, seed int) {
	t.Helper()
	if t.Failed() {
		t.Fatalf("that was seed %d", seed)
	}
}

// generate writes a random t.conf and its includes. It returns the generator and the files.
func generate(t *testing.T, seed int, portable bool) (*gen.Random, testenv.Files) {
	t.Helper()
	r := gen.New(seed)
	r.Portable = portable
	r.Files = map[string]string{}
	r.Files["t.conf"] = r.Config()
	testenv.Write(t, r.Files)
	return r, r.Files
}

func TestValidFilesAgreeWithLibgrecs(t *testing.T) {
	libgrecs := peer.Grecs(t)
	testenv.Enter(t, nil)
	for seed := range gen.Count(*seeds) {
		_, files := generate(t, seed, portableText)
		loader := grecs.Loader{Portable: true, NoConcat: seed%4 == 0}
		args := []string{"-l"}
		if loader.NoConcat {
			args = append(args, "-c")
		}

		root, err := loader.ParseFile(t.Context(), "t.conf")
		want, refusal := libgrecs.Run(append(args, "t.conf")...)
		if err != nil && refusal != nil && loader.NoConcat {
			continue // both refuse two strings in a list with no comma
		}
		if err != nil {
			t.Fatalf("seed %d: %v\n%q", seed, err, files)
		}
		if refusal != nil || testenv.Loci(t, root) != want {
			t.Fatalf("seed %d: got\n%s\nlibgrecs (%v):\n%s\n%q", seed, testenv.Loci(t, root), refusal, want, files)
		}
	}
}

func TestWhateverIsPortableAgreesWithLibgrecs(t *testing.T) {
	libgrecs := peer.Grecs(t)
	testenv.Enter(t, gen.Neighbours())
	loader := grecs.Loader{Portable: true, IncludeDirs: []string{"d"}}
	passed := 0
	for seed := range gen.Count(10 * *seeds) {
		r, files := generate(t, seed, seed%8 != 0)
		name := r.Pick("t.conf", r.Pick(slices.Sorted(maps.Keys(files))...))

		// disagreement puts text in that file. If we accept it, libgrecs has to read it as we do.
		disagreement := func(text string) string {
			testenv.Write(t, testenv.Files{name: text})
			root, err := loader.ParseFile(t.Context(), "t.conf")
			testenv.CheckInvariants(t, root, err)
			if err != nil {
				return ""
			}
			passed++
			if want, err := libgrecs.Run("-I", "d", "t.conf"); err != nil || testenv.Paths(t, root) != want {
				return fmt.Sprintf("%s: %q\ngot %q\nlibgrecs (%v): %q", name, text, testenv.Paths(t, root), err, want)
			}
			return ""
		}

		if text := r.Mutate(files[name]); disagreement(text) != "" {
			t.Errorf("seed %d: %s", seed, disagreement(shrink(text, func(s string) bool { return disagreement(s) != "" })))
		}
	}

	t.Logf("%d files passed", passed)
	if passed < *seeds {
		t.Errorf("only %d mutated files were portable, which proves too little", passed)
	}
}

func TestReduceAndMatchAgreeWithLibgrecs(t *testing.T) {
	libgrecs := peer.Grecs(t)
	testenv.Enter(t, nil)
	for seed := range gen.Count(*seeds) {
		r, files := generate(t, seed, portableText)
		root, err := grecs.ParseFile("t.conf")
		testenv.Check(t, err)
		if want, err := libgrecs.Run("-r", "t.conf"); err != nil || testenv.Paths(t, tree.Reduce(root)) != want {
			t.Fatalf("seed %d: reduced to\n%s\nlibgrecs (%v):\n%s\n%q",
				seed, testenv.Paths(t, tree.Reduce(root)), err, want, files)
		}

		pattern := r.Pick(".a", ".%.b", ".*.port", "/srv/%", ".%.%.a", "*.a", ".b.%")
		found, err := root.Match(pattern)
		testenv.Check(t, err)
		if want, err := libgrecs.Run("-m", pattern, "t.conf"); err != nil || testenv.Paths(t, found...) != want {
			t.Fatalf("seed %d: %s matched\n%s\nlibgrecs (%v):\n%s\n%q",
				seed, pattern, testenv.Paths(t, found...), err, want, files)
		}
	}
}

// shrink cuts pieces out of text for as long as it still fails.
func shrink(text string, fails func(string) bool) string {
	for size := len(text) / 2; size > 0; size = size * 3 / 4 {
		for at := 0; at+size <= len(text); {
			if shorter := text[:at] + text[at+size:]; fails(shorter) {
				text = shorter
			} else {
				at++
			}
		}
	}
	return text
}
