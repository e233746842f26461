package mailutils_test

import (
	"encoding/json"
	"fmt"
	"os"
	"strings"
	"testing"

	"github.com/grecs-go/grecs/diag"
	"github.com/grecs-go/grecs/internal/daemon"
	"github.com/grecs-go/grecs/internal/testing/gen"
	"github.com/grecs-go/grecs/internal/testing/peer"
	"github.com/grecs-go/grecs/internal/testing/testenv"
	"github.com/grecs-go/grecs/tree"
)

func randomMailFile(r *gen.Random, dir string, programs ...string) (text string) {
	for range 1 + r.IntN(4) {
		statement := r.Pick(
			"address { email-domain "+r.Pick("a.org", "b.org", "ann@c.org", `""`, `"$HOST"`)+"; }",
			"address { email-addr "+r.Pick("ann", "bob@d.org", `"Ann Lee <ann@e.org>"`,
				`"Lee, Ann <a@f.org>"`, `"x@h.org (X)"`)+"; }",
			`mailer { url "`+r.Pick("sendmail:", "sendmail://"+dir+"/other", "sendmail://"+dir+"/other;from=u%40g.org",
				"sendmail://usr/no/sendmail", "smpt://localhost")+`"; }`,
			`mailbox { mailbox-pattern "`+r.Pick("", "", "maildir:/")+dir+"/spool/"+r.Pick("${user}", "$user.m", "%u")+`"; }`,
			"mailbox { mail-spool "+dir+r.Pick("/spool", "/spool/")+"; }",
		)
		if program := r.Pick(programs...); program != "" {
			statement = "program " + program + " { " + statement + " }"
		}
		text += statement + "\n"
	}
	return text
}

func TestTheRealMailAgrees(t *testing.T) {
	for _, release := range daemon.Lookup("mail") {
		for seed := range 60 {
			r, dir := gen.New(seed), t.TempDir()
			site, user := randomMailFile(r, dir, "", "", "mail", "mailx"), r.Pick("", randomMailFile(r, dir, ""))
			roots := []*tree.Node{testenv.MustParse(t, *release.Loader(), site)}
			if user != "" {
				roots = append(roots, testenv.MustParse(t, *release.Loader(), user))
			}
			answer, err := release.ExplainUser(roots, release.Version, "root")
			testenv.Check(t, err)
			encoded, err := json.Marshal(answer)
			testenv.Check(t, err)
			var got peer.Delivery
			testenv.Check(t, json.Unmarshal(encoded, &got))
			got.Mailer, _, _ = strings.Cut(strings.TrimPrefix(got.Mailer, "sendmail://"), ";")
			if got.From == "" || got.Mailer == "" {
				got.From, got.Mailer = "", ""
			}
			if want := peer.Mailutils("mail", release.Version).Send(t, dir, site, user); got != want {
				t.Errorf("%s, seed %d: it does %+v, and we say\n%s\n%s\n%s", release, seed, want, answer.Text(), site, user)
			}
		}
	}
}

func TestWarningsAboutDelivery(t *testing.T) {
	for _, c := range [][3]string{
		{"mail-3.19", `address { email-addr "Lee, Ann <a@b>"; }`, "list of addresses"},
		{"mail-3.19", `address { email-addr "<>"; }`, "null address"},
		{"mail-3.19", `address { email-addr "$USER@b"; }`, "nothing expands"},
		{"mail-3.19", `address { email-addr "\"Lee, Ann\" <a@b>"; }`, ""},
		{"mail-3.19", `mailer { url "smtp://h;from=a@b"; }`, "no mail can be sent"},
		{"mail-3.19", `mailer { url "smtp://h:99999"; }`, "no mail can be sent"},
		{"mail-3.19", `mailer { url "smtp://"; }`, "no mail can be sent"},
		{"mail-3.19", `mailer { url "smtp://u:p/;?@h;from=a@b"; }`, ""},
		{"mail-3.15", `mailer { url "sendmail:"; }`, ""},
		{"mail-3.19", `mailbox { mailbox-pattern "maildir://~/Maildir"; }`, ""},
		{"mail-3.19", `mailbox { mailbox-pattern "maildir:///~/Maildir"; }`, "do not find"},
		{"mail-3.19", `mailbox { mailbox-pattern "maildri:///a/${user}"; }`, "do not find"},
		{"mail-3.19", `mailbox { mail-spool "/a/${user}"; }`, "do not find"},
		{"mail-3.19", `mailbox { mail-spool /a; } program mail { mailbox { mailbox-pattern "/b/$user"; } }`, ""},
		{"mda-3.15", `script { pattern a.sv; } script { pattern b.sv; }`, "only the first"},
		{"mda-3.19", `script { pattern a.py; language sieve; }`, "run as python"},
		{"mda-3.19", `script { language sieve; pattern a; }`, ""},
	} {
		loader, got := daemon.Lookup(c[0])[0].Loader(), ""
		loader.Warn = func(d diag.Diagnostic) { got += d.Message }
		testenv.MustParse(t, *loader, c[1]+"\n")
		if !strings.Contains(got, c[2]) || (c[2] == "") != (got == "") {
			t.Errorf("%s draws %q", c[1], got)
		}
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
