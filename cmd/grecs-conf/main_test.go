package main

import (
	"testing"

	"github.com/rogpeppe/go-internal/testscript"

	"github.com/grecs-go/grecs/cmd/internal/manual"
	"github.com/grecs-go/grecs/internal/testing/testenv"
)

func TestMain(m *testing.M) { testscript.Main(m, map[string]func(){"grecs-conf": main}) }

func TestScripts(t *testing.T) { testenv.Scripts(t) }

func TestConformance(t *testing.T) { testenv.Conformance(t) }

//go:generate go test . -run Manual -update

func TestManual(t *testing.T) {
	command := manual.Of(newCommand())
	for _, name := range subcommands {
		sub, _ := newSubcommand(name)
		command.Subcommands = append(command.Subcommands, manual.Of(sub))
	}
	command.Check(t, "read, change, format and compare grecs files",
		"grecs-conf", "paths", "writing")
}
