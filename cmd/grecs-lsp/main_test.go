package main

import (
	"fmt"
	"path/filepath"
	"strings"
	"testing"

	"github.com/rogpeppe/go-internal/testscript"

	"github.com/grecs-go/grecs/cmd/internal/manual"
	"github.com/grecs-go/grecs/internal/daemon"
	"github.com/grecs-go/grecs/internal/testing/testenv"
)

// The server asks the installed dicod which release it is, so the tests put a fake dicod on the PATH.
func TestMain(m *testing.M) {
	testscript.Main(m, map[string]func(){
		"grecs-lsp": main,
		"dicod":     func() { fmt.Println("dicod (GNU dico) 2.11") },
	})
}

func TestScripts(t *testing.T) {
	editors, err := filepath.Abs("../../editors")
	testenv.Check(t, err)
	testenv.Scripts(t, "EDITORS="+editors)
}

func TestPlugInsAndHooksKnowEachDaemonsFile(t *testing.T) {
	lists := []string{
		"editors/emacs/grecs-mode.el",
		"editors/nvim/plugin/grecs.lua",
		"editors/vscode/package.json",
		".pre-commit-hooks.yaml",
	}
	for _, list := range lists {
		text := testenv.Read(t, filepath.Join("../..", list))
		for _, d := range daemon.All() {
			for _, file := range d.Files {
				// A pattern such as (dicod|direvent)\.conf has the suffix only once.
				if !strings.Contains(text, strings.TrimSuffix(file, ".conf")) {
					t.Errorf("%s does not list %s", list, file)
				}
			}
		}
	}
}

//go:generate go test . -run Manual -update

func TestManual(t *testing.T) {
	manual.Of(newCommand()).Check(t, "language server for grecs files", "editors", "settings")
}
