package mailutils_test

import (
	"context"
	"flag"
	"fmt"
	"log/slog"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/grecs-go/grecs/daemon/mailutils"
	"github.com/grecs-go/grecs/diag"
	"github.com/grecs-go/grecs/internal/daemon"
	"github.com/grecs-go/grecs/internal/testing/gen"
	"github.com/grecs-go/grecs/internal/testing/peer"
	"github.com/grecs-go/grecs/internal/testing/testenv"
)

var seeds = flag.Int("mail-seeds", 80, "how many random files each real program is asked about")

func ExampleNewLoader() {
	var config struct {
		mailutils.Common
		mailutils.Daemon
		Expire uint32
	}
	loader, _ := mailutils.NewLoader("mypop3d", "3.19")
	err := loader.Unmarshal(context.Background(), []byte(`
		address { email-domain example.org; }
		acl { deny ::1; }
		program mypop3d { expire 010; timeout "1 hour 30 minutes"; acl { deny from ::2; } }
		program imap4d { expire never; }`), &config)
	fmt.Println(config.Expire, config.Timeout, config.ACL.Rules, err)
	// Output: 10 1h30m0s [{deny [from ::2]}] <nil>
}

func TestEachWarning(t *testing.T) {
	const certificate = "tls { ssl-certificate-file /c; ssl-key-file /k; } "
	for _, tc := range []struct {
		text         string
		in315, in319 string // the codes of the warnings in each release
	}{
		{text: "tls-mode required;", in315: "no-tls", in319: "no-tls"},
		{text: "tls-mode no;", in315: "no-tls"},
		{text: certificate, in315: "no-tls"},
		{text: certificate + "tls-mode yes;", in315: "no-tls", in319: "no-tls"},
		{text: certificate + "port 993; tls-mode yes;"},
		{text: "server :1 { " + certificate + "}"},
		{text: "server :1 { } server :2 { " + certificate + "}", in319: "no-tls"},

		// One tls block draws one warning, and none if no server uses it.
		{
			text:  "tls-mode stls; tls { ssl-certificate-file /c; } server :1 { } server :2 { }",
			in315: "no-tls", in319: "no-tls",
		},
		{text: "tls-mode no; tls { ssl-certificate-file /c; ssl-priorities HIGH; }"},
		{text: certificate + `tls-mode stls; tls { ssl-priorities "@SYSTEM:-MD5"; }`},

		{text: "acl { deny 127.0.0.1/8; }", in315: "host-bits"},
		{text: "acl { allow ::1; log any; }", in315: "open-acl", in319: "open-acl"},
		{text: "acl { deny any; allow ::1; }", in315: "unreachable-rule", in319: "unreachable-rule"},
		{text: "acl { deny ::1; } acl { deny ::2; }", in315: "no-effect", in319: "no-effect"},
		{text: "acl { deny ::1; } program imap4d { acl { deny ::2; } }"},
		{text: "acls { deny any; }", in315: "unknown-keyword", in319: "unknown-keyword"},

		{text: "server 0.0.0.0 { } port 2;", in315: "no-effect", in319: "no-effect"},
		{text: `port 1; server "[::1]" { } port 2; server 0.0.0.0 { }`},
		{text: "server :1 { } mode inetd;", in315: "no-effect", in319: "no-effect"},
		{text: "server ::1 { }", in315: "bad-value", in319: "bad-value"},
		{text: "server :::143 { }", in315: "bad-value", in319: "bad-value"},
		{text: "server 2001:470::1 { }", in315: "bad-value", in319: "bad-value"},
		{text: "server :0 { }", in315: "bad-value", in319: "bad-value"},
		{text: `server "unix:///run/imap" { }`},

		{text: "program imap4d { logging { tag a; } } logging { tag b; }", in315: "no-effect", in319: "no-effect"},
		{text: "program maidag { stderr yes; }", in315: "no-effect", in319: "no-effect"},
		{text: "address { email-domain a; } milter { port 1; }"},
		{text: "namespace other { prefix a { } prefix a { } }", in315: "bad-value", in319: "bad-value"},
	} {
		codesIn := func(release string) string {
			codes := ""
			loader := daemon.Lookup(release)[0].Loader()
			loader.Warn = func(d diag.Diagnostic) { codes += d.Code }
			testenv.MustParse(t, *loader, "mode daemon; "+tc.text)
			return codes
		}
		testenv.Equal(t, codesIn("imap4d-3.15"), tc.in315, "3.15", tc.text)
		testenv.Equal(t, codesIn("imap4d-3.19"), tc.in319, "3.19", tc.text)
	}
}

func TestAPortOfMaidagReadsItsBlock(t *testing.T) {
	loader, err := mailutils.NewLoader("maidag", "3.19")
	testenv.Check(t, err)
	loader.Warn = func(d diag.Diagnostic) { t.Error(d) }

	var config struct{ Stderr bool }
	testenv.Check(t, loader.Unmarshal(t.Context(), []byte("program maidag { stderr yes; }\n"), &config))
	testenv.Equal(t, config.Stderr, true)
}

func TestMistakesThatImap4dRefusesToo(t *testing.T) {
	for _, tc := range []struct{ text, want string }{
		// The syntax.
		{text: "/*x*/ port 1;", want: "as a word"},
		{text: "sql { getpass <<\"END\"\nEND;\n}", want: "plain word"},
		{text: "sql { getpass <<END # c\nEND;\n}", want: "ends the line"},
		{text: "sql { getpass <<E\nE;\n}", want: "two letters"},
		{text: "pidfile \"a#b\";\r", want: "line ends"},
		{text: "set from=a@b", want: "command of mail's own"},
		{text: "set from=a@b;", want: "command of mail's own"},
		{text: "# nothing", want: "add a statement"},
		{text: "other { a 1; }", want: "one letter"},
		{text: "program imap4d pop3d { port 143; }", want: "one block for each program"},
		{text: "mailer { url smtp://relay:25;notls; }", want: "has ended the URL"},
		{text: `mailer { url "smtp://relay:25";notls; }`, want: "needs a value"},

		// The values.
		{text: `mode daemon; server "tcp://127.0.0.1:143" { timeout 1; }`, want: "the scheme must be"},
		{text: `server "inet6://127.0.0.1:1" { }`, want: "other kind of address"},
		{text: `server "[1.2.3.4]:1" { }`, want: "brackets are for"},
		{text: `server "unix:///` + strings.Repeat("a", 107) + `" { }`, want: "too long"},
		{text: "server :1 { backlog 2147483648; }", want: "from 1 to"},
		{text: "port biff;", want: "TCP service"},
		{text: "port 0;", want: "above 0"},
		{text: "home-dir-mode 888;", want: "octal mode"},
		{text: "max-children ten;", want: "decimal number"},
		{text: "auth { authentication (generic, pam); }", want: "one value, not a list"},
	} {
		t.Run(tc.want, func(t *testing.T) {
			_, err := testenv.Parse(t, *daemon.Lookup("imap4d-3.15")[0].Loader(), tc.text+"\n")
			testenv.Diagnostics(t, err, tc.want)
			if !testing.Short() && peer.Mailutils("imap4d", "3.15").Accepts(t, tc.text+"\n") {
				t.Errorf("imap4d accepts %s", tc.text)
			}
		})
	}
}

func TestOddFilesThatImap4dTakesToo(t *testing.T) {
	for _, text := range []string{
		"pidfile /*x;", "/* a\r\n*/ // b\r\nport 1;", "/*! a */ port 1;",
		`server "inet4://:1" { }`, `server "INET://:1" { }`, `server "local:///a" { }`,
		`debug { level " auth.trace1, prot ; tls "; }`, "mailbox { autodetect-accuracy 2147483647; }",
	} {
		testenv.MustParse(t, *daemon.Lookup("imap4d-3.15")[0].Loader(), text+"\n")
		if !testing.Short() && !peer.Mailutils("imap4d", "3.15").Accepts(t, text+"\n") {
			t.Errorf("imap4d refuses %q", text)
		}
	}
}

func TestAccountsThatTheMachineLacks(t *testing.T) {
	for _, tc := range []struct{ program, text string }{
		{program: "imap4d", text: "retain-groups no-such-one;"},
		{program: "pop3d", text: "apop-database-owner no-such-one;"},
	} {
		t.Run(tc.program, func(t *testing.T) {
			loader := daemon.Lookup(tc.program)[0].Loader()
			loader.CheckHost = true
			_, err := testenv.Parse(t, *loader, tc.text+"\n")
			testenv.Diagnostics(t, err, "this machine has no .* 'no-such-one'")
		})
	}
}

func TestNewLoaderRefusesBadArguments(t *testing.T) {
	_, err := mailutils.NewLoader("imap4d", "3.1")
	testenv.Diagnostics(t, err, "must be 3.15 or 3.19")
	_, err = mailutils.NewLoader("", "3.19")
	testenv.Diagnostics(t, err, "needs a name")
}

// described lists the programs whose keywords we know.
var described = strings.Fields(`imap4d pop3d comsatd lmtpd mda putmail mail mailx sieve movemail
	frm from messages readmsg decodemail mimeview dotlock`)

// A program complains of a bad statement only in a block that it reads.
func TestEachProgramAgreesOnItsBlocksAndCategories(t *testing.T) {
	lines := []string{
		"debug { level sieve; }", "debug { level mimetypes; }", "debug { level sql; }", "mailbox { mailbox-type smtp; }",
	}
	for block := range strings.FieldsSeq("mailbox locking mailer address mime logging tls-file-checks sieve auth") {
		lines = append(lines, block+" { no-such 1; }")
	}
	for _, release := range []string{"3.15", "3.19"} {
		for _, name := range described {
			program := peer.Mailutils(name, release)
			loader := daemon.Lookup(name + "-" + release)[0].Loader()
			for _, line := range lines {
				if _, err := testenv.Parse(t, *loader, line+"\n"); (err == nil) != program.Accepts(t, line+"\n") {
					t.Errorf("%s %s disagrees about %s: %v", name, release, line, err)
				}
			}
		}
	}
}

// helpLine matches a statement, the start of a block or a closing brace in the output of --config-help.
// Its groups are the keyword or the brace, and the opening brace if there is one.
var helpLine = regexp.MustCompile(`(?m)^\s*([a-z-]+|\}).*?(\{?);?$`)

// A helpStatement is a statement that --config-help shows.
type helpStatement struct {
	keyword string
	line    string   // the statement as the help shows it, with the type of its value
	blocks  []string // the text that opens each block around it
}

// statementsIn returns the statements that are not blocks in the output of --config-help.
func statementsIn(help string) []helpStatement {
	tags := map[string]string{"server": " :1", "namespace": " other", "prefix": " a"}

	var statements []helpStatement
	var blocks []string
	for _, match := range helpLine.FindAllStringSubmatch(help, -1) {
		line, keyword, brace := match[0], match[1], match[2]
		switch {
		case keyword == "}":
			blocks = blocks[:len(blocks)-1]
		case brace == "{":
			blocks = append(blocks, keyword+tags[keyword]+" { ")
		case keyword != "include":
			statements = append(statements, helpStatement{keyword: keyword, line: line, blocks: slices.Clone(blocks)})
		}
	}
	return statements
}

// with returns a file that has the statement, with the given value, within its blocks.
func (s helpStatement) with(value string) string {
	return strings.Join(s.blocks, "") + s.keyword + " " + value + ";" + strings.Repeat(" }", len(s.blocks)) + "\n"
}

// Each keyword of each program gets values of many kinds, and the program says which it takes.
func TestEachProgramAgreesOnEachKeyword(t *testing.T) {
	values := []string{"x", "yes", "5", "-1", "09", "0x10", `"1 hour"`, "(a)", "a b", `""`}
	dependsOnMachine := regexp.MustCompile(`group|owner|^pattern|^listen|^email`)

	for _, release := range []string{"3.15", "3.19"} {
		tried := map[string]bool{} // a statement that several programs share is tried with the first of them
		for _, name := range described {
			program := peer.Mailutils(name, release)
			loader := daemon.Lookup(name + "-" + release)[0].Loader()
			help, _ := program.Run(t, "--config-help")
			r := gen.New(len(tried))

			for _, statement := range statementsIn(help) {
				key := statement.with(statement.line)
				if tried[key] || dependsOnMachine.MatchString(statement.keyword) {
					continue
				}
				tried[key] = true

				for range 2 {
					text := statement.with(r.Pick(values...))
					if _, err := testenv.Parse(t, *loader, text); (err == nil) != program.Accepts(t, text) {
						t.Errorf("%s %s disagrees about %s: %v", name, release, text, err)
					}
				}
			}
		}

		if len(tried) < 150 {
			t.Errorf("only %d keywords were tried", len(tried))
		}
	}
}

func TestEachServerKeepsThePortThatCameBeforeIt(t *testing.T) {
	loader, err := mailutils.NewLoader("imap4d", "3.19")
	testenv.Check(t, err)
	var c struct {
		mailutils.Daemon
		Servers []mailutils.Server `grecs:"server"`
	}
	text := `server a { } port 1101; server "[::1]" { } server b:7 { } port 1102; server c { }`
	testenv.Check(t, loader.Unmarshal(t.Context(), []byte(text+"\n"), &c))
	var got []string
	for _, s := range c.Servers {
		got = append(got, s.Address)
	}
	testenv.Equal(t, append(got, c.Port), []string{"a:143", "[::1]:1101", "b:7", "c", "1102"})
}

func TestListenersFailWhereTheServerWouldNotStart(t *testing.T) {
	service := mailutils.Service{Encryption: mailutils.Encryption{TLSMode: "required"}}
	_, err := service.Listeners("imap4d", "3.15")
	testenv.Diagnostics(t, err, "no certificate")
	_, err = new(mailutils.Service).Listeners("mine", "3.15")
	testenv.Diagnostics(t, err, "no valid port")
}

func TestAUNIXSocketIsNotTakenForAPortThatMeansTLS(t *testing.T) {
	service := mailutils.Service{
		Encryption: mailutils.Encryption{TLSMode: "no", TLS: mailutils.TLS{SSLCertificateFile: "/c"}},
		Servers:    []mailutils.TLSServer{{Server: mailutils.Server{Address: "unix:///run/mine"}}},
	}
	listeners, err := service.Listeners("mine", "3.19")
	testenv.Check(t, err)
	testenv.Equal(t, listeners[0].TLSMode, "no")
}

func TestEveryIPv6AddressLeavesNoneForALaterServer(t *testing.T) {
	service := mailutils.Service{Servers: []mailutils.TLSServer{
		{Server: mailutils.Server{Address: "[::]:143"}},
		{Server: mailutils.Server{Address: "[::1]:143"}},
	}}
	listeners, err := service.Listeners("imap4d", "3.19")
	testenv.Check(t, err)
	testenv.Equal(t, len(listeners), 1)
}

func TestPasswordsAreNotPrinted(t *testing.T) {
	var c struct {
		mailutils.Common
		mailutils.Accounts
		Own string
	}
	c.Own = "mine"
	c.SQL.Host = "db"
	c.SQL.Passwd = "hunter2"
	c.LDAP.Passwd = "hunter2"
	c.LDAP.URL = "ldap://a:hunter2@b"

	// The struct's other fields must still be printed.
	var out strings.Builder
	fmt.Fprintf(&out, "%v %+v %#v %v\n", c, &c, c, c.Accounts)
	testenv.Equal(t, strings.Count(out.String(), "mine"), 3)

	slog.New(slog.NewJSONHandler(&out, nil)).Info("", "config", c, "accounts", &c.Accounts)
	slog.New(slog.NewTextHandler(&out, nil)).Info("", "config", &c)
	testenv.Equal(t, strings.Count(out.String(), "hunter2"), 0)
	testenv.Equal(t, c.SQL.Passwd, "hunter2")
}
