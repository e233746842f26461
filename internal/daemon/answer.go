package daemon

import (
	"net/netip"

	"github.com/grecs-go/grecs/diag"
)

// A Reason says what has decided an answer.
type Reason struct {
	Reason   string `json:"reason"`
	Position string `json:"position,omitempty"` // as FILE:LINE.COLUMN
}

// Because returns a reason that has a position, if that is valid.
func Because(at diag.Span, reason string) Reason {
	if !at.IsValid() {
		return Reason{Reason: reason}
	}
	return Reason{reason, at.Start().String()}
}

func (r Reason) String() string {
	if r.Position == "" {
		return r.Reason
	}
	return r.Reason + " (" + r.Position + ")"
}

// An Answer is printed as JSON, or as its Text.
type Answer interface {
	Text() string
	Summary() string // one line, with no reasons
}

// A Client is the one that a question is about.
type Client struct {
	Addr   netip.Addr // its address, if it came over IP
	Socket string     // or the path of the UNIX socket that it came through
	User   string     // empty unless it has logged in
	Groups []string

	ReadFile func(name string) (string, error) // of the machine that it connects to; it may be nil
}
