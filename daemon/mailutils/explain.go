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

// This file answers grecs-conf explain --from: what does imap4d or pop3d offer to a client at that address?

// A clientAnswer says what a program does for one client.
type clientAnswer struct {
	Release string  `json:"release"`
	Servers []offer `json:"servers"`

	// Failure says why there are no servers.
	Failure *daemon.Reason `json:"failure,omitempty"`
}

// An offer is what the client gets at one socket.
type offer struct {
	Address string `json:"address"`
	Port    int    `json:"port"` // 0 for a UNIX socket, or for a random port
	isUnix  bool

	Admitted      *bool `json:"admitted"` // nil if the program of an ifexec rule decides
	daemon.Reason       // why it is admitted or refused

	TLS       string        `json:"tls"`
	TLSReason daemon.Reason `json:"tls_reason"`
}

// explain returns what the program does for client, given the configuration in root.
func (r programRelease) explain(root *tree.Node, client daemon.Client) (daemon.Answer, error) {
	if client.User != "" {
		return nil, errors.New("--user and --group apply only to dicod")
	}

	// In JSON, Servers is always a list, and never null.
	answer := clientAnswer{Release: r.version, Servers: []offer{}}
	service := r.serviceOf(root)
	listeners := r.listeners(&service.Service)

	if at, why := r.whyNoSockets(service, listeners); why != "" {
		answer.Failure = new(daemon.Because(cmp.Or(at, root).Span(), why))
		return answer, nil
	}
	for _, l := range withoutOverlaps(listeners) {
		answer.Servers = append(answer.Servers, service.offerOf(l, client.Addr))
	}
	return answer, nil
}

// whyNoSockets returns the reason why the program opens none of its listeners, or
// "" if it does open them. at is the statement that is to blame, and may be nil.
func (p program) whyNoSockets(service *writtenService, listeners []Listener) (at *tree.Node, why string) {
	if mode := inetdMode(service.root); mode != nil {
		return mode, "it is in inetd mode"
	}
	if prefix := p.repeatedPrefix(service.root); prefix != nil {
		return prefix, "it does not start, since two prefixes have one name"
	}
	if i := slices.IndexFunc(listeners, Listener.stops); i >= 0 {
		return service.modeOf(listeners[i]), "it does not start, since " + listeners[i].why
	}
	return nil, ""
}

// offerOf returns what a client gets from the listener l.
func (s *writtenService) offerOf(l Listener, client netip.Addr) offer {
	o := offer{
		Address:   cmp.Or(l.socket.host, "*"),
		Port:      l.socket.port,
		isUnix:    l.socket.unix,
		TLS:       l.TLSMode,
		TLSReason: daemon.Reason{Reason: l.why},
	}
	if mode := s.modeOf(l); mode != nil {
		o.TLSReason = daemon.Because(mode.Span(), l.why)
	}
	o.Admitted, o.Reason = s.admits(l, client)
	return o
}

// admits says whether a listener admits a client, and why. The first result is nil if a program decides.
func (s *writtenService) admits(l Listener, client netip.Addr) (*bool, daemon.Reason) {
	// Suppose that an ifexec rule admits the client. If the other list then refuses it, the answer is certain.
	var undecided *Rule
	admitted, rule := l.Admits(client, func(ifexec *Rule) bool {
		undecided = ifexec
		return true
	})

	matches := func(rule *Rule, consequence string) daemon.Reason {
		return daemon.Because(s.ruleAt[rule].Span(), "'"+rule.Action+" "+rule.address()+"' matches"+consequence)
	}
	hasRules := len(l.acls[0].Rules)+len(l.acls[1].Rules) > 0

	switch {
	case admitted && undecided != nil:
		return nil, matches(undecided, ", so the answer depends on its program, which is not run here")
	case rule != nil:
		return &admitted, matches(rule, "")
	case hasRules:
		return &admitted, daemon.Reason{Reason: "no rule matches, and Mailutils admits a client that no rule matches"}
	default:
		return &admitted, daemon.Reason{Reason: "no access list applies"}
	}
}

// verdict returns o.Admitted as a word.
func (o offer) verdict() string {
	switch {
	case o.Admitted == nil:
		return "undecided"
	case *o.Admitted:
		return "admitted"
	default:
		return "refused"
	}
}

// place returns the address and the port, or the path of a UNIX socket.
func (o offer) place() string {
	if o.isUnix {
		return o.Address
	}
	if o.Port == randomPort {
		return o.Address + ", on a random port"
	}
	return net.JoinHostPort(o.Address, strconv.Itoa(o.Port))
}

// Text returns two lines for each socket: whether it admits the client, and its TLS.
func (a clientAnswer) Text() string {
	if a.Failure != nil {
		return fmt.Sprintf("listens nowhere: %s\n", a.Failure)
	}

	var text strings.Builder
	for _, o := range a.Servers {
		fmt.Fprintf(&text, "%s: %s: %s\n", o.place(), o.verdict(), o.Reason)
		fmt.Fprintf(&text, "    TLS: %s, because %s\n", o.TLS, o.TLSReason)
	}
	return text.String()
}

// Summary returns the answer without its reasons.
func (a clientAnswer) Summary() string {
	var parts []string
	for _, o := range a.Servers {
		parts = append(parts, fmt.Sprintf("%s: %s, TLS: %s", o.place(), o.verdict(), o.TLS))
	}
	return cmp.Or(strings.Join(parts, "; "), "listens nowhere")
}
