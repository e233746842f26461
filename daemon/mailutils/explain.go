package mailutils

import (
	"cmp"
	"errors"
	"fmt"
	"net"
	"slices"
	"strconv"
	"strings"

	"github.com/grecs-go/grecs/internal/daemon"
	"github.com/grecs-go/grecs/tree"
)

// offers is what a server does for one client.
type offers struct {
	Release string  `json:"release"`
	Servers []offer `json:"servers"`
	// Failure says why there are no servers.
	Failure *daemon.Reason `json:"failure,omitempty"`
}

// An offer is what the client gets at one socket.
type offer struct {
	Address  string `json:"address"`
	Port     int    `json:"port"`     // 0 for a UNIX socket
	Admitted *bool  `json:"admitted"` // nil if a program decides
	daemon.Reason
	TLS       string        `json:"tls"`
	TLSReason daemon.Reason `json:"tls_reason"`
}

func (r reader) explain(root *tree.Node, client daemon.Client) (daemon.Answer, error) {
	if client.User != "" {
		return nil, errors.New("--user and --group apply only to dicod")
	}
	answer := offers{Release: r.version, Servers: []offer{}}
	fail := func(n *tree.Node, why string) (daemon.Answer, error) {
		answer.Servers, answer.Failure = []offer{}, new(daemon.Because(cmp.Or(n, root).Span(), why))
		return answer, nil
	}
	if listens, mode := isDaemon(root); !listens {
		return fail(mode, "there is no 'mode daemon'")
	}
	if prefix := repeatedPrefix(root); prefix != nil && r.name == "imap4d" {
		return fail(prefix, "it does not start, since two prefixes have one name")
	}
	var bound []socket
	for _, s := range r.servers(root) {
		if s.problem == stops {
			return fail(s.mode, "it does not start, since "+s.why)
		}
		if slices.ContainsFunc(bound, s.overlaps) { // only the first of them gets the port
			continue
		}
		bound = append(bound, s.socket)
		o := offer{Address: cmp.Or(s.host, "*"), Port: s.port, TLS: s.tls, TLSReason: daemon.Reason{Reason: s.why}}
		if s.mode != nil {
			o.TLSReason = daemon.Because(s.mode.Span(), s.why)
		}
		o.Admitted, o.Reason = r.admits(client, root, s.block)
		answer.Servers = append(answer.Servers, o)
	}
	return answer, nil
}

func (s socket) overlaps(other socket) bool {
	everywhere := func(host string) bool { return host == "" || host == "0.0.0.0" }
	sameFamily := !s.unix && !other.unix && strings.Contains(s.host, ":") == strings.Contains(other.host, ":")
	return s == other || (sameFamily && s.port == other.port && (everywhere(s.host) || everywhere(other.host)))
}

// admits applies the ACL of each block, all of which must admit the client. A block may be nil.
func (r reader) admits(client daemon.Client, blocks ...*tree.Node) (admitted *bool, why daemon.Reason) {
	admitted, why = new(true), daemon.Reason{Reason: "no access list applies"}
	for _, block := range slices.DeleteFunc(blocks, func(n *tree.Node) bool { return n == nil }) {
		rules := r.rulesOf(lastBlock(block, "acl"))
		i := slices.IndexFunc(rules, func(one rule) bool { return one.decides() && one.Contains(client.Addr) })
		if i < 0 {
			if rules != nil && why.Position == "" {
				why.Reason = "no rule matches, and Mailutils admits a client that no rule matches"
			}
			continue
		}
		matched := daemon.Because(rules[i].Span(), "'"+rules[i].Keyword()+" "+rules[i].address.Text()+"' matches")
		switch {
		case rules[i].Keyword() == "deny":
			return new(false), matched
		case rules[i].Keyword() == "ifexec":
			matched.Reason += ", so the answer depends on its program, which is not run here"
			admitted, why = nil, matched
		case admitted != nil:
			why = matched
		}
	}
	return admitted, why
}

func (o offer) verdict() string {
	switch {
	case o.Admitted == nil:
		return "undecided"
	case *o.Admitted:
		return "admitted"
	}
	return "refused"
}

func (o offer) place() string {
	if o.Port == 0 {
		return o.Address
	}
	return net.JoinHostPort(o.Address, strconv.Itoa(o.Port))
}

// Text returns two lines for each socket: whether it admits the client, and its TLS.
func (a offers) Text() string {
	if a.Failure != nil {
		return fmt.Sprintf("listens nowhere: %s\n", a.Failure)
	}
	var text strings.Builder
	for _, o := range a.Servers {
		fmt.Fprintf(&text, "%s: %s: %s\n    TLS: %s, because %s\n", o.place(), o.verdict(), o.Reason, o.TLS, o.TLSReason)
	}
	return text.String()
}

// Summary returns the answer without its reasons.
func (a offers) Summary() string {
	var parts []string
	for _, o := range a.Servers {
		parts = append(parts, fmt.Sprintf("%s: %s, TLS: %s", o.place(), o.verdict(), o.TLS))
	}
	return cmp.Or(strings.Join(parts, "; "), "listens nowhere")
}
