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
type Program struct {
	Name, Package string // the package is Debian's
	Debian13      bool   // it is in the system that .ci/debian13 installs, and not on this machine
}

// offline returns the command that runs another with no network, or nil. A daemon
// would look a mistyped address up in DNS.
var offline = sync.OnceValue(func() []string {
	for _, command := range [][]string{{"unshare", "--net"}, {"unshare", "--net", "--map-root-user"}} {
		if exec.Command(command[0], append(command[1:], "true")...).Run() == nil {
			return command
		}
	}
	return nil
})

// Path returns the program's file.
func (p Program) Path(tb testing.TB) string {
	tb.Helper()
	Slow(tb)
	path, err := exec.LookPath(p.Name)
	if err != nil {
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

// Argv returns the command line that runs the program. One of Debian 13 sees only the temporary
// directory of this machine, which must hold the working directory if that matters.
func (p Program) Argv(tb testing.TB) []string {
	tb.Helper()
	if !p.Debian13 {
		return []string{p.Path(tb)}
	}
	Slow(tb)
	root := p.Root()
	if _, err := os.Stat(root + "/.complete"); err != nil || os.Geteuid() != 0 {
		Missing(tb, "root, and Debian 13 from .ci/debian13")
	}
	const enter = `root=$1 tmp=$2; shift 2; mkdir -p "$root$tmp" && mount --bind "$tmp" "$root$tmp" &&
		{ test -d "$root$PWD" || cd /; } && exec chroot "$root" env --chdir="$PWD" "$@"`
	return []string{"unshare", "--mount", "sh", "-c", enter, "sh", root, os.TempDir(), p.Name}
}

// Command returns the command that runs the program with no network, until the test ends.
func (p Program) Command(tb testing.TB, args ...string) *exec.Cmd {
	tb.Helper()
	argv := p.Argv(tb)
	if offline() == nil {
		Missing(tb, "unshare --net")
	}
	cmd := exec.CommandContext(tb.Context(), offline()[0], slices.Concat(offline()[1:], argv, args)...)
	cmd.Env = append(os.Environ(), "LC_ALL=C")
	return cmd
}

// Run runs the program with no network, and returns what it said and whether it exited with 0.
func (p Program) Run(tb testing.TB, args ...string) (said string, ok bool) {
	tb.Helper()
	output, err := p.Command(tb, args...).CombinedOutput()
	if !errors.As(err, new(*exec.ExitError)) {
		Check(tb, err)
	}
	return string(output), err == nil
}
