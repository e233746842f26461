//go:build unix

package edit_test

import (
	"flag"
	"fmt"
	"os/exec"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/grecs-go/grecs"
	"github.com/grecs-go/grecs/daemon/dicod"
	"github.com/grecs-go/grecs/diag"
	"github.com/grecs-go/grecs/edit"
	"github.com/grecs-go/grecs/internal/testing/gen"
	"github.com/grecs-go/grecs/internal/testing/testenv"
	"github.com/grecs-go/grecs/internal/text/source"
	"github.com/grecs-go/grecs/keywords"
)

var seeds = flag.Int("seeds", 300, "how many files each property of the writers is tried on")

// statements are valid for dicod, and no two have a line in common but the last.
var statements = []string{
	"user www;", "max-children 18;", "timing yes; # a note", `hostname "a b";`, `pidfile "/run/a#1";`, `log-tag "//tag";`,
	"capability (mime, xversion);", `group ("staff");`, "alias d DEFINE all;",
	"server-info <<EOT\nsome text\nEOT;", "help-text <<EOT\nmore text\nEOT;",
	"acl local {\n    allow from 10.0.0.1;\n    deny all;\n}", "load-module m {\n    command \"m#x\";\n}",
}

// everydayMistakes each rewrite one place. The first is the only one that needs keywords to be noticed.
var everydayMistakes = [][2]string{
	{`;\n(\w)`, "\n    $1"},
	{`;( #|\n)`, "$1"},
	{`;\n`, ":\n"},
	{`(?m)^( *[a-z-]+) (.*;)`, "$1 = $2"},
	{`(?m)^( *[a-z-]+) (.*;)`, "$1=$2"},
	{`(?m)^( *[a-z-]+) (.*);\n([a-z-]+) `, "$1 = $2\n$3 = "},
	{`"(.*)"`, "“$1”"},
	{`"(.*)"`, `"$1”`},
	{`"(\S*)";`, "$1"},
	{` "(\S*)";`, " = $1;"},
	{` \((.*)\);`, " = [$1];"},
	{`\nEOT;`, "\nEOF;"},
	{`\n}`, ""},
}

// A trial is a good configuration, and one way to read and store it.
type trial struct {
	*gen.Random
	t          *testing.T
	name       string
	loader     grecs.Loader
	head       string // of the main file
	statements []string
	encoding   source.Encoding
	newline    string
	file       string // the one that holds the statements
}

// forEachTrial calls try in a directory of its own, with each combination of features in turn.
func forEachTrial(t *testing.T, try func(*trial)) {
	t.Helper()
	table, err := keywords.For(new(dicod.Config))
	testenv.Check(t, err)
	daemon := *dicod.NewLoader()
	daemon.Keywords = table
	env := func(name string) (string, bool) { return "/home/x", name == "HOME" }
	const defineN, useN, useEnv = "m4_define([N],[5])\n", "inactivity-timeout N;", `initial-banner-text "$HOME ${X:-1}";`
	readers := []trial{
		{name: "grecs"},
		{name: "grecs-2024", loader: grecs.Loader{Syntax: grecs.Syntax2024()}},
		{name: "env", loader: grecs.Loader{Env: env}, statements: []string{useEnv}},
		{name: "keywords", loader: grecs.Loader{Keywords: table}},
	}
	if _, err := exec.LookPath("m4"); err == nil {
		readers = append(readers,
			trial{
				name: "m4 and env", loader: grecs.Loader{M4: true, BracketQuotes: true, Env: env},
				head: defineN, statements: []string{useN, useEnv},
			},
			trial{name: "dicod", loader: daemon, head: defineN, statements: []string{useN, `access-log-format "[[x]]";`}})
	}
	testenv.Enter(t, nil)
	for seed := range gen.Count(*seeds) {
		tr := readers[seed%len(readers)]
		tr.Random, tr.t = gen.New(seed), t
		tr.statements = slices.Concat(tr.statements, statements)
		tr.Shuffle(len(tr.statements), func(i, j int) {
			tr.statements[i], tr.statements[j] = tr.statements[j], tr.statements[i]
		})
		tr.statements = tr.statements[:3+tr.IntN(6)]
		tr.encoding = []source.Encoding{source.Plain, source.UTF8BOM, source.UTF16BE}[tr.IntN(3)]
		tr.newline, tr.file = tr.Pick("\n", "\r\n", "\r"), tr.Pick("t", "included")
		if tr.loader.Portable { // dicod reads no other form
			tr.encoding, tr.newline = source.Plain, "\n"
		}
		tr.name = fmt.Sprintf("seed %d, %s", seed, tr.name)
		try(&tr)
	}
}

func (tr *trial) good() string { return strings.Join(tr.statements, "\n") + "\n" }

// withMistake returns the good text with one everyday mistake, which is noticeable without keywords unless
// the loader has some.
func (tr *trial) withMistake() string {
	for text := tr.good(); ; {
		i := tr.IntN(len(everydayMistakes))
		old := regexp.MustCompile(everydayMistakes[i][0])
		if places := old.FindAllStringSubmatchIndex(text, -1); places != nil && (i > 0 || tr.loader.Keywords != nil) {
			at := places[tr.IntN(len(places))]
			return text[:at[0]] + string(old.ExpandString(nil, everydayMistakes[i][1], text, at)) + text[at[1]:]
		}
	}
}

func (tr *trial) write(text string) {
	files := testenv.Files{"t": tr.head + text}
	if tr.file != "t" {
		files = testenv.Files{"t": tr.head + "#include \"./included\"\n", "included": text}
	}
	for name, text := range files {
		files[name] = string(tr.encoding.Encode(strings.ReplaceAll(text, "\n", tr.newline)))
	}
	testenv.Write(tr.t, files)
}

// read returns the text of the file that holds the statements, which must have kept its form.
func (tr *trial) read() string {
	stored, encoding, err := source.Decode(testenv.Read(tr.t, tr.file))
	testenv.Check(tr.t, err)
	if encoding != tr.encoding || strings.ContainsAny(strings.ReplaceAll(stored, tr.newline, ""), "\r\n") {
		tr.t.Fatalf("%s: the encoding or the line ends changed: %q", tr.name, stored)
	}
	return strings.ReplaceAll(stored, tr.newline, "\n")
}

// load returns the listing of the files, or "" if they fail, and the sorted codes of their diagnostics.
func (tr *trial) load() (listing string, codes []string) {
	var found diag.List
	loader := tr.loader
	loader.Warn = func(d diag.Diagnostic) { found = append(found, d) }
	root, err := loader.ParseFile(tr.t.Context(), "t")
	if err == nil {
		listing = testenv.Paths(tr.t, root)
	}
	for _, d := range append(found, diag.From(err)...) {
		codes = append(codes, fmt.Sprint(d.Severity, " ", d.Code))
	}
	slices.Sort(codes)
	return listing, codes
}

// pick returns the index and the keyword of one of the statements.
func (tr *trial) pick() (int, string) {
	i := tr.IntN(len(tr.statements))
	return i, strings.Fields(tr.statements[i])[0]
}

// atLeast fails a property that has held only because it hardly applied.
func atLeast(t *testing.T, count int, share float64, what string) {
	t.Helper()
	if float64(count) < share*float64(gen.Count(*seeds)) {
		t.Errorf("only %d of %d %s", count, gen.Count(*seeds), what)
	}
}

func TestAFixedFileMeansTheGoodOneOrStillFails(t *testing.T) {
	restored := 0
	forEachTrial(t, func(tr *trial) {
		tr.write(tr.good())
		want, codes := tr.load()
		if codes != nil {
			t.Fatalf("%s: the good file has %q:\n%s", tr.name, codes, tr.good())
		}
		tr.write(tr.withMistake())
		before := tr.read()
		_, err := (&edit.Editor{Loader: &tr.loader}).Fix(t.Context(), "t")
		testenv.Check(t, err)
		switch got, _ := tr.load(); {
		case got == "" || tr.read() == before:
		case got == want:
			restored++
		default:
			t.Errorf("%s:\n%s\nbecame\n%s", tr.name, before, tr.read())
		}
	})
	atLeast(t, restored, 0.2, "files were restored")
}

func TestAnEditLosesNoOtherStatement(t *testing.T) {
	edited := 0
	forEachTrial(t, func(tr *trial) {
		text := tr.withMistake()
		for range 4 {
			tr.write(text)
			target, keyword := tr.pick()
			command := fmt.Sprintf(tr.Pick("set|.%s|1", "unset|.%s", "add|.%s|1", "add-items|.%s|1", "list|.%s|1"), keyword)
			editor := edit.Editor{Loader: &tr.loader, AllowOldErrors: true}
			if tr.IntN(2) == 0 {
				editor.Before = "." + keyword
			}
			if apply(t, editor, command) == nil {
				edited++
			}
			for i, statement := range tr.statements {
				if other := strings.Fields(statement)[0]; i != target && !strings.Contains(tr.read(), other) {
					t.Errorf("%s: %s lost %s from\n%s", tr.name, command, other, text)
				}
			}
		}
	})
	atLeast(t, edited, 0.4, "files were edited")
}

func TestASecondRunChangesNothing(t *testing.T) {
	changed := 0
	forEachTrial(t, func(tr *trial) {
		tr.statements = append(tr.statements, "alias d;", "alias e d;", "acl local {\n    deny from 10.0.0.2;\n}")
		tr.write(tr.good())
		_, keyword := tr.pick()
		path := "." + tr.Pick(keyword, keyword, keyword+"[1]", keyword+"[-1]", "alias=d",
			"acl=local.deny", "acl[deny=all]", "acl[deny=from]", "load-module[command=m -x]")
		command := fmt.Sprintf(tr.Pick("set|%s|d|x y", "unset|%s", "add|%s|d|[x]",
			"add|%s", "add-items|%s|mime|$x", "remove-items|%s|mime|d"), path)
		editor := edit.Editor{Loader: &tr.loader, AllowOldErrors: true, IfPresent: true, Unique: true, All: tr.IntN(2) == 0}
		if tr.IntN(3) == 0 {
			editor.After = "." + keyword
		}
		files := func() string { return testenv.Read(t, "t") + tr.read() }
		before := files()
		warned := false
		tr.loader.Warn = func(d diag.Diagnostic) { warned = warned || strings.Contains(d.Message, "second run") }
		if apply(t, editor, command) != nil {
			testenv.Equal(t, files(), before)
			return
		}
		if warned && strings.HasPrefix(command, "set") {
			return
		}
		once := files()
		if once != before {
			changed++
		}
		if err := apply(t, editor, command); err != nil || files() != once {
			t.Errorf("%s: a second %s, with %+v, gives %v and\n%s\nfrom\n%s",
				tr.name, command, editor, err, tr.read(), tr.good())
		}
	})
	atLeast(t, changed, 0.15, "first runs changed a file")
}

func TestFormattingKeepsTheDiagnostics(t *testing.T) {
	suspect := 0
	forEachTrial(t, func(tr *trial) {
		text := regexp.MustCompile(`(?m)^[a-z]`).ReplaceAllStringFunc(tr.withMistake(), func(first string) string {
			return tr.Pick("", "", "", "  ", "\t") + first
		})
		tr.write(text)
		meaning, codes := tr.load()
		editor := edit.Editor{Loader: &tr.loader, Tabs: tr.IntN(2) == 0, Align: tr.IntN(2) == 0}
		if _, err := editor.Format(t.Context(), tr.file); err != nil {
			if strings.Contains(err.Error(), "formatting would") {
				t.Errorf("%s: %v\n%s", tr.name, err, text)
			}
			return
		}
		if codes != nil {
			suspect++
		}
		if newMeaning, newCodes := tr.load(); newMeaning != meaning || !slices.Equal(newCodes, codes) {
			t.Errorf("%s: %q became %q, as\n%s\nbecame\n%s", tr.name, codes, newCodes, text, tr.read())
		}
	})
	atLeast(t, suspect, 0.03, "formatted files had a diagnostic")
}
