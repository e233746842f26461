package peer

import (
	"slices"
	"strings"
	"testing"

	"github.com/grecs-go/grecs/internal/testing/testenv"
)

// A Daemon is an installed daemon that can check a file with --lint.
type Daemon struct {
	Name    string
	options []string
	prefix  string // of the argument that names the file
}

// The daemons, whose Debian packages have the same names.
var (
	Dicod    = Daemon{"dicod", []string{"--lint", "--stderr"}, "--config="}
	Direvent = Daemon{"direvent", []string{"--lint"}, ""}
)

// Accepts asks the daemon, cut off from the network, about a text that it writes to a
// file of its own. Direvent exits with 0 after some errors, so any message that names the
// file counts as a refusal, unless it is a warning.
func (d Daemon) Accepts(tb testing.TB, text string) bool {
	tb.Helper()
	file := tb.TempDir() + "/asked.conf"
	testenv.Write(tb, testenv.Files{file: text})
	said, ok := testenv.Program{Name: d.Name, Package: d.Name}.Run(tb, append(slices.Clip(d.options), d.prefix+file)...)
	for line := range strings.Lines(said) {
		ok = ok && (!strings.Contains(line, "asked.conf") || strings.Contains(strings.ToLower(line), "warning"))
	}
	return ok
}
