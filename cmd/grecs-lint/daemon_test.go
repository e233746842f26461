package main

import (
	"encoding/json"
	"fmt"
	"maps"
	"slices"
	"strings"
	"testing"

	"github.com/grecs-go/grecs/daemon/dicod"
	"github.com/grecs-go/grecs/daemon/direvent"
	"github.com/grecs-go/grecs/diag"
	"github.com/grecs-go/grecs/internal/testing/testenv"
)

// loadAsProgram returns what a Go program is told when it loads file with the
// loader of daemon, which is dicod-2.11 or a release of direvent.
func loadAsProgram(t *testing.T, daemon, file string) diag.List {
	t.Helper()
	loader := dicod.NewLoader()
	var config any = new(dicod.Config)
	if version, isDirevent := strings.CutPrefix(daemon, "direvent-"); isDirevent {
		var err error
		loader, err = direvent.NewLoader(version)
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
	compared := 0
	for _, c := range slices.Concat(testenv.Cases(t, "dicod"), testenv.Cases(t, "direvent")) {
		t.Run(c.Name, func(t *testing.T) {
			testenv.Enter(t, nil)
			testenv.Write(t, c.Files)

			for _, name := range slices.Sorted(maps.Keys(c.Files)) {
				for _, daemon := range []string{"dicod-2.11", "direvent-5.5", "direvent-5.2"} {
					found := loadAsProgram(t, daemon, name)
					want, err := json.MarshalIndent(found, "", "  ")
					testenv.Check(t, err)

					got := lintOutput(t, "--no-settings", "--format=json", "--daemon="+daemon, name)
					testenv.Equal(t, string(got), string(want)+"\n", name+" for "+daemon)
					compared += len(found)
				}
			}
		})
	}

	if compared < 100 {
		t.Errorf("only %d diagnostics were compared", compared)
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
