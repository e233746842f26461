package mailutils_test

import (
	"context"
	"flag"
	"fmt"
	"log/slog"
	"regexp"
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
	for text, want := range map[string][2]string{ // in 3.15, and in 3.19
		"tls-mode required;":                                       {"no-tls", "no-tls"},
		"tls-mode no;":                                             {"no-tls", ""},
		certificate:                                                {"no-tls", ""},
		certificate + "tls-mode yes;":                              {"no-tls", "no-tls"},
		certificate + "port 993; tls-mode yes;":                    {"", ""},
		"server :1 { " + certificate + "}":                         {"", ""},
		"server :1 { } server :2 { " + certificate + "}":           {"", "no-tls"},
		"acl { deny 127.0.0.1/8; }":                                {"host-bits", ""},
		"acl { allow ::1; log any; }":                              {"open-acl", "open-acl"},
		"acl { deny any; allow ::1; }":                             {"unreachable-rule", "unreachable-rule"},
		"acl { deny ::1; } acl { deny ::2; }":                      {"no-effect", "no-effect"},
		"acl { deny ::1; } program imap4d { acl { deny ::2; } }":   {"", ""},
		"program imap4d { logging { tag a; } } logging { tag b; }": {"no-effect", "no-effect"},
		"server 0.0.0.0 { } port 2;":                               {"no-effect", "no-effect"},
		"port 1; server ::1 { } port 2; server 0.0.0.0 { }":        {"", ""},
		"server :1 { } mode inetd;":                                {"no-effect", "no-effect"},
		"acls { deny any; }":                                       {"unknown-keyword", "unknown-keyword"},
		"address { email-domain a; } milter { port 1; }":           {"", ""},
		"namespace other { prefix a { } prefix a { } }":            {"bad-value", "bad-value"},
	} {
		var got [2]string
		for i, release := range daemon.Lookup("imap4d-3.15,imap4d-3.19") {
			loader := release.Loader()
			loader.Warn = func(d diag.Diagnostic) { got[i] += d.Code }
			testenv.MustParse(t, *loader, "mode daemon; "+text)
		}
		if got != want {
			t.Errorf("%s draws %q", text, got)
		}
	}
}

func TestMistakesThatImap4dRefusesToo(t *testing.T) {
	for text, want := range map[string]string{
		`mode daemon; server "tcp://127.0.0.1:143" { timeout 1; }`: "the scheme must be",
		"/*x*/ port 1;":                                         "as a word",
		"sql { getpass <<\"END\"\nEND;\n}":                      "plain word",
		"sql { getpass <<END # c\nEND;\n}":                      "ends the line",
		"sql { getpass <<E\nE;\n}":                              "two letters",
		"pidfile \"a#b\";\r":                                    "line ends",
		"set from=a@b":                                          "command of mail's own",
		"set from=a@b;":                                         "command of mail's own",
		"port biff;":                                            "TCP service",
		"server :1 { backlog 2147483648; }":                     "from 1 to",
		`server "inet6://127.0.0.1:1" { }`:                      "other kind of address",
		`server "[1.2.3.4]:1" { }`:                              "brackets are for",
		`server "unix:///` + strings.Repeat("a", 107) + `" { }`: "too long",
		"port 0;":            "above 0",
		"home-dir-mode 888;": "octal mode",
		"max-children ten;":  "decimal number",
		"auth { authentication (generic, pam); }": "one value, not a list",
		"# nothing":                          "add a statement",
		"other { a 1; }":                     "one letter",
		"program imap4d pop3d { port 143; }": "one block for each program",
	} {
		_, err := testenv.Parse(t, *daemon.Lookup("imap4d-3.15")[0].Loader(), text+"\n")
		testenv.Diagnostics(t, err, want)
		if !testing.Short() && peer.Mailutils("imap4d", "3.15").Accepts(t, text+"\n") {
			t.Errorf("imap4d accepts %s", text)
		}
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

func TestAccountsThatTheHostLacks(t *testing.T) {
	for name, text := range map[string]string{
		"imap4d": "retain-groups no-such-one;", "pop3d": "apop-database-owner no-such-one;",
	} {
		loader := daemon.Lookup(name)[0].Loader()
		loader.CheckHost = true
		_, err := testenv.Parse(t, *loader, text+"\n")
		testenv.Diagnostics(t, err, "this machine has no .* 'no-such-one'")
	}
}

func TestNewLoaderRefusesBadArguments(t *testing.T) {
	_, err := mailutils.NewLoader("imap4d", "3.1")
	testenv.Diagnostics(t, err, "must be 3.15 or 3.19")
	_, err = mailutils.NewLoader("", "3.19")
	testenv.Diagnostics(t, err, "needs a name")
}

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
			program, loader := peer.Mailutils(name, release), daemon.Lookup(name + "-" + release)[0].Loader()
			for _, line := range lines {
				if _, err := testenv.Parse(t, *loader, line+"\n"); (err == nil) != program.Accepts(t, line+"\n") {
					t.Errorf("%s %s disagrees about %s: %v", name, release, line, err)
				}
			}
		}
	}
}

// Each keyword of each program gets values of many kinds, and the program says which it takes.
func TestEachProgramAgreesOnEachKeyword(t *testing.T) {
	values := []string{"x", "yes", "5", "-1", "09", "0x10", `"1 hour"`, "(a)", "a b", `""`}
	tags := map[string]string{"server": " :1", "namespace": " other", "prefix": " a"}
	onlyTheHostKnows := regexp.MustCompile(`group|owner|^pattern|^listen|^email`)
	for _, release := range []string{"3.15", "3.19"} {
		tried := map[string]bool{}
		for _, name := range described {
			program, loader := peer.Mailutils(name, release), daemon.Lookup(name + "-" + release)[0].Loader()
			help, _ := program.Run(t, "--config-help")
			opening, r := []string{}, gen.New(len(tried))
			for _, m := range regexp.MustCompile(`(?m)^\s*([a-z-]+|\}).*?(\{?);?$`).FindAllStringSubmatch(help, -1) {
				path := strings.Join(opening, "") + m[1]
				switch {
				case m[1] == "}":
					opening = opening[:len(opening)-1]
				case m[2] == "{":
					opening = append(opening, m[1]+tags[m[1]]+" { ")
				case m[1] != "include" && !tried[path+m[0]] && !onlyTheHostKnows.MatchString(m[1]):
					tried[path+m[0]] = true
					for range 2 {
						text := path + " " + r.Pick(values...) + ";" + strings.Repeat(" }", len(opening)) + "\n"
						if _, err := testenv.Parse(t, *loader, text); (err == nil) != program.Accepts(t, text) {
							t.Errorf("%s %s disagrees about %s: %v", name, release, text, err)
						}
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

func TestPasswordsAreNotPrinted(t *testing.T) {
	var c struct {
		mailutils.Common
		mailutils.Accounts
		Own string
	}
	c.Own, c.SQL.Host = "mine", "db"
	c.SQL.Passwd, c.LDAP.Passwd, c.LDAP.URL = "hunter2", "hunter2", "ldap://a:hunter2@b"
	var out strings.Builder
	fmt.Fprintf(&out, "%v %+v %#v %v\n", c, &c, c, c.Accounts)
	testenv.Equal(t, strings.Count(out.String(), "mine"), 3)
	slog.New(slog.NewJSONHandler(&out, nil)).Info("", "config", c, "accounts", &c.Accounts)
	slog.New(slog.NewTextHandler(&out, nil)).Info("", "config", &c)
	testenv.Equal(t, strings.Count(out.String(), "hunter2"), 0)
	testenv.Equal(t, c.SQL.Passwd, "hunter2")
}
