package edit_test

import (
	"bytes"
	"encoding/binary"
	"errors"
	"os"
	"path/filepath"
	"syscall"
	"testing"

	"golang.org/x/sys/unix"

	"github.com/grecs-go/grecs/edit"
	"github.com/grecs-go/grecs/internal/testing/testenv"
)

// acl lets the owner and one more user read and write.
func acl(user uint32) []byte {
	const owner, named, group, mask, other, nobody = 1, 2, 4, 0x10, 0x20, ^uint32(0)
	data := binary.LittleEndian.AppendUint32(nil, 2)
	for _, entry := range [][3]uint32{
		{owner, 6, nobody}, {named, 6, user}, {group, 0, nobody}, {mask, 6, nobody}, {other, 0, nobody},
	} {
		data = binary.LittleEndian.AppendUint32(binary.LittleEndian.AppendUint32(data, entry[0]|entry[1]<<16), entry[2])
	}
	return data
}

func attribute(name string) []byte {
	buffer := make([]byte, 100)
	size, err := unix.Getxattr("t", name, buffer)
	if err != nil {
		return nil
	}
	return buffer[:size]
}

func TestAccessNeitherWidensNorNarrows(t *testing.T) {
	const access = "system.posix_acl_access"
	testenv.Enter(t, testenv.Files{"t": "a 1;\n"})
	if err := unix.Setxattr(".", "system.posix_acl_default", acl(7), 0); err != nil {
		t.Skipf("this file system has no ACLs: %v", err)
	}
	testenv.Check(t, apply(t, edit.Editor{}, "set|.a|2"))
	testenv.Equal(t, attribute(access), nil)

	testenv.Check(t,
		errors.Join(unix.Setxattr("t", access, acl(9), 0), unix.Setxattr("t", "user.note", []byte("kept"), 0)))
	testenv.Check(t, apply(t, edit.Editor{}, "set|.a|3"))
	testenv.Equal(t, attribute(access), acl(9))
	testenv.Equal(t, string(attribute("user.note")), "kept")
}

func TestAHashOfTheOldContentsIsNotKept(t *testing.T) {
	const name = "security.ima"
	testenv.Enter(t, testenv.Files{"t": "a 1;\n"})
	stale := append([]byte{4, 4}, make([]byte, 32)...) // a SHA-256 digest
	if err := unix.Setxattr("t", name, stale, 0); err != nil {
		t.Skipf("this test needs to set %s: %v", name, err)
	}
	testenv.Check(t, apply(t, edit.Editor{}, "set|.a|2"))
	testenv.Equal(t, bytes.Equal(attribute(name), stale), false)
}

func TestAWriteThatIsNotAllowedNamesTheCause(t *testing.T) {
	const user = 65534
	if os.Getuid() != 0 {
		t.Skip("this test needs root, to become another user")
	}
	for _, c := range []struct {
		dir, file   os.FileMode
		owner       int
		want, after string
	}{
		{0o777, 0o444, user, "it is read-only", "a 1;"},
		{0o755, 0o644, user, "cannot be made in the directory .*: permission denied", "a 1;"},
		{0o777, 0o666, 1, `cannot be given its owner and group \(1:0\)`, "a 1;"},
		{0o733, 0o644, user, "warning: the file is changed, but a crash could undo that", "a 2;"},
	} {
		testenv.Enter(t, testenv.Files{"t": "a 1;"})
		dir, err := os.Getwd()
		testenv.Check(t, errors.Join(err, os.Chmod(filepath.Dir(dir), 0o755),
			os.Chmod(".", c.dir), os.Chmod("t", c.file), os.Chown("t", c.owner, 0)))
		testenv.Check(t, syscall.Setresuid(user, user, 0))
		said := warnings(t, "set|.a|2")
		testenv.Check(t, syscall.Setresuid(0, 0, 0))
		testenv.Diagnostics(t, said, c.want)
		testenv.Equal(t, testenv.Read(t, "t"), c.after)
	}
}

func TestABindMountedFileIsNamedAsThat(t *testing.T) {
	testenv.Enter(t, testenv.Files{"t": "", "original": "a 1;"})
	if err := unix.Mount("original", "t", "", unix.MS_BIND, ""); err != nil {
		t.Skipf("this test needs to mount: %v", err)
	}
	err := apply(t, edit.Editor{}, "set|.a|2")
	testenv.Check(t, unix.Unmount("t", 0))
	testenv.Diagnostics(t, err, "it is a mount point")
}
