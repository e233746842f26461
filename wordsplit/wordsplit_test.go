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

func from(env map[string]string) func(string) (string, bool) {
	return func(name string) (string, bool) {
		value, set := env[name]
		return value, set
	}
}

func ExampleSplit() {
	words, err := wordsplit.Split(`log --file="$file" 'a  b' ${level:-info}`,
		wordsplit.Options{Lookup: from(map[string]string{"file": "it's"})})
	fmt.Printf("%q %v", words, err)
	// Output: ["log" "--file=it's" "a  b" "info"] <nil>
}

func TestTheLibrarysFaultsAreNotCopied(t *testing.T) {
	opts := wordsplit.Options{Lookup: from(map[string]string{"A": "1", "Q": `it's \n $A`, "W": "x  y"})}
	for text, want := range map[string][]string{
		`$Q`: {"it's", `\n`, "$A"}, `$W`: {"x", "y"}, `${U:-"a b"}`: {"a b"}, `"$A"x 'a'$A --o='$A'`: {"1x", "a1", "--o=$A"},
		`a$U 'b' "${U+x}" $U`: {"a", "b", ""},
	} {
		got, err := wordsplit.Split(text, opts)
		testenv.Check(t, err)
		testenv.Equal(t, got, want)
	}
}

func TestCallbacksAndLimits(t *testing.T) {
	var told []string
	opts := wordsplit.Options{
		Lookup: from(nil), Warn: func(message string) { told = append(told, message) },
		Assign: func(name, value string) { told = append(told, name+"="+value) },
	}
	_, err := wordsplit.Split("${A:=x y} ${B?need $A}", opts)
	testenv.Check(t, err)
	testenv.Equal(t, told, []string{"A=x y", "B: need x y"})

	_, err = wordsplit.Split(strings.Repeat("${U:-", 1000)+strings.Repeat("}", 1000), opts)
	testenv.Diagnostics(t, err, "nested too deeply")
	doubling := "${A0=xx}"
	for i := range 40 {
		doubling += fmt.Sprintf("${A%d=$A%d$A%[2]d}", i+1, i)
	}
	_, err = wordsplit.Split(`"`+doubling+`"`, wordsplit.Options{Lookup: from(nil)})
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
		from(map[string]string{"file": value}))
	output, err := exec.CommandContext(t.Context(), "sh", "-c", script+"; ls").Output()
	testenv.Check(t, err)
	testenv.Equal(t, string(output), "a  b|"+value+"|"+value+"|$file|2|$file|")
}

func TestTheShellReadsTheScriptAsWritten(t *testing.T) {
	for script, want := range map[string]string{
		"# it's a comment\necho $file": "a.png",
		"cat <<E\nit's $file\nE":       "it's a.png",
		"cat <<'E'\n$file\nE":          "$file",
		"echo ${#file} ${file%.png}":   "5 a",
		`echo "$(echo '$file')"`:       "$file",
		"echo $((code+1)) $filed.":     "3 .",
		"file=b; echo $file":           "b",
	} {
		output, err := exec.CommandContext(t.Context(), "sh", "-c",
			wordsplit.ForShell(script, from(map[string]string{"file": "a.png", "code": "2"}))).Output()
		testenv.Check(t, err)
		testenv.Equal(t, string(output), want+"\n")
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

// generate keeps clear of the library's faults: a quoted piece touches nothing, a value has no quotes,
// and no word ends in an empty value.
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
	return strings.Join(words, r.Pick(" ", "\t", " \n ")) + r.Pick("", "", "", "", "", "", ` "x`, " 'x", " ${A")
}

func TestLibgrecsAgrees(t *testing.T) {
	libgrecs, lookup := peer.Grecs(t), from(map[string]string{"A": "1", "E": "", "W": "x y"})
	for flags, opts := range map[int]wordsplit.Options{
		cStyle | noVar:             {},
		cStyle | withEnv:           {Lookup: lookup},
		cStyle | withEnv | keep:    {Lookup: lookup, KeepUndefined: true},
		cStyle | withEnv | noSplit: {Lookup: lookup, NoSplit: true},
		base | withEnv | noSplit:   {Lookup: lookup, NoSplit: true, PlainEscapes: true},
	} {
		for seed := range gen.Count(400) {
			text := generate(gen.New(seed), opts)
			got, err := wordsplit.Split(text, opts)
			output, refusal := libgrecs.Run("-w", strconv.Itoa(flags), text, "A=1", "E=", "W=x y")
			if want := strings.Split(output, "\x00"); (err == nil) != (refusal == nil) ||
				!slices.Equal(got, want[:len(want)-1]) {
				t.Errorf("%#x %q: got %q (%v), libgrecs %q (%v)", flags, text, got, err, want[:len(want)-1], refusal)
			}
		}
	}
}

func FuzzSplit(f *testing.F) {
	f.Add(`a "b $V" ${U:="c" 'd'} \x41 ${V:+${W?}}`, "v 'w")
	f.Fuzz(func(t *testing.T, text, value string) {
		lookup := from(map[string]string{"V": value})
		for _, opts := range []wordsplit.Options{
			{}, {Lookup: lookup}, {Lookup: lookup, NoSplit: true, KeepUndefined: true, PlainEscapes: true},
		} {
			_, err := wordsplit.Split(text, opts)
			if placed, ok := errors.AsType[*wordsplit.Error](err); (err != nil) != ok || (ok && placed.Offset >= len(text)) {
				t.Fatalf("got %v", err)
			}
		}
		wordsplit.ForShell(text, lookup)
		words, err := wordsplit.Split(`"$V"`, wordsplit.Options{Lookup: lookup})
		testenv.Check(t, err)
		testenv.Equal(t, words, strings.SplitN(value, "\x00", 2)[:1])
	})
}
