package include_test

import (
	"strings"
	"testing"
	"testing/fstest"

	"github.com/grecs-go/grecs/include"
	"github.com/grecs-go/grecs/internal/testing/testenv"
)

func TestGlobsMeanWhatTheyDoToTheShell(t *testing.T) {
	files := include.Files{
		FS: fstest.MapFS{
			"a1": {}, "B2": {}, "-": {}, "]": {}, "[x": {}, "*": {}, "{a,b}": {}, ".h": {}, "d/e": {}, ".d/e": {},
		},
	}
	tests := []struct{ pattern, want string }{
		{pattern: "[[:alpha:]][[:digit:]]", want: "B2 a1"},
		{pattern: "[!a]?", want: "B2 [x"},
		{pattern: "[]-]", want: "- ]"},
		{pattern: "[x", want: "[x"},
		{pattern: `\*`, want: "*"},
		{pattern: "{a,b}*", want: "{a,b}"},
		{pattern: ".*", want: ".h"},
		{pattern: "[[:punct:]]?/e", want: ""},
		{pattern: `\.?/*`, want: ".d/e"},
		{pattern: "*/e", want: "d/e"},
		{pattern: "./d//*", want: "./d//e"},
		{pattern: "a1/*", want: ""},
	}
	for _, test := range tests {
		t.Run(test.pattern, func(t *testing.T) {
			names, err := files.Glob(t.Context(), test.pattern, 10)
			testenv.Check(t, err)
			testenv.Equal(t, strings.Join(names, " "), test.want)
		})
	}

	_, err := files.Glob(t.Context(), "**", 1)
	testenv.Diagnostics(t, err, "limit of 1 directories")
}
