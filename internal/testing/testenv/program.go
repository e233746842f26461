package testenv

import (
	"cmp"
	"errors"
	"os"
	"os/exec"
	"slices"
	"sync"
	"testing"
)

// A Program is an installed program that tests compare our results with.
//
// The methods that take a testing.TB skip the test under go test -short, and call
// [Missing] if the program cannot be run.
type Program struct {
	Name    string
	Package string // the Debian package that installs the program

	// Debian13 selects the program in the Debian 13 system that .ci/debian13 installs
	// in a directory, instead of the machine's own program.
	Debian13 bool
}

// Path returns the file of the machine's own program, even if p.Debian13 is set.
func (p Program) Path(tb testing.TB) string {
	tb.Helper()
	Slow(tb)

	path, err := exec.LookPath(p.Name)
	if err != nil {
		// Many daemons are in /usr/sbin, which an ordinary user's PATH lacks.
		path, err = exec.LookPath("/usr/sbin/" + p.Name)
	}
	if err != nil {
		Missing(tb, p.Name+" (Debian: "+p.Package+")")
	}
	return path
}

// Root returns the top directory of the program's system, or "" for this machine.
func (p Program) Root() string {
	if !p.Debian13 {
		return ""
	}
	return cmp.Or(os.Getenv("DEBIAN13"), "/var/tmp/debian13")
}

// chrootScript is a shell script that takes the arguments ROOT TMP COMMAND..., and runs
// COMMAND in the system at ROOT. It mounts the directory TMP at the same path in that
// system. It keeps the working directory if that exists there, and otherwise uses "/".
const chrootScript = `
root=$1 tmp=$2
shift 2
mkdir -p "$root$tmp" &&
	mount --bind "$tmp" "$root$tmp" &&
	{ test -d "$root$PWD" || cd /; } &&
	exec chroot "$root" env --chdir="$PWD" "$@"`

// Argv returns the command line that runs the program.
//
// Of this machine's files, a program of Debian 13 sees only the temporary directory. So
// its input must be in that directory, and so must its working directory if that matters.
func (p Program) Argv(tb testing.TB) []string {
	tb.Helper()
	if !p.Debian13 {
		return []string{p.Path(tb)}
	}
	Slow(tb)

	// .ci/debian13 makes the file .complete when it has installed everything.
	root := p.Root()
	_, err := os.Stat(root + "/.complete")
	isInstalled := err == nil
	mayChroot := os.Geteuid() == 0
	if !isInstalled || !mayChroot {
		Missing(tb, "root, and Debian 13 from .ci/debian13")
	}

	// In a mount namespace of its own, the script's mount ends with the program.
	return []string{"unshare", "--mount", "sh", "-c", chrootScript, "sh", root, os.TempDir(), p.Name}
}

// offlinePrefix returns the words to put before a command so that it runs with no network,
// or nil if this machine allows no such thing. With a network, a daemon would look up a
// mistyped address in DNS.
var offlinePrefix = sync.OnceValue(func() []string {
	prefixes := [][]string{
		{"unshare", "--net"},                    // for root
		{"unshare", "--net", "--map-root-user"}, // for other users
	}
	for _, prefix := range prefixes {
		probe := exec.Command(prefix[0], append(prefix[1:], "true")...)
		if err := probe.Run(); err == nil {
			return prefix
		}
	}
	return nil
})

// Command returns a command that runs the program with args, with no network and in the
// C locale. The program is killed when the test ends.
func (p Program) Command(tb testing.TB, args ...string) *exec.Cmd {
	tb.Helper()
	argv := p.Argv(tb)
	prefix := offlinePrefix()
	if prefix == nil {
		Missing(tb, "unshare --net")
	}

	words := slices.Concat(prefix, argv, args)
	cmd := exec.CommandContext(tb.Context(), words[0], words[1:]...)
	cmd.Env = append(os.Environ(), "LC_ALL=C")
	return cmd
}

// Run runs the program as [Program.Command] does. It returns the standard output and
// standard error together, and whether the exit status was 0.
func (p Program) Run(tb testing.TB, args ...string) (said string, ok bool) {
	tb.Helper()
	output, err := p.Command(tb, args...).CombinedOutput()
	checkRan(tb, err)
	return string(output), err == nil
}

// checkRan stops the test if err, the result of running a command, says that the command
// could not be run. It lets any exit status pass.
func checkRan(tb testing.TB, err error) {
	tb.Helper()
	if _, exited := errors.AsType[*exec.ExitError](err); !exited {
		Check(tb, err)
	}
}
