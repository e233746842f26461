package mailutils

import (
	"cmp"
	"errors"
	"fmt"
	"net"
	"net/netip"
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

func (r programRelease) explain(root *tree.Node, client daemon.Client) (daemon.Answer, error) {
	if client.User != "" {
		return nil, errors.New("--user and --group apply only to dicod")
	}
	answer := offers{Release: r.version, Servers: []offer{}}
	fail := func(n *tree.Node, why string) (daemon.Answer, error) {
		answer.Servers, answer.Failure = []offer{}, new(daemon.Because(cmp.Or(n, root).Span(), why))
		return answer, nil
	}
	if mode := inetdMode(root); mode != nil {
		return fail(mode, "it is in inetd mode")
	}
	if prefix := repeatedPrefix(root); prefix != nil && r.name == "imap4d" {
		return fail(prefix, "it does not start, since two prefixes have one name")
	}
	service := r.serviceOf(root)
	all := r.listeners(&service.Service)
	if i := slices.IndexFunc(all, Listener.stops); i >= 0 {
		return fail(service.modeOf(all[i]), "it does not start, since "+all[i].why)
	}
	for _, l := range withoutOverlaps(all) {
		o := offer{Address: cmp.Or(l.socket.host, "*"), Port: l.socket.port, TLS: l.TLSMode}
		o.TLSReason = daemon.Reason{Reason: l.why}
		if mode := service.modeOf(l); mode != nil {
			o.TLSReason = daemon.Because(mode.Span(), l.why)
		}
		o.Admitted, o.Reason = service.admits(l, client.Addr)
		answer.Servers = append(answer.Servers, o)
	}
	return answer, nil
}

// admits says whether a listener admits a client, or with nil that a program decides.
func (s *writtenService) admits(l Listener, client netip.Addr) (*bool, daemon.Reason) {
	var undecided *Rule
	admitted, rule := l.Admits(client, func(ifexec *Rule) bool {
		undecided = ifexec
		return true
	})
	matches := func(rule *Rule, more string) daemon.Reason {
		return daemon.Because(s.ruleAt[rule].Span(), "'"+rule.Action+" "+rule.address()+"' matches"+more)
	}
	switch {
	case admitted && undecided != nil:
		return nil, matches(undecided, ", so the answer depends on its program, which is not run here")
	case rule != nil:
		return &admitted, matches(rule, "")
	case len(l.acls[0].Rules)+len(l.acls[1].Rules) > 0:
		return &admitted, daemon.Reason{Reason: "no rule matches, and Mailutils admits a client that no rule matches"}
	}
	return &admitted, daemon.Reason{Reason: "no access list applies"}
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
