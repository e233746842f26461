package grecs_test

import (
	"strings"
	"testing"
	"testing/fstest"

	"github.com/grecs-go/grecs"
	"github.com/grecs-go/grecs/internal/testing/gen"
	"github.com/grecs-go/grecs/internal/testing/testenv"
)

func FuzzParse(f *testing.F) {
	for seed := range 30 {
		r := gen.New(seed)
		f.Add(r.Config())
		f.Add(r.Mutate(r.Config()))
	}
	files := fstest.MapFS{}
	for name, text := range gen.Neighbours() {
		files[name] = &fstest.MapFile{Data: []byte(text)}
	}

	f.Fuzz(func(t *testing.T, text string) {
		loader := grecs.Loader{FS: files, IncludeDirs: []string{"d"}}
		root, err := testenv.Parse(t, loader, text)

		// Whatever a plain load refuses, a portable load refuses too.
		portable := loader
		portable.Portable = true
		_, portableErr := testenv.Parse(t, portable, text)
		if err != nil {
			testenv.Equal(t, portableErr != nil, true)
			return
		}

		// The listings of a valid text read back, and so does its preprocessed form.
		checkListings(t, root)
		var flat strings.Builder
		testenv.Check(t, loader.Preprocess(t.Context(), &flat, "t", []byte(text)))
		testenv.Equal(t, testenv.Paths(t, testenv.MustParse(t, loader, flat.String())), testenv.Paths(t, root))
	})
}

func FuzzPathSyntax(f *testing.F) {
	f.Add(".a=\"x\" (y).b: \"1\\001\" (2, ())\n# c\n/a=t/c: {}\n.d:\n")
	f.Fuzz(func(t *testing.T, text string) {
		loader := grecs.Loader{Syntax: grecs.PathSyntax()}
		if root, err := testenv.Parse(t, loader, text); err == nil {
			paths := testenv.Paths(t, root)
			testenv.Equal(t, testenv.Paths(t, testenv.MustParse(t, loader, paths)), paths)
		}
	})
}
