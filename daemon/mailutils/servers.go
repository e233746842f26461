package mailutils

import (
	"cmp"
	"net"

	"github.com/grecs-go/grecs/diag"
	"github.com/grecs-go/grecs/internal/daemon/inspect"
	"github.com/grecs-go/grecs/tree"
)

// This file reads a Service straight from a tree. The warnings and the explanations use it rather than
// the decoder, since they need the position of each statement, and must work on a file that has errors.

// A writtenService is a Service, with the nodes that it was read from.
type writtenService struct {
	Service
	root       *tree.Node
	blocks     []*tree.Node         // the block of each of the Servers
	ruleAt     map[*Rule]*tree.Node // the statement of each rule in any ACL
	globalMode *tree.Node           // the tls-mode outside the server blocks, or nil
}

// serviceOf reads from root the parts of a Service that decide its sockets, their TLS and their clients.
func (p program) serviceOf(root *tree.Node) *writtenService {
	s := &writtenService{root: root, ruleAt: map[*Rule]*tree.Node{}, globalMode: inspect.Last(root, "tls-mode")}
	s.Port = valueOf(root, "port")
	s.Encryption = encryptionOf(root)
	s.ACL = s.aclOf(root)

	completed := addressesWithEarlierPorts(root, p.defaults["port"])
	for block := range inspect.Named(root, "server") {
		if !block.IsBlock() {
			continue
		}
		server := Server{Address: cmp.Or(completed[block.KeywordSpan()], block.Value().Text()), ACL: s.aclOf(block)}
		s.Servers = append(s.Servers, TLSServer{Server: server, Encryption: encryptionOf(block)})
		s.blocks = append(s.blocks, block)
	}
	return s
}

// encryptionOf reads the statements about TLS in a server block, or at the root. Several tls blocks add up.
func encryptionOf(block *tree.Node) Encryption {
	e := Encryption{TLSMode: valueOf(block, "tls-mode")}
	for tls := range inspect.Named(block, "tls") {
		e.TLS.SSLCertificateFile = cmp.Or(valueOf(tls, "ssl-certificate-file"), e.TLS.SSLCertificateFile)
		e.TLS.SSLKeyFile = cmp.Or(valueOf(tls, "ssl-key-file"), e.TLS.SSLKeyFile)
		e.TLS.SSLCAFile = cmp.Or(valueOf(tls, "ssl-ca-file"), e.TLS.SSLCAFile)
		e.TLS.SSLPriorities = cmp.Or(valueOf(tls, "ssl-priorities"), e.TLS.SSLPriorities)
	}
	return e
}

// aclOf reads the access list of a server block, or of the root, and notes
// its rules in s.ruleAt. Of several acl blocks in one place, only the last counts.
func (s *writtenService) aclOf(block *tree.Node) ACL {
	statements := rulesOf(lastBlock(block, "acl"))
	acl := ACL{Rules: make([]Rule, len(statements))}
	for i, n := range statements {
		acl.Rules[i] = ruleOf(n)
		s.ruleAt[&acl.Rules[i]] = n
	}
	return acl
}

// modeOf returns the tls-mode statement that applies to a listener, or nil.
func (s *writtenService) modeOf(l Listener) *tree.Node {
	if l.ownMode {
		return inspect.Last(s.blocks[l.server], "tls-mode")
	}
	return s.globalMode
}

// certificateOf returns the statement that gives a server block, or the root, a certificate of its own, or nil.
func certificateOf(block *tree.Node) *tree.Node {
	return lastWithin(block, "tls", "ssl-certificate-file")
}

// tlsOwners returns the nodes that can have a tls block, which are the root and the server blocks.
func (s *writtenService) tlsOwners() []*tree.Node {
	return append([]*tree.Node{s.root}, s.blocks...)
}

// certificateOwner returns the node whose tls block a listener uses. That is
// the listener's server block if it has a certificate, and otherwise the root.
func (s *writtenService) certificateOwner(l Listener) *tree.Node {
	if l.server != noServerBlock && s.Servers[l.server].TLS.SSLCertificateFile != "" {
		return s.blocks[l.server]
	}
	return s.root
}

// inetdMode returns the mode statement if it keeps the program from listening, and otherwise nil.
// We take a file with no mode at all to be used with --daemon, as Debian's services use it.
func inetdMode(root *tree.Node) *tree.Node {
	if mode := inspect.Last(root, "mode"); mode != nil && mode.Value().Text() != "daemon" {
		return mode
	}
	return nil
}

// repeatedPrefix returns a prefix block that has the name of an earlier one, or nil. imap4d then does not start.
func (p program) repeatedPrefix(root *tree.Node) *tree.Node {
	if p.name != "imap4d" {
		return nil
	}

	seen := map[string]bool{}
	for namespace := range inspect.Named(root, "namespace") {
		for prefix := range inspect.Named(namespace, "prefix") {
			name := prefix.Value().Text()
			if seen[name] {
				return prefix
			}
			seen[name] = true
		}
	}
	return nil
}

// ValidateGrecs is called by the loader. It adds a port to an Address that has none, if the last port
// statement of the file is not the one that applies. A port statement applies only to the server
// blocks after it, whereas [Daemon] keeps only the last:
//
//	port 1101;
//	server 127.0.0.1 { }  # the Address becomes 127.0.0.1:1101
//	port 1102;
func (s *Server) ValidateGrecs(block *tree.Node) error {
	completed := inspect.OncePerLoad(block, func() map[diag.Span]string {
		defaultPort := programNamed(inspect.ProgramOf(block)).defaults["port"]
		return addressesWithEarlierPorts(block.Parent(), defaultPort)
	})
	s.Address = cmp.Or(completed[block.KeywordSpan()], s.Address)
	return nil
}

// addressesWithEarlierPorts finds each server block that names no port, and to which the last
// port statement does not apply. It maps the position of that block's keyword to the address with
// the port that does apply. defaultPort is the program's default, or "" if that is not known.
func addressesWithEarlierPorts(root *tree.Node, defaultPort string) map[diag.Span]string {
	addresses := map[diag.Span]string{}
	if root == nil || inspect.Last(root, "port") == nil {
		return addresses
	}
	lastPort := valueOf(root, "port")

	port := defaultPort
	for n := range root.Children() {
		if n.Keyword() == "port" {
			port = n.Value().Text()
		}
		if n.Keyword() != "server" || port == lastPort || port == "" {
			continue
		}
		if s, err := parseAddress(n.Value().Text()); err == nil && s.port == noPort {
			addresses[n.KeywordSpan()] = net.JoinHostPort(cmp.Or(s.host, "*"), port)
		}
	}
	return addresses
}
