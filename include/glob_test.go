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
	for pattern, want := range map[string]string{
		"[[:alpha:]][[:digit:]]": "B2 a1",
		"[!a]?":                  "B2 [x",
		"[]-]":                   "- ]",
		"[x":                     "[x",
		`\*`:                     "*",
		"{a,b}*":                 "{a,b}",
		".*":                     ".h",
		"[[:punct:]]?/e":         "",
		`\.?/*`:                  ".d/e",
		"*/e":                    "d/e",
		"./d//*":                 "./d//e",
		"a1/*":                   "",
	} {
		names, err := files.Glob(t.Context(), pattern, 10)
		testenv.Check(t, err)
		testenv.Equal(t, pattern+": "+strings.Join(names, " "), pattern+": "+want)
	}
	_, err := files.Glob(t.Context(), "**", 1)
	testenv.Diagnostics(t, err, "limit of 1 directories")
}
