//go:build !unix

package include

import "io/fs"

// noBlock is no flag at all, since these systems lack O_NONBLOCK.
const noBlock = 0

// systemID always fails, since these systems give no inodes.
func systemID(fs.FileInfo) (ID, bool) { return ID{}, false }

// readDirectly always leaves the file to package os.
func (*Files) readDirectly(string, int) (string, ID, bool) { return "", ID{}, false }
