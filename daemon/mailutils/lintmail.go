package mailutils

import (
	"path"
	"slices"
	"strings"

	"github.com/grecs-go/grecs/internal/daemon/inspect"
	"github.com/grecs-go/grecs/internal/model/code"
	"github.com/grecs-go/grecs/tree"
)

// This file has the warnings about how mail is sent, filtered and delivered.

// visitMailer looks at the url statement of a mailer block.
func (l *linter) visitMailer(url *tree.Node) {
	text := url.Value().Text()
	m, err := parseMailer(text)
	if err != nil {
		warnOfURL(url, "no mail can be sent through", err, l.found)
		return
	}

	// Mail is sent, but perhaps not as the URL seems to say.
	u := parseURL(text)
	if m.program == "" {
		warnOfURL(url, "the relay gets a wrong login or password from", u.checkLoginIsIntact(), l.found)
	} else if u.host != "" {
		warnOfURL(url, "mail goes to "+defaultSendmail+", and not through", u.hostInPlaceOfProgram(), l.found)
	}
}

// lintIgnoredMailer warns if mail ignores a mailer block that is meant for it alone or for every program.
func (l *linter) lintIgnoredMailer() {
	if !l.ignoresMailer() {
		return
	}

	// In a "program mail" block, the mailer already draws a warning as an unknown block.
	if url := mailerOf(l.root); url != nil && !inspect.IsScoped(url.Parent()) {
		l.found.Warnf(url.Parent().KeywordSpan(), code.NoEffect, `write set sendmail="URL" in /etc/mail.rc or ~/.mailrc`,
			"%s %s ignores the mailer block, and runs sendmail", l.name, l.version)
	}
}

// mailerOf returns the url statement that chooses the mailer. It returns nil
// if there is none, or if the statement only names the mailer that is the default.
func mailerOf(root *tree.Node) *tree.Node {
	url := lastWithin(root, "mailer", "url")
	if url == nil {
		return nil
	}
	if m, _ := parseMailer(url.Value().Text()); m == (mailer{program: defaultSendmail}) {
		return nil
	}
	return url
}

// visitMailbox looks at a mailbox-pattern or a mail-spool. The two set the same thing.
func (l *linter) visitMailbox(n *tree.Node) {
	warnOfURL(n, "users do not find their own mailbox at", checkMailbox(n), l.found)

	earlier := l.mailbox
	l.mailbox = n
	if earlier == nil {
		return
	}

	// A program's own statement is there to replace a shared one.
	isMeant := inspect.IsScoped(n) && !inspect.IsScoped(earlier)
	if !isMeant {
		l.found.Warnf(earlier.KeywordSpan(), code.NoEffect, "keep only one of the two",
			"the '%s' at %s replaces this, since the later one wins", n.Keyword(), n.Span().Start())
	}
}

// visitScript looks at a script block.
func (l *linter) visitScript(block *tree.Node) {
	l.scriptBlocks++
	if l.scriptBlocks > 1 && !l.readsEachScript {
		l.found.Warnf(block.KeywordSpan(), code.NoEffect, "put the patterns in one block",
			"%s %s reads only the first script block", l.name, l.version)
	}
}

// scriptLanguages maps the suffix of a script's name to its language.
var scriptLanguages = map[string]string{
	".sv": "sieve", ".siv": "sieve", ".sieve": "sieve", ".py": "python", ".pyc": "python", ".scm": "scheme",
}

// visitScriptPattern warns about a script that is not run, or not in the language that is meant. A pattern
// gets the language of the latest language statement before it. If there is none, its suffix decides.
func (l *linter) visitScriptPattern(n *tree.Node) {
	if l.hasLanguage {
		return
	}

	const hint = "write language NAME; before the pattern"
	bySuffix := scriptLanguages[path.Ext(n.Value().Text())]
	meant := valueOf(n.Parent(), "language")
	if bySuffix == "" {
		l.found.Warnf(n.Value().Span(), code.NoEffect, hint, "the suffix names no language, so this script never runs")
	} else if meant != "" && meant != bySuffix {
		l.found.Warnf(n.Value().Span(), code.NoEffect, hint, "this is run as %s, since its language comes after it", bySuffix)
	}
}

// visitAuthorization notes the modules in a statement such as "authorization sql:system".
func (l *linter) visitAuthorization(n *tree.Node) {
	l.authorizers = append(l.authorizers, strings.Split(n.Value().Text(), ":")...)
}

// lintVirtualDomains warns if the users of virtual domains are never looked up.
// A file with no authorization statement at all is left alone.
func (l *linter) lintVirtualDomains() {
	if l.virtualDomains != nil && l.authorizers != nil && !slices.Contains(l.authorizers, "virtdomain") {
		l.found.Warnf(l.virtualDomains.KeywordSpan(), code.NoEffect, "add it, as in authorization virtdomain:system;",
			"authorization leaves out virtdomain, so these users are never found")
	}
}
