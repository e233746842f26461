package mailutils

import (
	"errors"
	"net/url"
	"slices"
	"strings"

	"github.com/grecs-go/grecs/internal/daemon/inspect"
	"github.com/grecs-go/grecs/internal/model/code"
	"github.com/grecs-go/grecs/internal/model/report"
	"github.com/grecs-go/grecs/internal/text/lexical"
	"github.com/grecs-go/grecs/tree"
)

// The URLs of mailers and mailboxes. They are not those of net/url: a password may hold any character but @.

type mailURL struct{ scheme, login, host, port, path, parameters string }

var urlParts = lexical.Regexp(
	`(?s)^([A-Za-z][\w+.-]*):(?://(?:([^@]*)@)?(\[[^\]]*\]|[^:/;?]*)(:[^/;?]*)?)?([^;?]*)(.*)$`)

// parseURL takes a text with no scheme for a path.
func parseURL(text string) mailURL {
	p := urlParts().FindStringSubmatch(text)
	if p == nil {
		return mailURL{path: text}
	}
	return mailURL{strings.ToLower(p[1]), p[2], p[3], p[4], p[5], p[6]}
}

const defaultSendmail = "/usr/sbin/sendmail"

// A mailer is what takes outgoing mail.
type mailer struct {
	program string // or "" for a server
	from    string // the sender that its URL imposes, if any
}

var fromParameter = lexical.Regexp(`;from=([^;?]+)`)

// parseMailer fails if no mail can be sent through a URL.
func parseMailer(text string) (m mailer, err error) {
	u := parseURL(text)
	if from := fromParameter().FindStringSubmatch(u.parameters); from != nil {
		m.from, _ = url.PathUnescape(from[1]) // a malformed one is left out
	}
	switch command := strings.Fields(strings.TrimPrefix(text, "|")); {
	case len(command) > 0 && (text[0] == '|' || text[0] == '/'):
		m.program = command[0]
	case u.scheme == "sendmail" && u.host+u.path == "":
		m.program = defaultSendmail
	case (u.scheme == "sendmail" || u.scheme == "prog") && (u.host != "" || u.path == ""):
		err = errors.New("write three slashes before the program's path, as in sendmail:///usr/sbin/sendmail")
	case u.scheme == "sendmail" || u.scheme == "prog":
		m.program = u.path
	case u.scheme != "smtp" && u.scheme != "smtps":
		err = errors.New("start it with smtp://, smtps://, sendmail:// or prog://")
	case strings.Contains(u.host+u.port+u.path, "@") || strings.Contains(u.login, ";from="):
		err = errors.New("write %40 for an @ in the login, the password or a parameter")
	case u.host == "":
		err = errors.New("write a host, as in smtp://mail.example.org:587")
	case u.port != "":
		err = checkPort(u.port[1:])
	}
	return m, err
}

var (
	userVariable  = lexical.Regexp(`\$user\b|\$\{user(:?[-=?][^}]*)?\}`)
	percentEscape = lexical.Regexp(`%[uhnd]\b`)
)

var errOneMailbox = errors.New("write ${user} for the user's name; a % is not expanded, so all share one mailbox")

// checkMailbox fails if a mailbox-pattern or a mail-spool does not lead to each user's mailbox.
func checkMailbox(n *tree.Node) error {
	text := n.Value().Text()
	u := parseURL(text)
	isLocal := slices.Contains(localFormats, u.scheme)
	switch {
	case text == "":
		return errors.New("write a path, or a URL such as maildir:///home/${user}/Maildir")
	case u.scheme != "" && !isLocal && !slices.Contains(remoteAndMailerFormats, u.scheme):
		return errors.New(
			"write a path, or start with " + report.JoinOr(localFormats) + report.Suggest(u.scheme, localFormats))
	case isLocal && u.host != "" && !strings.HasPrefix(u.host, "~"):
		return errors.New("write three slashes before the path; what follows two is taken for a host")
	case strings.HasPrefix(u.path, "/~"):
		return errors.New("write two slashes before the ~")
	case n.Keyword() == "mail-spool" && strings.Contains(text, "$"):
		return errors.New("write mailbox-pattern; mail-spool is a directory, to which the user's name is added")
	case strings.Contains(userVariable().ReplaceAllString(text, ""), "$"):
		return errors.New("write ${user} for the user's name; nothing else is expanded")
	case percentEscape().MatchString(u.path):
		return errOneMailbox
	}
	return nil
}

// warnOfURL warns at the keyword if the value is a secret, since a message about that would be masked.
func warnOfURL(n *tree.Node, consequence string, problem error, found *inspect.Findings) {
	if problem == nil {
		return
	}
	at, shown := n.Value().Span(), report.HidePassword(n.Value().Text())
	if shown != n.Value().Text() || strings.Contains(shown, " ") {
		at = n.KeywordSpan()
	}
	found.Warnf(at, code.NoMail, problem.Error(), "%s %s", consequence, report.Quote(shown))
}
