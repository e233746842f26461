package readers_test

import (
	"flag"
	"os"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/aymanbagabas/go-udiff"

	"github.com/grecs-go/grecs/cmd/internal/readers"
	"github.com/grecs-go/grecs/diag"
	"github.com/grecs-go/grecs/internal/model/report"
	"github.com/grecs-go/grecs/internal/testing/gen"
	"github.com/grecs-go/grecs/internal/testing/peer"
	"github.com/grecs-go/grecs/internal/testing/testenv"
)

// A rewrite changes the first match of a pattern on one line.
type rewrite struct{ name, old, fresh string }

const keyword = `^(\s*[a-z][a-z-]*)`

var mistakes = []rewrite{
	{"semicolon left out", `;$`, ""},
	{"comma at the end", `;$`, ","},
	{"letter left out of a keyword", `^(\s*[a-z])[a-z]`, "$1"},
	{"equals sign", keyword + ` (.*;)$`, "$1 = $2"},
	{"colon", keyword + ` (.*;)$`, "$1: $2"},
	{"value left out", keyword + ` .*;$`, "$1;"},
	{"opening brace left out", ` \{$`, ""},
	{"closing brace left out", `^\s*\}$`, ""},
	{"closing quote left out", `"(\)?;)$`, "$1"},
	{"quotes left out", `"([^"]* [^"]*)"`, "$1"},
	{"comma left out", `, `, " "},
	{"parentheses left out", `\((.*,.*)\)`, "$1"},
	{"list for a value", keyword + ` ([^ "(]+);$`, "$1 ($2, $2);"},
	{"unit", ` ([0-9]+);$`, " ${1}s;"},
	{"on", ` (yes|no|true|false);$`, " on;"},
	{"capital letter", ` (yes|no|true|false);$`, " Yes;"},
	{"letter doubled in a word", `([ (][A-Za-z]\w\w+)(\w)([,;)])`, "$1$2$2$3"},
	{"number beyond an address", `\d+\.\d+\.\d+\.\d+`, "10.1.1.256"},
}

var harmless = []rewrite{
	{"value on a line of its own", `^(\s*)([a-z][a-z-]*) ([^<]*;)$`, "$1$2\n$1  $3"},
	{"item on a line of its own", `, (.*\);)$`, ",\n$1"},
	{"brace on a line of its own", `^(\s*)(.*) \{$`, "$1$2\n$1{"},
	{"comment", `;$`, "; #includes a comment;"},
	{"quotes", keyword + ` ([\w/.]+);$`, `$1 "$2";`},
	{"semicolon on a line of its own", keyword + ` (.*);$`, "$1 $2\n;"},
	{"no indentation", `^\s+`, ""},
}

// variants calls try with each text that one rewrite of one line of code gives.
func variants(text string, rewrites []rewrite, try func(name string, line int, text string)) {
	lines := strings.Split(text, "\n")
	for _, r := range rewrites {
		old, inHeredoc := regexp.MustCompile(r.old), false
		for i, line := range lines {
			skip := inHeredoc || strings.IndexAny(line, "#/") == 0
			inHeredoc = strings.Contains(line, "<<") || (inHeredoc && strings.TrimSpace(line) != "EOT;")
			if m := old.FindStringSubmatchIndex(line); m != nil && !skip {
				changed := slices.Clone(lines)
				changed[i] = line[:m[0]] + string(old.ExpandString(nil, r.fresh, line, m)) + line[m[1]:]
				try(r.name, i+1, strings.Join(changed, "\n"))
			}
		}
	}
}

// check returns the diagnostics for a text, as the file t. With a daemon, it checks the host too.
func check(t *testing.T, options readers.Options, text string) diag.List {
	t.Helper()
	options.NoSettings, options.CheckMachine = true, true
	file, err := readers.Resolve(options, "t")
	testenv.Check(t, err)
	file.Input.Text, file.Input.InMemory = text, true
	return file.Check(t.Context()).Diagnostics
}

// sample returns a good file for a daemon. Mailutils has only one.
func sample(t *testing.T, dir string, daemon peer.Daemon) string {
	t.Helper()
	if strings.HasPrefix(daemon.Package, "mailutils") {
		return testenv.Read(t, "../../../testdata/daemons/mailutils.conf")
	}
	return testenv.Read(t, "../../../testdata/daemons/"+dir+"/"+daemon.Name+".conf")
}

// daemons holds the real programs, by the names that --daemon has for them.
var daemons = map[string]peer.Daemon{
	"dicod-2.11": peer.Dicod, "dicod-2.12": peer.Dicod212, "direvent-5.2": peer.Direvent,
	"imap4d-3.15": peer.Mailutils("imap4d", false), "imap4d-3.19": peer.Mailutils("imap4d", true),
	"pop3d-3.15": peer.Mailutils("pop3d", false), "pop3d-3.19": peer.Mailutils("pop3d", true),
}

// With -v, this test prints the share that the documentation quotes.
func TestEverydayMistakesGetTheDaemonsVerdict(t *testing.T) {
	for name, daemon := range daemons {
		for _, dir := range []string{".", "large"} {
			if dir != "." && sample(t, dir, daemon) == sample(t, ".", daemon) {
				continue
			}
			t.Run(name+"/"+dir, func(t *testing.T) {
				t.Parallel()
				good := sample(t, dir, daemon)
				testenv.Equal(t, daemon.Accepts(t, good), true)
				compare(t, readers.Options{Daemon: name}, daemon, good)
			})
		}
	}
}

var blind = flag.Int("blind", 100, "how many blind changes to make to each daemon's file")

// changeBlindly changes one character or one word of a line of code.
func changeBlindly(r *gen.Random, text string) string {
	words := regexp.MustCompile(`(?m)^\s*#.*|[\w./:*-]+`).FindAllStringIndex(text, -1)
	words = slices.DeleteFunc(words, func(at []int) bool { return strings.Contains(text[at[0]:at[1]], "#") })
	at, other := words[r.IntN(len(words))], words[r.IntN(len(words))]
	word := text[at[0]:at[1]]
	i := r.IntN(len(word))
	return text[:at[0]] + r.Pick("", word+" "+word, strings.ToUpper(word), word[:i], text[other[0]:other[1]],
		word[:i]+word[i+1:], word[:i+1]+word[i:], word[:i]+r.Pick("x", "0", "-", ".")+word[i+1:]) + text[at[1]:]
}

func TestBlindChangesGetTheDaemonsVerdict(t *testing.T) {
	// Only DNS could say whether a changed address is a name, and direvent looks its user up only as it starts.
	undecided := regexp.MustCompile(`(?m)^(listen|user) .*|server \S*[A-Za-z]\S*`)
	for name, daemon := range daemons {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			for seed := range *blind {
				r := gen.New(seed)
				good := sample(t, r.Pick(".", "large"), daemon)
				text := changeBlindly(r, good)
				if !slices.Equal(undecided.FindAllString(text, -1), undecided.FindAllString(good, -1)) {
					continue
				}
				found := check(t, readers.Options{Daemon: name}, text)
				warned := len(found) > len(check(t, readers.Options{Daemon: name}, good))
				if accepted := daemon.Accepts(t, text); accepted == report.HasErrors(found) && (accepted || !warned) {
					t.Errorf("seed %d: the daemon accepts: %v; we say %v\n%s", seed,
						accepted, found, udiff.Unified("good", "changed", good, text))
				}
			}
		})
	}
}

func compare(t *testing.T, c readers.Options, daemon peer.Daemon, good string) {
	t.Helper()
	refused, caught, placed, quiet := 0, 0, 0, 0
	variants(good, mistakes, func(name string, line int, text string) {
		if daemon.Accepts(t, text) {
			return
		}
		found := check(t, c, text)
		refused++
		if !report.HasErrors(found) {
			t.Logf("missed: %s, on line %d", name, line)
			return
		}
		caught++
		// A missing '}' shows at its block's start.
		if slices.ContainsFunc(found, func(d diag.Diagnostic) bool {
			return d.Span.Start().Line() == line
		}) || name == "closing brace left out" ||
			(name == "opening brace left out" && strings.HasPrefix(c.Daemon, "pop3d")) { // most are in imap4d's block
			placed++
		} else {
			t.Logf("%s, on line %d, is reported as\n%v", name, line, found)
		}
	})
	messages := func(text string) int { return len(check(t, c, text)) + len(check(t, readers.Options{}, text)) }
	usual := messages(good) // such as that this machine lacks a program
	variants(good, harmless, func(name string, line int, text string) {
		if !daemon.Accepts(t, text) {
			return
		}
		quiet++
		if messages(text) > usual {
			t.Errorf("false alarm for %s, on line %d: %v", name, line, check(t, c, text))
		}
	})
	t.Logf("%d of %d refused files fail, %d at the mistake; %d harmless rewrites", caught, refused, placed, quiet)
	if refused < 100 || placed*100 < refused*98 {
		t.Error("that is below 98%")
	}
}

func TestDebiansOwnFilesDrawNoMessage(t *testing.T) {
	testenv.Need(t, "m4")
	for file, name := range map[string]string{"/etc/dicod.conf": "dicod", "/etc/direvent.conf": "direvent-5.2"} {
		text, err := os.ReadFile(file)
		if err != nil {
			testenv.Missing(t, file)
		}
		testenv.Equal(t, check(t, readers.Options{}, string(text)), nil)
		for _, d := range check(t, readers.Options{Daemon: name}, string(text)) {
			if d.Code != "no-watcher" { // Debian's direvent.conf has only comments, and the daemon does crash on it
				t.Error(d)
			}
		}
	}
}

func TestValuesAreReadAsDicodDoes(t *testing.T) {
	c := readers.Options{Daemon: "dicod"}
	for _, text := range []string{
		"max-children 08;", `max-children "";`, "max-children -1;", "max-children -;", "max-children -0;",
		"max-children 0x10;", "timing YES;", "timing t;", "sasl No;",
		`server-info "a [ b";`, `server-info "a ] [b]";`, `server-info "/a/*";`,
		`server-info "[/*]"; /* [ */`, "acl a {}", "hostname é;",
	} {
		if found := check(t, c, text+"\n"); report.HasErrors(found) == peer.Dicod.Accepts(t, text+"\n") {
			t.Errorf("%s: dicod disagrees with %v", text, found)
		}
	}
}
