package main

import (
	"path/filepath"
	"testing"

	"github.com/rogpeppe/go-internal/testscript"

	"github.com/grecs-go/grecs/cmd/internal/manual"
	"github.com/grecs-go/grecs/internal/testing/testenv"
)

func TestMain(m *testing.M) { testscript.Main(m, map[string]func(){"grecs-lsp": main}) }

func TestScripts(t *testing.T) {
	editors, err := filepath.Abs("../../editors")
	testenv.Check(t, err)
	testenv.Scripts(t, "EDITORS="+editors)
}

func TestManual(t *testing.T) {
	manual.Of(newCommand()).Check(t, "language server for grecs files", "editors", "settings")
}
