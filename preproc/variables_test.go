package preproc_test

import (
	"strings"
	"testing"

	"github.com/grecs-go/grecs"
	"github.com/grecs-go/grecs/internal/testing/testenv"
)

func withVariables(loader grecs.Loader) grecs.Loader {
	loader.Env = func(name string) (string, bool) {
		value, set := map[string]string{"A": "x", "ON": "1", "OFF": "0", "EMPTY": ""}[name]
		return value, set
	}
	return loader
}

// checkValues compares the values of the statements in each text, or its first error, with what is wanted.
func checkValues(t *testing.T, loader grecs.Loader, results map[string]string) {
	t.Helper()
	for text, want := range results {
		root, err := testenv.Parse(t, loader, text)
		if err != nil {
			if pattern, fails := strings.CutPrefix(want, "!"); !fails || !strings.Contains(err.Error(), pattern) {
				t.Errorf("%q gives %v", text, err)
			}
		} else if got := strings.Join(strings.Fields(testenv.Paths(t, root)), " "); got != want {
			t.Errorf("%q gives %s", text, got)
		}
	}
}

func TestConditions(t *testing.T) {
	testenv.Enter(t, testenv.Files{"sets": "i ${LATE:=1};\n"})
	checkValues(t, withVariables(grecs.Loader{}), map[string]string{
		"$$ifset EMPTY\n$$ifset A\na;\n$$else\nb;\n$$endif\n$$endif\nc;\n": ".c:",
		"$$iftrue ON\na;\n$$endif\n$$iffalse OFF\nb;\n$$endif\n":           ".a: .b:",
		"#include_once ./sets\na $LATE;\n":                                 `.i: "1" .a: "1"`,
		"$$ifset A B\n$$endif\n":                                           "!t:1.",
		"$$ifset\n$$endif\n":                                               "!t:1.",
		"$$ifset A-B\n$$endif\n":                                           "!t:1.",
	})
}

func TestReferences(t *testing.T) {
	checkValues(t, withVariables(grecs.Loader{}), map[string]string{
		"a ${A:=y} $A ${A:?no} ${UNSET-d};":                     `.a: "x" "x" "x" "d"`,
		"a b//$A c/*$A;":                                        `.a: "b//x" "c/*x"`,
		"a é//$A $EMPTY//$A;":                                   `.a: "\303\251//x" "//x"`,
		"// $UNSET\n/* $UNSET\n$UNSET */ a; // x\nb $A;#$UNSET": `.a: .b: "x"`,
		"a <<\"E\"\n$A\nE;\nb $A;":                              `.a: "$A\n" .b: "x"`,
	})
	checkValues(t, withVariables(grecs.Loader{Syntax: grecs.Syntax2024()}), map[string]string{
		"a b#$A; #$UNSET": `.a: "b#x"`,
		"a b//$UNSET\n;":  `.a: "b"`,
	})
}

func TestPreprocessedTextKeepsItsMeaningAroundMarkers(t *testing.T) {
	loader := withVariables(grecs.Loader{})
	for _, text := range []string{
		"a \"x\\\n$$ifset EMPTY\ny\\\n$$endif\nz\";\nb;", "/*\n$$ifset EMPTY\n$$endif\n*/ a;\nb;\n",
	} {
		var out strings.Builder
		testenv.Check(t, loader.Preprocess(t.Context(), &out, "t", []byte(text)))
		testenv.Equal(t, strings.HasSuffix(out.String(), ";\n"), true)
		testenv.Equal(t, testenv.Paths(t, testenv.MustParse(t, grecs.Loader{}, out.String())),
			testenv.Paths(t, testenv.MustParse(t, loader, text)))
	}
}
