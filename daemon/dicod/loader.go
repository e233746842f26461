package dicod

import (
	"github.com/grecs-go/grecs"
	"github.com/grecs-go/grecs/include"
	"github.com/grecs-go/grecs/internal/daemon"
)

// NewLoader returns a loader that reads files as dicod does: with its include directories,
// m4, and its spelling of values. m4 is restricted unless you set M4. It refuses whatever dicod's own parser would,
// and applies "grecs-lint: ignore" comments. Loading a [Config] with it gives the
// diagnostics of grecs-lint --daemon=dicod.
func NewLoader() *grecs.Loader {
	return &grecs.Loader{
		Secrets:      daemon.Table[Config](),
		StandardDirs: include.StandardDirs("/usr", "dico", "2.11"),
		RestrictedM4: true, BracketQuotes: true, LibgrecsValues: true, Portable: true, Waivers: true,
	}
}
