package peer

import (
	"slices"
	"strings"
	"testing"

	"github.com/grecs-go/grecs/internal/testing/testenv"
)

// A Daemon is an installed daemon that can check a file with --lint.
type Daemon struct {
	testenv.Program
	options  []string
	siteWide bool   // it reads /etc/mailutils.conf, which the argument replaces
	prefix   string // of the argument that names the file
}

// The daemons, whose Debian packages have the same names.
var (
	Dicod    = dicod(false)
	Dicod212 = dicod(true)
	Direvent = Daemon{testenv.Program{Name: "direvent", Package: "direvent"}, []string{"--lint"}, false, ""}
)

// Accepts asks the daemon, cut off from the network, about a text that it writes to a
// file of its own. Direvent exits with 0 after some errors, so any message that names the
// file counts as a refusal, unless it is a warning.
func (d Daemon) Accepts(tb testing.TB, text string) bool {
	tb.Helper()
	file := tb.TempDir() + "/asked.conf"
	testenv.Write(tb, testenv.Files{file: text})
	var said string
	var ok bool
	if d.siteWide {
		said, ok = d.lintSiteFile(tb, file)
	} else {
		said, ok = d.Run(tb, append(slices.Clip(d.options), d.prefix+file)...)
	}
	for line := range strings.Lines(said) {
		ok = ok && (!strings.Contains(line, "asked.conf") || strings.Contains(strings.ToLower(line), "warning"))
	}
	return ok
}

func dicod(debian13 bool) Daemon {
	program := testenv.Program{Name: "dicod", Package: "dicod", Debian13: debian13}
	return Daemon{program, []string{"--lint", "--stderr"}, false, "--config="}
}

// ServerInfo has dicod read a file in the working directory, and returns the words of its answer to SHOW SERVER.
func (d Daemon) ServerInfo(tb testing.TB, file string) (words []string, accepted bool) {
	tb.Helper()
	cmd := d.Command(tb, "--inetd", "--stderr", d.prefix+file)
	var complaints strings.Builder
	cmd.Stdin, cmd.Stderr = strings.NewReader("SHOW SERVER\r\nQUIT\r\n"), &complaints
	reply, err := cmd.Output()
	if err != nil || strings.Contains(complaints.String(), "m4:") || strings.Contains(complaints.String(), "Error") {
		return nil, false
	}
	info, _, _ := strings.Cut(strings.SplitN(string(reply), "\n", 4)[3], "\n.\r\n250")
	return strings.Fields(strings.TrimSuffix(strings.Split(info, "250 ")[0], ".\r\n")), true
}
