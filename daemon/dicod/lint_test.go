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

// warnings returns the codes of a text's warnings, including the warnings about this machine.
func warnings(t *testing.T, text string) string {
	t.Helper()
	var codes []string
	loader := dicod.NewLoader()
	loader.Check = dicod.CheckFiles
	loader.Warn = func(d diag.Diagnostic) { codes = append(codes, d.Code) }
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
	socket := t.TempDir() + "/s"
	users := peer.Users(t)

	list := func(text string) string { return peer.Dicod.Databases(t, text, "127.0.0.2", "") }
	ask := func(command string) func(string) string {
		return func(text string) string { return strings.Join(peer.Dicod.Talk(t, text, "127.0.0.2", "", command), " ") }
	}

	for _, c := range []struct {
		code, text, wrong, right string // right is wrong with the hint followed
		observe                  func(text string) string
		before, after            string // what observe returns for wrong, and for right
	}{
		{
			code:    "open-acl",
			text:    "acl l { allow from 127.0.0.1; %s } connection-acl l;",
			wrong:   "",
			right:   "deny all;",
			observe: list,
			before:  "a",
			after:   "refused",
		},
		{
			code:    "unreachable-rule",
			text:    "acl l { %s } connection-acl l;",
			wrong:   "deny all; allow from 127.0.0.2;",
			right:   "allow from 127.0.0.2; deny all;",
			observe: list,
			before:  "refused",
			after:   "a",
		},
		{
			code:    "unreachable-rule",
			text:    "acl l { %s deny all; } connection-acl l;",
			wrong:   "allow from 127.0.0.0/8; deny from 127.0.0.0/30;",
			right:   "deny from 127.0.0.0/30; allow from 127.0.0.0/8;",
			observe: list,
			before:  "a",
			after:   "refused",
		},
		{
			code:    "host-bits",
			text:    "acl l { deny from %s; } connection-acl l;",
			wrong:   "127.0.0.2/8",
			right:   "127.0.0.0/8",
			observe: list,
			before:  "a",
			after:   "refused",
		},
		{
			code:    "extra-value",
			text:    "acl l { deny from %s; } connection-acl l;",
			wrong:   "127.0.0.2 127.0.0.3",
			right:   "(127.0.0.2, 127.0.0.3)",
			observe: list,
			before:  "a",
			after:   "refused",
		},
		{
			code:    "socket-rule",
			text:    "acl l { deny %s; } connection-acl l;",
			wrong:   "from " + socket,
			right:   "all",
			observe: func(text string) string { return peer.Dicod.Databases(t, text, socket, "") },
			before:  "a",
			after:   "refused",
		},
		{
			code:    "login-too-early",
			text:    users + "acl l { allow auth; deny all; } %s l;",
			wrong:   "connection-acl",
			right:   "visibility-acl",
			observe: func(text string) string { return peer.Dicod.Databases(t, text, "127.0.0.2", "ann") },
			before:  "refused",
			after:   "a",
		},
		{
			code:    "duplicate-database",
			text:    "database { name %s; OUTLINE }",
			wrong:   "a",
			right:   "b",
			observe: list,
			before:  "a a",
			after:   "a b",
		},
		{
			code:    "dropped-database",
			text:    "database { name v; VIRTUAL database %s; }",
			wrong:   "z",
			right:   "a",
			observe: list,
			before:  "a",
			after:   "a v",
		},
		{
			code:    "dropped-database",
			text:    "database { name v; %s database a; }",
			wrong:   "OUTLINE",
			right:   "VIRTUAL",
			observe: list,
			before:  "a",
			after:   "a v",
		},
		{
			code:    "database-loop",
			text:    "database { name v; VIRTUAL database %s; }",
			wrong:   "v",
			right:   "a",
			observe: ask("DEFINE v x"),
			before:  "",
			after:   "552 221",
		},
		{
			code:  "unknown-strategy",
			text:  "strategy %s { deny-all yes; }",
			wrong: "prefx",
			right: "prefix",
			observe: func(text string) string {
				return matches(t, text)
			},
			before: "152",
			after:  "552",
		},
		{
			code:    "missing-module",
			text:    "load-module m { command %s; } database { name b; handler \"m /dev/null\"; }",
			wrong:   "outlin",
			right:   "outline",
			observe: list,
			before:  "a",
			after:   "a b",
		},
		{
			code:    "missing-dictionary",
			text:    "database { name b; handler \"outline %s\"; }",
			wrong:   "/no/such.out",
			right:   "/dev/null",
			observe: list,
			before:  "a",
			after:   "a b",
		},
	} {
		t.Run(c.code, func(t *testing.T) {
			wrong := databases(oneDatabase + fmt.Sprintf(c.text, c.wrong))
			right := databases(oneDatabase + fmt.Sprintf(c.text, c.right))
			testenv.Equal(t, []string{warnings(t, wrong), warnings(t, right)}, []string{c.code, ""})
			testenv.Equal(t, []string{c.observe(wrong + "\n"), c.observe(right + "\n")}, []string{c.before, c.after})
		})
	}
}

// matches returns the status of a search of every database for a word that one database has.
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
	for _, program := range programs {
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

			want := ""
			if !wellFormed.Match(reply) {
				want = "broken-reply"
			}
			testenv.Equal(t, releaseWarnings(t, program.release, text+"\n"), want, program.release, text, string(reply))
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

	// An empty file stands for the module, so that dicod need not be installed.
	modules := t.TempDir()
	testenv.Write(t, testenv.Files{modules + "/outline.so": ""})

	for _, tc := range []struct{ text, want string }{
		{text: "acl l { deny from 10.0.0.1; }", want: ""},
		{text: "acl l { deny from 10.0.0.1; allow all; }", want: ""},
		{text: "acl l { deny from 10.0.0.1; allow from any; }", want: ""},
		{text: "acl l { deny from 10.0.0.1; allow from 10.0.0.0/8; }", want: "open-acl"},
		{text: "acl l { allow from 10.0.0.0/8; allow from 10.1.0.0/16; deny all; }", want: ""},
		{text: "acl l { allow from 10.1.0.0/16; deny from 10.0.0.0/8; }", want: ""},
		{text: "acl l { allow from 10.1.0.0/16; deny from (10.1.2.3, 10.2.0.1); }", want: ""},
		{text: "acl l { allow from (10.1.0.0/16, ::/0); deny from (10.1.2.3, ::1); }", want: "unreachable-rule"},
		{text: "acl l { allow from 0.0.0.0/0; deny from ::1; deny all; }", want: ""},
		{text: "acl l { allow auth; deny group a; }", want: "unreachable-rule"},
		{text: "acl l { allow group a; deny auth; }", want: ""},
		{text: "acl l { allow group (a, b); deny group (b, a) from ::1; }", want: "unreachable-rule"},
		{text: "acl k { deny all; } acl l { allow acl k; deny from ::1; deny acl k; }", want: "unreachable-rule"},
		{text: "acl k { deny auth; } acl l { deny acl k; } connection-acl l;", want: "login-too-early"},
		{text: "acl l { deny from 10.0.0.1/33; }", want: "bad-value"},
		{text: "acl l { deny acl l; }", want: "bad-value"},
		{text: "acl STAFF { deny all; } show-sys-info staff;", want: "name-case"},
		{text: "# grecs-lint: ignore open-acl\nacl l { allow from ::1; }", want: ""},
		{text: "acl l { allow auth; } database { name v; VIRTUAL visibility-acl l; }", want: "open-acl"},
		{
			text: "acl g { deny all; } visibility-acl g; acl l { allow auth; } database { name v; VIRTUAL visibility-acl l; }",
			want: "",
		},
		{
			text: "acl g { deny all; } visibility-acl g; acl l { allow auth; " +
				"} database { name v; VIRTUAL visibility-acl l; } show-sys-info l;",
			want: "open-acl",
		},
		{text: "database { name v; VIRTUAL database w; } database { name w; VIRTUAL database v; }", want: "database-loop"},
		{
			text: "database { name v; VIRTUAL database z; } database { name w; " +
				"VIRTUAL database v; }",
			want: "dropped-database dropped-database",
		},
		{text: "database { name u; VIRTUAL } database { name v; VIRTUAL database u; database u; }", want: ""},
		{
			text: fmt.Sprintf("module-load-path %q; load-module outline; ", modules) +
				"database { name u; handler outline; } database { name v; VIRTUAL database u; }",
			want: "module-parameter dropped-database",
		},
		{text: "log-facility dae; listen :70000;", want: "bad-value bad-value"},
		{text: "listen (/no/such/socket, /socket);", want: "missing-directory"},
	} {
		testenv.Equal(t, warnings(t, databases(users+tc.text)), tc.want, tc.text)
	}
}

func TestCheckFilesFindsMissingDictionaries(t *testing.T) {
	testenv.Enter(t, testenv.Files{
		"lib/dictorg.so": "", "lib/gcide.so": "", "lib/own.so": "",
		"db/a.index": "", "db/a.dict.dz": "", "db/b.index": "", "db/CIDE.A": "",
	})
	dir, err := os.Getwd()
	testenv.Check(t, err)
	const modules = `module-load-path DIR/lib; load-module (gcide, own); load-module d { command "dictorg dbdir=DIR/db"; }`
	for _, tc := range []struct{ handler, want string }{
		{handler: "d database=a", want: ""},
		{handler: "d database=DIR/db/a", want: ""},
		{handler: "d database=b", want: "missing-dictionary"},
		{handler: "d database=c", want: "missing-dictionary"},
		{handler: "gcide dbdir=DIR/db", want: ""},
		{handler: "gcide dbdir=DIR/lib", want: "missing-dictionary"},
		{handler: "own /no/such", want: ""},
	} {
		text := strings.ReplaceAll(fmt.Sprintf("%s database { name n; handler %q; }", modules, tc.handler), "DIR", dir)
		testenv.Equal(t, warnings(t, text), tc.want, tc.handler)
	}
}

func TestDebiansFileDrawsNoWarning(t *testing.T) {
	testenv.Need(t, "dicod")
	loader := dicod.NewLoader()
	loader.AllowMissingIncludes = true
	loader.Warn = func(d diag.Diagnostic) {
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
