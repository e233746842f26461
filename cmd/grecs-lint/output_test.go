package main

import (
	"testing"

	"github.com/grecs-go/grecs/diag"
	"github.com/grecs-go/grecs/internal/testing/testenv"
)

func TestSARIFStaysWithinTheLimit(t *testing.T) {
	l := linter{held: make([]finding, maxSARIFResults+9)}
	for i := range l.held {
		l.held[i].Severity = diag.Warning
	}
	l.held = append(l.held, finding{Diagnostic: diag.Diagnostic{Severity: diag.Error, Message: "last"}})

	// The error moves to the front. Ten warnings do not fit, and the note replaces one more.
	kept := l.withinSARIFLimit()
	testenv.Equal(t, len(kept), 25_000)
	testenv.Equal(t, kept[0].Message, "last")
	testenv.Equal(t, kept[len(kept)-1].Message[:16], "11 more findings")
}
