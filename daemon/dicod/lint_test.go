//go:build linux

package dicod_test

import (
	"fmt"
	"os"
	"regexp"
	"strings"
	"testing"

	"github.com/grecs-go/grecs/daemon/dicod"
	"github.com/grecs-go/grecs/diag"
	"github.com/grecs-go/grecs/internal/testing/peer"
	"github.com/grecs-go/grecs/internal/testing/testenv"
)

// warnings returns the codes of a text's warnings, those about this machine too.
func warnings(t *testing.T, text string) string {
	t.Helper()
	var codes []string
	loader := dicod.NewLoader()
	loader.Check, loader.Warn = dicod.CheckFiles, func(d diag.Diagnostic) { codes = append(codes, d.Code) }
	loader.RestrictedM4 = false
	testenv.Check(t, loader.Unmarshal(t.Context(), []byte(text), new(dicod.Config)))
	return strings.Join(codes, " ")
}

// databases abbreviates the handlers: "database { name a; OUTLINE }".
var databases = strings.NewReplacer("OUTLINE",
	`handler "outline /dev/null"; description d;`, "VIRTUAL", "handler virtual; description d;").Replace

const oneDatabase = "load-module outline; database { name a; OUTLINE }\n"

func TestEachWarningIsTrueOfTheRunningDicodAndItsHintWorks(t *testing.T) {
	testenv.Slow(t)
	testenv.Need(t, "dicod") // and so its modules
	testenv.Enter(t, nil)
	socket, users := t.TempDir()+"/s", peer.Users(t)
	list := func(text string) string { return peer.Dicod.Databases(t, text, "127.0.0.2", "") }
	ask := func(command string) func(string) string {
		return func(text string) string { return strings.Join(peer.Dicod.Talk(t, text, "127.0.0.2", "", command), " ") }
	}
	for _, c := range []struct {
		code, text, wrong, right string // right is wrong with the hint followed
		observe                  func(text string) string
		before, after            string
	}{
		{"open-acl", "acl l { allow from 127.0.0.1; %s } connection-acl l;", "", "deny all;", list, "a", "refused"},
		{
			"unreachable-rule", "acl l { %s } connection-acl l;",
			"deny all; allow from 127.0.0.2;", "allow from 127.0.0.2; deny all;", list, "refused", "a",
		},
		{
			"unreachable-rule", "acl l { %s deny all; } connection-acl l;", "allow from 127.0.0.0/8; deny from 127.0.0.0/30;",
			"deny from 127.0.0.0/30; allow from 127.0.0.0/8;", list, "a", "refused",
		},
		{"host-bits", "acl l { deny from %s; } connection-acl l;", "127.0.0.2/8", "127.0.0.0/8", list, "a", "refused"},
		{
			"extra-value", "acl l { deny from %s; } connection-acl l;",
			"127.0.0.2 127.0.0.3", "(127.0.0.2, 127.0.0.3)", list, "a", "refused",
		},
		{
			"socket-rule", "acl l { deny %s; } connection-acl l;", "from " + socket, "all",
			func(text string) string { return peer.Dicod.Databases(t, text, socket, "") }, "a", "refused",
		},
		{
			"login-too-early", users + "acl l { allow auth; deny all; } %s l;", "connection-acl", "visibility-acl",
			func(text string) string { return peer.Dicod.Databases(t, text, "127.0.0.2", "ann") }, "refused", "a",
		},
		{"duplicate-database", "database { name %s; OUTLINE }", "a", "b", list, "a a", "a b"},
		{"dropped-database", "database { name v; VIRTUAL database %s; }", "z", "a", list, "a", "a v"},
		{"dropped-database", "database { name v; %s database a; }", "OUTLINE", "VIRTUAL", list, "a", "a v"},
		{"database-loop", "database { name v; VIRTUAL database %s; }", "v", "a", ask("DEFINE v x"), "", "552 221"},
		{"unknown-strategy", "strategy %s { deny-all yes; }", "prefx", "prefix", func(text string) string {
			return matches(t, text)
		}, "152", "552"},
		{
			"missing-module", "load-module m { command %s; } database { name b; handler \"m /dev/null\"; }",
			"outlin", "outline", list, "a", "a b",
		},
		{"missing-dictionary", "database { name b; handler \"outline %s\"; }", "/no/such.out", "/dev/null", list, "a", "a b"},
	} {
		t.Run(c.code, func(t *testing.T) {
			wrong := databases(oneDatabase + fmt.Sprintf(c.text, c.wrong))
			right := databases(oneDatabase + fmt.Sprintf(c.text, c.right))
			testenv.Equal(t, []string{warnings(t, wrong), warnings(t, right)}, []string{c.code, ""})
			testenv.Equal(t, []string{c.observe(wrong + "\n"), c.observe(right + "\n")}, []string{c.before, c.after})
		})
	}
}

// matches returns the status of a search of every database for a word that one has.
func matches(t *testing.T, text string) string {
	t.Helper()
	file := t.TempDir() + "/words.out"
	testenv.Write(t, testenv.Files{file: "* Description\nd\n* Dictionary\n** word\nIts meaning.\n"})
	return peer.Dicod.Talk(t, text+fmt.Sprintf("database { name w; handler \"outline %s\"; }\n", file),
		"127.0.0.1", "", "MATCH * prefix wo")[0]
}

func TestTextThatBreaksTheRunningDicodsReplies(t *testing.T) {
	// What RFC 2229 allows for the greeting, a list of one database, and the answer to QUIT.
	wellFormed := regexp.MustCompile(`^220 [^<>\n]*<[^<>\n]*> <[^<>\n]*>\r\n110 .*\n\S+ "[^\n]*"\r\n\.\r\n250 .*\n221 `)
	const database = "database { handler virtual; %s }"
	for release, program := range programs {
		for _, text := range []string{
			`initial-banner-text "Ask (us)";`, `initial-banner-text "a\nb";`, "initial-banner-text <<EOT\na\nEOT;",
			`initial-banner-text "Ask <us@example.org>";`, `hostname "a\nb";`, "server-info <<EOT\n<a>\nb\nEOT;",
			fmt.Sprintf(database, `name "a b";`), fmt.Sprintf(database, `name "a\tb";`),
			fmt.Sprintf(database, `name a; description "x\ny";`),
			fmt.Sprintf(database, `name a; description "<x> y"; info "x\ny";`),
		} {
			if !strings.HasPrefix(text, "database") {
				text += "\n" + fmt.Sprintf(database, "name a;")
			}
			file := t.TempDir() + "/conf"
			testenv.Write(t, testenv.Files{file: "hostname test;\n" + text + "\n"})
			cmd := program.Command(t, "--inetd", "--stderr", "--config="+file)
			cmd.Stdin = strings.NewReader("SHOW DB\r\nQUIT\r\n")
			reply, err := cmd.Output()
			testenv.Check(t, err)
			want := map[bool]string{false: "broken-reply"}[wellFormed.Match(reply)]
			testenv.Equal(t, string(reply)+releaseWarnings(t, release, text+"\n"), string(reply)+want)
		}
	}
}

func TestInetdModeHasNoConnectionACL(t *testing.T) {
	const text = "mode inetd; acl l { deny all; } connection-acl l;\n"
	testenv.Enter(t, testenv.Files{"t": text})
	testenv.Equal(t, warnings(t, text), "inetd-acl")
	cmd := testenv.Program{Name: "dicod", Package: "dicod"}.Command(t, "--stderr", "--config=t")
	cmd.Stdin = strings.NewReader("QUIT\r\n")
	said, _ := cmd.Output() // the greeting is what matters
	testenv.Equal(t, strings.HasPrefix(string(said), "220 "), true)
}

func TestWhichListsDrawWarnings(t *testing.T) {
	users := peer.Users(t)
	for text, want := range map[string]string{
		"acl l { deny from 10.0.0.1; }":                                         "",
		"acl l { deny from 10.0.0.1; allow all; }":                              "",
		"acl l { deny from 10.0.0.1; allow from any; }":                         "",
		"acl l { deny from 10.0.0.1; allow from 10.0.0.0/8; }":                  "open-acl",
		"acl l { allow from 10.0.0.0/8; allow from 10.1.0.0/16; deny all; }":    "",
		"acl l { allow from 10.1.0.0/16; deny from 10.0.0.0/8; }":               "",
		"acl l { allow from 10.1.0.0/16; deny from (10.1.2.3, 10.2.0.1); }":     "",
		"acl l { allow from (10.1.0.0/16, ::/0); deny from (10.1.2.3, ::1); }":  "unreachable-rule",
		"acl l { allow from 0.0.0.0/0; deny from ::1; deny all; }":              "",
		"acl l { allow auth; deny group a; }":                                   "unreachable-rule",
		"acl l { allow group a; deny auth; }":                                   "",
		"acl l { allow group (a, b); deny group (b, a) from ::1; }":             "unreachable-rule",
		"acl k { deny all; } acl l { allow acl k; deny from ::1; deny acl k; }": "unreachable-rule",
		"acl k { deny auth; } acl l { deny acl k; } connection-acl l;":          "login-too-early",
		"acl l { deny from 10.0.0.1/33; }":                                      "bad-value",
		"acl l { deny acl l; }":                                                 "bad-value",
		"acl STAFF { deny all; } show-sys-info staff;":                          "name-case",
		"# grecs-lint: ignore open-acl\nacl l { allow from ::1; }":              "",
		"acl l { allow auth; } database { name v; VIRTUAL visibility-acl l; }":  "open-acl",

		"acl g { deny all; } visibility-acl g; acl l { allow auth; } database { name v; VIRTUAL visibility-acl l; }": "",

		"acl g { deny all; } visibility-acl g; acl l { allow auth; " +
			"} database { name v; VIRTUAL visibility-acl l; } show-sys-info l;": "open-acl",

		"database { name v; VIRTUAL database w; } database { name w; VIRTUAL database v; }": "database-loop",
		"database { name v; VIRTUAL database z; } database { name w; " +
			"VIRTUAL database v; }": "dropped-database dropped-database",
		"database { name u; VIRTUAL } database { name v; VIRTUAL database u; database u; }": "",
		"load-module outline; database { name u; handler outline; } " +
			"database { name v; VIRTUAL database u; }": "module-parameter dropped-database",

		"log-facility dae; listen :70000;":   "bad-value bad-value",
		"listen (/no/such/socket, /socket);": "missing-directory",
	} {
		testenv.Equal(t, text+": "+warnings(t, databases(users+text)), text+": "+want)
	}
}

func TestTheFilesOfDicosOwnModules(t *testing.T) {
	testenv.Enter(t, testenv.Files{
		"lib/dictorg.so": "", "lib/gcide.so": "", "lib/own.so": "",
		"db/a.index": "", "db/a.dict.dz": "", "db/b.index": "", "db/CIDE.A": "",
	})
	dir, err := os.Getwd()
	testenv.Check(t, err)
	const modules = `module-load-path DIR/lib; load-module (gcide, own); load-module d { command "dictorg dbdir=DIR/db"; }`
	for handler, want := range map[string]string{
		"d database=a": "", "d database=DIR/db/a": "",
		"d database=b": "missing-dictionary", "d database=c": "missing-dictionary",
		"gcide dbdir=DIR/db": "", "gcide dbdir=DIR/lib": "missing-dictionary", "own /no/such": "",
	} {
		text := strings.ReplaceAll(fmt.Sprintf("%s database { name n; handler %q; }", modules, handler), "DIR", dir)
		testenv.Equal(t, handler+": "+warnings(t, text), handler+": "+want)
	}
}

func TestDebiansFileDrawsNoWarning(t *testing.T) {
	testenv.Need(t, "dicod")
	loader := dicod.NewLoader()
	loader.AllowMissingIncludes, loader.Warn = true, func(d diag.Diagnostic) {
		if d.Code != "missing-include" {
			t.Error(d)
		}
	}
	testenv.Check(t, loader.Load(t.Context(), "/etc/dicod.conf", new(dicod.Config)))
}

func TestAMessageListsOnlyAFewNames(t *testing.T) {
	var text strings.Builder
	for i := range 1000 {
		fmt.Fprintf(&text, "acl l%d { deny all; }\n", i)
	}
	err := dicod.NewLoader().Unmarshal(t.Context(), []byte(text.String()+"show-sys-info l77x;"), new(dicod.Config))
	testenv.Diagnostics(t, err, `there are l77, l770, l771, l772, l773 and others \|`)
}
