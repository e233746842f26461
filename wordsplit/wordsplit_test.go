package wordsplit_test

import (
	"errors"
	"fmt"
	"os/exec"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/grecs-go/grecs"
	"github.com/grecs-go/grecs/internal/testing/gen"
	"github.com/grecs-go/grecs/internal/testing/peer"
	"github.com/grecs-go/grecs/internal/testing/testenv"
	"github.com/grecs-go/grecs/wordsplit"
)

// lookupIn returns a function for Options.Lookup that finds variables in env.
func lookupIn(env map[string]string) func(string) (string, bool) {
	return func(name string) (string, bool) {
		value, set := env[name]
		return value, set
	}
}

func ExampleSplit() {
	words, err := wordsplit.Split(`log --file="$file" 'a  b' ${level:-info}`,
		wordsplit.Options{Lookup: lookupIn(map[string]string{"file": "it's"})})
	fmt.Printf("%q %v", words, err)
	// Output: ["log" "--file=it's" "a  b" "info"] <nil>
}

// TestSplitAvoidsTheFaultsOfLibgrecs covers the inputs that TestLibgrecsAgrees has to keep clear of.
func TestSplitAvoidsTheFaultsOfLibgrecs(t *testing.T) {
	opts := wordsplit.Options{Lookup: lookupIn(map[string]string{"A": "1", "Q": `it's \n $A`, "W": "x  y"})}
	tests := []struct {
		text string
		want []string
	}{
		{text: `$Q`, want: []string{"it's", `\n`, "$A"}},
		{text: `$W`, want: []string{"x", "y"}},
		{text: `${U:-"a b"}`, want: []string{"a b"}},
		{text: `"$A"x 'a'$A --o='$A'`, want: []string{"1x", "a1", "--o=$A"}},
		{text: `a$U 'b' "${U+x}" $U`, want: []string{"a", "b", ""}},
	}
	for _, test := range tests {
		t.Run(test.text, func(t *testing.T) {
			got, err := wordsplit.Split(test.text, opts)
			testenv.Check(t, err)
			testenv.Equal(t, got, test.want)
		})
	}
}

func TestCallbacksAndLimits(t *testing.T) {
	var told []string
	opts := wordsplit.Options{
		Lookup: lookupIn(nil),
		Warn:   func(message string) { told = append(told, message) },
		Assign: func(name, value string) { told = append(told, name+"="+value) },
	}
	_, err := wordsplit.Split("${A:=x y} ${B?need $A}", opts)
	testenv.Check(t, err)
	testenv.Equal(t, told, []string{"A=x y", "B: need x y"})

	_, err = wordsplit.Split(strings.Repeat("${U:-", 1000)+strings.Repeat("}", 1000), opts)
	testenv.Diagnostics(t, err, "nested too deeply")

	// Each variable is twice as long as the variable before it.
	doubling := "${A0=xx}"
	for i := range 40 {
		doubling += fmt.Sprintf("${A%d=$A%d$A%[2]d}", i+1, i)
	}
	_, err = wordsplit.Split(`"`+doubling+`"`, wordsplit.Options{Lookup: lookupIn(nil)})
	testenv.Diagnostics(t, err, "too much text")
}

func TestAnUnclosedQuoteIsReportedInTheFile(t *testing.T) {
	var config struct{ Command wordsplit.Command }
	testenv.Diagnostics(t, grecs.Unmarshal([]byte("\ncommand \"a \\\"b\\\" 'c\";"), &config),
		`^input:2.18-19: .*quote is not closed`)
}

func TestAValueIsNeverShellCode(t *testing.T) {
	testenv.Enter(t, nil)
	const value = "it's \"$(touch ran)\"; `touch ran` \\"
	script := wordsplit.ForShell(
		`X=2; printf '%s|' "a  b" "$file" "${file:-none}" '$file' "$(echo "$X")" \$file; : $file`,
		lookupIn(map[string]string{"file": value}))
	output, err := exec.CommandContext(t.Context(), "sh", "-c", script+"; ls").Output()
	testenv.Check(t, err)
	testenv.Equal(t, string(output), "a  b|"+value+"|"+value+"|$file|2|$file|")
}

func TestTheShellReadsTheScriptAsWritten(t *testing.T) {
	lookup := lookupIn(map[string]string{"file": "a.png", "code": "2"})
	tests := []struct{ name, script, want string }{
		{name: "a quote in a comment", script: "# it's a comment\necho $file", want: "a.png"},
		{name: "a here-document", script: "cat <<E\nit's $file\nE", want: "it's a.png"},
		{name: "a quoted here-document", script: "cat <<'E'\n$file\nE", want: "$file"},
		{name: "the shell's own operators", script: "echo ${#file} ${file%.png}", want: "5 a"},
		{name: "quotes in a substitution", script: `echo "$(echo '$file')"`, want: "$file"},
		{name: "arithmetic and a longer name", script: "echo $((code+1)) $filed.", want: "3 ."},
		{name: "an assignment", script: "file=b; echo $file", want: "b"},
	}
	for _, test := range tests {
		t.Run(test.name, func(t *testing.T) {
			output, err := exec.CommandContext(t.Context(), "sh", "-c", wordsplit.ForShell(test.script, lookup)).Output()
			testenv.Check(t, err)
			testenv.Equal(t, string(output), test.want+"\n")
		})
	}
}

// The flags of libgrecs's wordsplit.
const (
	base    = 0x4 | 0x600
	cStyle  = base | 0x800 | 0x2000000
	noVar   = 0x40
	withEnv = 0x80000
	noSplit = 0x400000
	keep    = 0x800000
)

// generate returns a random command line that keeps clear of the faults of libgrecs: a quoted piece
// touches nothing, a value has no quotes, and no word ends in an empty value.
func generate(r *gen.Random, opts wordsplit.Options) string {
	piece := func() string {
		if opts.PlainEscapes {
			return r.Pick("a", "=", "$A", "${E}", "${U:-d}", "${A:+p}", `\\`, "*")
		}
		return r.Pick("a", "b=", "#;|", "*~{a,b}", "é", "$A ", "${A}", "${E}.",
			"${U}.", "$1", "${U:-d}", "${E-d}.", "${E:-$A}", "${A:+p}", "${U+p}.",
			"${N:=n}", "${A%x}", "`x`", `\t`, `\101`, `\x41`, `\q`, `\8`, `\\`)
	}

	var words []string
	for range r.IntN(4) {
		word := piece() + r.Pick("", piece())
		if !opts.NoSplit {
			word = r.Pick(word, word, `"`+word+`"`, `"`+word+` 'x"`, "'"+strings.ReplaceAll(word, "$", "")+" y'", `""`, "$W")
		}
		words = append(words, word)
	}

	// One text in three ends in a mistake.
	return strings.Join(words, r.Pick(" ", "\t", " \n ")) + r.Pick("", "", "", "", "", "", ` "x`, " 'x", " ${A")
}

func TestLibgrecsAgrees(t *testing.T) {
	libgrecs := peer.Grecs(t)
	lookup := lookupIn(map[string]string{"A": "1", "E": "", "W": "x y"})
	tests := []struct {
		flags int // what opts are called in libgrecs
		opts  wordsplit.Options
	}{
		{flags: cStyle | noVar},
		{flags: cStyle | withEnv, opts: wordsplit.Options{Lookup: lookup}},
		{flags: cStyle | withEnv | keep, opts: wordsplit.Options{Lookup: lookup, KeepUndefined: true}},
		{flags: cStyle | withEnv | noSplit, opts: wordsplit.Options{Lookup: lookup, NoSplit: true}},
		{flags: base | withEnv | noSplit, opts: wordsplit.Options{Lookup: lookup, NoSplit: true, PlainEscapes: true}},
	}
	for _, test := range tests {
		for seed := range gen.Count(400) {
			text := generate(gen.New(seed), test.opts)
			got, err := wordsplit.Split(text, test.opts)

			// The peer ends each word with a NUL.
			output, refusal := libgrecs.Run("-w", strconv.Itoa(test.flags), text, "A=1", "E=", "W=x y")
			want := strings.Split(output, "\x00")
			want = want[:len(want)-1]

			if (err == nil) != (refusal == nil) || !slices.Equal(got, want) {
				t.Errorf("%#x %q: got %q (%v), libgrecs %q (%v)", test.flags, text, got, err, want, refusal)
			}
		}
	}
}

func FuzzSplit(f *testing.F) {
	f.Add(`a "b $V" ${U:="c" 'd'} \x41 ${V:+${W?}}`, "v 'w")
	f.Fuzz(func(t *testing.T, text, value string) {
		lookup := lookupIn(map[string]string{"V": value})

		// Any error is an *Error with an offset within the text.
		for _, opts := range []wordsplit.Options{
			{}, {Lookup: lookup}, {Lookup: lookup, NoSplit: true, KeepUndefined: true, PlainEscapes: true},
		} {
			_, err := wordsplit.Split(text, opts)
			if placed, ok := errors.AsType[*wordsplit.Error](err); (err != nil) != ok || (ok && placed.Offset >= len(text)) {
				t.Fatalf("got %v", err)
			}
		}

		wordsplit.ForShell(text, lookup) // must not panic

		// A value comes through unchanged, up to its first NUL.
		words, err := wordsplit.Split(`"$V"`, wordsplit.Options{Lookup: lookup})
		testenv.Check(t, err)
		testenv.Equal(t, words, strings.SplitN(value, "\x00", 2)[:1])
	})
}
