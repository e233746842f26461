package grecs_test

import (
	"os"
	"testing"

	"github.com/grecs-go/grecs"
	"github.com/grecs-go/grecs/internal/testing/testenv"
	"github.com/grecs-go/grecs/keywords"
)

// A reading is a text, and what a loader is to make of it.
type reading struct {
	text        string
	listing     string   // the path listing of the tree; empty if the load fails
	diagnostics []string // a pattern for each error and warning
}

// checkReadings checks each case with loader, in a subtest.
func checkReadings(t *testing.T, loader grecs.Loader, cases []reading) {
	t.Helper()
	for _, c := range cases {
		t.Run(c.text, func(t *testing.T) {
			listing, err := testenv.ParseAndList(t, loader, c.text, testenv.Paths)
			testenv.Diagnostics(t, err, c.diagnostics...)
			testenv.Equal(t, listing, c.listing)
		})
	}
}

func TestSyntax2024(t *testing.T) {
	testenv.Enter(t, testenv.Files{"x": "b M;\n"})
	loader := grecs.Loader{Syntax: grecs.Syntax2024()}
	checkReadings(t, loader, []reading{
		{text: "a +z <b é\\;", listing: `.a: "+z" "<b" "\303\251\\"` + "\n"},
		{
			text:        "port = 80;",
			listing:     ".port: \"=\" \"80\"\n",
			diagnostics: []string{`^t:1.6: warning: '=' is read as the first value`},
		},
		{
			text:        "a /x/*.c */;",
			listing:     ".a: \"/x\"\n",
			diagnostics: []string{`^t:1.5-6: warning: a comment starts here`},
		},
		{
			text:        "#warning \"w\"\n# error handling\na;",
			listing:     ".a: \n",
			diagnostics: []string{`^t:1.1-12: warning: w`, `^t:2.1-16: warning: .*refuses it`},
		},
		{text: "#error \"e\"\n#abend \"f\"\n#error \"g\"\n", diagnostics: []string{`^t:1.1-10: e`, `^t:2.1-10: f`}},
		{text: "a <<E\n#error \"e\"\nE;", listing: ".a: \"#error \\\"e\\\"\\n\"\n"},
		{text: "#include x", diagnostics: []string{`needs double quotes`}},
		{text: "a 'b';", diagnostics: []string{`single quotes`}},
	})

	checkReadings(t, grecs.Loader{}, []reading{
		{text: "a b=c;", diagnostics: []string{`--syntax=grecs-2024`}},
		{
			text:        "# error handling\n#warning \"w\"\n#abend \"x\"\n",
			listing:     "\n",
			diagnostics: []string{`^t:3.1-10: warning: #abend is a comment`},
		},
	})

	testenv.Need(t, "m4")
	loader.M4 = true
	checkReadings(t, loader, []reading{
		{text: "m4_define(`M', 1)a M;\n#include \"x\"\nc M;", listing: ".a: \"1\"\n.b: \"M\"\n.c: \"1\"\n"},
		{text: "m4_ifdef(`U', `\n#error \"e\"\n')a;", listing: ".a: \n"},
	})
}

func TestMailutils(t *testing.T) {
	testenv.Enter(t, testenv.Files{"etc/rel": "r 1;", "d/p": "own 1;", "loop": "include /loop;"})
	loader := grecs.Loader{Syntax: grecs.MailutilsSyntax("p"), Root: "."}
	checkReadings(t, loader, []reading{
		{
			text:    "include rel; include /d; include /etc; program q { include /gone; }",
			listing: ".r: \"1\"\n.own: \"1\"\n",
		},
		{
			text:        "include /gone;\ninclude /loop;",
			diagnostics: []string{`^t:1.1-13: cannot read '/gone'`, `recursive include`},
		},
		{text: "s { include /d; }", diagnostics: []string{`only outside blocks`}},
		{text: "a [b];", diagnostics: []string{`'\[' is not allowed`}},
		{
			text:        "a;\nb (());\nc <<EOT\nEOT\nd 1;",
			diagnostics: []string{`^t:1.1: 'a' needs a value`, `^t:2.4-5: .*empty list`, `^t:4.1-3: missing ';'`},
		},
	})

	loader.Syntax = grecs.MailutilsSyntax("")
	checkReadings(t, loader, []reading{
		{text: "include /d; program q { a 1; }", listing: ".program=\"q\".a: \"1\"\n"},
	})
}

func TestImap4dAgreesWithItsHelpAsASchema(t *testing.T) {
	imap4d := testenv.Program{Name: "imap4d", Package: "mailutils-imap4d"}
	help, _ := imap4d.Run(t, "--config-help")
	table, err := keywords.ParseHelp("help", []byte(help))
	testenv.Check(t, err)

	testenv.Enter(t, testenv.Files{"more": "foreground off;\n"})
	dir, err := os.Getwd()
	testenv.Check(t, err)

	loader := grecs.Loader{Syntax: grecs.MailutilsSyntax("imap4d"), Keywords: table}
	for _, text := range []string{
		"foreground on;", "foreground On;", "foreground;", "forground on;",
		"address { email-addr a@b; }", "logging { other { ab c; } }",
		"mailbox { autodetect-accuracy auto; }", `mailbox { mailbox-pattern "/var/mail/[b]"; }`,
		"mailbox { mailbox-pattern /var/mail/[b]; }",
		"namespace shared { mailbox-mode g=r; prefix \"#x\" { directory /srv; } }", "allow-users (a, b,);", "allow-users ();",
		"include " + dir + "/more;", "include more;", "#include gone\nforeground no;",
		"server 127.0.0.1:143 { transcript yes; acl { allow any; } }",
		"pidfile <<EOT\nx\nEOT;\n", "pidfile <<EOT\nx\nEOT\n", "logging {}", "logging { facility daemon; severity ERROR; }",
		"tls-mode required;", "tls-mode yes;", "max-children 4;", "pidfile é;",
	} {
		testenv.Write(t, testenv.Files{"t": text + "\n"})
		theirs, ok := imap4d.Run(t, "--config-file="+dir+"/t", "--config-lint")
		if _, err := loader.ParseFile(t.Context(), "t"); ok != (err == nil) {
			t.Errorf("%q: imap4d says %s, and we %v", text, theirs, err)
		}
	}
}

func FuzzRelatives(f *testing.F) {
	f.Add("#error \"x\"\na b=c /d/*e*/ <<E\nE\nprogram p { include /body; f (g); }")
	f.Add("=")
	testenv.Fuzz(f, grecs.Loader{Syntax: grecs.Syntax2024()}, grecs.Loader{Syntax: grecs.MailutilsSyntax("p")})
}
