package main

import (
	"testing"

	"github.com/rogpeppe/go-internal/testscript"

	"github.com/grecs-go/grecs/cmd/internal/manual"
	"github.com/grecs-go/grecs/internal/testing/testenv"
)

func TestMain(m *testing.M) { testscript.Main(m, map[string]func(){"grecs-lint": main}) }

func TestScripts(t *testing.T) { testenv.Scripts(t) }

func TestConformance(t *testing.T) { testenv.Conformance(t) }

//go:generate go test . -run Manual -update

func TestManual(t *testing.T) {
	manual.Of(newOptions().Command).Check(t, "check grecs configuration files",
		"grecs-lint", "preprocessing", "settings")
	manual.CheckTopic(t, "grecs-syntax", "5",
		"the configuration language of GNU Dico, Direvent and Pies", "syntax", "m4")
	manual.CheckTopic(t, "grecs-codes", "7", "the errors and warnings of grecs-lint, with examples", "codes")
}
