package mailutils

import (
	"cmp"
	"errors"
	"os/user"
	"slices"
	"strings"

	"github.com/grecs-go/grecs/internal/model/report"
	"github.com/grecs-go/grecs/internal/text/lexical"
	"github.com/grecs-go/grecs/tree"
)

// This file reads the two statements that say where each user's mailbox is:
//
//	mail-spool /var/mail;
//	mailbox-pattern "maildir:///home/${user}/Maildir";

var (
	// userVariable matches the ways to write the only variable that a pattern may have.
	userVariable = lexical.Regexp(`\$user\b|\$\{user(:?[-=?][^}]*)?\}`)

	// percentEscape matches what other mail servers expand, such as %u.
	percentEscape = lexical.Regexp(`%[uhnd]\b`)
)

// A sharedMailboxError says that a mailbox can be opened, but is the same for every user. Its text is the advice.
type sharedMailboxError string

func (e sharedMailboxError) Error() string { return string(e) }

// checkMailbox fails if n, a mailbox-pattern or a mail-spool, does not lead to each user's own mailbox.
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
		return sharedMailboxError("write ${user} for the user's name; a % is not expanded, so all share one mailbox")
	case n.Keyword() == "mailbox-pattern" && (isLocal || u.scheme == "") && hasLostUser(u):
		return sharedMailboxError("write ${user} between the two slashes, or all users share one mailbox; " +
			"in a shell script, single quotes keep the shell from removing it")
	default:
		return nil
	}
}

// hasLostUser reports whether a local pattern looks as if a shell had replaced its ${user} with nothing, as in
// "/home//Post". A pattern with no variable is not wrong in itself, since a user's own file may name one mailbox.
func hasLostUser(u mailURL) bool {
	dependsOnUser := u.host != "" || !strings.HasPrefix(u.path, "/") || userVariable().MatchString(u.path)
	return !dependsOnUser && strings.Contains(strings.Trim(u.path, "/"), "//")
}

// mailboxOf returns the mailbox that the statement n gives the named user, or nil if it cannot be opened.
func mailboxOf(n *tree.Node, userName string) *string {
	if err := checkMailbox(n); err != nil && !errors.As(err, new(sharedMailboxError)) {
		return nil
	}

	pattern := n.Value().Text()
	if n.Keyword() == "mail-spool" {
		pattern = strings.TrimSuffix(pattern, "/") + "/${user}"
	}
	mailbox := userVariable().ReplaceAllLiteralString(pattern, userName)
	return new(expandTilde(report.HidePassword(mailbox), userName))
}

// homePrefix matches the start of a mailbox in a home directory, as in ~/Post, maildir:~ann/Post
// or maildir://~/Post. Its groups are the format with its colon, and the name after the tilde.
var homePrefix = lexical.Regexp(`^(?:([a-z]+:)(?://)?)?~([^/]*)/`)

// expandTilde returns mailbox with a home directory in place of a leading tilde. A tilde with
// no name after it is for userName. The tilde stays if this machine does not know that user.
func expandTilde(mailbox, userName string) string {
	match := homePrefix().FindStringSubmatch(mailbox)
	if match == nil {
		return mailbox
	}
	prefix, format, name := match[0], match[1], match[2]

	account, err := user.Lookup(cmp.Or(name, userName))
	if err != nil {
		return mailbox
	}
	return format + strings.TrimSuffix(account.HomeDir, "/") + "/" + strings.TrimPrefix(mailbox, prefix)
}
