package grecs_test

import (
	"fmt"
	"strings"
	"testing"

	"github.com/grecs-go/grecs"
	"github.com/grecs-go/grecs/diag"
	"github.com/grecs-go/grecs/internal/testing/gen"
	"github.com/grecs-go/grecs/internal/testing/testenv"
)

// withEnv returns a loader that expands the variables of env.
func withEnv(env map[string]string) grecs.Loader {
	return grecs.Loader{Env: func(name string) (string, bool) {
		value, set := env[name]
		return value, set
	}}
}

func TestReferences(t *testing.T) {
	testenv.Enter(t, testenv.Files{"d*/x": "x ${N:=set};", "dd/x": "no;"})
	checkReadings(t, withEnv(map[string]string{"A": "a", "E": "", "W": " p  q ", "D": "d*", "T": "yes"}), []reading{
		{text: `v ${A}b x${W}y $E "$E" /$E/ $E$E;`, listing: `.v: "ab" "x" "p" "q" "y" "" "//"` + "\n"},
		{
			text:    `v ${E-1}${E:-2} ${E+3}${E:+4} ${U:|5|${A:|6|7}} "${U:-"a b"}" ${U:-(c, "d e")};`,
			listing: `.v: "2" "3" "6" "a b" ("c", "d e")` + "\n",
		},
		{text: "${A:+v 1; }w \"$ $1 \\$A \\\\$A\"; /* $U\n$U */ // $U", listing: ".v: \"1\"\n.w: \"$ $1 $A \\\\a\"\n"},
		{
			text:    "v <<E\n\"$A\" # $A\nE;\nw <<\\E\n$U\x1e0\x1e\nE;",
			listing: ".v: \"\\\"a\\\" # a\\n\"\n.w: \"$U\\0360\\036\\n\"\n",
		},
		{text: "#include $D/* # $U\nv $N;\n#include \"$D/x\"", listing: ".x: \"set\"\n.v: \"set\"\n.x: \"set\"\n"},
		{text: "$$ifnset E\n$$iffalse U\nv;\n$$endif\n$$else\n$$iftrue T\nw $U;\n$$endif\n$$endif", listing: ".v: \n"},
		{text: "v $W $A = ${E:?say $A};", diagnostics: []string{`^t:1.9: '='`, `^t:1.11-22: E: say a`}},
		{text: "$A 1;", diagnostics: []string{`^t:1.1-2: .* keyword, not '\$A'`}},
		{text: "v ${A;", diagnostics: []string{`must follow the variable's name`, `'\$' is not allowed`}},
		{
			text:        "$$iftrue T\n$$else\n$$else\n$$endif\n$$endif\n$$include x",
			diagnostics: []string{`neither 1 nor 0`, `\$\$else already`, `follows no condition`, `--preprocessor`},
		},
	})

	checkReadings(t, grecs.Loader{}, []reading{
		{text: "v ${A:-b};\n$$endif\nw;", diagnostics: []string{`^t:1.3: .*--env`, `^t:2.1-7: .*--env`}},
	})
}

func TestAnExcerptShowsTheLineAsWritten(t *testing.T) {
	_, err := testenv.Parse(t, withEnv(map[string]string{"LONG": "x y z"}), "v $LONG ,;")
	var out strings.Builder
	testenv.Check(t, diag.Print(&out, err))
	testenv.Equal(t, strings.Split(out.String(), "\n")[1:3], []string{"    1 | v $LONG ,;", "      |         ^"})
}

func TestAnyValueIsData(t *testing.T) {
	testenv.Need(t, "m4")
	for seed := range gen.Count(300) {
		r := gen.New(seed)
		value := r.Text() + r.Pick("", "E", "M", "m4_exit(1)", "`", "\n#include x\n", "$V", " a=1 b=2 c", "\x1e0\x1e")
		loader := withEnv(map[string]string{"V": value})
		if seed%5 == 0 {
			loader.Defines = []string{"M=expanded", "V=expanded"}
		}

		// In a string or a here-document the value stays whole, and elsewhere it is split into words.
		const text = "s \"$V\";\nh <<E\n$V\nE;\nw \"first\" $V \"last\";\nz;"
		root := testenv.MustParse(t, loader, text)
		words := strings.FieldsFunc(value, func(r rune) bool { return r == ' ' || r == '\t' || r == '\n' })
		want := append(append([]string{value, value + "\n", "first"}, words...), "last")
		if len(words) == 0 {
			want = []string{value, value + "\n", "firstlast"}
		}
		var got []string
		for n := range root.Children() {
			for v := range n.Values() {
				got = append(got, v.Text())
			}
		}
		label := fmt.Sprint("seed ", seed)
		testenv.Equal(t, got, want, label)

		// What -E prints has the same meaning, and the same lines, with no variables.
		var flat strings.Builder
		testenv.Check(t, loader.Preprocess(t.Context(), &flat, "t", []byte(text)))
		again := testenv.MustParse(t, grecs.Loader{}, flat.String())
		testenv.Equal(t, testenv.Paths(t, again), testenv.Paths(t, root), label)
		testenv.Equal(t, strings.HasSuffix(testenv.Loci(t, again), "t:6.1: .z: \n"), true, label)
		if t.Failed() {
			return
		}
	}

	loader := withEnv(map[string]string{"V": "1"})
	loader.M4 = true
	checkReadings(t, loader, []reading{
		{text: "m4_ifelse($V, 1, a;, b;)", diagnostics: []string{`m4 cannot look at`}},
	})
}

func TestVariablesCountAgainstTheLimit(t *testing.T) {
	loader := withEnv(map[string]string{"V": strings.Repeat("x", 1000)})
	loader.Limits.Bytes = 10_000
	checkReadings(t, loader, []reading{
		{text: `v "` + strings.Repeat("$V", 20) + `";`, diagnostics: []string{`size limit`}},
	})
}

func FuzzVariables(f *testing.F) {
	f.Add("$$ifset A\na $A \"${B:=$A}\" ${A:|x|y} <<E\n\\$$B\nE;\n$$else\n#include $A\n$$endif\n")
	loader := withEnv(map[string]string{"A": "1; b \"", "E": ""})
	wide := loader
	wide.Syntax = grecs.Syntax2024()
	testenv.Fuzz(f, loader, wide)
}
