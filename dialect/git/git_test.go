package git_test

import (
	"context"
	"fmt"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/grecs-go/grecs"
	"github.com/grecs-go/grecs/diag"
	"github.com/grecs-go/grecs/dialect/git"
	"github.com/grecs-go/grecs/edit"
	"github.com/grecs-go/grecs/internal/testing/gen"
	"github.com/grecs-go/grecs/internal/testing/testenv"
	"github.com/grecs-go/grecs/tree"
)

var loader = grecs.Loader{Syntax: git.Syntax()}

const sample = `

[Core]

	bare

	editor = ed

[alias]

	CO = checkout

[remote "Origin"]

	url = https://example.org/r.git

[color]

	ui = on

[color "diff"]

	ui = off

[core]

	editor = vi

[Core]

	editor = emacs

`

func Example() {
	var config struct {
		Core struct {
			Bare   bool
			Editor string
		}
		Alias  map[string]string
		Remote map[string]struct{ URL string }
		Color  []struct {
			Of string `grecs:",tag"`
			UI bool
		}
	}
	fmt.Println(loader.Unmarshal(context.Background(), []byte(sample), &config), config)
	// Output: <nil> {{true emacs} map[co:checkout] map[Origin:{https://example.org/r.git}] [{ true} {diff false}]}
}

// generate returns a random configuration. About half of the results have a small mutation, which
// may make them invalid.
func generate(r *gen.Random) string {
	var text strings.Builder
	for range r.IntN(6) {
		if r.IntN(3) == 0 {
			text.WriteString(r.Pick("[a]", "[B-2]", "[a.b]", "[a.B.c]", `[a "b"]`,
				`[a.x  "Y\"\\\t."]`, `[a ""]`, "[a.]", "[.a]", `[ "x"]`) + r.Pick("\n", " ", " ; c\n"))
		}
		text.WriteString(r.Pick("", "  ", "\t") + r.Pick("k", "Key-2", "x"))
		if r.IntN(8) > 0 {
			text.WriteString(r.Pick("=", " = "))
			for range r.IntN(5) {
				text.WriteString(r.Pick("v", " ", "  ", `" a;#"`, `""`, `\n`,
					`\"`, `\\`, `\b`, "\\\n", "é", "'", "=", "[", " # c", ";"))
			}
		}
		text.WriteString(r.Pick("\n", "\n", "\r\n", "\n\n"))
	}

	mutated := text.String()
	if at := r.IntN(len(mutated) + 1); r.IntN(2) == 0 {
		mutated = mutated[:at] + r.Pick("", `"`, `\`, "[", "]", "_", " ", "\n", "#", ".") +
			mutated[min(at+r.IntN(2), len(mutated)):]
	}
	return strings.ReplaceAll(strings.ReplaceAll(mutated, "\r", ""), "\n", r.Pick("\n", "\r\n")) + r.Pick("", "\n")
}

// entries lists a tree as "git config --null --list" would.
func entries(root *tree.Node) []string {
	var list []string
	for n := range root.Walk() {
		if n.IsBlock() {
			continue
		}
		name := n.Keyword()
		for block := n.Parent(); block.Parent() != nil; block = block.Parent() {
			name = block.Keyword() + "." + name
		}
		if n.NumValues() > 0 {
			name += "\n" + n.Value().Text()
		}
		list = append(list, name)
	}
	return list
}

// normalize sorts entries, and removes the differences of case and white space that do not matter.
func normalize(list []string) []string {
	for i, entry := range list {
		list[i] = strings.ReplaceAll(strings.ToLower(entry), "\t", " ") // git 2.39 makes a space of a tab
	}
	return slices.Sorted(slices.Values(list))
}

func TestGitAgrees(t *testing.T) {
	testenv.Enter(t, nil)
	badLine := regexp.MustCompile(`bad config line (\d+)`)
	refused := 0
	for seed := range gen.Count(800) {
		text := generate(gen.New(seed))
		testenv.Write(t, testenv.Files{"t": text})
		said, ok := testenv.Program{Name: "git", Package: "git"}.Run(t, "config", "-f", "t", "--null", "--list")
		root, err := testenv.Parse(t, loader, text)
		if ok != (err == nil) {
			t.Fatalf("%q: git says %q, and we %v", text, said, err)
		}

		if ok {
			want := normalize(strings.FieldsFunc(said, func(r rune) bool { return r == 0 }))
			if got := normalize(entries(root)); !slices.Equal(got, want) {
				t.Fatalf("%q: got %q, git %q", text, got, want)
			}
			continue
		}

		// Both refuse the text. If its last line is complete, they must blame the same line.
		refused++
		if strings.HasSuffix(text, "\n") {
			gitLine := badLine.FindStringSubmatch(said)[1]
			ourLine := fmt.Sprint(diag.From(err)[0].Span.Start().Line())
			if gitLine != ourLine {
				t.Fatalf("%q: git says %q, and we %v", text, said, err)
			}
		}
	}
	testenv.Equal(t, refused > 50 && refused < 400, true, fmt.Sprint(refused, " texts refused"))
}

func TestNamesAreComparedAsGitDoes(t *testing.T) {
	testenv.Enter(t, nil)
	git := testenv.Program{Name: "git", Package: "git"}
	for seed := range gen.Count(150) {
		r := gen.New(seed)
		text := ""
		for i := range 8 {
			text += r.Pick("[user]", "[User]", "[USER.Main]", `[user "Main"]`, `[User "main"]`, "[user.main]")
			text += fmt.Sprintf("\n%s = %d\n", r.Pick("name", "Name", "other"), i)
		}
		testenv.Write(t, testenv.Files{"t": text})

		name := r.Pick("user", "uSer") + r.Pick("", ".main", ".Main") + r.Pick(".name", ".NAME")
		said, _ := git.Run(t, "config", "-f", "t", "--get-all", name)
		got, _ := edit.Get(testenv.MustParse(t, loader, text), name)
		if !slices.Equal(got, strings.Fields(said)) {
			t.Fatalf("%s is %q, but %q to git, in\n%s", name, got, said, text)
		}
	}
}

func TestDiffComparesNamesAsGitDoes(t *testing.T) {
	differences := func(a, b string) int {
		return len(edit.Diff(testenv.MustParse(t, loader, a), testenv.MustParse(t, loader, b)))
	}
	testenv.Equal(t, differences("[Core]\nEditor = a\n[b.X]", "[core]\neditor = a\n[b \"x\"]"), 0)
	testenv.Equal(t, differences(`[b "X"]`, `[b "x"]`), 2)
	testenv.Equal(t, differences("[U]n=a\n[u]n=b\n[U]n=c", "[U]n=a\n[U]n=c\n[u]n=b") > 0, true)
}

func TestKeysWithoutAStructKeepTheirFirstSpelling(t *testing.T) {
	const text = "[Core]\nautoCRLF = a\n[core]\nautocrlf = b\n"
	var settings map[string]any
	testenv.Check(t, loader.Unmarshal(t.Context(), []byte(text), &settings))
	testenv.Equal(t, fmt.Sprint(settings), "map[Core:map[autoCRLF:[a b]]]")

	var config struct {
		Core struct {
			Rest map[string]string `grecs:",rest"`
		}
	}
	testenv.Check(t, loader.Unmarshal(t.Context(), []byte(text), &config))
	testenv.Equal(t, config.Core.Rest, map[string]string{"autoCRLF": "b"})
}

func TestBooleansAreReadAsGitDoes(t *testing.T) {
	testenv.Enter(t, nil)
	for _, word := range []string{"2", "-1", "0", "00", "0x0", "0xA", "+0", "1k", "0k", "08", "1x", "1.5", "On", "", "t"} {
		text := "[a]\nb = " + word
		testenv.Write(t, testenv.Files{"t": text})
		said, ok := testenv.Program{Name: "git", Package: "git"}.Run(t, "config", "-f", "t", "--type=bool", "a.b")

		var config struct{ A struct{ B bool } }
		err := loader.Unmarshal(t.Context(), []byte(text), &config)
		if (err == nil) != ok || (ok && fmt.Sprintln(config.A.B) != said) {
			t.Errorf("%q gives %v, %v; git says %q", word, config.A.B, err, said)
		}
	}
}

func TestMistakes(t *testing.T) {
	testenv.Mistakes(t, loader, map[string]string{
		"[a_b]\nk = 1":   `1.3: '_' is not allowed here in a section's header`,
		"[a]\nk # c":     `2.3: '#' starts a comment`,
		"[a]\nk v":       `2.3: expected '=' after the key, but found 'v'`,
		"[a]\nk = \"x":   `2.5-6: a quote in this value is not closed`,
		"[a]\nk = C:\\d": `2.8: 'd' cannot follow a backslash`,
		"[a]\n= 1":       `2.1: '=' cannot start a line`,
	})
	testenv.Limits(t, loader, "a\n", "", "")
}

func FuzzParse(f *testing.F) {
	for seed := range gen.Count(20) {
		f.Add(generate(gen.New(seed)))
	}
	testenv.Fuzz(f, loader)
}
