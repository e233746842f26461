package preproc_test

import (
	"os"
	"strings"
	"testing"

	"github.com/grecs-go/grecs"
	"github.com/grecs-go/grecs/internal/testing/testenv"
)

// withVariables returns loader with an environment in which only A, ON, OFF and EMPTY are set.
func withVariables(loader grecs.Loader) grecs.Loader {
	loader.Env = func(name string) (string, bool) {
		value, set := map[string]string{"A": "x", "ON": "1", "OFF": "0", "EMPTY": ""}[name]
		return value, set
	}
	return loader
}

// A valueCase is a main file, and either the statements or the error that it must give.
type valueCase struct {
	text    string
	want    string // the listing of the statements, on one line
	wantErr string // a part of the error, if the load must fail
}

// checkValues parses the text of each case, and compares the result with what the case wants.
func checkValues(t *testing.T, loader grecs.Loader, cases []valueCase) {
	t.Helper()
	for _, c := range cases {
		root, err := testenv.Parse(t, loader, c.text)
		switch {
		case c.wantErr != "":
			if err == nil || !strings.Contains(err.Error(), c.wantErr) {
				t.Errorf("%q gives the error %v, want one with %q", c.text, err, c.wantErr)
			}
		case err != nil:
			t.Errorf("%q gives %v", c.text, err)
		default:
			got := strings.Join(strings.Fields(testenv.Paths(t, root)), " ")
			testenv.Equal(t, got, c.want, c.text)
		}
	}
}

func TestConditions(t *testing.T) {
	testenv.Enter(t, testenv.Files{"sets": "i ${LATE:=1};\n"})
	checkValues(t, withVariables(grecs.Loader{}), []valueCase{
		{text: "$$ifset EMPTY\n$$ifset A\na;\n$$else\nb;\n$$endif\n$$endif\nc;\n", want: ".c:"},
		{text: "$$iftrue ON\na;\n$$endif\n$$iffalse OFF\nb;\n$$endif\n", want: ".a: .b:"},
		{text: "#include_once ./sets\na $LATE;\n", want: `.i: "1" .a: "1"`},
		{text: "$$ifset A B\n$$endif\n", wantErr: "t:1."},
		{text: "$$ifset\n$$endif\n", wantErr: "t:1."},
		{text: "$$ifset A-B\n$$endif\n", wantErr: "t:1."},
	})
}

func TestReferencesInTheNameOfAnInclude(t *testing.T) {
	testenv.Enter(t, testenv.Files{"site #2/x": "a;\n", "x": "b;\n"})
	dir, err := os.Getwd()
	testenv.Check(t, err)

	checkValues(t, withVariables(grecs.Loader{IncludeDirs: []string{"."}}), []valueCase{
		{text: "#include \"./site #2/$A\"\n", want: ".a:"},
		{text: "#include <site #2/$A> # $UNSET\n", want: ".a:"},
		{text: "#include ./$A # \"$UNSET\"\n", want: ".b:"},

		// A bare name may look like the start of a comment too.
		{text: "#include ./site\\ #2/$A\n", want: ".a:"},
		{text: "#include /" + dir + "/$A*\n", want: ".b:"},
	})
}

func TestReferences(t *testing.T) {
	checkValues(t, withVariables(grecs.Loader{}), []valueCase{
		{text: "a ${A:=y} $A ${A:?no} ${UNSET-d};", want: `.a: "x" "x" "x" "d"`},
		{text: "a b//$A c/*$A;", want: `.a: "b//x" "c/*x"`},
		{text: "a é//$A $EMPTY//$A;", want: `.a: "\303\251//x" "//x"`},
		{text: "// $UNSET\n/* $UNSET\n$UNSET */ a; // x\nb $A;#$UNSET", want: `.a: .b: "x"`},
		{text: "a <<\"E\"\n$A\nE;\nb $A;", want: `.a: "$A\n" .b: "x"`},
	})

	checkValues(t, withVariables(grecs.Loader{Syntax: grecs.Syntax2024()}), []valueCase{
		{text: "a b#$A; #$UNSET", want: `.a: "b#x"`},
		{text: "a b//$UNSET\n;", want: `.a: "b"`},
	})
}

func TestPreprocessedTextKeepsItsMeaningAroundMarkers(t *testing.T) {
	loader := withVariables(grecs.Loader{})
	for _, text := range []string{
		"a \"x\\\n$$ifset EMPTY\ny\\\n$$endif\nz\";\nb;", "/*\n$$ifset EMPTY\n$$endif\n*/ a;\nb;\n",
	} {
		var out strings.Builder
		testenv.Check(t, loader.Preprocess(t.Context(), &out, "t", []byte(text)))
		testenv.Equal(t, strings.HasSuffix(out.String(), ";\n"), true, text)
		testenv.Equal(t, testenv.Paths(t, testenv.MustParse(t, grecs.Loader{}, out.String())),
			testenv.Paths(t, testenv.MustParse(t, loader, text)), text)
	}
}
