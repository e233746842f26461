package mailutils_test

import (
	"encoding/json"
	"fmt"
	"os"
	"os/user"
	"strings"
	"testing"

	"github.com/grecs-go/grecs"
	"github.com/grecs-go/grecs/diag"
	"github.com/grecs-go/grecs/internal/daemon"
	"github.com/grecs-go/grecs/internal/testing/gen"
	"github.com/grecs-go/grecs/internal/testing/peer"
	"github.com/grecs-go/grecs/internal/testing/testenv"
	"github.com/grecs-go/grecs/tree"
)

// randomMailFile returns a few statements about the sender, the mailer and the mailbox, which use the files
// that peer.Daemon.Send creates in dir. Each statement is for one of the programs, where "" means all of them.
func randomMailFile(r *gen.Random, dir string, programs ...string) string {
	var text strings.Builder
	for range 1 + r.IntN(4) {
		domain := r.Pick("a.org", "b.org", "ann@c.org", `""`, `"$HOST"`)
		address := r.Pick("ann", "bob@d.org", `"Ann Lee <ann@e.org>"`, `"Lee, Ann <a@f.org>"`, `"x@h.org (X)"`)
		other := "sendmail://" + dir + "/other"
		url := r.Pick("sendmail:", "sendmail://usr/no/sendmail", "smpt://localhost",
			other, other+";from=u%40g.org", other+r.Pick(";from=u@g.org", ";from=", ";"))
		inSpool := r.Pick("", "", "maildir:/") + dir + "/spool/" + r.Pick("${user}", "$user.m", "%u")
		inHome := r.Pick("~/Post", "maildir:~/Post", "maildir://~/Post")

		statement := r.Pick(
			"address { email-domain "+domain+"; }",
			"address { email-addr "+address+"; }",
			`mailer { url "`+url+`"; }`,
			`mailbox { mailbox-pattern "`+r.Pick(inSpool, inSpool, inHome)+`"; }`,
			"mailbox { mail-spool "+dir+r.Pick("/spool", "/spool/")+"; }",
		)
		if program := r.Pick(programs...); program != "" {
			statement = "program " + program + " { " + statement + " }"
		}
		text.WriteString(statement + "\n")
	}
	return text.String()
}

// explainRoot returns what explain says about the user root, given the texts of the site-wide file
// and perhaps of root's own file. A field is empty if that part cannot work. text is the printed answer.
func explainRoot(t *testing.T, release daemon.Release, files ...string) (said peer.Delivery, text string) {
	t.Helper()
	var roots []*tree.Node
	for _, file := range files {
		if file != "" {
			roots = append(roots, testenv.MustParse(t, *release.Loader(), file))
		}
	}
	answer, err := release.ExplainUser(roots, release.Version, "root")
	testenv.Check(t, err)

	encoded, err := json.Marshal(answer)
	testenv.Check(t, err)
	testenv.Check(t, json.Unmarshal(encoded, &said))
	return said, answer.Text()
}

// warningsOf returns the message and the hint of each warning about text, each on a line.
func warningsOf(t *testing.T, release daemon.Release, text string) string {
	t.Helper()
	return warningsFrom(t, release.Loader(), text)
}

// warningsOnMachine is like warningsOf, but adds the checks of this machine.
func warningsOnMachine(t *testing.T, release daemon.Release, text string) string {
	t.Helper()
	loader := release.Loader()
	loader.CheckHost = true
	return warningsFrom(t, loader, text)
}

// warningsFrom is like warningsOf, for any loader.
func warningsFrom(t *testing.T, loader *grecs.Loader, text string) string {
	t.Helper()
	var warnings strings.Builder
	loader.Warn = func(d diag.Diagnostic) { warnings.WriteString(d.Message + "\n" + d.Hint + "\n") }
	testenv.MustParse(t, *loader, text+"\n")
	return warnings.String()
}

func TestTheRealMailAgrees(t *testing.T) {
	for _, release := range daemon.Lookup("mail") {
		for seed := range *seeds {
			r := gen.New(seed)
			dir := t.TempDir()
			site := randomMailFile(r, dir, "", "", "mail", "mailx")
			user := r.Pick("", randomMailFile(r, dir, ""))

			// The peer knows only the program's path, and learns neither it nor the sender if nothing is sent.
			got, text := explainRoot(t, release, site, user)
			got.Mailer, _, _ = strings.Cut(strings.TrimPrefix(got.Mailer, "sendmail://"), ";")
			if got.From == "" || got.Mailer == "" {
				got = peer.Delivery{Mailbox: got.Mailbox}
			}

			if want := peer.Mailutils("mail", release.Version).Send(t, dir, site, user); got != want {
				t.Errorf("%s, seed %d: it does %+v, and we say\n%s\n%s\n%s", release, seed, want, text, site, user)
			}
		}
	}
}

func TestWarningsAboutDelivery(t *testing.T) {
	const mail = "mail-3.19"
	for _, tc := range []struct {
		daemon, text string
		want         string // a part of the warning or its hint, or "" for no warning
	}{
		{daemon: mail, text: `address { email-addr "Lee, Ann <a@b>"; }`, want: "list of addresses"},
		{daemon: mail, text: `address { email-addr "<>"; }`, want: "null address"},
		{daemon: mail, text: `address { email-addr "$USER@b"; }`, want: "nothing expands"},
		{daemon: mail, text: `address { email-addr "\"Lee, Ann\" <a@b>"; }`},

		{daemon: mail, text: `mailer { url "smtp://h;from=a@b"; }`, want: "%40"},
		{daemon: mail, text: `mailer { url "smtp://h:99999"; }`, want: "no mail can be sent"},
		{daemon: mail, text: `mailer { url "smtp://"; }`, want: "no mail can be sent"},
		{daemon: mail, text: `mailer { url "smtp://h:465"; }`, want: "write smtps://"},
		{daemon: mail, text: `mailer { url "smtps://h:submission"; }`, want: "write smtp://"},
		{daemon: mail, text: `mailer { url "smtp://h;"; }`, want: "remove the ';'"},
		{daemon: mail, text: `mailer { url "smtp://u:@h"; }`, want: "the password is empty"},
		{daemon: mail, text: `mailer { url "smtp://u:p;q@h"; }`, want: "%3B"},
		{daemon: mail, text: `mailer { url "smtp://u:p%@h"; }`, want: "%25"},
		{daemon: mail, text: `mailer { url "smtp://u:p/%3B?@h;from=a@b"; }`},
		{daemon: mail, text: `mailer { url "smtps://h:8465"; }`},
		{daemon: mail, text: `mailer { url "smtp://u;v:p@h"; }`, want: "%3B for a ; in the login"},
		{daemon: mail, text: `mailer { url "smtp://u:;auth=PLAIN@h"; }`, want: "the password is empty"},
		{daemon: mail, text: `mailer { url "smtp://:@h"; }`},
		{daemon: mail, text: `mailer { url "smtp://u:@h;noauth"; }`},
		{daemon: mail, text: `mailer { url "smtp://u:p%@h;noauth"; }`},
		{daemon: mail, text: `mailer { url "smtp://h;?x"; }`},
		{daemon: mail, text: `mailer { url "smtp://u:p@ss;word@h"; }`, want: "%40"},
		{daemon: mail, text: `mailer { url "sendmail:///bin/msmtp;from=a@b"; }`, want: "goes to /usr/sbin/sendmail"},
		{daemon: "mda-3.15", text: `mailer { url "smtp://h:465"; }`, want: "write smtps://"},
		{daemon: "mail-3.15", text: `mailer { url "sendmail:"; }`},

		{daemon: mail, text: `mailbox { mailbox-pattern "maildir://~/Maildir"; }`},
		{daemon: mail, text: `mailbox { mailbox-pattern "maildir://~${user}/Maildir"; }`},
		{daemon: mail, text: `mailbox { mailbox-pattern "maildir:///~/Maildir"; }`, want: "do not find"},
		{daemon: mail, text: `mailbox { mailbox-pattern "maildri:///a/${user}"; }`, want: "do not find"},
		{daemon: mail, text: `mailbox { mailbox-pattern "maildir:///home//Post"; }`, want: "share one mailbox"},
		{daemon: mail, text: `mailbox { mailbox-pattern "/home//Post"; }`, want: "share one mailbox"},
		{daemon: mail, text: `mailbox { mailbox-pattern "maildir:///home//${user}"; }`},
		{daemon: mail, text: `mailbox { mailbox-pattern "maildir:////home/ann/Post/"; }`},
		{daemon: mail, text: `mailbox { mailbox-pattern "~/a//Post"; }`},
		{daemon: mail, text: `mailbox { mailbox-pattern "maildir://~/a//Post"; }`},
		{daemon: mail, text: `mailbox { mailbox-pattern "imap:/a//Post"; }`},
		{daemon: mail, text: `mailbox { mail-spool "/var//mail"; }`},
		{daemon: mail, text: `mailbox { mail-spool "/a/${user}"; }`, want: "do not find"},
		{daemon: mail, text: `mailbox { mail-spool /a; } program mail { mailbox { mailbox-pattern "/b/$user"; } }`},

		{daemon: "imap4d-3.19", text: `mode daemon; server ::1 { }`, want: "in brackets"},
		{daemon: "imap4d-3.19", text: `mode daemon; server "[::1]:0" { }`, want: "a port above 0"},

		{daemon: "mda-3.15", text: `script { pattern a.sv; } script { pattern b.sv; }`, want: "only the first"},
		{daemon: "mda-3.19", text: `script { pattern a.py; language sieve; }`, want: "run as python"},
		{daemon: "mda-3.19", text: `script { language sieve; pattern a; }`},
	} {
		got := warningsOf(t, daemon.Lookup(tc.daemon)[0], tc.text)
		if !strings.Contains(got, tc.want) || (tc.want == "") != (got == "") {
			t.Errorf("%s draws %q, want %q", tc.text, got, tc.want)
		}
	}
}

func TestAMissingSendmailIsNotSaidToStopAllMail(t *testing.T) {
	if _, err := os.Stat("/usr/sbin/sendmail"); err == nil {
		t.Skip("this machine has sendmail")
	}

	said := warningsOnMachine(t, daemon.Lookup("mail-3.15")[0], "address { email-domain example.org; }")
	if !strings.Contains(said, "only if /etc/mail.rc") {
		t.Errorf("we say %q, although mail.rc may name a relay", said)
	}
}

func TestExplainShowsTheMailbox(t *testing.T) {
	daemonAccount, err := user.Lookup("daemon")
	if err != nil {
		testenv.Missing(t, "a user called daemon")
	}

	for _, tc := range []struct{ pattern, want string }{
		{pattern: "maildir:Post", want: "maildir:Post"},
		{pattern: "~daemon/Post", want: daemonAccount.HomeDir + "/Post"},
		{pattern: "~no-such-one/Post", want: "~no-such-one/Post"},
		{pattern: "imap://ann:hunter2@h/INBOX", want: "imap://ann:***@h/INBOX"},
		{pattern: "/home//Post", want: "/home//Post"}, // it is shared, but it can be opened
	} {
		text := fmt.Sprintf("mailbox { mailbox-pattern %q; }\n", tc.pattern)
		said, _ := explainRoot(t, daemon.Lookup("mail-3.19")[0], text)
		testenv.Equal(t, said.Mailbox, tc.want, tc.pattern)
	}
}

func TestTheHintNamesTheCheckThatRefusesAKey(t *testing.T) {
	dir := t.TempDir()
	testenv.Write(t, testenv.Files{
		dir + "/cert": "-----BEGIN CERTIFICATE-----",
		dir + "/key":  "-----BEGIN PRIVATE KEY-----",
	})
	testenv.Check(t, os.Chmod(dir, 0o700))
	testenv.Check(t, os.Chmod(dir+"/key", 0o640))

	for _, tc := range []struct {
		checks  string
		refused bool
	}{
		{checks: "-ardfil", refused: true},
		{checks: "(none, grdfil)", refused: true},
		{checks: "(-grdfil)", refused: false},
		{checks: "none", refused: false},
		{checks: "-default", refused: false},
	} {
		warned := false
		loader := daemon.Lookup("imap4d-3.19")[0].Loader()
		loader.CheckHost = true
		loader.Warn = func(d diag.Diagnostic) { warned = strings.Contains(d.Hint, "key-file (-grdfil);") }

		text := fmt.Sprintf("tls { ssl-certificate-file %q; ssl-key-file %q; } tls-file-checks { key-file %s; }\n",
			dir+"/cert", dir+"/key", tc.checks)
		testenv.MustParse(t, *loader, text)
		testenv.Equal(t, warned, tc.refused, tc.checks)
	}
}
