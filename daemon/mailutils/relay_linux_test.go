package mailutils_test

import (
	"fmt"
	"net/url"
	"regexp"
	"strings"
	"testing"

	"github.com/grecs-go/grecs/internal/daemon"
	"github.com/grecs-go/grecs/internal/testing/gen"
	"github.com/grecs-go/grecs/internal/testing/peer"
	"github.com/grecs-go/grecs/internal/testing/testenv"
)

// The user's ~/.mu-tickets has the password for a login that has none in the URL.
const (
	ticketLogin    = "bob"
	ticketPassword = "ticket"
)

// randomRelayURL returns the URL of a peer.Relay, and the password as it is written in that URL.
func randomRelayURL(r *gen.Random) (relayURL, password string) {
	// rarely picks the usual choice most of the time, so that most URLs have one fault at most.
	rarely := func(usual string, odd ...string) string {
		if r.IntN(4) > 0 {
			return usual
		}
		return r.Pick(odd...)
	}

	login := rarely(r.Pick("ann", "ann%40a.org"), "ann@a.org", "", "a;nn", "ann%")
	password = rarely(r.Pick("hunter2", "hun%3Bter%25", "hun:t/e?r#+"),
		"hun;ter", "hunter;", ";hunter", "hunter%", "hun%ter", "hun%00ter", "hun@ter", "")
	auth := rarely("", ";auth=PLAIN")

	credentials := login + ":" + password + auth + "@"
	if r.IntN(4) == 0 {
		credentials = r.Pick("", ticketLogin+auth+"@")
		password = ""
	}

	place := rarely(
		r.Pick("smtp://%s", "smtp://%s:587", "smtp://%s:submission", "smtps://%s", "smtps://%s:465", "SMTP://%s:2525"),
		"smtp://%s:465", "smtps://%s:587", "smtps://%s:25", "smtps://%s:2525", "smtp://%s:")
	sender := r.Pick("", rarely(r.Pick(";from=x%40y.org", ";from=x@y.org"), ";from=x", ";from=", ";from=x,y"))
	ending := rarely("", ";notls", ";notls", ";noauth", ";", "?")
	return fmt.Sprintf(place, credentials+"127.0.0.1") + sender + ending, password
}

// shownURL matches the URL in an answer of explain. Its groups are the scheme, the login, the password and the port.
var shownURL = regexp.MustCompile(
	`(?i)^(smtps?)://(?:([^:;@]*)(?::(\*\*\*|))?(?:;auth=PLAIN)?@)?127\.0\.0\.1(?::(\w+))?(?:;|$)`)

// promisedBy returns what a reader of explain's answer expects to arrive at the
// relay. password is the text of the file that explain shows as asterisks.
func promisedBy(t *testing.T, said peer.Delivery, password string) peer.Relayed {
	t.Helper()
	match := shownURL.FindStringSubmatch(said.Mailer)
	if match == nil {
		t.Fatalf("explain shows the mailer %q", said.Mailer)
	}
	scheme, login, mask, port := match[1], match[2], match[3], match[4]

	promised := peer.Relayed{Sender: said.From}
	promised.Port = map[string]int{"": 25, "25": 25, "465": 465, "587": 587, "submission": 587, "2525": 2525}[port]
	if port == "" && scheme == "smtps" && !strings.Contains(said.Mailer, ";notls") {
		promised.Port = 465
	}

	if strings.Contains(said.Mailer, ";noauth") {
		return promised
	}
	promised.Login = unescaped(login)
	if mask != "" {
		promised.Password = unescaped(password)
	} else if login == ticketLogin {
		promised.Password = ticketPassword
	}
	return promised
}

// unescaped returns what the writer of a login or a password means by text. A stray '%' is meant as itself.
func unescaped(text string) string {
	if decoded, err := url.PathUnescape(text); err == nil {
		return decoded
	}
	return text
}

// Either the relay gets just what explain says, and there is no
// warning, or there is a warning that says which way the mail fails.
func TestTheRealRelayAgrees(t *testing.T) {
	for _, release := range daemon.Lookup("mail") {
		t.Run(release.Version, func(t *testing.T) {
			t.Parallel() // much of the time is spent waiting on port 465
			peer.InOwnNetwork(t, func() {
				relay := peer.StartRelay(t)
				outcomes := map[string]bool{}
				for seed := range *seeds {
					outcomes[compareRelayed(t, relay, release.Version, seed)] = true
				}
				testenv.Equal(t, len(outcomes), 3, "the number of different outcomes")
			})
		})
	}
}

// compareRelayed has the real mail of a release send through a random URL, and checks what we say
// of that URL. It returns the words that a warning must have, or "" if the mail arrives as promised.
func compareRelayed(t *testing.T, relay *peer.Relay, version string, seed int) string {
	t.Helper()
	relayURL, password := randomRelayURL(gen.New(seed))
	site := fmt.Sprintf("address { email-domain a.org; }\nmailer { url %q; }\n", relayURL)

	// The mail of 3.15 ignores the mailer block, but takes the same URLs from .mailrc. Its other
	// programs obey the block, so our rules for a URL, which 3.19's mail gets, must hold for both.
	own := testenv.Files{}
	if version == "3.15" {
		own[".mailrc"] = fmt.Sprintf("set sendmail=%q\n", relayURL)
	}
	if strings.Contains(relayURL, "://"+ticketLogin) {
		own[".mu-tickets"] = "smtp://" + ticketLogin + ":" + ticketPassword + "@127.0.0.1\n" +
			"smtps://" + ticketLogin + ":" + ticketPassword + "@127.0.0.1\n"
	}
	arrived := peer.Mailutils("mail", version).SendThrough(t, relay, site, own)

	ours := daemon.Lookup("mail-3.19")[0]
	warnings := warningsOf(t, ours, site)
	said, text := explainRoot(t, ours, site)
	fail := func(what string) {
		t.Errorf("seed %d: %s: %s\n%+v arrives, and we say:\n%s%s", seed, what, relayURL, arrived, warnings, text)
	}

	if strings.Contains(text+warnings, "hun") || strings.Contains(text+warnings, "ter@") {
		fail("the password shows")
	}
	if (arrived == peer.Relayed{}) != (said.Mailer == "") {
		fail("explain is wrong about whether mail is sent")
		return ""
	}

	want := ""
	if arrived == (peer.Relayed{}) {
		want = "no mail can be sent"
	} else if promised := promisedBy(t, said, password); arrived != promised {
		want = "wrong login or password"
		if arrived.Port != promised.Port || arrived.Sender != promised.Sender {
			fail("explain has the wrong port or sender")
		}
	}
	if !strings.Contains(warnings, want) || (want == "") != (warnings == "") {
		fail("the warning is wrong")
	}
	return want
}
