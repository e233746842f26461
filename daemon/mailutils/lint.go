package mailutils

import (
	"cmp"
	"strconv"

	"github.com/grecs-go/grecs/internal/daemon/inspect"
	"github.com/grecs-go/grecs/internal/model/code"
	"github.com/grecs-go/grecs/tree"
)

// lint warns about what the program accepts, and what does not do what it seems to.
func (r programRelease) lint(root *tree.Node, found *inspect.Findings) {
	superseded := inspect.Superseded(r.table(), root)
	var first, portless *tree.Node // of the server blocks
	var latePorts []*tree.Node     // after the last of those that names none
	for path, n := range r.known(root) {
		switch later := superseded[n]; {
		case later != nil:
			lintSuperseded(n, later, found)
		case n.Keyword() == "acl" && n.IsBlock():
			r.lintACL(n, found)
		case path == "server":
			first = cmp.Or(first, n)
			if s, err := parseAddress(n.Value().Text()); err == nil && s.port < 0 {
				portless, latePorts = n, nil
				lintBarePort(n.Value(), found)
			}
		case path == "port" && portless != nil:
			latePorts = append(latePorts, n)
		}
	}
	for _, n := range latePorts {
		found.Warnf(n.Span(), code.NoEffect, "move it above the server blocks",
			"this port does not apply to the server at %s, which comes before it", portless.Span().Start())
	}
	r.lintStart(root, first, found)
	r.lintMail(root, superseded, found)
	r.lintScripts(root, found)
	r.lintVirtualDomains(root, found)
}

func lintBarePort(address tree.Value, found *inspect.Findings) {
	if port, _ := strconv.Atoi(address.Text()); port > 0 {
		found.Warnf(address.Span(), code.BadValue, "write :"+address.Text(),
			"%d is taken for the address of a host, and not for a port", port)
	}
}

// lintStart warns about what a server does as it starts. first is its first server block, or nil.
func (r programRelease) lintStart(root, first *tree.Node, found *inspect.Findings) {
	if r.name == "lmtpd" && valueOf(root, "mode") == "daemon" &&
		cmp.Or(first, inspect.Last(root, "listen"), inspect.Last(root, "port")) == nil {
		found.Warnf(inspect.Last(root, "mode").Span(), code.BadValue, "add listen URL; or a server block",
			"lmtpd has nowhere to listen, so it crashes")
	}
	if first != nil && inetdMode(root) != nil {
		found.Warnf(first.KeywordSpan(), code.NoEffect, "write mode daemon; unless it is started with --daemon",
			"in inetd mode, %s does not listen here, or anywhere", r.name)
	}
	if prefix := repeatedPrefix(root); prefix != nil && r.name == "imap4d" {
		found.Warnf(prefix.Value().Span(), code.BadValue, "give each prefix a name of its own",
			"an earlier prefix has this name too, so imap4d does not start")
	}
	if r.defaults["port"] != "" {
		if mode := inetdMode(root); mode != nil && r.crashesInInetd && certificateOf(root) != nil {
			found.Warnf(mode.Span(), code.NoTLS, "write mode daemon; or remove the tls block",
				"with a certificate, %s %s crashes in inetd mode", r.name, r.version)
		}
		service := r.serviceOf(root)
		for _, l := range r.listeners(&service.Service) {
			r.lintTLS(l, service, found)
		}
	}
}

// lintSuperseded leaves alone a program's own statement that replaces a shared one, since that is what it is for.
func lintSuperseded(n, later *tree.Node, found *inspect.Findings) {
	switch own, laterOwn := inspect.IsScoped(n), inspect.IsScoped(later); {
	case own && !laterOwn:
		found.Warnf(n.KeywordSpan(), code.NoEffect, "put the shared statements before the program blocks and includes",
			"the shared '%s' at %s replaces this one, since statements apply in the order of the file",
			n.Keyword(), later.Span().Start())
	case own == laterOwn && n.IsBlock():
		found.Warnf(n.KeywordSpan(), code.NoEffect, "put all the rules in one block",
			"the '%s' at %s replaces this one, so these rules never apply", n.Keyword(), later.Span().Start())
	}
}

func (r programRelease) lintTLS(l Listener, service *writtenService, found *inspect.Findings) {
	const addCertificate = "add a tls block with ssl-certificate-file and ssl-key-file"
	mode, port := service.modeOf(l), l.socket.port
	switch {
	case l.problem == stops:
		found.Warnf(mode.Span(), code.NoTLS, addCertificate+", or remove this",
			"there is no certificate for this tls-mode, so %s does not start", r.name)
	case l.problem == certificateHidden:
		found.Warnf(inspect.Last(service.blocks[l.server], "tls").KeywordSpan(), code.NoTLS,
			"repeat ssl-certificate-file and ssl-key-file here",
			"this block hides the global one, and has no certificate, so %s does not start", r.name)
	case l.problem == switchedOff:
		found.Warnf(service.blocks[l.server].KeywordSpan(), code.NoTLS, "give this server a tls-mode of its own",
			"an earlier server has no certificate, so %s offers no TLS here either", r.name)
	case l.problem == overruled:
		found.Warnf(mode.Span(), code.NoEffect, "give that server a tls-mode of its own",
			"this does not apply on port %d, where %s starts TLS at once", port, r.name)
	case l.problem == inTheClear:
		found.Warnf(mode.Span(), code.NoTLS, addCertificate,
			"there is no certificate for this tls-mode, so %s offers no TLS, and takes passwords in the clear", r.name)
	case l.problem == certificateIdle:
		found.Warnf(certificateOf(service.root).Parent().KeywordSpan(), code.NoTLS,
			"write tls-mode ondemand; or tls-mode required;",
			"without a tls-mode, %s does not use this tls block, and offers no TLS", r.name)
	case l.TLSMode == "connection" && port != 993 && port != 995 && mode.Value().Text() != "connection":
		found.Warnf(mode.Value().Span(), code.NoTLS, "write ondemand or required for STARTTLS, or else connection",
			"this tls-mode means TLS from the first byte, which a client does not expect on port %d", port)
	}
}
