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

// Because returns the reason with the position at, or with no position if at is not valid.
func Because(at diag.Span, reason string) Reason {
	if !at.IsValid() {
		return Reason{Reason: reason}
	}
	return Reason{Reason: reason, Position: at.Start().String()}
}

// String returns the reason, followed by any position in parentheses.
func (r Reason) String() string {
	if r.Position == "" {
		return r.Reason
	}
	return r.Reason + " (" + r.Position + ")"
}

// An Answer is a daemon's reply to a question of grecs-conf explain. It is printed as JSON, or as its Text.
type Answer interface {
	Text() string
	Summary() string // one line, with no reasons
}

// A Client describes the client of a daemon that a question is about.
type Client struct {
	Addr   netip.Addr // its address, if it came over IP
	Socket string     // or the path of the UNIX socket that it came through
	User   string     // empty unless it has logged in
	Groups []string

	// ReadFile reads a file of the daemon's machine, such as a list of groups. It may be nil.
	ReadFile func(name string) (string, error)
}
