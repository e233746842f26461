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

// The tests in this file change a good file in small ways, and compare our verdict
// on each result with the verdict of the real daemon.

// A rewrite replaces the first match of a pattern on one line.
type rewrite struct{ name, pattern, replacement string }

// keyword matches the indentation and the keyword at the start of a line.
const keyword = `^(\s*[a-z][a-z-]*)`

// mistakes holds the slips that people make in editing a file.
var mistakes = []rewrite{
	{name: "semicolon left out", pattern: `;$`, replacement: ""},
	{name: "comma at the end", pattern: `;$`, replacement: ","},
	{name: "letter left out of a keyword", pattern: `^(\s*[a-z])[a-z]`, replacement: "$1"},
	{name: "equals sign", pattern: keyword + ` (.*;)$`, replacement: "$1 = $2"},
	{name: "colon", pattern: keyword + ` (.*;)$`, replacement: "$1: $2"},
	{name: "value left out", pattern: keyword + ` .*;$`, replacement: "$1;"},
	{name: "opening brace left out", pattern: ` \{$`, replacement: ""},
	{name: "closing brace left out", pattern: `^\s*\}$`, replacement: ""},
	{name: "closing quote left out", pattern: `"(\)?;)$`, replacement: "$1"},
	{name: "quotes left out", pattern: `"([^"]* [^"]*)"`, replacement: "$1"},
	{name: "comma left out", pattern: `, `, replacement: " "},
	{name: "parentheses left out", pattern: `\((.*,.*)\)`, replacement: "$1"},
	{name: "list for a value", pattern: keyword + ` ([^ "(]+);$`, replacement: "$1 ($2, $2);"},
	{name: "unit", pattern: ` ([0-9]+);$`, replacement: " ${1}s;"},
	{name: "on", pattern: ` (yes|no|true|false);$`, replacement: " on;"},
	{name: "capital letter", pattern: ` (yes|no|true|false);$`, replacement: " Yes;"},
	{name: "letter doubled in a word", pattern: `([ (][A-Za-z]\w\w+)(\w)([,;)])`, replacement: "$1$2$2$3"},
	{name: "number beyond an address", pattern: `\d+\.\d+\.\d+\.\d+`, replacement: "10.1.1.256"},
}

// harmless holds changes of layout, which must draw no diagnostic.
var harmless = []rewrite{
	{name: "value on a line of its own", pattern: `^(\s*)([a-z][a-z-]*) ([^<]*;)$`, replacement: "$1$2\n$1  $3"},
	{name: "item on a line of its own", pattern: `, (.*\);)$`, replacement: ",\n$1"},
	{name: "brace on a line of its own", pattern: `^(\s*)(.*) \{$`, replacement: "$1$2\n$1{"},
	{name: "comment", pattern: `;$`, replacement: "; #includes a comment;"},
	{name: "quotes", pattern: keyword + ` ([\w/.]+);$`, replacement: `$1 "$2";`},
	{name: "semicolon on a line of its own", pattern: keyword + ` (.*);$`, replacement: "$1 $2\n;"},
	{name: "no indentation", pattern: `^\s+`, replacement: ""},
}

// A variant is a text in which one line has been rewritten.
type variant struct {
	rewrite string // rewrite is the name of the rewrite.
	line    int    // line counts from 1.
	text    string
}

// variants returns each text that one of rewrites makes of one line of text.
// It leaves comments, directives and here-documents alone.
func variants(text string, rewrites []rewrite) []variant {
	var all []variant
	lines := strings.Split(text, "\n")
	for _, r := range rewrites {
		pattern := regexp.MustCompile(r.pattern)
		inHeredoc := false
		for i, line := range lines {
			isCode := !inHeredoc && strings.IndexAny(line, "#/") != 0
			inHeredoc = strings.Contains(line, "<<") || (inHeredoc && strings.TrimSpace(line) != "EOT;")
			match := pattern.FindStringSubmatchIndex(line)
			if match == nil || !isCode {
				continue
			}

			changed := slices.Clone(lines)
			changed[i] = line[:match[0]] + string(pattern.ExpandString(nil, r.replacement, line, match)) + line[match[1]:]
			all = append(all, variant{rewrite: r.name, line: i + 1, text: strings.Join(changed, "\n")})
		}
	}
	return all
}

// check returns the diagnostics for text, as a file called "t". With a daemon, it
// checks this machine too.
func check(t *testing.T, options readers.Options, text string) diag.List {
	t.Helper()
	options.NoSettings = true
	options.CheckMachine = true
	file, err := readers.Resolve(options, "t")
	testenv.Check(t, err)

	file.Input.Text = text
	file.Input.InMemory = true
	return file.Check(t.Context()).Diagnostics
}

// sample returns a good file for daemon, from the directory dir of the test data.
// Mailutils has only one such file, whatever dir is.
func sample(t *testing.T, dir string, daemon peer.Daemon) string {
	t.Helper()
	if strings.HasPrefix(daemon.Package, "mailutils") {
		return testenv.Read(t, "../../../testdata/daemons/mailutils.conf")
	}
	return testenv.Read(t, "../../../testdata/daemons/"+dir+"/"+daemon.Name+".conf")
}

// A realDaemon is a real program, with the name that --daemon has for its release.
type realDaemon struct {
	name    string
	program peer.Daemon
}

var (
	dicods = []realDaemon{
		{name: "dicod-2.11", program: peer.Dicod},
		{name: "dicod-2.12", program: peer.Dicod212},
	}
	direvents   = []realDaemon{{name: "direvent-5.2", program: peer.Direvent}}
	mailServers = []realDaemon{
		{name: "imap4d-3.15", program: peer.Mailutils("imap4d", "3.15")},
		{name: "imap4d-3.19", program: peer.Mailutils("imap4d", "3.19")},
		{name: "pop3d-3.15", program: peer.Mailutils("pop3d", "3.15")},
		{name: "pop3d-3.19", program: peer.Mailutils("pop3d", "3.19")},
	}
	realDaemons = slices.Concat(dicods, direvents, mailServers)
)

// With -v, this test prints the share that the documentation quotes.
func TestEverydayMistakesGetTheDaemonsVerdict(t *testing.T) {
	for _, daemon := range realDaemons {
		for _, dir := range []string{".", "large"} {
			good := sample(t, dir, daemon.program)
			if dir != "." && good == sample(t, ".", daemon.program) {
				continue
			}
			t.Run(daemon.name+"/"+dir, func(t *testing.T) {
				t.Parallel()
				if !daemon.program.Accepts(t, good) {
					t.Fatal("the daemon refuses the sample")
				}

				refused, caught, placed := tryMistakes(t, daemon, good)
				tried := tryHarmless(t, daemon, good)
				t.Logf("%d of %d refused files fail, %d at the mistake; %d harmless rewrites", caught, refused, placed, tried)
				if refused < 100 || placed*100 < refused*98 {
					t.Error("that is below 98%")
				}
			})
		}
	}
}

// tryMistakes makes each of the mistakes in the text good. It counts the results
// that daemon refuses, how many of them we refuse too, and for how many of them
// we also report the right line.
func tryMistakes(t *testing.T, daemon realDaemon, good string) (refused, caught, placed int) {
	t.Helper()
	for _, v := range variants(good, mistakes) {
		if daemon.program.Accepts(t, v.text) {
			continue
		}
		refused++

		found := check(t, readers.Options{Daemon: daemon.name}, v.text)
		if !report.HasErrors(found) {
			t.Logf("missed: %s, on line %d", v.rewrite, v.line)
			continue
		}
		caught++

		// A missing '}' shows at the start of its block. For pop3d, most of the
		// missing '{' are in the block of imap4d.
		showsElsewhere := v.rewrite == "closing brace left out" ||
			(v.rewrite == "opening brace left out" && strings.HasPrefix(daemon.name, "pop3d"))
		isAtMistake := func(d diag.Diagnostic) bool { return d.Span.Start().Line() == v.line }
		if showsElsewhere || slices.ContainsFunc(found, isAtMistake) {
			placed++
		} else {
			t.Logf("%s, on line %d, is reported as\n%v", v.rewrite, v.line, found)
		}
	}
	return refused, caught, placed
}

// tryHarmless makes each of the harmless rewrites in the text good, and fails the
// test if that adds a diagnostic. It returns how many results daemon has accepted.
func tryHarmless(t *testing.T, daemon realDaemon, good string) int {
	t.Helper()
	options := readers.Options{Daemon: daemon.name}
	countDiagnostics := func(text string) int {
		return len(check(t, options, text)) + len(check(t, readers.Options{}, text))
	}
	usual := countDiagnostics(good) // such as that this machine lacks a program

	accepted := 0
	for _, v := range variants(good, harmless) {
		if !daemon.program.Accepts(t, v.text) {
			continue
		}
		accepted++
		if countDiagnostics(v.text) > usual {
			t.Errorf("false alarm for %s, on line %d: %v", v.rewrite, v.line, check(t, options, v.text))
		}
	}
	return accepted
}

var blind = flag.Int("blind", 100, "how many blind changes to make to each daemon's file")

// changeBlindly changes one character or one word of text, outside its comments.
func changeBlindly(r *gen.Random, text string) string {
	words := regexp.MustCompile(`(?m)^\s*#.*|[\w./:*-]+`).FindAllStringIndex(text, -1)
	words = slices.DeleteFunc(words, func(at []int) bool { return strings.Contains(text[at[0]:at[1]], "#") })

	at := words[r.IntN(len(words))]
	other := words[r.IntN(len(words))]
	word := text[at[0]:at[1]]
	i := r.IntN(len(word))

	replacement := r.Pick(
		"", // the word is left out
		word+" "+word,
		strings.ToUpper(word),
		word[:i],
		text[other[0]:other[1]],
		word[:i]+word[i+1:], // a character is left out,
		word[:i+1]+word[i:], // doubled,
		word[:i]+r.Pick("x", "0", "-", ".")+word[i+1:], // or replaced
	)
	return text[:at[0]] + replacement + text[at[1]:]
}

func TestBlindChangesGetTheDaemonsVerdict(t *testing.T) {
	// Only DNS could say whether a changed address is a name, and direvent looks its user up only as it starts.
	undecided := regexp.MustCompile(`(?m)^(listen|user) .*|server \S*[A-Za-z]\S*`)

	for _, daemon := range realDaemons {
		t.Run(daemon.name, func(t *testing.T) {
			t.Parallel()
			options := readers.Options{Daemon: daemon.name}
			for seed := range *blind {
				r := gen.New(seed)
				good := sample(t, r.Pick(".", "large"), daemon.program)
				text := changeBlindly(r, good)
				if !slices.Equal(undecided.FindAllString(text, -1), undecided.FindAllString(good, -1)) {
					continue
				}

				found := check(t, options, text)
				warned := len(found) > len(check(t, options, good))
				accepted := daemon.program.Accepts(t, text)

				// For a file that the daemon refuses, a new warning is enough.
				isFalseAlarm := accepted && report.HasErrors(found)
				isMissed := !accepted && !report.HasErrors(found) && !warned
				if isFalseAlarm || isMissed {
					t.Errorf("seed %d: the daemon accepts: %v; we say %v\n%s", seed,
						accepted, found, udiff.Unified("good", "changed", good, text))
				}
			}
		})
	}
}

func TestDebiansOwnFilesDrawNoMessage(t *testing.T) {
	testenv.Need(t, "m4")
	tests := []struct{ file, daemon string }{
		{file: "/etc/dicod.conf", daemon: "dicod"},
		{file: "/etc/direvent.conf", daemon: "direvent-5.2"},
	}
	for _, test := range tests {
		t.Run(test.daemon, func(t *testing.T) {
			text, err := os.ReadFile(test.file)
			if err != nil {
				testenv.Missing(t, test.file)
			}

			testenv.Equal(t, check(t, readers.Options{}, string(text)), nil)
			for _, d := range check(t, readers.Options{Daemon: test.daemon}, string(text)) {
				if d.Code != "no-watcher" { // Debian's direvent.conf has only comments, and the daemon does crash on it
					t.Error(d)
				}
			}
		})
	}
}

func TestValuesAreReadAsDicodDoes(t *testing.T) {
	for _, text := range []string{
		"max-children 08;", `max-children "";`, "max-children -1;", "max-children -;", "max-children -0;",
		"max-children 0x10;", "timing YES;", "timing t;", "sasl No;",
		`server-info "a [ b";`, `server-info "a ] [b]";`, `server-info "/a/*";`,
		`server-info "[/*]"; /* [ */`, "acl a {}", "hostname é;",
	} {
		found := check(t, readers.Options{Daemon: "dicod"}, text+"\n")
		if report.HasErrors(found) == peer.Dicod.Accepts(t, text+"\n") {
			t.Errorf("%s: dicod disagrees with %v", text, found)
		}
	}
}
