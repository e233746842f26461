package peer

import (
	"slices"
	"strings"
	"testing"

	"github.com/grecs-go/grecs/internal/testing/testenv"
)

// A Daemon is an installed program that can be asked whether it accepts a configuration file.
type Daemon struct {
	testenv.Program

	lintOptions []string // the options that make it check a file and exit
	fileOption  string   // what comes before the file's name, such as "--config="

	// siteWide is set for a program of Mailutils, which reads /etc/mailutils.conf and needs neither field above.
	siteWide bool
}

// The daemons. Dicod and Direvent are the releases of Debian 12, and Dicod212 is the release of Debian 13.
var (
	Dicod    = dicod(testenv.Program{Name: "dicod", Package: "dicod"})
	Dicod212 = dicod(testenv.Program{Name: "dicod", Package: "dicod", Debian13: true})
	Direvent = Daemon{Program: testenv.Program{Name: "direvent", Package: "direvent"}, lintOptions: []string{"--lint"}}
)

// dicod returns the Daemon for one installation of dicod.
func dicod(program testenv.Program) Daemon {
	return Daemon{Program: program, lintOptions: []string{"--lint", "--stderr"}, fileOption: "--config="}
}

// Accepts reports whether the daemon, cut off from the network, accepts a file that holds text.
func (d Daemon) Accepts(tb testing.TB, text string) bool {
	tb.Helper()
	const name = "asked.conf"
	file := tb.TempDir() + "/" + name
	testenv.Write(tb, testenv.Files{file: text})

	said, ok := d.lint(tb, file)
	if !ok {
		return false
	}

	// Direvent exits with 0 after some errors, so any message that
	// names the file counts as a refusal, unless it is a warning.
	for line := range strings.Lines(said) {
		if strings.Contains(line, name) && !strings.Contains(strings.ToLower(line), "warning") {
			return false
		}
	}
	return true
}

// lint has the daemon check file. It returns what the daemon has said, and whether it has exited with 0.
func (d Daemon) lint(tb testing.TB, file string) (said string, ok bool) {
	tb.Helper()
	if d.siteWide {
		return d.lintSiteFile(tb, file)
	}
	return d.Run(tb, append(slices.Clip(d.lintOptions), d.fileOption+file)...)
}

// ServerInfo has dicod read a file in the working directory, and returns the words of its
// server-info statement, as a client sees them. accepted is false if dicod or its m4 complains.
func (d Daemon) ServerInfo(tb testing.TB, file string) (words []string, accepted bool) {
	tb.Helper()
	var stderr strings.Builder
	cmd := d.Command(tb, "--inetd", "--stderr", d.fileOption+file)
	cmd.Stdin = strings.NewReader("SHOW SERVER\r\nQUIT\r\n")
	cmd.Stderr = &stderr

	reply, err := cmd.Output()
	if err != nil || strings.Contains(stderr.String(), "m4:") || strings.Contains(stderr.String(), "Error") {
		return nil, false
	}

	// The text follows the greeting, the status line and a line about the
	// server itself. A line with a dot ends it, and then comes the status 250.
	const linesBefore = 3
	info := strings.SplitN(string(reply), "\n", linesBefore+1)[linesBefore]
	info, _, _ = strings.Cut(info, "\n.\r\n250")

	// If there is no text, the dot comes first, with no newline before it.
	info, _, _ = strings.Cut(info, "250 ")
	return strings.Fields(strings.TrimSuffix(info, ".\r\n")), true
}
