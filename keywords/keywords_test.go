package keywords_test

import (
	"testing"

	"github.com/grecs-go/grecs"
	"github.com/grecs-go/grecs/internal/testing/testenv"
	"github.com/grecs-go/grecs/keywords"
)

func TestATableBuiltInCode(t *testing.T) {
	var size int
	var names []string
	table, err := new(keywords.Table).With("",
		keywords.Keyword{Name: "cache", Block: []keywords.Keyword{{Name: "size", Into: &size, Default: "8"}}})
	testenv.Check(t, err)
	wider, err := table.With("cache", keywords.Keyword{Name: "name", Into: &names, Required: true, Accumulate: true})
	testenv.Check(t, err)

	load := func(table *keywords.Table, text string) error {
		return (&grecs.Loader{Keywords: table}).Unmarshal(t.Context(), []byte(text), nil)
	}
	testenv.Diagnostics(t, load(table, "cache { name a; }"), "unknown keyword 'name'")
	testenv.Diagnostics(t, load(wider, "cache { size 1; }"), "required keyword 'name'")
	testenv.Equal(t, size, 0)

	testenv.Check(t, load(wider, "cache { name a; name b; }"))
	testenv.Equal(t, size, 8)
	testenv.Equal(t, names, []string{"a", "b"})

	tests := []struct{ path, want string }{
		{path: "cache", want: "is taken by keyword size"},
		{path: "none", want: "there is no block"},
		{path: "cache.size", want: "only be added to a block"},
	}
	for _, tc := range tests {
		t.Run(tc.path, func(t *testing.T) {
			_, err := table.With(tc.path, keywords.Keyword{Name: "size", Into: &size})
			testenv.Diagnostics(t, err, tc.want)
		})
	}

	_, err = table.With("", keywords.Keyword{Name: "n", Into: size})
	testenv.Diagnostics(t, err, "keyword n: it needs either Into")
}
