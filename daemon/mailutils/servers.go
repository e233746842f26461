package mailutils

import (
	"cmp"
	"net"

	"github.com/grecs-go/grecs/diag"
	"github.com/grecs-go/grecs/internal/daemon/inspect"
	"github.com/grecs-go/grecs/tree"
)

// The servers of a tree, which need not decode.

// A writtenService is a Service, with the nodes that it was read from.
type writtenService struct {
	Service
	root    *tree.Node
	blocks  []*tree.Node // of the servers
	ruleAt  map[*Rule]*tree.Node
	topMode *tree.Node // the global tls-mode, or nil
}

// serviceOf reads what Service.Listeners needs.
func (r programRelease) serviceOf(root *tree.Node) *writtenService {
	s := &writtenService{root: root, ruleAt: map[*Rule]*tree.Node{}, topMode: inspect.Last(root, "tls-mode")}
	s.Port = valueOf(root, "port")
	s.Encryption = encryptionOf(root)
	s.ACL = s.aclOf(root)
	addresses := earlierPorts(root, r.defaults["port"])
	for n := range inspect.Named(root, "server") {
		if n.IsBlock() {
			server := Server{Address: cmp.Or(addresses[n.KeywordSpan()], n.Value().Text()), ACL: s.aclOf(n)}
			s.Servers = append(s.Servers, TLSServer{Server: server, Encryption: encryptionOf(n)})
			s.blocks = append(s.blocks, n)
		}
	}
	return s
}

// valueOf returns the value of the child that counts of those with a keyword, or "".
func valueOf(block *tree.Node, keyword string) string {
	if n := inspect.Last(block, keyword); n != nil {
		return n.Value().Text()
	}
	return ""
}

func encryptionOf(block *tree.Node) (e Encryption) {
	e.TLSMode = valueOf(block, "tls-mode")
	for tls := range inspect.Named(block, "tls") {
		e.TLS.SSLCertificateFile = cmp.Or(valueOf(tls, "ssl-certificate-file"), e.TLS.SSLCertificateFile)
		e.TLS.SSLKeyFile = cmp.Or(valueOf(tls, "ssl-key-file"), e.TLS.SSLKeyFile)
		e.TLS.SSLCAFile = cmp.Or(valueOf(tls, "ssl-ca-file"), e.TLS.SSLCAFile)
		e.TLS.SSLPriorities = cmp.Or(valueOf(tls, "ssl-priorities"), e.TLS.SSLPriorities)
	}
	return e
}

func (s *writtenService) aclOf(block *tree.Node) (acl ACL) {
	nodes := rulesOf(lastBlock(block, "acl"))
	acl.Rules = make([]Rule, len(nodes))
	for i, n := range nodes {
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
	return s.topMode
}

// certificateOf returns the statement that gives a block its own certificate, or nil.
func certificateOf(block *tree.Node) *tree.Node {
	return lastWithin(block, "tls", "ssl-certificate-file")
}

// lastWithin returns the last statement with a keyword in the blocks of one name, which add up, or nil.
func lastWithin(parent *tree.Node, name, keyword string) (last *tree.Node) {
	for block := range inspect.Named(parent, name) {
		last = cmp.Or(inspect.Last(block, keyword), last)
	}
	return last
}

// inetdMode returns the statement that keeps the program from listening, or nil. With no mode at all,
// it is taken to be started with --daemon, as Debian starts it.
func inetdMode(root *tree.Node) *tree.Node {
	if mode := inspect.Last(root, "mode"); mode != nil && mode.Value().Text() != "daemon" {
		return mode
	}
	return nil
}

// repeatedPrefix returns a prefix block whose name an earlier one has, or nil. imap4d does not start with that.
func repeatedPrefix(root *tree.Node) *tree.Node {
	seen := map[string]bool{}
	for namespace := range inspect.Named(root, "namespace") {
		for prefix := range inspect.Named(namespace, "prefix") {
			if seen[prefix.Value().Text()] {
				return prefix
			}
			seen[prefix.Value().Text()] = true
		}
	}
	return nil
}

// A port statement applies to the server blocks after it, and a struct keeps only the last one.

// ValidateGrecs adds the port to an address that has none, if a later port statement would otherwise seem to apply.
func (s *Server) ValidateGrecs(block *tree.Node) error {
	addresses := inspect.OncePerLoad(block, func() map[diag.Span]string {
		return earlierPorts(block.Parent(), programNamed(inspect.ProgramOf(block)).defaults["port"])
	})
	s.Address = cmp.Or(addresses[block.KeywordSpan()], s.Address)
	return nil
}

// earlierPorts returns the whole address of each server block that has another port than the last, by its
// position. port is the program's default, or "" if that is not known.
func earlierPorts(root *tree.Node, port string) map[diag.Span]string {
	addresses := map[diag.Span]string{}
	if root == nil || inspect.Last(root, "port") == nil {
		return addresses
	}
	last := inspect.Last(root, "port").Value().Text()
	for n := range root.Children() {
		if n.Keyword() == "port" {
			port = n.Value().Text()
		}
		if n.Keyword() != "server" || port == last || port == "" {
			continue
		}
		if s, err := parseAddress(n.Value().Text()); err == nil && s.port < 0 {
			addresses[n.KeywordSpan()] = net.JoinHostPort(cmp.Or(s.host, "*"), port)
		}
	}
	return addresses
}
