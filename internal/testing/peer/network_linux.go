package peer

import (
	"os"
	"os/exec"
	"regexp"
	"strings"
	"syscall"
	"testing"

	"golang.org/x/sys/unix"

	"github.com/grecs-go/grecs/internal/testing/testenv"
)

// InOwnNetwork runs body in a network that has only a loopback, where any port is
// free. To get one, it starts the test program again, for this test alone.
func InOwnNetwork(t *testing.T, body func()) {
	t.Helper()
	const marker = "GRECS_TEST_IN_OWN_NETWORK"
	if os.Getenv(marker) != "" {
		testenv.Check(t, raiseLoopback())
		body()
		return
	}

	testenv.Slow(t)
	if os.Geteuid() != 0 {
		testenv.Missing(t, "root")
	}
	pattern := "^" + strings.ReplaceAll(regexp.QuoteMeta(t.Name()), "/", "$/^") + "$"
	cmd := exec.CommandContext(t.Context(), os.Args[0], append(os.Args[1:], "-test.v", "-test.run="+pattern)...)
	cmd.Env = append(os.Environ(), marker+"=1")
	cmd.SysProcAttr = &syscall.SysProcAttr{Cloneflags: syscall.CLONE_NEWNET}

	output, err := cmd.CombinedOutput()
	if err != nil {
		t.Fatalf("%v\n%s", err, output)
	}
	if strings.Contains(string(output), "--- SKIP") {
		t.Skip(string(output))
	}
}

func raiseLoopback() error {
	socket, err := unix.Socket(unix.AF_INET, unix.SOCK_DGRAM, 0)
	if err != nil {
		return err
	}
	defer unix.Close(socket) //nolint:errcheck // nothing was written

	request, err := unix.NewIfreq("lo")
	if err != nil {
		return err
	}
	request.SetUint16(unix.IFF_UP)
	return unix.IoctlIfreq(socket, unix.SIOCSIFFLAGS, request)
}
