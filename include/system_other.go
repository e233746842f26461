//go:build !unix

package include

import "io/fs"

const noBlock = 0

func systemID(fs.FileInfo) (ID, bool) { return ID{}, false }

func (*Files) readDirectly(string, int) (string, ID, bool) { return "", ID{}, false }
