package direvent_test

import (
	"testing"

	"github.com/grecs-go/grecs/daemon/direvent"
	"github.com/grecs-go/grecs/diag"
	"github.com/grecs-go/grecs/internal/testing/testenv"
)

func TestLoaderCheckHostAddsTheChecksOfTheMachine(t *testing.T) {
	loader, err := direvent.NewLoader("5.2")
	testenv.Check(t, err)
	var warnings diag.List
	loader.Warn = func(d diag.Diagnostic) { warnings = append(warnings, d) }
	const watcher = "watcher { path /; command /no/such/program; }"
	var port struct {
		direvent.Config
		Own int
	}

	testenv.Check(t, loader.Unmarshal(t.Context(), []byte("user no-such-one;"+watcher), &port))
	testenv.Equal(t, warnings, nil)

	loader.CheckHost = true
	testenv.Check(t, loader.Unmarshal(t.Context(), []byte("user root; own 1;"+watcher), &port))
	testenv.Diagnostics(t, warnings, "this machine has no program")
	testenv.Diagnostics(t, loader.Unmarshal(t.Context(), []byte("user no-such-one; own 2;"+watcher), &port),
		"this machine has no user", "this machine has no program")
	testenv.Equal(t, port.Own, 1)
}
