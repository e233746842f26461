package mailutils

import (
	"cmp"
	"net"

	"github.com/grecs-go/grecs/diag"
	"github.com/grecs-go/grecs/internal/daemon/inspect"
	"github.com/grecs-go/grecs/tree"
)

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
