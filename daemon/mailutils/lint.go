package mailutils

import (
	"github.com/grecs-go/grecs/internal/daemon/inspect"
	"github.com/grecs-go/grecs/internal/model/code"
	"github.com/grecs-go/grecs/tree"
)

// A linter warns about statements that a program accepts, and that do not do what they seem to.
//
// It walks the tree once, in the order of the file. Some warnings need only the statement at hand.
// For the others, the walk leaves notes in the linter, and the warnings are given after it.
type linter struct {
	programRelease
	root  *tree.Node
	found *inspect.Findings

	// Notes about the servers; see lintservers.go.
	firstServer *tree.Node   // the first server block
	portless    *tree.Node   // the latest server block that names no port
	latePorts   []*tree.Node // the port statements after portless

	// Notes about delivery; see lintmail.go.
	mailbox        *tree.Node // the latest mailbox-pattern or mail-spool
	scriptBlocks   int        // the number of script blocks so far
	hasLanguage    bool       // a script block has had a language
	virtualDomains *tree.Node // the latest virtdomain block that names a directory
	authorizers    []string   // the modules that the authorization statements name
}

// lint adds the warnings about root to found.
func (r programRelease) lint(root *tree.Node, found *inspect.Findings) {
	l := linter{programRelease: r, root: root, found: found}

	superseded := inspect.Superseded(r.table(), root)
	for path, n := range r.known(root) {
		if later := superseded[n]; later != nil {
			l.lintSuperseded(n, later)
		} else {
			l.visitInForce(path, n)
		}
		l.visitCumulative(path, n)
	}

	l.lintLatePorts()
	l.lintStart()
	l.lintIgnoredMailer()
	l.lintVirtualDomains()
}

// visitInForce looks at a node that no later one replaces. path is as program.known yields it.
func (l *linter) visitInForce(path string, n *tree.Node) {
	switch path {
	case "acl", "server.acl":
		l.lintACL(n, l.found)
	case "server":
		l.visitServer(n)
	case "port":
		l.visitPort(n)
	case "address.email-addr":
		lintEmailAddress(n.Value(), l.found)
	case "address.email-domain":
		lintEmailDomain(n.Value(), l.found)
	case "mailer.url":
		l.visitMailer(n)
	case "mailbox.mailbox-pattern", "mailbox.mail-spool":
		l.visitMailbox(n)
	}
}

// visitCumulative looks at the kinds of node that have an effect even if their keyword comes again.
func (l *linter) visitCumulative(path string, n *tree.Node) {
	switch path {
	case "script":
		l.visitScript(n)
	case "script.language":
		l.hasLanguage = true
	case "script.pattern":
		l.visitScriptPattern(n)
	case "virtdomain.passwd-dir":
		l.virtualDomains = n.Parent()
	case "auth.authorization":
		l.visitAuthorization(n)
	}
}

// lintSuperseded warns about the node n, which the node later replaces, if that is likely to be a surprise.
// It is no surprise if a statement in a program block replaces a shared one, since that is what it is for.
func (l *linter) lintSuperseded(n, later *tree.Node) {
	isScoped := inspect.IsScoped(n)
	laterIsScoped := inspect.IsScoped(later)

	switch {
	case isScoped && !laterIsScoped:
		l.found.Warnf(n.KeywordSpan(), code.NoEffect, "put the shared statements before the program blocks and includes",
			"the shared '%s' at %s replaces this one, since statements apply in the order of the file",
			n.Keyword(), later.Span().Start())
	case isScoped == laterIsScoped && n.IsBlock(): // only acl blocks replace each other
		l.found.Warnf(n.KeywordSpan(), code.NoEffect, "put all the rules in one block",
			"the '%s' at %s replaces this one, so these rules never apply", n.Keyword(), later.Span().Start())
	}
}
