//go:build linux

package dicod_test

import (
	"fmt"
	"maps"
	"slices"
	"strings"
	"testing"

	"github.com/grecs-go/grecs/daemon/dicod"
	"github.com/grecs-go/grecs/diag"
	"github.com/grecs-go/grecs/internal/testing/peer"
	"github.com/grecs-go/grecs/internal/testing/testenv"
)

// programs lists the real dicod of each release.
var programs = []struct {
	release string
	peer.Daemon
}{
	{release: "2.11", Daemon: peer.Dicod},
	{release: "2.12", Daemon: peer.Dicod212},
}

// releaseWarnings returns the codes of a text's warnings, without repeats.
func releaseWarnings(t *testing.T, release, text string) string {
	t.Helper()
	var codes []string
	loader, err := dicod.NewReleaseLoader(release)
	testenv.Check(t, err)
	loader.Warn = func(d diag.Diagnostic) { codes = append(codes, d.Code) }
	testenv.Check(t, loader.Unmarshal(t.Context(), []byte(text), new(dicod.Config)))
	return strings.Join(slices.Compact(codes), " ")
}

// dictionaries makes a dictionary for dictorg and one for gcide, and returns their directory.
func dictionaries(t *testing.T) string {
	t.Helper()
	dir := t.TempDir()
	files := testenv.Files{dir + "/a.dict": "word\nmeaning\n", dir + "/a.index": "word\tA\tN\n", dir + "/other/.keep": ""}
	for letter := 'A'; letter <= 'Z'; letter++ {
		files[fmt.Sprintf("%s/CIDE.%c", dir, letter)] = fmt.Sprintf("<p><ent>%cx</ent><br/\n<hw>x</hw></p>\n", letter)
	}
	testenv.Write(t, files)
	return dir
}

func TestAParameterDrawsAWarningIfTheRunningDicodDropsTheDatabase(t *testing.T) {
	const dictorg = "dictorg dbdir=DIR"
	handlers := map[string][]string{ // by the module's command
		dictorg: {
			"database=a", "", "a", "database a", "database=", "databse=a", "nodatabase=a", "database=a dbdir=DIR",
			"database=a sort nosort trim-ws notrim-ws show-dictorg-entries", "database=a sort=yes", "database=a no-sort",
		},
		"dictorg":               {"database=a", "database=DIR/a"},
		"dictorg dbdir":         {"database=DIR/a"},
		dictorg + " database=a": {"database=a"},
		dictorg + " nosort trim-ws show-dictorg-entries":                  {"database=a"},
		dictorg + `"; } load-module n { command "dictorg dbdir=DIR/other`: {"database=a", "database=DIR/a"},
		`dictorg"; } load-module n { command "` + dictorg:                 {"database=a"},
		dictorg + `"; } load-module m { command "outline`:                 {"database=a", "/dev/null"},

		"outline":           {"", "/dev/null", "/dev/null x"},
		"outline /dev/null": {""},
		"gcide": {
			"", "DIR", "dbdir=DIR", "dbdir=DIR idxdir=DIR index-cache-size=0x10 index-program=/usr/libexec/idxgcide",
			"dbdir=DIR suppress-pr debug-lex", "dbdir=DIR nosuppress-pr", "dbdir=DIR index-cache-size=x",
			"dbdir=DIR html", "dbdir=DIR watch",
		},
		"gcide dbdir=DIR": {""},
		"pcre":            {""},
		"wordnet":         {"", "pos=adjsat merge-defs nomerge-defs", "pos=n", "wnhome=/usr"},
		"wordnet wnhome=/usr wnsearchdir=/usr/share/wordnet": {""},
		"wordnet pos=noun": {""},
	}

	for _, program := range programs {
		t.Run(program.release, func(t *testing.T) {
			dir := dictionaries(t)
			for _, command := range slices.Sorted(maps.Keys(handlers)) { // wordnet, which may skip, comes last
				if strings.HasPrefix(command, "wordnet") {
					program.NeedModule(t, "wordnet")
				}
				for _, handler := range handlers[command] {
					text := strings.ReplaceAll(fmt.Sprintf(
						"load-module m { command \"%s\"; } database { name a; description d; handler \"m %s\"; }\n",
						command, handler), "DIR", dir)

					want := ""
					if program.Databases(t, text, "127.0.0.1", "") == "" {
						want = "module-parameter"
					}
					testenv.Equal(t, releaseWarnings(t, program.release, text), want, text)
				}
			}
		})
	}
}

func TestACommandDrawsAWarningIfTheModuleComplains(t *testing.T) {
	for _, program := range programs {
		t.Run(program.release, func(t *testing.T) {
			commands := []string{
				"word first last word", "word frist", "metaphone2 size=8", "metaphone2 size=x", "metaphone2 8",
				"pam service=x", "pam x", "python load-path=/tmp init-script=a root-class=b", "python debug",
			}
			if !program.Debian13 { // Guile needs /proc
				commands = append(commands, "guile debug nodebug load-path=/tmp init-script=/dev/null init-args=a", "guile x")
			}
			for _, command := range commands {
				program.NeedModule(t, strings.Fields(command)[0])
				text := fmt.Sprintf("load-module m { command %q; }\n", command)
				file := t.TempDir() + "/conf"
				testenv.Write(t, testenv.Files{file: text})
				said, _ := program.Run(t, "--lint", "--stderr", "--config="+file)

				want := ""
				if said != "" {
					want = "module-parameter"
				}
				testenv.Equal(t, releaseWarnings(t, program.release, text), want, text)
			}
		})
	}
}

func TestAModuleAddsOnlyWhatItsCommandAllows(t *testing.T) {
	for _, tc := range []struct{ command, strategy string }{
		{command: "word", strategy: "last"},
		{command: "word frist last", strategy: "last"},
		{command: "word first", strategy: "last"},
		{command: "word last", strategy: "last"},
		{command: "metaphone2 x", strategy: "metaphone2"},
		{command: "pcre x", strategy: "pcre"},
	} {
		text := fmt.Sprintf("load-module m { command %q; } default-strategy %s;\n", tc.command, tc.strategy)
		err := dicod.NewLoader().Unmarshal(t.Context(), []byte(text), new(dicod.Config))
		testenv.Equal(t, err == nil, peer.Dicod.Accepts(t, text), text)
	}
}

func TestParameterFixNeverAddsOrRemovesAnEqualsSign(t *testing.T) {
	for _, tc := range []struct {
		words   string
		offered bool
	}{
		{words: "databse=/a", offered: true},
		{words: "database /a", offered: false},
		{words: "sort=1 database=/a", offered: false},
	} {
		fixes := 0
		loader := dicod.NewLoader()
		loader.Warn = func(d diag.Diagnostic) {
			if d.Fix != nil {
				fixes++
			}
		}

		text := `load-module dictorg; database { name a; handler "dictorg ` + tc.words + `"; }` + "\n"
		testenv.Check(t, loader.Unmarshal(t.Context(), []byte(text), new(dicod.Config)))
		testenv.Equal(t, fixes > 0, tc.offered, tc.words)
	}
}

func TestWordsThatAModuleIgnores(t *testing.T) {
	for _, tc := range []struct{ text, want string }{
		{text: `load-module m { command "pcre i"; }`, want: "module-parameter"},
		{text: `load-module python; database { name a; handler "python any thing"; }`, want: ""},
		{text: `load-module m { command "/bin/sh a=1"; } database { name a; handler m; }`, want: ""},
	} {
		text := "module-load-path /nowhere; " + tc.text
		testenv.Equal(t, releaseWarnings(t, "2.11", text), tc.want, text)
	}
}

func TestAConverterThatNoModuleAddsCrashesTheConnection(t *testing.T) {
	const database = `load-module outline; database { name a; handler "outline /dev/null"; conv greek_kbd; }` + "\n"
	for _, tc := range []struct{ modules, want string }{
		{modules: "", want: "module-parameter"},
		{modules: "load-module gk { command greek_kbd; }", want: ""},
		{modules: "load-module mine;", want: ""},
	} {
		testenv.Equal(t, releaseWarnings(t, "2.12", database+tc.modules), tc.want, tc.modules)
	}
	testenv.Equal(t, peer.Dicod212.Talk(t, database, "127.0.0.1", "", "DEFINE a word"), nil)
}
