package mailutils

import (
	"cmp"
	"fmt"
	"os"

	"github.com/grecs-go/grecs/internal/daemon"
	"github.com/grecs-go/grecs/internal/model/report"
	"github.com/grecs-go/grecs/tree"
)

// This file answers grecs-conf explain --user: how does mail send that user's messages, and where is their mailbox?

// A delivery says from whom mail sends a user's messages, through what, and where it looks for
// the user's own. From, Mailer and Mailbox are each nil if the configuration keeps them from working.
type delivery struct {
	Release string `json:"release"`

	From       *string       `json:"from"`
	FromReason daemon.Reason `json:"from_reason"`

	Mailer       *string       `json:"mailer"`
	MailerReason daemon.Reason `json:"mailer_reason"`

	Mailbox       *string       `json:"mailbox"`
	MailboxReason daemon.Reason `json:"mailbox_reason"`
}

// defaultMailer is the URL of the mailer if the file names none.
const defaultMailer = "sendmail://" + defaultSendmail

// explainUser returns the delivery for the named user. roots holds
// the tree of the site-wide file, and perhaps then the tree of the user's own file.
func (r programRelease) explainUser(roots []*tree.Node, user string) (daemon.Answer, error) {
	host, err := os.Hostname()
	if err != nil {
		return nil, err
	}

	d := delivery{
		Release:       r.version,
		Mailer:        new(defaultMailer),
		MailerReason:  daemon.Reason{Reason: "the default"},
		Mailbox:       new("/var/mail/" + user),
		MailboxReason: daemon.Reason{Reason: "the default"},
	}
	if r.ignoresMailer() {
		d.MailerReason.Reason = "the default; this release of mail reads no mailer block"
	}
	from := sender{
		address: emailAddress{local: user, domain: host},
		reason:  daemon.Reason{Reason: "the default, with this machine's name"},
		domain:  host,
	}

	var mailerURL *tree.Node
	for _, root := range roots {
		for path, n := range r.known(root) {
			switch path {
			case "address.email-domain":
				from.setDomain(n)
			case "address.email-addr":
				from.setAddress(n)
			case "mailer.url":
				mailerURL = n
			case "mailbox.mailbox-pattern", "mailbox.mail-spool":
				d.Mailbox = mailboxOf(n, user)
				d.MailboxReason = setBy(n)
			}
		}
	}

	// The mailer comes last, since a sender in its URL wins over the address block, wherever that is.
	if mailerURL != nil {
		d.sendThrough(mailerURL, &from)
	}

	d.FromReason = from.reason
	if from.address.local != "" && from.address.domain != "" {
		d.From = new(from.address.local + "@" + from.address.domain)
	}
	return d, nil
}

// setBy returns the reason that the statement n has set something.
func setBy(n *tree.Node) daemon.Reason {
	return daemon.Because(n.Span(), "set by "+n.Keyword())
}

// A sender is the address that mail sends from, as far as the statements so far have decided it.
type sender struct {
	address emailAddress
	reason  daemon.Reason

	domain     string // what an address gets if it has no domain
	isExplicit bool   // an email-addr has set the address, so a later email-domain does not change it
}

// setDomain applies an email-domain statement.
func (s *sender) setDomain(n *tree.Node) {
	s.domain = usedDomain(n.Value().Text())
	if !s.isExplicit {
		s.address.domain = s.domain
		s.reason = setBy(n)
	}
}

// setAddress applies an email-addr statement. Mailutils ignores a list of addresses.
func (s *sender) setAddress(n *tree.Node) {
	if all, _ := parseAddresses(n.Value().Text()); len(all) == 1 {
		s.set(all[0], setBy(n))
	}
}

// set makes address the sender. Its domain, if it has one, becomes the domain for later addresses too.
func (s *sender) set(address emailAddress, reason daemon.Reason) {
	s.domain = cmp.Or(address.domain, s.domain)
	s.address = emailAddress{local: address.local, domain: s.domain}
	s.reason = reason
	s.isExplicit = true
}

// sendThrough applies the url statement of a mailer block, which may also change the sender.
func (d *delivery) sendThrough(url *tree.Node, from *sender) {
	text := url.Value().Text()
	d.MailerReason = setBy(url)

	m, err := parseMailer(text)
	if err != nil {
		d.Mailer = nil
		return
	}

	d.Mailer = new(report.HidePassword(text))
	if m.from.local != "" {
		from.set(m.from, daemon.Because(url.Span(), "set by the mailer's URL"))
	} else if m.program == defaultSendmail && parseURL(text).path == "" { // "sendmail:" does not show the program
		d.Mailer = new(defaultMailer)
	}
}

// describePart returns the line for one part of a delivery, without its reason.
func describePart(name string, value *string) string {
	if value == nil {
		return name + ": none that works"
	}
	return name + ": " + *value
}

// Text returns a line each for the sender, the mailer and the mailbox, with what decides it.
func (d delivery) Text() string {
	return fmt.Sprintf("%s, %s\n%s, %s\n%s, %s\n",
		describePart("from", d.From), d.FromReason,
		describePart("mailer", d.Mailer), d.MailerReason,
		describePart("mailbox", d.Mailbox), d.MailboxReason)
}

// Summary returns the answer without its reasons.
func (d delivery) Summary() string {
	return describePart("from", d.From) + "; " +
		describePart("mailer", d.Mailer) + "; " +
		describePart("mailbox", d.Mailbox)
}
