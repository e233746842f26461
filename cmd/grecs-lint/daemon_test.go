package main

import (
	"encoding/json"
	"fmt"
	"os/exec"
	"slices"
	"strings"
	"testing"

	"github.com/grecs-go/grecs/daemon/dicod"
	"github.com/grecs-go/grecs/daemon/direvent"
	"github.com/grecs-go/grecs/diag"
	"github.com/grecs-go/grecs/internal/testing/testenv"
)

// load returns what a Go program is told when it loads a file with a daemon's loader.
func load(t *testing.T, daemon, file string) diag.List {
	t.Helper()
	loader, config := dicod.NewLoader(), any(new(dicod.Config))
	if release, isDirevent := map[string]string{"direvent-5.5": "5.5", "direvent-5.2": "5.2"}[daemon]; isDirevent {
		var err error
		loader, err = direvent.NewLoader(release)
		testenv.Check(t, err)
		config = new(direvent.Config)
	}
	found := diag.List{}
	loader.Warn = func(d diag.Diagnostic) { found = append(found, d) }
	err := loader.Load(t.Context(), file, config)
	return append(found, diag.From(err)...)
}

// Each file of the daemons' cases is checked for every daemon, which makes most of them wrong.
func TestAGoProgramGetsTheCommandsDiagnostics(t *testing.T) {
	testenv.Need(t, "m4")
	diagnostics := 0
	for _, c := range slices.Concat(testenv.Cases(t, "dicod"), testenv.Cases(t, "direvent")) {
		t.Run(c.Name, func(t *testing.T) {
			testenv.Enter(t, nil)
			testenv.Write(t, c.Files)
			for name := range c.Files {
				for _, daemon := range []string{"dicod-2.11", "direvent-5.5", "direvent-5.2"} {
					found := load(t, daemon, name)
					want, err := json.MarshalIndent(found, "", "  ")
					testenv.Check(t, err)
					got, _ := exec.CommandContext(t.Context(), "grecs-lint",
						"--no-settings", "--format=json", "--daemon="+daemon, name).Output()
					testenv.Equal(t, string(got), string(want)+"\n")
					diagnostics += len(found)
				}
			}
		})
	}
	if diagnostics < 100 {
		t.Errorf("only %d diagnostics were compared", diagnostics)
	}
}

func TestWaivedWarningsDoNotCountTowardTheLimit(t *testing.T) {
	var text strings.Builder
	for i := range 110 {
		fmt.Fprintf(&text, "# grecs-lint: ignore open-acl\nacl l%d { allow from 10.0.0.1; }\n", i)
	}
	testenv.Enter(t, testenv.Files{"t": text.String()})
	testenv.Equal(t, run([]string{"--strict", "--daemon=dicod", "t"}), 0)
}
