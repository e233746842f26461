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

// These tests check what edits, fixes and formatting may do to any file. Each test
// runs many trials. A trial picks a few valid statements, a loader and a way to
// store the file, and the test usually adds one everyday mistake to the text.

var seeds = flag.Int("seeds", 300, "how many files each property of the writers is tried on")

// validStatements are valid for dicod. Each has its own keyword, so a test can tell if a statement is lost.
var validStatements = []string{
	"user www;",
	"max-children 18;",
	"timing yes; # a note",
	`hostname "a b";`,
	`pidfile "/run/a#1";`,
	`log-tag "//tag";`,
	"capability (mime, xversion);",
	`group ("staff");`,
	"alias d DEFINE all;",
	"server-info <<EOT\nsome text\nEOT;",
	"help-text <<EOT\nmore text\nEOT;",
	"acl local {\n    allow from 10.0.0.1;\n    deny all;\n}",
	"load-module m {\n    command \"m#x\";\n}",
}

// everydayMistakes each replace one match of a regular expression in a good text.
var everydayMistakes = []struct {
	pattern, replacement string
	needsKeywords        bool // only a loader with a table can notice the mistake
}{
	// A semicolon is missing or mistyped. In the first case, the next line is also indented like a continuation.
	{pattern: `;\n(\w)`, replacement: "\n    $1", needsKeywords: true},
	{pattern: `;( #|\n)`, replacement: "$1"},
	{pattern: `;\n`, replacement: ":\n"},

	// Statements are written as assignments.
	{pattern: `(?m)^( *[a-z-]+) (.*;)`, replacement: "$1 = $2"},
	{pattern: `(?m)^( *[a-z-]+) (.*;)`, replacement: "$1=$2"},
	{pattern: `(?m)^( *[a-z-]+) (.*);\n([a-z-]+) `, replacement: "$1 = $2\n$3 = "},

	// Quotes are typographic or missing.
	{pattern: `"(.*)"`, replacement: "“$1”"},
	{pattern: `"(.*)"`, replacement: `"$1”`},
	{pattern: `"(\S*)";`, replacement: "$1"},
	{pattern: ` "(\S*)";`, replacement: " = $1;"},

	// A list is written as in TOML.
	{pattern: ` \((.*)\);`, replacement: " = [$1];"},

	// A here-document or a block is not closed.
	{pattern: `\nEOT;`, replacement: "\nEOF;"},
	{pattern: `\n}`, replacement: ""},
}

// A trial is a good configuration, and one way to read and store it.
type trial struct {
	*gen.Random
	t    *testing.T
	name string // identifies the trial in a failure

	loader     grecs.Loader
	head       string   // text at the start of the main file, such as the definition of a macro
	statements []string // the good configuration

	file     string // holds the statements: the main file "t", or "included"
	encoding source.Encoding
	newline  string
}

// trialTemplates returns the start of a trial for each kind of loader. The statements
// of a template are the extra statements that only its loader can read.
func trialTemplates(t *testing.T) []trial {
	t.Helper()
	const (
		defineN = "m4_define([N],[5])\n"
		useN    = "inactivity-timeout N;"
		useEnv  = `initial-banner-text "$HOME ${X:-1}";`
	)
	table, err := keywords.For(new(dicod.Config))
	testenv.Check(t, err)
	env := func(name string) (string, bool) { return "/home/x", name == "HOME" }

	templates := []trial{
		{name: "grecs"},
		{name: "grecs-2024", loader: grecs.Loader{Syntax: grecs.Syntax2024()}},
		{name: "env", loader: grecs.Loader{Env: env}, statements: []string{useEnv}},
		{name: "keywords", loader: grecs.Loader{Keywords: table}},
	}
	if _, err := exec.LookPath("m4"); err != nil {
		return templates
	}

	dicodLoader := *dicod.NewLoader()
	dicodLoader.Keywords = table
	return append(templates,
		trial{
			name:       "m4 and env",
			loader:     grecs.Loader{M4: true, BracketQuotes: true, Env: env},
			head:       defineN,
			statements: []string{useN, useEnv},
		},
		trial{
			name:       "dicod",
			loader:     dicodLoader,
			head:       defineN,
			statements: []string{useN, `access-log-format "[[x]]";`},
		})
}

// forEachTrial enters a new directory, and calls try with a trial for each seed.
// It stops after the first trial that fails.
func forEachTrial(t *testing.T, try func(*trial)) {
	t.Helper()
	templates := trialTemplates(t)
	testenv.Enter(t, nil)

	for seed := range gen.Count(*seeds) {
		tr := templates[seed%len(templates)]
		tr.Random = gen.New(seed)
		tr.t = t
		tr.name = fmt.Sprintf("seed %d, %s", seed, tr.name)

		// Keep three to eight statements, in a random order.
		all := slices.Concat(tr.statements, validStatements)
		tr.Shuffle(len(all), func(i, j int) { all[i], all[j] = all[j], all[i] })
		tr.statements = all[:3+tr.IntN(6)]

		tr.encoding = encodings[tr.IntN(len(encodings))]
		tr.newline = tr.Pick("\n", "\r\n", "\r")
		tr.file = tr.Pick("t", "included")
		if tr.loader.Portable { // dicod reads no other form
			tr.encoding = source.Plain
			tr.newline = "\n"
		}

		try(&tr)
		if t.Failed() {
			t.FailNow()
		}
	}
}

// good returns the text of the statements, with no mistake.
func (tr *trial) good() string { return strings.Join(tr.statements, "\n") + "\n" }

// withMistake returns the good text with one everyday mistake that the trial's loader can notice.
func (tr *trial) withMistake() string {
	text := tr.good()
	for {
		mistake := everydayMistakes[tr.IntN(len(everydayMistakes))]
		pattern := regexp.MustCompile(mistake.pattern)
		matches := pattern.FindAllStringSubmatchIndex(text, -1)
		isNoticeable := !mistake.needsKeywords || tr.loader.Keywords != nil
		if matches == nil || !isNoticeable {
			continue
		}

		match := matches[tr.IntN(len(matches))]
		replacement := pattern.ExpandString(nil, mistake.replacement, text, match)
		return text[:match[0]] + string(replacement) + text[match[1]:]
	}
}

// write stores text as the trial's file. If that file is not the main file, it writes the main file too.
func (tr *trial) write(text string) {
	files := testenv.Files{"t": tr.head + text}
	if tr.file != "t" {
		files = testenv.Files{"t": tr.head + "#include \"./included\"\n", "included": text}
	}
	for name, text := range files {
		files[name] = stored(text, tr.encoding, tr.newline)
	}
	testenv.Write(tr.t, files)
}

// read returns the text of the file that holds the statements, which must have kept its encoding and line ends.
func (tr *trial) read() string {
	text, encoding, err := source.Decode(testenv.Read(tr.t, tr.file))
	testenv.Check(tr.t, err)

	hasOtherLineEnds := strings.ContainsAny(strings.ReplaceAll(text, tr.newline, ""), "\r\n")
	if encoding != tr.encoding || hasOtherLineEnds {
		tr.t.Fatalf("%s: the encoding or the line ends changed: %q", tr.name, text)
	}
	return strings.ReplaceAll(text, tr.newline, "\n")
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

// atLeast fails the test if count is less than a share of the number of trials. That catches a property
// which has held only because it hardly ever applied. what says what was counted.
func atLeast(t *testing.T, count int, share float64, what string) {
	t.Helper()
	trials := gen.Count(*seeds)
	if float64(count) < share*float64(trials) {
		t.Errorf("only %d of %d %s", count, trials, what)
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
		editor := edit.Editor{Loader: &tr.loader}
		_, err := editor.Fix(t.Context(), "t")
		testenv.Check(t, err)

		got, _ := tr.load()
		stillFails := got == ""
		if stillFails || tr.read() == before {
			return
		}
		if got != want {
			t.Fatalf("%s:\n%s\nbecame\n%s", tr.name, before, tr.read())
		}
		restored++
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
			template := tr.Pick("set|.%s|1", "unset|.%s", "add|.%s|1", "add-items|.%s|1", "list|.%s|1")
			command := fmt.Sprintf(template, keyword)
			editor := edit.Editor{Loader: &tr.loader, AllowOldErrors: true}
			if tr.IntN(2) == 0 {
				editor.Before = "." + keyword
			}
			if apply(t, editor, command) == nil {
				edited++
			}

			// Whether or not the edit was refused, every other keyword is still in the file.
			after := tr.read()
			for i, statement := range tr.statements {
				other := strings.Fields(statement)[0]
				if i != target && !strings.Contains(after, other) {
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
		// These statements resemble others, so a path may match them once its first match is gone.
		tr.statements = append(tr.statements, "alias d;", "alias e d;", "acl local {\n    deny from 10.0.0.2;\n}")
		tr.write(tr.good())
		readFiles := func() string { return testenv.Read(t, "t") + tr.read() }

		_, keyword := tr.pick()
		path := "." + tr.Pick(keyword, keyword, keyword+"[1]", keyword+"[-1]", "alias=d",
			"acl=local.deny", "acl[deny=all]", "acl[deny=from]", "load-module[command=m -x]")
		template := tr.Pick("set|%s|d|x y", "unset|%s", "add|%s|d|[x]",
			"add|%s", "add-items|%s|mime|$x", "remove-items|%s|mime|d")
		command := fmt.Sprintf(template, path)

		editor := edit.Editor{Loader: &tr.loader, AllowOldErrors: true, IfPresent: true, Unique: true}
		editor.All = tr.IntN(2) == 0
		if tr.IntN(3) == 0 {
			editor.After = "." + keyword
		}
		warned := false
		tr.loader.Warn = func(d diag.Diagnostic) {
			if strings.Contains(d.Message, "second run") {
				warned = true
			}
		}

		// A first run that is not safe to repeat is refused. Only Set goes ahead, with a warning.
		before := readFiles()
		if apply(t, editor, command) != nil {
			testenv.Equal(t, readFiles(), before, tr.name, command)
			return
		}
		if warned && strings.HasPrefix(command, "set") {
			return
		}
		afterFirst := readFiles()
		if afterFirst != before {
			changed++
		}

		if err := apply(t, editor, command); err != nil || readFiles() != afterFirst {
			t.Errorf("%s: a second %s, with %+v, gives %v and\n%s\nfrom\n%s",
				tr.name, command, editor, err, tr.read(), tr.good())
		}
	})
	atLeast(t, changed, 0.15, "first runs changed a file")
}

func TestFormattingKeepsTheDiagnostics(t *testing.T) {
	lineStart := regexp.MustCompile(`(?m)^[a-z]`)
	withDiagnostics := 0
	forEachTrial(t, func(tr *trial) {
		// Indent lines at random, since the warning of a missing semicolon goes by indentation.
		text := lineStart.ReplaceAllStringFunc(tr.withMistake(), func(firstLetter string) string {
			return tr.Pick("", "", "", "  ", "\t") + firstLetter
		})
		tr.write(text)
		meaning, codes := tr.load()

		editor := edit.Editor{Loader: &tr.loader, Tabs: tr.IntN(2) == 0, Align: tr.IntN(2) == 0}
		if _, err := editor.Format(t.Context(), tr.file); err != nil {
			// The mistake may keep the file from being formatted. But a refusal that says
			// "formatting would" means that the new layout has failed the formatter's own comparison.
			if strings.Contains(err.Error(), "formatting would") {
				t.Errorf("%s: %v\n%s", tr.name, err, text)
			}
			return
		}
		if codes != nil {
			withDiagnostics++
		}

		newMeaning, newCodes := tr.load()
		if newMeaning != meaning || !slices.Equal(newCodes, codes) {
			t.Errorf("%s: %q became %q, as\n%s\nbecame\n%s", tr.name, codes, newCodes, text, tr.read())
		}
	})
	atLeast(t, withDiagnostics, 0.03, "formatted files had a diagnostic")
}
