//go:build unix

package include

import (
	"io/fs"
	"syscall"
	"unsafe"
)

// noBlock is the flag with which opening a pipe does not wait for a writer.
const noBlock = syscall.O_NONBLOCK

// systemID returns the device and inode of a file, if info comes from the operating system.
func systemID(info fs.FileInfo) (ID, bool) {
	stat, ok := info.Sys().(*syscall.Stat_t)
	if !ok {
		return ID{}, false
	}
	return idOf(stat), true
}

// idOf returns the ID of the file that stat describes.
func idOf(stat *syscall.Stat_t) ID {
	return ID{device: uint64(stat.Dev), inode: uint64(stat.Ino)} //nolint:unconvert // the types vary by system
}

// readDirectly reads an ordinary file with plain system calls. For anything unusual, errors included,
// ok is false, and the caller uses package os. The first os.Open of a process sets up the network
// poller, which takes a large part of the time to load a small file.
func (f *Files) readDirectly(name string, limit int) (data string, id ID, ok bool) {
	if f.FS != nil || f.Root != nil || f.Visit != nil {
		return "", ID{}, false
	}

	// Opening a pipe or a device has effects, so the file is examined first.
	var stat syscall.Stat_t
	err := syscall.Stat(f.systemName(name), &stat)
	if err != nil || !isOrdinary(&stat, limit) {
		return "", ID{}, false
	}

	fd, err := syscall.Open(f.systemName(name), syscall.O_RDONLY|syscall.O_CLOEXEC|noBlock, 0)
	if err != nil {
		return "", ID{}, false
	}
	defer syscall.Close(fd) //nolint:errcheck // nothing was written

	// The file may have been replaced meanwhile.
	err = syscall.Fstat(fd, &stat)
	if err != nil || !isOrdinary(&stat, limit) {
		return "", ID{}, false
	}

	buffer := make([]byte, stat.Size+1) // the extra byte shows whether the size is right
	n, err := syscall.Read(fd, buffer)
	if err != nil || int64(n) != stat.Size {
		return "", ID{}, false
	}
	// Nothing else refers to buffer, so it can become a string without a copy.
	return unsafe.String(unsafe.SliceData(buffer), n), idOf(&stat), true
}

// isOrdinary reports whether stat describes a regular file of at most limit bytes.
func isOrdinary(stat *syscall.Stat_t, limit int) bool {
	return stat.Mode&syscall.S_IFMT == syscall.S_IFREG && stat.Size <= int64(limit)
}
