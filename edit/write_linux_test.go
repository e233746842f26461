package edit_test

import (
	"bytes"
	"encoding/binary"
	"os"
	"path/filepath"
	"syscall"
	"testing"

	"golang.org/x/sys/unix"

	"github.com/grecs-go/grecs/edit"
	"github.com/grecs-go/grecs/internal/testing/testenv"
)

// acl returns a POSIX ACL that lets the owner and one more user read and write.
// It has the form in which Linux keeps an ACL as an extended attribute.
func acl(user uint32) []byte {
	const (
		version   = 2
		readWrite = 6
		noID      = ^uint32(0)

		// Each entry has a tag, which says whom it is about.
		owner     = 0x01
		namedUser = 0x02
		group     = 0x04
		mask      = 0x10
		others    = 0x20
	)

	data := binary.LittleEndian.AppendUint32(nil, version)
	for _, entry := range []struct {
		tag, permissions uint16
		id               uint32
	}{
		{tag: owner, permissions: readWrite, id: noID},
		{tag: namedUser, permissions: readWrite, id: user},
		{tag: group, permissions: 0, id: noID},
		{tag: mask, permissions: readWrite, id: noID},
		{tag: others, permissions: 0, id: noID},
	} {
		data = binary.LittleEndian.AppendUint16(data, entry.tag)
		data = binary.LittleEndian.AppendUint16(data, entry.permissions)
		data = binary.LittleEndian.AppendUint32(data, entry.id)
	}
	return data
}

// attribute returns an extended attribute of the file "t", or nil if the file lacks it.
func attribute(name string) []byte {
	buffer := make([]byte, 100)
	size, err := unix.Getxattr("t", name, buffer)
	if err != nil {
		return nil
	}
	return buffer[:size]
}

func TestAFileKeepsExactlyItsExtendedAttributes(t *testing.T) {
	const access = "system.posix_acl_access"
	testenv.Enter(t, testenv.Files{"t": "a 1;\n"})
	if err := unix.Setxattr(".", "system.posix_acl_default", acl(7), 0); err != nil {
		t.Skipf("this file system has no ACLs: %v", err)
	}

	// The file does not inherit the default ACL of its directory, as a new file would.
	testenv.Check(t, apply(t, edit.Editor{}, "set|.a|2"))
	testenv.Equal(t, attribute(access), nil)

	// It keeps an ACL of its own, and any other attribute.
	testenv.Check(t, unix.Setxattr("t", access, acl(9), 0))
	testenv.Check(t, unix.Setxattr("t", "user.note", []byte("kept"), 0))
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
	if bytes.Equal(attribute(name), stale) {
		t.Errorf("the file has kept its old %s", name)
	}
}

func TestAWriteThatIsNotAllowedNamesTheCause(t *testing.T) {
	const user = 65534
	if os.Getuid() != 0 {
		t.Skip("this test needs root, to become another user")
	}

	for _, c := range []struct {
		name              string
		dirMode, fileMode os.FileMode
		owner             int    // the owner of the file
		diagnostic        string // a pattern
		after             string // the file after the attempt
	}{
		{
			name:       "read-only file",
			dirMode:    0o777,
			fileMode:   0o444,
			owner:      user,
			diagnostic: "it is read-only",
			after:      "a 1;",
		},
		{
			name:       "read-only directory",
			dirMode:    0o755,
			fileMode:   0o644,
			owner:      user,
			diagnostic: "cannot be made in the directory .*: permission denied",
			after:      "a 1;",
		},
		{
			name:       "another user's file",
			dirMode:    0o777,
			fileMode:   0o666,
			owner:      1,
			diagnostic: `cannot be given its owner and group \(1:0\)`,
			after:      "a 1;",
		},
		{
			name:       "unreadable directory",
			dirMode:    0o733,
			fileMode:   0o644,
			owner:      user,
			diagnostic: "warning: the file is changed, but a crash could undo that",
			after:      "a 2;",
		},
	} {
		t.Run(c.name, func(t *testing.T) {
			testenv.Enter(t, testenv.Files{"t": "a 1;"})
			dir, err := os.Getwd()
			testenv.Check(t, err)
			testenv.Check(t, os.Chmod(filepath.Dir(dir), 0o755)) // the user must be able to reach dir
			testenv.Check(t, os.Chmod(".", c.dirMode))
			testenv.Check(t, os.Chmod("t", c.fileMode))
			testenv.Check(t, os.Chown("t", c.owner, 0))

			// The saved user ID stays 0, so that the process can become root again.
			testenv.Check(t, syscall.Setresuid(user, user, 0))
			diagnostics := applyWithWarnings(t, "set|.a|2")
			testenv.Check(t, syscall.Setresuid(0, 0, 0))

			testenv.Diagnostics(t, diagnostics, c.diagnostic)
			testenv.Equal(t, testenv.Read(t, "t"), c.after)
		})
	}
}

func TestABindMountedFileIsRefusedAsAMountPoint(t *testing.T) {
	testenv.Enter(t, testenv.Files{"t": "", "original": "a 1;"})
	if err := unix.Mount("original", "t", "", unix.MS_BIND, ""); err != nil {
		t.Skipf("this test needs to mount: %v", err)
	}
	err := apply(t, edit.Editor{}, "set|.a|2")
	testenv.Check(t, unix.Unmount("t", 0))
	testenv.Diagnostics(t, err, "it is a mount point")
}
