package mailutils

import (
	"strings"

	"github.com/grecs-go/grecs/internal/daemon/inspect"
	"github.com/grecs-go/grecs/internal/model/code"
	"github.com/grecs-go/grecs/internal/model/report"
	"github.com/grecs-go/grecs/internal/text/lexical"
	"github.com/grecs-go/grecs/tree"
)

// A mailURL is the URL of a mailer or a mailbox, in its parts as they are written:
//
//	smtp://ann:secret;auth=PLAIN@relay:587/path;notls;from=a@b.c?query
//
// Package net/url cannot read these. Everything up to the first '@' is
// the credentials, even a '/' or a '?', and parameters follow semicolons.
type mailURL struct {
	scheme      string // in lower case; "" for a plain path
	credentials string // ann:secret;auth=PLAIN
	host        string
	port        string // with its colon, so that "relay:" differs from "relay"
	path        string
	parameters  string // ;notls;from=a@b.c
	query       string // with its question mark
}

// urlParts has a group for each field of a mailURL.
var urlParts = lexical.Regexp(`(?s)^([A-Za-z][\w+.-]*):` +
	`(?://(?:([^@]*)@)?(\[[^\]]*\]|[^:/;?]*)(:[^/;?]*)?)?` + // the credentials, the host and the port
	`([^;?]*)([^?]*)(.*)$`) // the path, the parameters and the query

// parseURL splits text into its parts. It takes a text with no scheme for a path.
func parseURL(text string) mailURL {
	parts := urlParts().FindStringSubmatch(text)
	if parts == nil {
		return mailURL{path: text}
	}
	return mailURL{
		scheme:      strings.ToLower(parts[1]),
		credentials: parts[2],
		host:        parts[3],
		port:        parts[4],
		path:        parts[5],
		parameters:  parts[6],
		query:       parts[7],
	}
}

// hasFlag reports whether u has a parameter such as ";notls", after its host.
func (u mailURL) hasFlag(name string) bool {
	return strings.Contains(u.parameters+";", ";"+name+";")
}

// parameter returns the value of the first parameter that has the name, with its escapes still in it.
func (u mailURL) parameter(name string) (value string, found bool) {
	for parameter := range strings.SplitSeq(u.parameters, ";") {
		if key, value, _ := strings.Cut(parameter, "="); key == name {
			return value, true
		}
	}
	return "", false
}

// warnOfURL warns about the URL in the statement n, unless problem is nil.
// The message is the consequence and then the URL, and the hint is the problem.
func warnOfURL(n *tree.Node, consequence string, problem error, found *inspect.Findings) {
	if problem == nil {
		return
	}

	// The loader takes a URL for a secret if it has a password, or has blanks as a command with arguments
	// does. It withholds the text of any message that points into a secret, so then point at the keyword.
	shown := report.HidePassword(n.Value().Text())
	at := n.Value().Span()
	if shown != n.Value().Text() || strings.Contains(shown, " ") {
		at = n.KeywordSpan()
	}
	found.Warnf(at, code.NoMail, problem.Error(), "%s %s", consequence, report.Quote(shown))
}
