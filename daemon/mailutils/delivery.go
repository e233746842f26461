package mailutils

import (
	"cmp"
	"errors"
	"fmt"
	"os"
	"strings"

	"github.com/grecs-go/grecs/internal/daemon"
	"github.com/grecs-go/grecs/internal/model/report"
	"github.com/grecs-go/grecs/tree"
)

// A delivery is where mail sends a user's messages, from whom, and where it looks for theirs.
// Each is nil if the configuration keeps it from working.
type delivery struct {
	Release       string        `json:"release"`
	From          *string       `json:"from"`
	FromReason    daemon.Reason `json:"from_reason"`
	Mailer        *string       `json:"mailer"`
	MailerReason  daemon.Reason `json:"mailer_reason"`
	Mailbox       *string       `json:"mailbox"`
	MailboxReason daemon.Reason `json:"mailbox_reason"`
}

// explainUser answers from the site-wide file, and perhaps the user's own after it.
func (r programRelease) explainUser(roots []*tree.Node, user string) (daemon.Answer, error) {
	host, err := os.Hostname()
	if err != nil {
		return nil, err
	}
	byDefault := daemon.Reason{Reason: "the default"}
	d := delivery{
		Release: r.version, FromReason: daemon.Reason{Reason: "the default, with this machine's name"},
		Mailer: new("sendmail://" + defaultSendmail), MailerReason: byDefault,
		Mailbox: new("/var/mail/" + user), MailboxReason: byDefault,
	}
	if r.ignoresMailer() {
		d.MailerReason.Reason = "the default; this release of mail reads no mailer block"
	}
	sender, domain, hasAddress := emailAddress{user, host}, host, false
	var through *tree.Node
	for _, root := range roots {
		for path, n := range r.known(root) {
			text := n.Value().Text()
			switch path {
			case "address.email-domain":
				if domain = usedDomain(text); !hasAddress {
					sender.domain, d.FromReason = domain, setBy(n)
				}
			case "address.email-addr":
				if all, _ := parseAddresses(text); len(all) == 1 {
					domain = cmp.Or(all[0].domain, domain)
					sender, hasAddress, d.FromReason = emailAddress{all[0].local, domain}, true, setBy(n)
				}
			case "mailer.url":
				through = n
			case "mailbox.mailbox-pattern", "mailbox.mail-spool":
				d.Mailbox, d.MailboxReason = mailboxOf(n, user), setBy(n)
			}
		}
	}
	if sender.local != "" && sender.domain != "" {
		d.From = new(sender.local + "@" + sender.domain)
	}
	if through != nil {
		d.sendThrough(through)
	}
	return d, nil
}

func setBy(n *tree.Node) daemon.Reason { return daemon.Because(n.Span(), "set by "+n.Keyword()) }

func (d *delivery) sendThrough(url *tree.Node) {
	m, err := parseMailer(url.Value().Text())
	d.Mailer, d.MailerReason = new(report.HidePassword(url.Value().Text())), setBy(url)
	switch {
	case err != nil:
		d.Mailer = nil
	case m.from != "":
		d.From, d.FromReason = &m.from, daemon.Because(url.Span(), "set by the mailer's URL")
	case m.program == defaultSendmail && parseURL(*d.Mailer).path == "":
		d.Mailer = new("sendmail://" + defaultSendmail)
	}
}

// mailboxOf returns the mailbox that a statement gives a user, or nil if that cannot be opened.
func mailboxOf(n *tree.Node, user string) *string {
	text := n.Value().Text()
	if n.Keyword() == "mail-spool" {
		text = strings.TrimSuffix(text, "/") + "/${user}"
	}
	if err := checkMailbox(n); err != nil && !errors.Is(err, errOneMailbox) {
		return nil
	}
	return new(report.HidePassword(userVariable().ReplaceAllLiteralString(text, user)))
}

func (d delivery) lines() []string {
	line := func(name string, value *string) string { return name + ": " + *cmp.Or(value, new("none that works")) }
	return []string{line("from", d.From), line("mailer", d.Mailer), line("mailbox", d.Mailbox)}
}

// Text returns a line for each of the three, with what decides it.
func (d delivery) Text() (text string) {
	for i, reason := range []daemon.Reason{d.FromReason, d.MailerReason, d.MailboxReason} {
		text += fmt.Sprintf("%s, %s\n", d.lines()[i], reason)
	}
	return text
}

// Summary returns the answer without its reasons.
func (d delivery) Summary() string { return strings.Join(d.lines(), "; ") }
