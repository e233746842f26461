package dicod

import (
	"github.com/grecs-go/grecs"
	"github.com/grecs-go/grecs/include"
)

// NewLoader returns a loader that reads files as dicod does: with its include directories,
// its m4 quotes and its spelling of values. It refuses whatever dicod's own parser would,
// and applies "grecs-lint: ignore" comments. Loading a [Config] with it gives the
// diagnostics of grecs-lint --daemon=dicod.
func NewLoader() *grecs.Loader {
	return &grecs.Loader{
		StandardDirs:  include.StandardDirs("/usr", "dico", "2.11"),
		BracketQuotes: true, LibgrecsValues: true, Portable: true, Waivers: true,
	}
}
