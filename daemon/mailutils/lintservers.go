package mailutils

import (
	"cmp"
	"net/netip"
	"slices"
	"strconv"
	"strings"

	"github.com/grecs-go/grecs/diag"
	"github.com/grecs-go/grecs/internal/daemon/inspect"
	"github.com/grecs-go/grecs/internal/model/code"
	"github.com/grecs-go/grecs/internal/model/report"
	"github.com/grecs-go/grecs/tree"
)

// This file has the warnings about where a server listens, and about its TLS.

// visitServer looks at a server block.
func (l *linter) visitServer(block *tree.Node) {
	l.firstServer = cmp.Or(l.firstServer, block)

	s, err := parseAddress(block.Value().Text())
	if err != nil || s.unix {
		return
	}
	l.lintAddress(block.Value(), s)

	if s.port == noPort {
		l.portless = block
		l.latePorts = nil
	}
}

// lintAddress warns if s, which is what Mailutils reads in the tag of a server block, is not what the tag seems to say.
func (l *linter) lintAddress(tag tree.Value, s socket) {
	text := tag.Text()
	number, _ := strconv.Atoi(text)
	ip, _ := netip.ParseAddr(text)
	const useBrackets = `write an IPv6 address in brackets and quotes, as in "[::1]" or "[::1]:143"`

	switch {
	case number > 0: // server 1143 { }
		l.found.Warnf(tag.Span(), code.BadValue, "write :"+text,
			"%d is taken for the address of a host, and not for a port", number)

	case ip.Is6() && s.host != "": // server 2001:470::1 { }
		l.found.Warnf(tag.Span(), code.BadValue, useBrackets,
			"without brackets, only '%s' is taken for the host, so the server does not listen at this address", s.host)

	case s.port == randomPort && strings.Contains(text, "::") && !strings.Contains(text, "["): // server ::1 { }
		l.found.Warnf(tag.Span(), code.BadValue, useBrackets,
			"without brackets, '::' is taken for an empty port, so the server listens on a random port")

	case s.port == randomPort: // server :0 { }
		l.found.Warnf(tag.Span(), code.BadValue, "write a port above 0", "the server listens on a random port")
	}
}

// visitPort notes a port statement that comes after a server that needs one.
func (l *linter) visitPort(n *tree.Node) {
	if l.portless != nil {
		l.latePorts = append(l.latePorts, n)
	}
}

// lintLatePorts warns about each port statement that comes after the last server to which it could apply.
func (l *linter) lintLatePorts() {
	for _, n := range l.latePorts {
		l.found.Warnf(n.Span(), code.NoEffect, "move it above the server blocks",
			"this port does not apply to the server at %s, which comes before it", l.portless.Span().Start())
	}
}

// lintStart warns about what a server does as it starts.
func (l *linter) lintStart() {
	if l.name == "lmtpd" && valueOf(l.root, "mode") == "daemon" {
		hasAddress := cmp.Or(l.firstServer, inspect.Last(l.root, "listen"), inspect.Last(l.root, "port")) != nil
		if !hasAddress {
			l.found.Warnf(inspect.Last(l.root, "mode").Span(), code.BadValue, "add listen URL; or a server block",
				"lmtpd has nowhere to listen, so it crashes")
		}
	}

	if l.firstServer != nil && inetdMode(l.root) != nil {
		l.found.Warnf(l.firstServer.KeywordSpan(), code.NoEffect, "write mode daemon; unless it is started with --daemon",
			"in inetd mode, %s does not listen here, or anywhere", l.name)
	}

	if prefix := l.repeatedPrefix(l.root); prefix != nil {
		l.found.Warnf(prefix.Value().Span(), code.BadValue, "give each prefix a name of its own",
			"an earlier prefix has this name too, so imap4d does not start")
	}

	if l.offersTLS() {
		l.lintTLS()
	}
}

// lintTLS warns about the TLS of imap4d or pop3d, as far as the text of the file shows it.
func (l *linter) lintTLS() {
	if mode := inetdMode(l.root); mode != nil && l.crashesInInetd && certificateOf(l.root) != nil {
		l.found.Warnf(mode.Span(), code.NoTLS, "write mode daemon; or remove the tls block",
			"with a certificate, %s %s crashes in inetd mode", l.name, l.version)
	}

	service := l.serviceOf(l.root)
	for _, listener := range l.listeners(&service.Service) {
		l.lintTLSMode(listener, service)
	}
	l.lintHandshakes(service)
}

// lintHandshakes warns about the text of each tls block that a server uses.
func (l *linter) lintHandshakes(service *writtenService) {
	// Most files have no such fault, and then there is no need to work out what the servers do.
	owners := service.tlsOwners()
	if !slices.ContainsFunc(owners, func(owner *tree.Node) bool { return textFaultsOf(owner) != nil }) {
		return
	}

	// With no faults in the files, the outcomes show which blocks the text puts to use.
	inText, starts := l.outcomesOf(service, nil)
	if !starts {
		return
	}

	// A file that this machine refuses may stop the program, or turn its TLS off, before any
	// handshake. checkTLSFiles then says so, and the warnings here must not contradict it.
	onMachine := inText
	if inspect.ChecksMachine(l.root) {
		onMachine, starts = l.outcomesOf(service, l.faultsByOwner(service))
	}

	for _, owner := range owners {
		if inText[owner] != handshakeFails {
			continue
		}
		consequence := "TLS cannot work"
		if starts && onMachine[owner] == handshakeFails {
			consequence = l.name + " offers TLS, and the handshake fails"
		}
		for _, fault := range textFaultsOf(owner) {
			l.found.Warnf(fault.at, code.NoTLS, fault.hint, "%s, so %s", fault.text, consequence)
		}
	}
}

// A textFault is a mistake in the statements of a tls block, with which no client can complete a handshake.
type textFault struct {
	at         diag.Span
	text, hint string
}

// textFaultsOf returns the mistakes in the tls block of owner, which is the root or a server block.
func textFaultsOf(owner *tree.Node) []textFault {
	var faults []textFault
	certificate := certificateOf(owner)
	if certificate != nil && lastWithin(owner, "tls", "ssl-key-file") == nil {
		faults = append(faults, textFault{
			at:   certificate.KeywordSpan(),
			text: "this certificate has no ssl-key-file",
			hint: "add ssl-key-file, even if the key is in the same file as the certificate",
		})
	}

	priorities := lastWithin(owner, "tls", "ssl-priorities")
	if priorities == nil {
		return faults
	}
	if word, isBad := badPriority(priorities.Value().Text()); isBad {
		faults = append(faults, textFault{
			at:   priorities.Value().Span(),
			text: "GnuTLS does not know the priority " + report.Quote(word),
			hint: `write GnuTLS's form, such as "NORMAL:-VERS-TLS1.0", and not OpenSSL's; or remove the statement`,
		})
	}
	return faults
}

// lintTLSMode warns if one listener's mode of TLS is not the mode that the file seems to ask for.
func (l *linter) lintTLSMode(listener Listener, service *writtenService) {
	const addCertificate = "add a tls block with ssl-certificate-file and ssl-key-file"
	mode := service.modeOf(listener)
	port := listener.socket.port

	switch listener.problem {
	case missingCertificate:
		l.found.Warnf(mode.Span(), code.NoTLS, addCertificate+", or remove this",
			"there is no certificate for this tls-mode, so %s does not start", l.name)

	case hiddenCertificate:
		l.found.Warnf(inspect.Last(service.blocks[listener.server], "tls").KeywordSpan(), code.NoTLS,
			"repeat ssl-certificate-file and ssl-key-file here",
			"this block hides the global one, and has no certificate, so %s does not start", l.name)

	case switchedOff:
		l.found.Warnf(service.blocks[listener.server].KeywordSpan(), code.NoTLS, "give this server a tls-mode of its own",
			"an earlier server has no certificate, so %s offers no TLS here either", l.name)

	case overruled:
		l.found.Warnf(mode.Span(), code.NoEffect, "give that server a tls-mode of its own",
			"this does not apply on port %d, where %s starts TLS at once", port, l.name)

	case inTheClear:
		l.found.Warnf(mode.Span(), code.NoTLS, addCertificate,
			"there is no certificate for this tls-mode, so %s offers no TLS, and takes passwords in the clear", l.name)

	case idleCertificate:
		l.found.Warnf(certificateOf(service.root).Parent().KeywordSpan(), code.NoTLS,
			"write tls-mode ondemand; or tls-mode required;",
			"without a tls-mode, %s does not use this tls block, and offers no TLS", l.name)

	case asWritten:
		// People write "tls-mode yes" when they mean STARTTLS. Whoever writes "connection" knows what it means.
		clientsExpectTLS := port == 993 || port == 995 || listener.socket.unix // a socket's clients may expect anything
		if listener.TLSMode == "connection" && !clientsExpectTLS && mode.Value().Text() != "connection" {
			l.found.Warnf(mode.Value().Span(), code.NoTLS, "write ondemand or required for STARTTLS, or else connection",
				"this tls-mode means TLS from the first byte, which a client does not expect on port %d", port)
		}
	}
}
