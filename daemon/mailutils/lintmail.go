package mailutils

import (
	"path"
	"slices"
	"strings"

	"github.com/grecs-go/grecs/internal/daemon/inspect"
	"github.com/grecs-go/grecs/internal/model/code"
	"github.com/grecs-go/grecs/tree"
)

// lintMail warns about the sender, the mailer and the mailbox. superseded is as inspect.Superseded returns it.
func (r programRelease) lintMail(root *tree.Node, superseded map[*tree.Node]*tree.Node, found *inspect.Findings) {
	var mailbox *tree.Node
	for path, n := range r.known(root) {
		switch {
		case superseded[n] != nil:
		case path == "address.email-addr":
			lintEmailAddress(n.Value(), found)
		case path == "address.email-domain":
			lintEmailDomain(n.Value(), found)
		case path == "mailer.url":
			_, err := parseMailer(n.Value().Text())
			warnOfURL(n, "no mail can be sent through", err, found)
		case path == "mailbox.mailbox-pattern", path == "mailbox.mail-spool":
			warnOfURL(n, "users do not find their own mailbox at", checkMailbox(n), found)
			if mailbox != nil && (inspect.IsScoped(mailbox) || !inspect.IsScoped(n)) {
				found.Warnf(mailbox.KeywordSpan(), code.NoEffect, "keep only one of the two",
					"the '%s' at %s replaces this, since the later one wins", n.Keyword(), n.Span().Start())
			}
			mailbox = n
		}
	}
	if url := mailerOf(root); url != nil && r.isMail() && !r.hasMailer() && !inspect.IsScoped(url.Parent()) {
		found.Warnf(url.Parent().KeywordSpan(), code.NoEffect, `write set sendmail="URL" in /etc/mail.rc or ~/.mailrc`,
			"%s %s ignores the mailer block, and runs sendmail", r.name, r.version)
	}
}

// mailerOf returns the url statement that counts, or nil.
func mailerOf(root *tree.Node) *tree.Node {
	url := lastWithin(root, "mailer", "url")
	if url != nil {
		if m, _ := parseMailer(url.Value().Text()); m == (mailer{program: defaultSendmail}) {
			return nil // it changes nothing
		}
	}
	return url
}

var scriptLanguages = map[string]string{
	".sv": "sieve", ".siv": "sieve", ".sieve": "sieve", ".py": "python", ".pyc": "python", ".scm": "scheme",
}

// lintScripts warns about a filter that is not run, or not in the language that is meant.
func (r programRelease) lintScripts(root *tree.Node, found *inspect.Findings) {
	const hint = "write language NAME; before the pattern"
	blocks, hasLanguage := 0, false
	for keywords, n := range r.known(root) {
		switch keywords {
		case "script":
			if blocks++; blocks > 1 && !r.readsEachScript {
				found.Warnf(n.KeywordSpan(), code.NoEffect, "put the patterns in one block",
					"%s %s reads only the first script block", r.name, r.version)
			}
		case "script.language":
			hasLanguage = true
		case "script.pattern":
			bySuffix, meant := scriptLanguages[path.Ext(n.Value().Text())], valueOf(n.Parent(), "language")
			if !hasLanguage && bySuffix == "" {
				found.Warnf(n.Value().Span(), code.NoEffect, hint, "the suffix names no language, so this script never runs")
			} else if !hasLanguage && meant != "" && meant != bySuffix {
				found.Warnf(n.Value().Span(), code.NoEffect, hint, "this is run as %s, since its language comes after it", bySuffix)
			}
		}
	}
}

// lintVirtualDomains warns if their users are never looked up.
func (r programRelease) lintVirtualDomains(root *tree.Node, found *inspect.Findings) {
	var domains *tree.Node
	var modules []string
	for path, n := range r.known(root) {
		switch path {
		case "virtdomain.passwd-dir":
			domains = n.Parent()
		case "auth.authorization":
			modules = append(modules, strings.Split(n.Value().Text(), ":")...)
		}
	}
	if domains != nil && modules != nil && !slices.Contains(modules, "virtdomain") {
		found.Warnf(domains.KeywordSpan(), code.NoEffect, "add it, as in authorization virtdomain:system;",
			"authorization leaves out virtdomain, so these users are never found")
	}
}
