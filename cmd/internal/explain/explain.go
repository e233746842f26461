// Package explain says what a daemon will do with a configuration, and why.
package explain

import "github.com/grecs-go/grecs/diag"

// A Reason says what has decided an answer.
type Reason struct {
	Reason   string `json:"reason"`
	Position string `json:"position,omitempty"` // as FILE:LINE.COLUMN
}

func because(at diag.Span, reason string) Reason {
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
type Answer interface{ Text() string }
