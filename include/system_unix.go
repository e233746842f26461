//go:build unix

package include

import (
	"io/fs"
	"syscall"
	"unsafe"
)

const noBlock = syscall.O_NONBLOCK

func systemID(info fs.FileInfo) (ID, bool) {
	stat, ok := info.Sys().(*syscall.Stat_t)
	if !ok {
		return ID{}, false
	}
	return idOf(stat), true
}

func idOf(stat *syscall.Stat_t) ID {
	return ID{device: uint64(stat.Dev), inode: uint64(stat.Ino)} //nolint:unconvert // the types vary by system
}

// readDirectly reads an ordinary file with plain system calls, and leaves anything unusual
// to package os. The first os.Open of a process sets up the network poller, which takes
// a large part of the time to load a small file.
func (f *Files) readDirectly(name string, limit int) (data string, id ID, ok bool) {
	if f.FS != nil || f.Root != nil || f.Visit != nil {
		return "", id, false
	}
	var stat syscall.Stat_t
	isOrdinary := func(err error) bool {
		return err == nil && stat.Mode&syscall.S_IFMT == syscall.S_IFREG && stat.Size <= int64(limit)
	}
	if !isOrdinary(syscall.Stat(f.system(name), &stat)) { // opening a pipe or a device has effects
		return "", id, false
	}
	fd, err := syscall.Open(f.system(name), syscall.O_RDONLY|syscall.O_CLOEXEC|noBlock, 0)
	if err != nil {
		return "", id, false
	}
	defer syscall.Close(fd) //nolint:errcheck // nothing was written
	if !isOrdinary(syscall.Fstat(fd, &stat)) {
		return "", id, false
	}
	buffer := make([]byte, stat.Size+1) // the extra byte shows whether the size is right
	n, err := syscall.Read(fd, buffer)
	return unsafe.String(unsafe.SliceData(buffer), max(n, 0)), idOf(&stat), err == nil && int64(n) == stat.Size
}
